import { setImmediate } from 'node:timers/promises';
import { InputError } from '../source/diagnostic.js';
import { minus, type Limits, shares, type Size } from './budget.js';
import { makeFragment } from './blueprint.js';
import type { Draft } from './draft.js';
import type { Fragment } from './fragment.js';
import type { Choose } from './macros/expand.js';
import type { Macro } from './macros/library.js';
import type { RandomSource } from './random-source.js';
import type { Failure } from './rig.js';
import { narrowed, type Score } from './scorer.js';
import type { Scoring } from './scoring.js';
import type { Workbench } from './workbench.js';

export interface SearchPoint {
  readonly seconds: number;
  readonly evaluations: number;
  /** Of the best program so far. */
  readonly cycles: number;
  readonly detected: number;
}

export interface SearchProgress extends SearchPoint {
  /** The share of the budget that is spent, from 0 to 1. */
  readonly done: number;
}

export type StopReason = 'time' | 'evaluations' | 'target' | 'interrupted' | 'complete';

export interface Result extends Score {
  /** What the candidate would add to the program. */
  readonly size: Size;
}

export interface SearchControl {
  /** When the time budget started, as `performance.now()` gives it. */
  readonly started: number;
  readonly signal?: AbortSignal;
  readonly onProgress?: (progress: SearchProgress) => void;
}

export interface SearchState {
  readonly evaluations: number;
  readonly best: Draft;
  readonly history: SearchPoint[];
  readonly weights: number[];
}

/** Milliseconds between two looks at the event loop, where Ctrl-C waits. */
const BREATH = 50;

/** What every strategy works with: the macros, the budget, scoring, and the best program so far. */
export class Search {
  evaluations = 0;
  best: Draft;
  history: SearchPoint[] = [];
  readonly limits: Limits;
  readonly macros: readonly Macro[];
  /** How far over its limits a draft may grow. The best program is always within them. */
  slack = 1;
  private weights = [1, 1, 1];
  private lastBreath = 0;
  /** Spent before a checkpoint. */
  private earlierSeconds = 0;

  constructor(
    readonly bench: Workbench,
    private readonly scoring: Scoring,
    readonly random: RandomSource,
    private readonly control: SearchControl,
  ) {
    this.best = bench.root;
    this.limits = bench.drafter.limits;
    this.macros = [...bench.cyclesOf.keys()];
    this.history.push(this.point());
  }

  get stopped(): StopReason | undefined {
    const { limits, bench, best } = this;
    if (this.control.signal?.aborted) return 'interrupted';
    if (best.alive.length === 0) return 'complete';
    if (100 * (bench.searched - best.alive.length) >= limits.target * bench.total) return 'target';
    if (this.secondsLeft <= 0) return 'time';
    return this.evaluations >= limits.evaluations ? 'evaluations' : undefined;
  }

  /** When only the evaluations are spent, a strategy may still use what they found. */
  get mustStop(): boolean {
    return (this.stopped ?? 'evaluations') !== 'evaluations';
  }

  get secondsLeft(): number {
    return this.limits.seconds - this.point().seconds;
  }

  point(): SearchPoint {
    const { best, evaluations } = this;
    const seconds = this.earlierSeconds + (performance.now() - this.control.started) / 1000;
    return { seconds, evaluations, cycles: best.size.cycles, detected: this.bench.searched - best.alive.length };
  }

  state(): SearchState {
    const { evaluations, best, history, weights } = this;
    return { evaluations, best, history, weights };
  }

  /** The time that this process took to get ready does not count again. */
  restore(state: SearchState, seconds: number): void {
    ({ evaluations: this.evaluations, best: this.best, history: this.history, weights: this.weights } = state);
    this.earlierSeconds += seconds - this.point().seconds;
  }

  /** The share of the limits that a part takes. A limit that the best program is far from counts for less. */
  costOf(size: Size): number {
    return shares(size, this.limits).reduce((sum, share, index) => sum + share * this.weights[index], Number.EPSILON);
  }

  /** How much of its tightest limit a program takes. */
  fullness({ size }: Pick<Draft, 'size'>): number {
    return Math.max(...shares(size, this.limits));
  }

  make(macro: Macro, choose: Choose): Fragment | undefined {
    return makeFragment(this.bench.vocabulary, macro, choose);
  }

  /** Scores each candidate as the next part of `draft`, on `faults`, as far as the budget of evaluations goes. */
  async score(
    draft: Draft,
    candidates: readonly (readonly Fragment[])[],
    faults: Int32Array,
    spread = false,
  ): Promise<(Result | undefined)[]> {
    const { drafter, frame } = this.bench;
    const allowed = candidates.slice(0, this.limits.evaluations - this.evaluations);
    const proposals = allowed.map((fragments) => {
      const proposal = drafter.propose(frame, draft, fragments, this.patienceFor(fragments), this.slack);
      return typeof proposal === 'string' || proposal instanceof InputError ? undefined : proposal;
    });
    const pieces = proposals.filter((proposal) => proposal !== undefined);
    this.evaluations += allowed.length;
    const scores =
      pieces.length > 0
        ? await this.scoring.score({ system: draft.system, snapshot: narrowed(draft.snapshot, faults), pieces, spread })
        : [];
    await this.breathe();
    let next = 0;
    return candidates.map((_, index) => {
      const proposal = proposals[index];
      const score = proposal && scores[next++];
      return score && { ...score, size: minus({ ...proposal.size, cycles: score.cycles }, draft.size) };
    });
  }

  extend(draft: Draft, fragments: readonly Fragment[]): Draft | Failure {
    const { drafter, frame } = this.bench;
    const proposal = drafter.propose(frame, draft, fragments, this.patienceFor(fragments), this.slack);
    if (proposal instanceof InputError) return proposal.message;
    return typeof proposal === 'string' ? proposal : drafter.extend(draft, fragments, proposal);
  }

  /** Grades a draft that was grown from the root without faults. */
  grade(draft: Draft): Draft | undefined {
    const graded = this.bench.drafter.regrade(this.bench.root, draft, this.slack);
    return typeof graded === 'object' ? graded : undefined;
  }

  /** Keeps a draft that follows all the faults, if it detects more than the best or as many at less cost. */
  offer(draft: Draft): void {
    if (this.fullness(draft) > 1) return;
    const gain = this.best.alive.length - draft.alive.length;
    if (gain > 0 || (gain === 0 && this.costOf(draft.size) < this.costOf(this.best.size))) this.adopt(draft);
  }

  adopt(draft: Draft): void {
    this.best = draft;
    this.history.push(this.point());
    const fullness = this.fullness(draft);
    if (fullness > 0.5) this.weights = shares(draft.size, this.limits).map((share) => (share / fullness) ** 2);
  }

  /** Where neither time nor evaluations are limited, progress is how full `growing` is. */
  async breathe(growing = this.best): Promise<void> {
    if (performance.now() - this.lastBreath < BREATH) return;
    const point = this.point();
    const spent = Math.max(point.seconds / this.limits.seconds, point.evaluations / this.limits.evaluations);
    const done = Math.min(1, spent || this.fullness(growing));
    this.control.onProgress?.({ ...point, done });
    await setImmediate();
    this.lastBreath = performance.now();
  }

  /** Cycles after which a candidate counts as hanging. A macro's loops may be far longer than in its first run. */
  private patienceFor(fragments: readonly Fragment[]): number {
    return fragments.reduce((sum, { macro }) => sum + 4 * this.bench.cyclesOf.get(macro)!, 2000);
  }
}
