import { existsSync, readdirSync, readFileSync, realpathSync, rmSync } from 'node:fs';
import { join, resolve } from 'node:path';
import { InputError } from '../source/diagnostic.js';
import { packagePath } from '../source/package-path.js';
import { makeFolder, sweep, writeAtomically, writing } from './atomic.js';
import { digest } from './fingerprint.js';
import { checkSameRun, type Identity, retrieve, START_AGAIN, store } from './stored.js';

/** It is the first file to be written and the last to be removed, so it marks the folder as ours. */
const SCRIPT = 'faultsmith-job.sh';
const SCRIPT_TEXT = '#!/bin/sh\nexec /bin/sh "./$SLURM_ARRAY_TASK_ID.sh" >>"$SLURM_ARRAY_TASK_ID.log" 2>&1\n';
const STATE = 'array.state';
const KIND = 'job array';
const LOG_LINES = 6;

const quoted = (word: string): string => `'${word.replaceAll("'", "'\\''")}'`;

/** What a job array keeps on the shared folder: for each task, counted from 1, a script, a log, and a mark when done. */
export class ArrayFolder {
  readonly absolute: string;
  readonly script: string;

  constructor(readonly path: string) {
    this.absolute = resolve(path);
    this.script = resolve(path, SCRIPT);
  }

  /** Makes it, and returns a job name that is the same for every run in it. */
  claim(): string {
    const { path } = this;
    writing(path, () => makeFolder(path));
    sweep(path);
    if (!existsSync(this.script) && writing(path, () => readdirSync(path)).length > 0) {
      throw new InputError(`'${path}' holds files that are not faultsmith's`, undefined, 'Choose another --out.');
    }
    writeAtomically(this.script, SCRIPT_TEXT);
    return `faultsmith-${digest(realpathSync(path))}`;
  }

  get isSetUp(): boolean {
    return existsSync(join(this.path, STATE));
  }

  /** Whether it is set up for this run. To be so for another is an error. */
  holds(identity: Identity): boolean {
    const path = join(this.path, STATE);
    if (this.isSetUp) checkSameRun(path, retrieve<Identity>(path, KIND, START_AGAIN), identity);
    return this.isSetUp;
  }

  empty(): void {
    writing(this.path, () => {
      for (const name of [STATE, ...readdirSync(this.path)].filter((name) => name !== SCRIPT)) {
        rmSync(join(this.path, name), { recursive: true, force: true, maxRetries: 3 });
      }
    });
  }

  remove(): void {
    if (!existsSync(this.script)) return;
    try {
      this.empty();
      rmSync(this.path, { recursive: true, force: true, maxRetries: 3 });
    } catch {
      // A task that is just ending may hold its log open on a network file system. The results are written.
    }
  }

  setUp(identity: Identity, commands: readonly (readonly string[])[]): void {
    commands.forEach((args, index) => writeAtomically(this.fileOf(index + 1, 'sh'), this.taskScript(index + 1, args)));
    store(join(this.path, STATE), KIND, identity);
  }

  /** Listing the folder makes a network file system look again, where asking for one name may not. */
  finished(): number[] {
    return writing(this.path, () => readdirSync(this.path)).flatMap((name) =>
      /^\d+\.done$/.test(name) ? parseInt(name) : [],
    );
  }

  reopen(task: number): void {
    rmSync(this.fileOf(task, 'done'), { force: true });
  }

  /** What a task last said, for the message about its failure. */
  lastWords(task: number): string {
    const log = this.fileOf(task, 'log');
    if (!existsSync(log)) return `It never started. Check that the nodes share '${this.absolute}'.`;
    const lines = readFileSync(log, 'utf8').trimEnd().split('\n').slice(-LOG_LINES);
    return [`${log} ends with:`, ...lines].join('\n    ');
  }

  private fileOf(task: number, ending: string): string {
    return join(this.path, `${task}.${ending}`);
  }

  private taskScript(task: number, [name, ...args]: readonly string[]): string {
    const command = [process.execPath, packagePath('dist', 'faultsmith.js'), name].map(quoted);
    // A later --jobs of the user's overrides this one.
    const threads = '--jobs "${SLURM_CPUS_PER_TASK:-1}"';
    return [
      'echo "Job $SLURM_JOB_ID starts on $SLURMD_NODENAME"',
      `cd ${quoted(process.cwd())} || exit`,
      `${[...command, threads, ...args.map(quoted)].join(' ')} || exit`,
      `: >${quoted(resolve(this.fileOf(task, 'done')))}\n`,
    ].join('\n');
  }
}
