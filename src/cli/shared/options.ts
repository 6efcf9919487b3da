import { availableParallelism } from 'node:os';
import { type Command, InvalidArgumentError, Option } from 'commander';
import type { FaultModel } from '../../faults/fault.js';

export interface OutputFlags {
  readonly json?: boolean;
  readonly out?: string;
  readonly minCoverage?: number;
}

const MAX_JOBS = 1024;
const MAX_SEED = 2 ** 32 - 1;
/** The engine counts cycles in 32 bits. */
const MAX_COUNT = 2 ** 31 - 1;

export const wholeNumber =
  (least: number, most = MAX_COUNT) =>
  (text: string): number => {
    const value = /^\d+(_\d+)*$/.test(text) ? Number(text.replaceAll('_', '')) : NaN;
    if (value >= least && value <= most) return value;
    throw new InvalidArgumentError(`Give a whole number from ${least} to ${most}.`);
  };

const decimal = (text: string): number => (/^(\d+\.?\d*|\.\d+)$/.test(text) ? Number(text) : NaN);

export function positiveNumber(text: string): number {
  if (decimal(text) > 0) return Number(text);
  throw new InvalidArgumentError('Give a number above 0, such as 90 or 0.5.');
}

export function percentage(text: string): number {
  const value = decimal(text.replace(/%$/, ''));
  if (value <= 100) return value;
  throw new InvalidArgumentError('Give a percentage from 0 to 100.');
}

/** An empty value is nearly always a shell variable that was not set. */
export function someText(text: string): string {
  if (text !== '') return text;
  throw new InvalidArgumentError('It must not be empty.');
}

/** Collects a flag that may be given several times. */
export const each =
  <T>(parse: (text: string) => T) =>
  (text: string, earlier: readonly T[] = []): T[] => [...earlier, parse(text)];

export const texts = each(someText);

export function sourceOptions(command: Command): Command {
  return command
    .optionsGroup('Design:')
    .option('--top <name>', 'top module, where several are uninstantiated', someText)
    .option('-I <dir>', 'search this folder for included files', texts)
    .option('-D <name[=value]>', 'define a macro', texts)
    .option('-f <list>', 'read sources, +incdir+ and +define+ from a file list', texts)
    .option('--param <name=value>', 'set a parameter of the top module', texts)
    .option('--clock <name>', 'clock input (default: the input that drives the edges)', texts)
    .option('--reset <name[=level]>', 'reset input and its active level; --random and --program assert it', someText);
}

export function gateOptions(command: Command): Command {
  return command
    .option('--netlist <file>', 'your own gates for this RTL', texts)
    .option('--liberty <file>', 'the cell library of a netlist, or to synthesise to', texts)
    .option('--cell-models <file>', "Verilog models of a netlist's cells", texts);
}

export function designOptions(command: Command, operand: 'design' | 'project' = 'design'): Command {
  const project = "a project file (.yaml) or a shipped project's name";
  if (operand === 'project') command.argument('<project>', project);
  else command.argument('[design...]', `sources (.v, .sv, .bench), ${project}`);
  return gateOptions(sourceOptions(command))
    .option('--include <glob>', 'count only the faults of these instances and those inside them', texts)
    .option('--exclude <glob>', 'leave out the faults of these instances and those inside them', texts);
}

export const modelOption = (models: readonly FaultModel[], byDefault: string): Option =>
  new Option('--model <model>', `fault model, by default ${byDefault}`).choices(models);

export const ALL_MODELS: readonly FaultModel[] = ['variable', 'statement', 'structural', 'gate'];

export const anyModelOption = (): Option => modelOption(ALL_MODELS, 'variable for RTL and gate for a netlist');

export const seedOption = (): Option =>
  new Option('--seed <number>', 'seed of every random choice').argParser(wholeNumber(0, MAX_SEED)).default(1);

export function estimateOptions(command: Command): Command {
  const models = ALL_MODELS.filter((model) => model !== 'gate');
  return command
    .optionsGroup('Estimate:')
    .addOption(modelOption(models, 'structural'))
    .addOption(sampleOption('estimate from'))
    .option('--margin <points>', 'sample until the sampling error is this small', positiveNumber);
}

export const sampleOption = (use = 'take only'): Option =>
  new Option('--sample <faults>', `${use} a stratified random sample of the faults`).argParser(wholeNumber(1));

export const initOption = (): Option =>
  new Option('--init <value>', 'power-up value of state with no initialiser, by default 0').choices(['0', '1', 'x']);

export function stimulusOptions(command: Command, heading = 'Stimulus (one of):'): Command {
  return command
    .optionsGroup(heading)
    .option('--vectors <file>', 'one cycle a line: bits, `number: bits`, or a .csv with a column a port', texts)
    .option('--random <cycles>', 'this many random cycles after reset', each(wholeNumber(1)))
    .option('--vcd <file>', "replay the inputs in a simulator's dump", texts)
    .option('--scope <path>', "the design's instance in the dump or testbench (default: found by its ports)", someText)
    .option('--testbench <file>', 'run a testbench in Icarus Verilog, and replay it', texts)
    .option('--testbench-timeout <seconds>', 'how long Icarus may run (default: 120)', positiveNumber)
    .option('--program <file>', "run assembly or a memory image on the project's processor", texts);
}

export function simulationOptions(command: Command): Command {
  const observed = 'bus: every output, every cycle (default); memory: what a program leaves there';
  const jobs = new Option('--jobs <threads>', 'threads; results do not depend on it');
  return command
    .optionsGroup('Fault simulation:')
    .addOption(initOption())
    .addOption(new Option('--observe <what>', observed).choices(['bus', 'memory']))
    .option('--timeout <cycles>', "when a faulty run has hung (default: twice the program's cycles)", wholeNumber(1))
    .addOption(seedOption())
    .addOption(jobs.argParser(wholeNumber(1, MAX_JOBS)).default(availableParallelism(), 'all cores'));
}

export function jsonOption(command: Command): Command {
  return command.optionsGroup('Output:').option('--json', 'print one JSON object and nothing else');
}

export function reportOptions(
  command: Command,
  checked: string,
  out = 'write result.json, faults.csv, lcov.info and report.html here',
): Command {
  return jsonOption(command)
    .option('--out <dir>', out, someText)
    .option('--min-coverage <percent>', `exit with status 1 if ${checked} is lower`, percentage);
}

export function examples(command: Command, ...lines: string[]): Command {
  const text = lines.map((line) => `  faultsmith ${command.name()} ${line}`).join('\n');
  return command.addHelpText('after', `\nExamples:\n${text}`);
}
