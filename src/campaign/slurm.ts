import { userInfo } from 'node:os';
import { execa } from 'execa';
import { InputError } from '../source/diagnostic.js';

export interface QueuedTask {
  readonly task: number;
  /** What `scancel` knows it by. */
  readonly id: string;
  readonly waiting: boolean;
  readonly reason: string;
}

/** These would break the array, or never submit it. */
const OWN_OPTIONS = /^(-[aDJoeW]|--(array|chdir|job-name|output|error|wrap|wait|test-only|clusters)(=|$))/;

/** `--sbatch` values as arguments. One value may hold several options, written as on a command line. */
export function sbatchArguments(values: readonly string[]): string[] {
  return values
    .flatMap((value) => value.trim().split(/\s+(?=--?[a-zA-Z])/))
    .flatMap((option) => {
      const [, name = option, value] = /^(--?[a-zA-Z][\w-]*)\s+(.*)$/s.exec(option) ?? [];
      if (!name.startsWith('-')) {
        throw new InputError(`'${option}' is not an option of sbatch`, undefined, 'Write --sbatch=--partition=long.');
      }
      if (OWN_OPTIONS.test(name)) {
        throw new InputError(`sbatch cannot be given '${name}'`, undefined, 'The job array is laid out by faultsmith.');
      }
      return value === undefined ? [name] : [name, value];
    });
}

/** `1-3,7`, for ascending numbers. */
export function ranges(numbers: readonly number[]): string {
  const starts = numbers.filter((number, index) => numbers[index - 1] !== number - 1);
  const ends = numbers.filter((number, index) => numbers[index + 1] !== number + 1);
  return starts.map((start, index) => (start === ends[index] ? start : `${start}-${ends[index]}`)).join(',');
}

async function call(tool: string, args: readonly string[], cancelSignal?: AbortSignal): Promise<string> {
  // A user's favourite filters would hide our tasks.
  const env = Object.fromEntries(Object.entries(process.env).filter(([name]) => !/^(SQUEUE|SCANCEL)_/.test(name)));
  // Ctrl-C must not reach sbatch: a job that it had half submitted could appear after we have cancelled.
  const options = { env, extendEnv: false, detached: true, reject: false, stdin: 'ignore', cancelSignal } as const;
  const { failed, code, stdout, stderr, shortMessage } = await execa(tool, args, options);
  if (!failed) return stdout;
  if (code === 'ENOENT') {
    const hint = "Run on a machine of the cluster, or leave out '--executor slurm' to use this one's threads.";
    throw new InputError(`--executor slurm needs Slurm, but '${tool}' is not on the PATH`, undefined, hint);
  }
  throw new InputError(`${tool} failed`, undefined, (stderr || shortMessage)?.split('\n').join('\n  '));
}

/** The user's jobs of one name. Asking by name needs no record of job ids, which a kill could lose. */
export class SlurmJobs {
  private readonly filter: string[];

  constructor(readonly name: string) {
    this.filter = [`--name=${name}`, `--user=${process.getuid?.() ?? userInfo().username}`];
  }

  /** Returns the array's job id. Each task's output goes to `TASK.log` in `folder`. */
  async submit(script: string, folder: string, tasks: readonly number[], options: readonly string[]): Promise<string> {
    const own = [`--job-name=${this.name}`, `--array=${ranges(tasks)}`, `--chdir=${folder}`, '--parsable'];
    // The script opens the log itself, since Slurm would expand a % in the folder's path.
    const printed = await call('sbatch', [...options, ...own, '--output=/dev/null', '--error=/dev/null', script]);
    return printed.trim().split(/[;\n]/)[0];
  }

  /** The tasks that wait or run. */
  async queue(signal?: AbortSignal): Promise<QueuedTask[]> {
    const args = [...this.filter, '--all', '--array', '--noheader', '--format=%K|%i|%T|%r'];
    const lines = (await call('squeue', args, signal)).split('\n').filter((line) => line.includes('|'));
    return lines.map((line) => {
      const [task, id, state, reason] = line.trim().split('|');
      return { task: Number(task), id, waiting: state === 'PENDING', reason };
    });
  }

  /** One task, or all. */
  async cancel(id?: string): Promise<void> {
    await call('scancel', id === undefined ? this.filter : [id]);
  }
}
