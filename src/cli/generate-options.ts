import { type Command, Option } from 'commander';
import { STRATEGIES, type Strategy } from '../generate/generate.js';
import { ALL_MODELS, designOptions, examples, modelOption, type OutputFlags, percentage } from './options.js';
import { positiveNumber, reportOptions, sampleOption, simulationOptions, someText, wholeNumber } from './options.js';
import type { RunFlags } from './steps.js';

export interface GenerateFlags extends Omit<RunFlags, 'program'>, OutputFlags {
  readonly strategy: Strategy;
  readonly time?: number;
  readonly evaluations?: number;
  readonly maxCycles?: number;
  readonly maxBytes?: number;
  readonly maxInstructions?: number;
  readonly target?: number;
  readonly program?: string;
}

export function generateOptions(command: Command): void {
  designOptions(command, 'project')
    .optionsGroup('Search:')
    .addOption(new Option('--strategy <name>', 'how to search').choices(STRATEGIES).default('evolve'))
    .option('--time <seconds>', 'stop after this long (default: 60, or 600 with --target)', positiveNumber)
    .option('--evaluations <count>', 'stop after this many candidates; a seed then gives one program', wholeNumber(1))
    .option('--target <percent>', 'stop at this coverage', percentage)
    .option('--max-cycles <count>', 'the longest that the program may run (default: 20000)', wholeNumber(1))
    .option('--max-bytes <count>', 'the most memory that it may fill', wholeNumber(1))
    .option('--max-instructions <count>', 'the most instructions that it may hold', wholeNumber(1))
    .option('--program <file>', 'top up this test', someText);
  simulationOptions(command)
    .addOption(modelOption(ALL_MODELS, 'structural'))
    .addOption(sampleOption('guide the search by'));
  reportOptions(command, 'the coverage', 'write the program and its report here (default: out/PROJECT)');
  examples(
    command,
    'mips --time 90 --max-cycles 5000 --out out/mips',
    'my-core.yaml --evaluations 20000 --seed 7 --json',
  );
}
