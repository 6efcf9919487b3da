import { InputError } from '../../source/diagnostic.js';
import { type Pins, portNames } from '../stimulus.js';
import { matchingPaths } from '../vcd/signals.js';
import { identifierCode, verilogName } from '../vcd/write.js';

export const RECORDER = 'faultsmith_recorder';

const SCOPE = /^(S_\w+) \.scope (\w+), "((?:[^"\\]|\\.)*)" "((?:[^"\\]|\\.)*)"[^;]*?(S_\w+)?;/gm;
const PRECISION = /^:vpi_time_precision ([+-]) (\d+);/m;

/** The names down to the design's instance, read from the program that Icarus compiled. */
export function findInstance(program: string, top: string, named: string | undefined, path: string): string[] {
  const scopes = new Map<string, string[]>();
  const instances = new Map<string, string[]>();
  for (const [, label, kind, name, module, parent] of program.matchAll(SCOPE)) {
    const names = [...(scopes.get(parent) ?? []), name];
    scopes.set(label, names);
    if (kind === 'module' && module === top) instances.set(names.join('.'), names);
  }
  const all = [...instances.keys()];
  const found = named === undefined ? all : matchingPaths(all, named);
  if (found.length === 1) return instances.get(found[0])!;
  if (all.length === 0) {
    throw new InputError(
      `the testbench does not instantiate '${top}'`,
      { path },
      'Name the module that it tests with --top.',
    );
  }
  const cause = found.length === 0 ? `no instance '${named}'` : 'several instances';
  throw new InputError(
    `the testbench has ${cause} of '${top}'`,
    { path },
    `Give --scope one of: ${all.slice(0, 16).join(', ')}.`,
  );
}

function timescaleOf(program: string): string {
  const [, sign = '+', digits = '0'] = PRECISION.exec(program) ?? [];
  const aboveFemto = Number(sign + digits) + 15;
  return `${10 ** (aboveFemto % 3)}${['fs', 'ps', 'ns', 'us', 'ms', 's'][Math.floor(aboveFemto / 3)]}`;
}

const literal = (text: string): string => `"${text.replace(/["\\]/g, '\\$&')}"`;
/** A generate loop or an instance array adds an index, which is not part of the name. */
const step = (name: string): string => name.replace(/^[^]*?(?=(?:\[-?\d+\])?$)/, verilogName);

/**
 * A module that writes the instance's ports as a dump. `$dumpvars` would not do: Icarus has only one dump file, and
 * the testbench may rename or pause it.
 */
export function recorderText(instance: readonly string[], pins: Pins, program: string, dumpPath: string): string {
  const names = new Set([...pins.clocks, ...portNames(pins)]);
  const prefix = instance.map(step).join('.');
  const ports = [...names].map((name, index) => ({
    name,
    code: identifierCode(index),
    signal: `${prefix}.${verilogName(name)}`,
  }));
  const scope = literal(instance.join('.').replace(/\s/g, '_'));
  return [
    `module ${RECORDER};`,
    '  integer file;',
    '  initial begin',
    `    file = $fopen(${literal(dumpPath)}, "w");`,
    `    $fdisplay(file, "$version faultsmith $end $timescale ${timescaleOf(program)} $end $scope module %s $end", ${scope});`,
    ...ports.map(
      ({ name, code, signal }) =>
        `    $fdisplay(file, "$var wire %0d ${code} %s $end", $bits(${signal}), ${literal(name)});`,
    ),
    '    $fdisplay(file, "$upscope $end $enddefinitions $end");',
    '    fork',
    ...ports.map(
      ({ code, signal }) =>
        `      forever begin $fdisplay(file, "#%0d b%b ${code}", $simtime, ${signal}); @(${signal}); end`,
    ),
    '    join',
    '  end',
    'endmodule',
    '',
  ].join('\n');
}
