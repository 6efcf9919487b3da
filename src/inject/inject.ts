// Writes the faults of an RTL model into the user's own text. docs/inject.md shows the result.
import type { Design, ModuleInstance, Reference } from '../elaborate/design.js';
import type { SiteTable } from '../faults/sites.js';
import type * as Syntax from '../verilog/syntax.js';
import { rewriteAssignments } from './assignments.js';
import { groupBy } from './collections.js';
import { Decoder } from './decoder.js';
import { encodedLike, layOut } from './files.js';
import { declarePath, numberPasses, passPaths } from './hierarchy.js';
import { Injector } from './injector.js';
import { spelled } from './names.js';
import { Outputs } from './outputs.js';
import { addPresets } from './presets.js';
import { guardProcesses, loneClock, type Timing, widenSensitivity } from './processes.js';
import { bufferRead, extendedConnections, faultyReads } from './reads.js';
import { render } from './render.js';
import { Subroutines } from './subroutines.js';

export interface InjectedFile {
  /** The path of the user's file. */
  readonly source: string;
  /** Within the output folder. */
  readonly name: string;
  readonly content: Uint8Array;
}

/** Starts every file that has been changed. */
export const BANNER = '// Faults injected by faultsmith.';

/** What the buffers and the decoder provoke, and Verilator would stop at. */
const WARNINGS = ['WIDTH', 'UNOPTFLAT', 'LATCH', 'COMBDLY', 'MULTIDRIVEN', 'CMPCONST', 'UNSIGNED', 'SELRANGE'];

/** Every file that the design was read from. `parameters` are the values that its top was elaborated with. */
export function inject(
  design: Design,
  table: SiteTable,
  parameters: Readonly<Record<string, string>> = {},
): InjectedFile[] {
  const injector = new Injector(design, table);
  const modules = [...groupBy(design.instances, ({ module }) => module).values()];

  // Edits go from the inside out, because an outer one may copy the text within it.
  const outputs = table.model === 'variable' ? modules.map((instances) => new Outputs(injector, instances)) : [];
  for (const each of outputs) each.renameUses();
  const subroutines = new Subroutines(injector);
  subroutines.redirect();
  const timing = addBuffers(injector, subroutines);
  widenSensitivity(injector);
  addPresets(injector);
  for (const each of outputs) each.addBuffers();
  subroutines.finish();
  writeOutConnections(injector);
  finishModules(injector, modules, new Decoder(injector, timing, parameters));

  const changed = render(injector.edits, design.unit);
  return [...layOut(design.unit, changed)].map(([file, name]) => {
    const text = changed.get(file);
    return { source: file.path, name, content: encodedLike(file, text ? withHeader(injector, text) : file.text) };
  });
}

function addBuffers(injector: Injector, subroutines: Subroutines): Timing {
  const { assignments, processes, calls } = injector.census;
  const targets = [...assignments, ...[...calls].flatMap(({ args }) => args)].flatMap(({ target = [] }) => target);
  const clocks = processes.flatMap((process) => loneClock(process) ?? []);
  const bare = new Set([...targets, ...clocks].map(({ syntax }) => syntax));
  const extended = extendedConnections(injector.design);
  const setAside = new Map<Syntax.Expression, Reference[]>();
  for (const copies of faultyReads(injector)) {
    if (bare.has(copies[0].syntax)) setAside.set(copies[0].syntax, copies);
    else bufferRead(injector, copies, extended);
  }
  subroutines.passInouts(setAside);
  rewriteAssignments(injector, setAside);
  return guardProcesses(injector, setAside);
}

function writeOutConnections({ implied, edits }: Injector): void {
  for (const [token, ports] of implied) {
    for (const [port, text] of ports) {
      if (edits.tokens.kind(token) === '.') edits.prepend(token, `.${spelled(port)}(${text}), `);
      else edits.append(token, `(${text})`);
    }
  }
}

function finishModules(injector: Injector, modules: readonly ModuleInstance[][], decoder: Decoder): void {
  const { edits } = injector;
  for (const [{ module }] of modules) passPaths(injector, module);
  for (const [{ item, bare }, { before, after }] of injector.neighbours) {
    const [open, close] = [
      [...(bare ? ['begin'] : []), ...before, ''],
      ['', ...after, ...(bare ? ['end'] : [])],
    ];
    edits.wrap(item.span, open.join(' '), close.join(' '));
  }
  for (const instances of modules) {
    const [{ module }] = instances;
    const decoding = decoder.lines(instances);
    numberPasses(injector, module);
    declarePath(injector, module);
    const { start, end } = injector.within(module);
    edits.append(lastOfHeader(injector, module), ['', decoder.variables(instances[0]), ...start].join(' '));
    const lines = ['// Added by faultsmith.', ...end, ...decoding];
    edits.prepend(
      edits.find('endmodule', module.span.endToken - 3),
      `\n${lines.map((line) => `  ${line}\n`).join('')}`,
    );
  }
}

/** Nothing may come between the header and a `timeunit`. */
function lastOfHeader({ edits }: Injector, { header }: Syntax.Module): number {
  let token = header.endToken - 1;
  while (/^time(unit|precision)$/.test(edits.tokens.kind(token + 1)!)) token = edits.find(';', token + 1);
  return token;
}

function withHeader({ macros, table, names }: Injector, text: string): string {
  // Older releases do not know the last, and refuse its name.
  const warnings = names.has('enum') ? [...WARNINGS, 'ENUMVALUE'] : WARNINGS;
  const lintOff = warnings.map((warning) => `/* verilator lint_off ${warning} */`).join(' ');
  const banner = `${BANNER} +fault=ID turns on one of the ${table.model} faults that faults.csv lists.`;
  const body = text.replace(/\/\/\s*verilator\s+lint_on\b.*|\/\*\s*verilator\s+lint_on\b[^]*?\*\//g, (comment) =>
    comment.startsWith('//') ? `/* ${comment.slice(2).trim()} */ ${lintOff}` : `${comment} ${lintOff}`,
  );
  return [banner, lintOff, ...macros.definitions(text), body].join('\n');
}
