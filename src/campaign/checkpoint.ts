import { existsSync, rmSync } from 'node:fs';
import { join } from 'node:path';
import { InputError, type Warn } from '../source/diagnostic.js';
import { checkSameRun, type Identity, retrieve, START_AGAIN, store } from './stored.js';

export interface CheckpointOptions {
  readonly warn: Warn;
  /** Between saves. By default a tenth of the time so far, from a second up to a minute. */
  readonly seconds?: number;
}

interface Saved<State> {
  readonly identity: Identity;
  readonly state: State;
}

const KIND = 'checkpoint';
const [SHORTEST_MS, LONGEST_MS] = [1000, 60_000];
/** Unless the user sets the pace, saving takes at most one part in this many of the time. */
const WORK_PER_SAVE = 50;

/** The file from which a killed run goes on. A run that ends within a second never writes it. */
export class Checkpoint<State> {
  readonly path: string;
  private readonly began = performance.now();
  private next: number;

  constructor(
    folder: string,
    name: string,
    private readonly identity: Identity,
    private readonly options: CheckpointOptions,
  ) {
    this.path = join(folder, `${name}.checkpoint`);
    this.next = this.began + this.interval(0);
  }

  /** The state to go on from, if there is one and the user wants it. */
  start(resume: boolean | undefined): State | undefined {
    const { path, identity, options } = this;
    if (!existsSync(path)) return undefined;
    if (!resume) {
      options.warn({ message: 'an unfinished run is started again', at: { path }, hint: '--resume goes on with it.' });
      return undefined;
    }
    const saved = retrieve<Saved<State>>(path, KIND, START_AGAIN);
    checkSameRun(path, saved.identity, identity);
    return saved.state;
  }

  get due(): boolean {
    return performance.now() >= this.next;
  }

  /** Saves only when it is time to, so it may be called often. */
  offer(state: () => State): void {
    if (this.due) this.write(state);
  }

  save(state: State): void {
    this.write(() => state);
  }

  /** For when the results are safely written. */
  remove(): void {
    rmSync(this.path, { force: true });
  }

  /** A save that fails must not cost the run: the disk may have room again by its end. */
  private write(state: () => State): void {
    const from = performance.now();
    try {
      store<Saved<State>>(this.path, KIND, { identity: this.identity, state: state() });
    } catch (error) {
      if (!(error instanceof InputError)) throw error;
      this.options.warn({ message: error.message, hint: 'The run goes on, and tries again later.' });
    }
    const now = performance.now();
    this.next = now + this.interval(now - from);
  }

  private interval(cost: number): number {
    if (this.options.seconds !== undefined) return this.options.seconds * 1000;
    const share = (performance.now() - this.began) / 10;
    return Math.max(SHORTEST_MS, Math.min(share, LONGEST_MS), cost * WORK_PER_SAVE);
  }
}
