import { setTimeout as sleep } from 'node:timers/promises';
import { InputError, type Warn } from '../source/diagnostic.js';
import { Interrupted, RunError } from '../source/run-error.js';
import { ArrayFolder } from './array-folder.js';
import { type QueuedTask, ranges, SlurmJobs } from './slurm.js';
import type { Identity } from './stored.js';

/** Several runs of faultsmith, of which each is done when it exits with status 0. Tasks count from 1. */
export interface ArrayWork {
  /** On a file system that the nodes share. */
  readonly folder: string;
  readonly identity: Identity;
  /** The arguments of each task, which runs in the current folder. */
  readonly commands: readonly (readonly string[])[];
  /** Writes what the tasks need into the empty folder. A resumed array has that already. */
  readonly prepare?: () => void;
  /** Reads a finished task's result. An `InputError` has the task run again. */
  readonly collect?: (task: number) => void;
}

export interface ArrayProgress {
  readonly tasks: number;
  readonly done: number;
  readonly running: number;
  readonly waiting: number;
  /** Slurm's word for why tasks wait. */
  readonly reason?: string;
}

export interface ArrayOptions {
  readonly sbatch: readonly string[];
  /** How often one task is submitted again. */
  readonly retries: number;
  readonly resume: boolean;
  /** Its reason is the name of the signal. */
  readonly signal: AbortSignal;
  readonly warn: Warn;
  readonly onSubmit: (job: string, tasks: number) => void;
  readonly onProgress: (progress: ArrayProgress) => void;
}

/** Every user shares the controller, so it is asked less often as the run goes on. */
const [SHORTEST_POLL_MS, LONGEST_POLL_MS] = [500, 30_000];
/** A controller may be restarted under a running array. */
const OUTAGE_MS = 15 * 60_000;
const CANCEL_MS = 120_000;

class JobArray {
  private readonly folder: ArrayFolder;
  private readonly jobs: SlurmJobs;
  private readonly open: Set<number>;
  private readonly attempts = new Map<number, number>();
  /** Those that were neither queued nor done at the last look. A file may show later than its job's end. */
  private absent = new Set<number>();
  private answered = Date.now();
  /** Whether the folder holds anything that --resume could use. */
  private hasWork: boolean;

  constructor(
    private readonly work: ArrayWork,
    private readonly options: ArrayOptions,
  ) {
    this.folder = new ArrayFolder(work.folder);
    this.jobs = new SlurmJobs(this.folder.claim());
    this.hasWork = this.folder.isSetUp;
    this.open = new Set(work.commands.map((_, index) => index + 1));
  }

  async run(): Promise<void> {
    try {
      await this.complete();
    } finally {
      if (!this.hasWork) this.folder.remove();
    }
  }

  private async complete(): Promise<void> {
    const { folder, work, options } = this;
    const identity = { ...work.identity, 'number of tasks': work.commands.length };
    const resumed = options.resume && folder.holds(identity);
    let queue = await this.jobs.queue();
    if (!resumed) {
      if (queue.length > 0) queue = await this.cancelEarlier();
      folder.empty();
      work.prepare?.();
    }
    folder.setUp(identity, work.commands);
    for (const { task } of queue) this.attempts.set(task, 1);
    try {
      await this.follow(queue);
    } catch (error) {
      await this.cancel();
      throw error;
    }
    // A task that was taken for lost may have a twin in the queue.
    if ([...this.attempts.values()].some((count) => count > 1)) await this.cancel();
  }

  private async follow(first: QueuedTask[]): Promise<void> {
    const { signal } = this.options;
    const began = Date.now();
    for (let queue: QueuedTask[] | undefined = first; ; queue = await this.look()) {
      this.collect();
      if (signal.aborted) throw new Interrupted('the job array is cancelled; --resume goes on with it', signal.reason);
      if (this.open.size === 0) return;
      if (queue) await this.keepQueued(queue);
      const pause = Math.max(SHORTEST_POLL_MS, Math.min((Date.now() - began) / 20, LONGEST_POLL_MS));
      await sleep(pause, undefined, { signal }).catch(() => {});
    }
  }

  /** Undefined while Slurm does not answer. */
  private async look(): Promise<QueuedTask[] | undefined> {
    const { signal, warn } = this.options;
    try {
      const queue = await this.jobs.queue(signal);
      this.answered = Date.now();
      return queue;
    } catch (error) {
      if (signal.aborted) return undefined;
      if (!(error instanceof InputError)) throw error;
      if (Date.now() - this.answered > OUTAGE_MS) throw new RunError('Slurm has stopped answering', error.hint);
      warn({ message: 'Slurm does not answer, and is asked again', hint: error.hint });
      return undefined;
    }
  }

  private collect(): void {
    for (const task of this.folder.finished().filter((task) => this.open.has(task))) {
      try {
        this.work.collect?.(task);
        this.open.delete(task);
      } catch (error) {
        if (!(error instanceof InputError)) throw error;
        this.options.warn({ message: error.message, at: error.at });
        this.folder.reopen(task);
      }
    }
  }

  private async keepQueued(queue: readonly QueuedTask[]): Promise<void> {
    const { open, attempts, options } = this;
    const live = queue.filter(({ task }) => open.has(task));
    // Slurm holds such a task until somebody releases it.
    for (const { id, reason } of live) if (/launch.failed/i.test(reason)) await this.jobs.cancel(id).catch(() => {});
    const queued = new Set(live.map(({ task }) => task));
    const absent = [...open].filter((task) => !queued.has(task));
    const due = absent.filter((task) => !attempts.has(task) || this.absent.has(task));
    this.absent = new Set(absent.filter((task) => !due.includes(task)));
    if (due.length > 0) await this.submit(due);
    const waiting = live.filter(({ waiting }) => waiting);
    options.onProgress({
      tasks: this.work.commands.length,
      done: this.work.commands.length - open.size,
      running: live.length - waiting.length,
      waiting: waiting.length + due.length,
      reason: waiting.find(({ reason }) => reason !== 'None')?.reason,
    });
  }

  private async submit(tasks: readonly number[]): Promise<void> {
    const { folder, attempts, options } = this;
    const spent = tasks.find((task) => (attempts.get(task) ?? 0) > options.retries);
    if (spent !== undefined) {
      const times = options.retries === 0 ? '' : ` ${options.retries + 1} times`;
      const hint = `${folder.lastWords(spent)}\n  Finished tasks are kept, and --resume runs the rest.`;
      throw new RunError(`task ${spent} of the job array has failed${times}`, hint);
    }
    const lost = tasks.filter((task) => attempts.has(task));
    for (const task of tasks) attempts.set(task, (attempts.get(task) ?? 0) + 1);
    if (lost.length > 0) {
      const which = lost.length === 1 ? `task ${lost[0]}` : `tasks ${ranges(lost)}`;
      options.warn({ message: `${which} ended without a result: retry ${attempts.get(lost[0])! - 1}` });
    }
    try {
      options.onSubmit(await this.jobs.submit(folder.script, folder.absolute, tasks, options.sbatch), tasks.length);
      this.hasWork = true;
    } catch (error) {
      // These options were accepted before, so a busy controller costs a retry and not the whole array.
      if (lost.length === 0 || !(error instanceof InputError)) throw error;
      options.warn(error);
    }
  }

  private async cancel(): Promise<void> {
    await this.jobs.cancel().catch(({ hint }: InputError) => {
      this.options.warn({ message: `the jobs named ${this.jobs.name} could not be cancelled`, hint });
    });
  }

  /** A killed run's tasks must not write into the new run's folder. */
  private async cancelEarlier(): Promise<QueuedTask[]> {
    const { signal, warn } = this.options;
    warn({ message: 'the tasks of an unfinished run are cancelled', hint: '--resume would have gone on with them.' });
    await this.jobs.cancel();
    for (const began = Date.now(); (await this.jobs.queue()).length > 0; await sleep(SHORTEST_POLL_MS)) {
      if (signal.aborted) throw new Interrupted('nothing was submitted', signal.reason);
      if (Date.now() - began > CANCEL_MS) throw new RunError(`the jobs named ${this.jobs.name} do not end`);
    }
    return [];
  }
}

/** Runs the commands as a Slurm job array until each has succeeded. No task is left in the queue after an error. */
export const runArray = (work: ArrayWork, options: ArrayOptions): Promise<void> => new JobArray(work, options).run();
