import type { Design } from '../elaborate/design.js';
import type { FaultedDesign } from '../faults/fault.js';
import { lowerDesign } from '../lower/lower.js';
import { printDesign } from '../lower/print/print-design.js';
import { type Diagnostic, InputError, type Warn } from '../source/diagnostic.js';
import { readSource } from '../source/read.js';
import { gateDesign } from './gate-design.js';
import { readLiberty } from './liberty/library.js';
import { runCached } from './yosys/cache.js';
import { clockedFullCases, printedInput, type SourceOptions, userInput, type YosysInput } from './yosys/input.js';
import { readRecodings, readYosysJson } from './yosys/json.js';
import { embeddedYosys, type Job, type Outcome, systemYosys } from './yosys/run.js';

export interface SynthesisOptions extends SourceOptions {
  /** The cells to map to. Without them the gates are Yosys's own. */
  readonly liberty?: readonly string[];
  /** A Yosys to run in place of the embedded one. */
  readonly yosys?: string;
  /** Yosys commands in place of the standard ones, to measure how far two syntheses differ. Never a user's text. */
  readonly recipe?: readonly string[];
  readonly clocks?: readonly string[];
  readonly warn?: Warn;
  /** Called when Yosys starts, which it does not for a netlist in the cache. */
  readonly onStart?: () => void;
}

const STANDARD_RECIPE = ['synth -flatten -encfile states.txt'];
const MAY_FLOAT = /'s?[bodh]?\s*z|\b(buf|not)if[01]\b/i;

const isSystemVerilog = (name: string): boolean => /\.svh?$/.test(name);

/** The gates that Yosys makes of a design, with the ports and instances of its RTL. */
export async function synthesise(design: Design, options: SynthesisOptions = {}): Promise<FaultedDesign> {
  const { liberty = [], clocks, warn } = options;
  const rtl = lowerDesign(design, { model: 'none', clocks, warn });
  const library = readLiberty(liberty);
  const [json, states, beforeMapping] = await runYosys(design, options);
  const open = readYosysJson(json, design.top.path, library, beforeMapping);
  open.netlist.recodings.push(...readRecodings(states));
  return gateDesign(open, { rtl }, true);
}

/** On the user's own text, or where Yosys cannot read that, on our printing of it. */
async function runYosys(design: Design, options: SynthesisOptions): Promise<readonly string[]> {
  const { warn, onStart } = options;
  const yosys = options.yosys === undefined ? embeddedYosys : systemYosys(options.yosys);
  const run = (input: YosysInput): Promise<Outcome> => runCached(yosys, jobFor(input, options), warn, onStart);

  const input = userInput(design, options);
  const own = await run(input);
  if ('products' in own) {
    const [at] = clockedFullCases(design);
    if (at) warn?.({ message: "synthesis ignores 'full_case' comments in clocked processes, as simulation does", at });
    return own.products;
  }
  const { message, at } = locate(own.error, input);
  const { text, top } = printDesign(design);
  const printed = await run(printedInput(text, top));
  if ('error' in printed) {
    const hint = 'Synthesise it with another tool, and give the gates with --netlist.';
    throw new InputError(`Yosys cannot synthesise this design: ${message}`, at, hint);
  }
  warn?.({
    message: `Yosys cannot read this (${message}), so it was given the elaborated design as plain Verilog`,
    at,
  });
  return printed.products;
}

function jobFor({ files, roots, top }: YosysInput, { liberty = [], recipe = STANDARD_RECIPE }: SynthesisOptions): Job {
  const libraries = Object.fromEntries(liberty.map((path, index) => [`cells${index}.lib`, readSource(path).text]));
  const cells = Object.keys(libraries)
    .map((name) => ` -liberty ${name}`)
    .join('');
  const script = [
    // Yosys takes a SystemVerilog name that it cannot find for a new, undriven wire, and would go on.
    ...(roots.some(isSystemVerilog) ? ['logger -werror is.implicitly.declared'] : []),
    ...roots.map((name) => `read_verilog -defer -noblackbox ${isSystemVerilog(name) ? '-sv ' : ''}${name}`),
    `hierarchy -check -top ${top}`,
    // Display tasks and assertions are not hardware.
    'delete t:$print t:$check t:$assert t:$assume t:$cover',
    // Left alone, Yosys takes a `z` for any value that suits it.
    ...(Object.values(files).some((text) => MAY_FLOAT.test(text)) ? ['proc', 'tribuf'] : []),
    ...recipe,
    ...(cells ? [`dfflibmap${cells}`, 'write_json registers.json', `abc${cells}`, 'opt_clean'] : []),
    'setattr -unset keep_hierarchy',
    'setattr -mod -unset keep_hierarchy',
    'flatten',
    'delete t:$scopeinfo',
    'write_json gates.json',
  ];
  const products = ['gates.json', 'states.txt', ...(cells ? ['registers.json'] : [])];
  return { files: { ...files, ...libraries, 'states.txt': '' }, script, products };
}

function locate(error: string, { sources }: YosysInput): Diagnostic {
  const [, name, line] = /([\w.-]+\.s?vh?):(\d+)/.exec(error) ?? [];
  const file = sources.get(name);
  const message = error.replace(/^.*?ERROR: /, '');
  if (!file) return { message };
  return { message, at: { path: file.path, line: Number(line), lineText: file.lineText(Number(line)) } };
}
