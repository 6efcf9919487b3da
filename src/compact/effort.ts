import { setImmediate } from 'node:timers/promises';

export interface Allowance {
  readonly seconds?: number;
  /** Deletions to try. Unlike time, it gives the same program on every run. */
  readonly evaluations?: number;
  readonly signal?: AbortSignal;
}

export type StopReason = 'time' | 'evaluations' | 'interrupted' | 'complete';

/** Milliseconds between two looks at the event loop, where Ctrl-C waits. */
const BREATH = 50;

/** Keeps compaction within its budgets. */
export class Effort {
  evaluations = 0;
  private readonly started = performance.now();
  private lastBreath = 0;

  constructor(
    private readonly allowance: Allowance,
    private readonly onBreath: () => void,
  ) {}

  get seconds(): number {
    return (performance.now() - this.started) / 1000;
  }

  get stopped(): StopReason | undefined {
    const { seconds = Infinity, evaluations = Infinity, signal } = this.allowance;
    if (signal?.aborted) return 'interrupted';
    if (this.seconds >= seconds) return 'time';
    return this.evaluations >= evaluations ? 'evaluations' : undefined;
  }

  /** Whether work may go on. When only the evaluations are spent, what they found is still put to use. */
  async mayFinish(): Promise<boolean> {
    if (performance.now() - this.lastBreath >= BREATH) {
      this.onBreath();
      await setImmediate();
      this.lastBreath = performance.now();
    }
    return (this.stopped ?? 'evaluations') === 'evaluations';
  }

  /** Counts an evaluation, if there is room for one. */
  async mayTry(): Promise<boolean> {
    if (!(await this.mayFinish()) || this.stopped) return false;
    this.evaluations++;
    return true;
  }
}
