// Plays vectors into a design in Icarus or Verilator, and sets each injected fault's verdict beside the engine's.
import { spawnSync } from 'node:child_process';
import { mkdirSync, writeFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { bitCount, type Circuit, type Port } from '../src/circuit/circuit.js';
import { Machine } from '../src/engine/machine.js';
import { NOT_DETECTED } from '../src/engine/types.js';
import type { Fault } from '../src/faults/fault.js';
import type { InjectedFile } from '../src/inject/inject.js';

export type Simulator = 'icarus' | 'verilator';

export interface Bench {
  readonly top: string;
  readonly circuit: Circuit;
  readonly vectors: readonly Uint8Array[];
  /** Verilator sees no edge at time 0, so there the inputs start with this reset inactive. */
  readonly reset?: string;
  readonly parameters?: Readonly<Record<string, string>>;
}

/** Takes plusargs, and gives what was printed. */
export type Run = (plusargs?: readonly string[]) => string;

const BUILD_SECONDS = 900;
const RUN_SECONDS = 60;
const UNOPTIMISED = ['-MAKEFLAGS', 'OPT_FAST=-O0 OPT_SLOW=-O0 OPT_GLOBAL=-O0', '--output-split', '0'];
const TWO_VALUED = ['--x-assign', '0', '--x-initial', '0'];

function tool(name: string, args: readonly string[], seconds: number): string {
  const options = { encoding: 'utf8', maxBuffer: 1 << 28, timeout: seconds * 1000, killSignal: 'SIGKILL' } as const;
  const { status, stdout, stderr, error } = spawnSync(name, args, options);
  if (error || status !== 0)
    throw new Error(`${name} ${args.join(' ')} failed: ${error ?? ''}\n${stderr}${stdout.slice(-2000)}`);
  return stdout;
}

function slices(ports: readonly Port[], bus: string): [string, string][] {
  let low = bitCount(ports);
  return ports.map(({ name, bits }) => [name, `${bus}[${low - 1}:${(low -= bits.length)}]`]);
}

function soundOutputs({ circuit, vectors }: Bench): string[] {
  const machine = new Machine(circuit, '0');
  return vectors.map((vector) => {
    machine.inputs.set(vector);
    machine.settle();
    const line = machine.outputs.join('');
    machine.tick();
    return line;
  });
}

/** With `+trace` it prints every cycle. Otherwise it stops at the first 0 or 1 that is not the engine's sound value. */
function testbench({ top, circuit, vectors, reset, parameters = {} }: Bench, folder: string): string {
  const [inputs, outputs] = [bitCount(circuit.inputs), bitCount(circuit.outputs)];
  const [driven, sampled] = [new Map(slices(circuit.inputs, 'in')), new Map(slices(circuit.outputs, 'out'))];
  const nets = new Map([...circuit.clocks.map((name) => [name, 'clock'] as const), ...driven, ...sampled]);
  const inouts = [...driven].filter(([name]) => sampled.has(name));
  const overrides = Object.entries(parameters).map(([name, value]) => `.${name}(${value})`);
  return `module outside;
  reg clock = 0;
  reg [${inputs}:0] in, vectors [0:${vectors.length - 1}];
  wire [${outputs - 1}:0] out;
  reg [${outputs - 1}:0] sound [0:${vectors.length - 1}];
  integer cycle;
  ${inouts.map(([name, bits]) => `assign (weak0, weak1) ${sampled.get(name)} = ${bits};`).join('\n')}
  ${top} ${overrides.length > 0 ? `#(${overrides.join(', ')})` : ''} any_name (${[...nets].map(([name, net]) => `.\\${name} (${net})`).join(', ')});
  initial begin
    $readmemb("${join(folder, 'vectors.txt')}", vectors);
    $readmemb("${join(folder, 'sound.txt')}", sound);
    in = vectors[0];
\`ifdef VERILATOR
    ${reset ? `${driven.get(reset)} = ~${driven.get(reset)}; #1000;` : ''}
\`endif
    for (cycle = 0; cycle < ${vectors.length}; cycle = cycle + 1) begin
      in = vectors[cycle];
      #1000;
      if ($test$plusargs("trace")) $display("@ %b", out);
      else if (|(out ^ sound[cycle]) === 1'b1) begin $display("@ differs in %0d: %b", cycle, out ^ sound[cycle]); $finish; end
      else if (^out === 1'bx) $display("@ unknown");
      clock = 1;
      #1000 clock = 0;
      #1000;
    end
    $finish;
  end
endmodule
`;
}

export function writeFiles(folder: string, files: readonly InjectedFile[]): void {
  for (const { name, content } of files) {
    mkdirSync(dirname(join(folder, name)), { recursive: true });
    writeFileSync(join(folder, name), content);
  }
}

/** `args` are the design's files and flags. */
export function compile(simulator: Simulator, bench: Bench, args: readonly string[], folder: string): Run {
  mkdirSync(folder, { recursive: true });
  writeFileSync(join(folder, 'vectors.txt'), bench.vectors.map((vector) => `0${vector.join('')}\n`).join(''));
  writeFileSync(join(folder, 'sound.txt'), `${soundOutputs(bench).join('\n')}\n`);
  writeFileSync(join(folder, 'outside.v'), testbench(bench, folder));
  const [sources, program] = [[...args, join(folder, 'outside.v')], join(folder, 'program')];
  if (simulator === 'icarus') {
    const standard = args.some((path) => path.endsWith('.sv')) ? ['-g2012'] : [];
    tool('iverilog', ['-o', program, '-s', 'outside', ...standard, ...sources], BUILD_SECONDS);
    return (plusargs = []) => tool('vvp', ['-n', program, ...plusargs], RUN_SECONDS);
  }
  const flags = ['--binary', '--top-module', 'outside', '--Mdir', folder, '-o', 'program', '+1364-2005ext+v'];
  tool(
    'verilator',
    [...flags, '-Wno-fatal', '-Wno-lint', '-Wno-style', ...TWO_VALUED, ...UNOPTIMISED, ...sources],
    BUILD_SECONDS,
  );
  return (plusargs = []) => tool(program, plusargs, RUN_SECONDS);
}

export const traceOf = (run: Run): string[] => run(['+trace']).match(/^@ .*/gm) ?? [];

export function firstDifference(run: Run, fault?: number): { cycle: number; unknowns: boolean } {
  const printed = run(fault === undefined ? [] : [`+fault=${fault}`]);
  return {
    cycle: Number(/^@ differs in (\d+)/m.exec(printed)?.[1] ?? NOT_DETECTED),
    unknowns: printed.includes('@ unknown'),
  };
}

export interface Comparison {
  readonly agreed: number;
  /** Of those. */
  readonly detected: number;
  /** The verdicts differ after an output was `x` or `z`, which the two-valued engine takes as 0. */
  readonly unknown: number;
  readonly disagreements: readonly string[];
}

export function compareVerdicts(run: Run, faults: readonly Fault[], detectedAt: Int32Array): Comparison {
  const result = { agreed: 0, detected: 0, unknown: 0, disagreements: [] as string[] };
  faults.forEach(({ id, site, bit, stuck, span }, place) => {
    const [ours, { cycle, unknowns }] = [detectedAt[place], firstDifference(run, id)];
    if (cycle === ours) {
      result.agreed++;
      if (ours !== NOT_DETECTED) result.detected++;
    } else if (unknowns) result.unknown++;
    else {
      const { line, column } = span!.file.position(span!.start);
      const fault = `fault ${id}, ${site}[${bit}] stuck at ${stuck}, ${span!.file.path}:${line}:${column}`;
      result.disagreements.push(`${fault}: the engine gives cycle ${ours}, and the simulator ${cycle}`);
    }
  });
  return result;
}
