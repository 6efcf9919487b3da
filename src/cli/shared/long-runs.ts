import { type Command, Option } from 'commander';
import { ArrayFolder } from '../../campaign/array-folder.js';
import type { ArrayProgress, ArrayWork } from '../../campaign/job-array.js';
import { plural } from '../../report/summary.js';
import { InputError } from '../../source/diagnostic.js';
import { tell, warn } from './console.js';
import { interruptible } from './interruption.js';
import { positiveNumber, texts, wholeNumber } from './options.js';
import { withProgress } from './progress.js';

export interface LongRunFlags {
  readonly resume?: boolean;
  readonly checkpointEvery?: number;
  readonly executor: 'local' | 'slurm';
  readonly tasks?: number;
  readonly sbatch?: readonly string[];
  readonly retries?: number;
}

const SLURM_FLAGS = ['tasks', 'sbatch', 'retries'] as const;
const DEFAULT_RETRIES = 3;
const MAX_TASKS = 100_000;

export function longRunOptions(command: Command, tasks = 'tasks in the job array'): Command {
  const executor = new Option('--executor <where>', "this machine's threads, or a Slurm job array");
  return command
    .optionsGroup('Long runs:')
    .option('--resume', 'go on with a run that was stopped or killed')
    .option('--checkpoint-every <seconds>', 'time between checkpoints (default: 1, rising to 60)', positiveNumber)
    .addOption(executor.choices(['local', 'slurm']).default('local'))
    .option('--tasks <count>', tasks, wholeNumber(1, MAX_TASKS))
    .option('--sbatch <option>', 'pass this to sbatch, as in --sbatch=--partition=long', texts)
    .option('--retries <count>', `submit a lost task again this often (default: ${DEFAULT_RETRIES})`, wholeNumber(0));
}

export function checkLongRun(flags: LongRunFlags): void {
  const stray = SLURM_FLAGS.find((name) => flags[name] !== undefined);
  if (stray && flags.executor !== 'slurm') throw new InputError(`--${stray} goes only with --executor slurm`);
}

/** This run's command line for a task to repeat, less the flags that are named and those that steer the array. */
export function ownArguments(command: Command, without: readonly string[]): string[] {
  const dropped = [...without, '--executor', '--resume', '--min-coverage', ...SLURM_FLAGS.map((name) => `--${name}`)];
  const words = (command.parent as Command).args.slice(1);
  const kept: string[] = [];
  const operands: string[] = [];
  for (let word; (word = words.shift()) !== undefined;) {
    const name = word.startsWith('--') ? word.split('=')[0] : word.slice(0, 2);
    const option = command.options.find(({ long, short }) => name === long || name === short);
    // A caller adds flags at the end, so no `--` may come before them.
    if (word === '--') operands.push(...words.splice(0).map((path) => (path.startsWith('-') ? `./${path}` : path)));
    else if (!option) operands.push(word);
    else {
      const given = option.required && word === name ? [word, ...words.splice(0, 1)] : [word];
      if (!dropped.includes(name)) kept.push(...given);
    }
  }
  return [command.name(), ...operands, ...kept];
}

function progressText({ tasks, done, running, waiting, reason }: ArrayProgress): string {
  return `${done} of ${plural(tasks, 'task')} done, ${running} running, ${waiting} waiting${reason ? ` (${reason})` : ''}`;
}

/** Runs the commands as a job array. Ctrl-C cancels it. */
export async function runOnSlurm(flags: LongRunFlags, work: ArrayWork & { readonly label: string }): Promise<void> {
  const [{ runArray }, { sbatchArguments }] = await Promise.all([
    import('../../campaign/job-array.js'),
    import('../../campaign/slurm.js'),
  ]);
  const options = {
    sbatch: sbatchArguments(flags.sbatch ?? []),
    retries: flags.retries ?? DEFAULT_RETRIES,
    resume: flags.resume === true,
    warn,
    onSubmit: (job: string, tasks: number) => tell(`Submitted job array ${job} with ${plural(tasks, 'task')}.`),
  };
  await interruptible((signal) =>
    withProgress(
      work.label,
      (show) =>
        runArray(work, { ...options, signal, onProgress: (now) => show(now.done / now.tasks, progressText(now)) }),
      { long: true },
    ),
  );
}

/** For when the results are safely written. */
export const removeWork = (folder: string): void => new ArrayFolder(folder).remove();
