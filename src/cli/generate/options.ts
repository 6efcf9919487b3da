import { type Command, Option } from 'commander';
import type { FaultType } from '../../faults/fault.js';
import { STRATEGIES, type Strategy } from '../../generate/generate.js';
import { InputError } from '../../source/diagnostic.js';
import { faultOption } from '../shared/fault-choice.js';
import { generateLibraryOptions, type LimitFlags } from '../library/options.js';
import { checkLongRun, type LongRunFlags, longRunOptions } from '../shared/long-runs.js';
import { ALL_MODELS, designOptions, examples, modelOption, type OutputFlags, percentage } from '../shared/options.js';
import {
  positiveNumber,
  reportOptions,
  sampleOption,
  simulationOptions,
  someText,
  wholeNumber,
} from '../shared/options.js';
import type { RunFlags } from '../shared/steps.js';

export interface GenerateFlags extends Omit<RunFlags, 'program'>, OutputFlags, LongRunFlags, LimitFlags {
  readonly library?: boolean;
  readonly diagnostic?: boolean;
  readonly strategy: Strategy;
  readonly time?: number;
  readonly evaluations?: number;
  readonly maxCycles?: number;
  readonly maxBytes?: number;
  readonly maxInstructions?: number;
  readonly target?: number;
  readonly program?: string;
  readonly fault?: FaultType;
  readonly compact: boolean;
  readonly seeds?: number;
  /** Set for a task of a job array. */
  readonly taskResult?: string;
}

const SEEDS_ON_SLURM = 4;
const MAX_SEEDS = 1000;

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
    .option('--program <file>', 'top up this test', someText)
    .option('--no-compact', 'do not end by deleting redundant fragments, which adds a tenth to --time')
    .addOption(
      new Option(
        '--diagnostic',
        'record a result for each fragment, tell modules apart, and keep the dictionary',
      ).implies({ observe: 'memory', library: false }),
    )
    .option(
      '--seeds <count>',
      'search with this many seeds, each with the whole budget, and combine their programs',
      wholeNumber(1, MAX_SEEDS),
    );
  simulationOptions(generateLibraryOptions(command))
    .addOption(modelOption(ALL_MODELS, 'structural'))
    .addOption(faultOption(['stuck-at', 'transition']))
    .addOption(sampleOption('guide the search by'));
  longRunOptions(command, `the same as --seeds (default: ${SEEDS_ON_SLURM})`).addOption(
    new Option('--task-result <file>').hideHelp(),
  );
  reportOptions(command, 'the coverage', 'write the program and its report here (default: out/PROJECT)');
  examples(
    command,
    'mips --time 90 --max-cycles 5000 --out out/mips',
    'my-core.yaml --evaluations 20000 --seed 7 --json',
    'mips --time 3600 --seeds 16 --executor slurm --out night --resume',
  );
}

export function checkGenerateFlags(flags: GenerateFlags): void {
  const { seeds, tasks, timeout, observe } = flags;
  checkLongRun(flags);
  if (flags.diagnostic && (flags.library || observe === 'bus')) {
    throw new InputError(`--diagnostic does not go with ${flags.library ? '--library' : '--observe bus'}`);
  }
  if (seeds !== undefined && tasks !== undefined && seeds !== tasks) {
    throw new InputError('--seeds and --tasks differ', undefined, 'Each seed is one task: give just one of them.');
  }
  if (timeout !== undefined && observe !== 'memory') throw new InputError('--timeout goes only with --observe memory');
}

/** From `--seed` on. */
export function seedsOf({ seed, seeds, tasks, executor }: GenerateFlags): number[] {
  const length = seeds ?? tasks ?? (executor === 'slurm' ? SEEDS_ON_SLURM : 1);
  return Array.from({ length }, (_, index) => (seed + index) % 2 ** 32);
}
