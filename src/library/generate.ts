import type { FaultedDesign } from '../faults/fault.js';
import { type Limits, type Size, withDefaults } from '../generate/budget.js';
import type { Draft } from '../generate/draft.js';
import type { Fragment } from '../generate/fragment.js';
import { type GenerateOptions, runStrategy } from '../generate/generate.js';
import type { Choose } from '../generate/macros/expand.js';
import type { Macro } from '../generate/macros/library.js';
import { RandomSource } from '../generate/random-source.js';
import type { Failure } from '../generate/rig.js';
import { narrowed } from '../generate/scorer.js';
import { type Scoring, startScoring } from '../generate/scoring.js';
import { type Result, Search, type SearchPoint, type StopReason } from '../generate/search.js';
import { prepare, type Workbench } from '../generate/workbench.js';
import { observeMemory, Outcome } from '../processor/closed-loop/observe.js';
import { InputError } from '../source/diagnostic.js';
import { Checker } from './check.js';
import { driverOf } from './driver.js';
import type { Field } from './limits.js';
import { Narrowing } from './narrowing.js';
import { Packer } from './pack.js';
import { homeOf } from './placement.js';
import type { LibraryCode } from './source.js';

export type LibraryOptions = Omit<GenerateOptions, 'start' | 'observe' | 'signature' | 'journal'>;

/** `detected` is the search's own count. Report what grading the written library gives. */
export interface GeneratedLibrary extends SearchPoint {
  readonly code: LibraryCode;
  readonly history: readonly SearchPoint[];
  readonly stopped: StopReason;
}

/**
 * The shares of the effort and of the room that are spent by the end of each round. A search sees one long program, and
 * cutting that into routines loses some faults. So the routines are graded, and the next round goes for what is left.
 */
const ROUNDS = [
  { effort: 0.65, room: 0.85 },
  { effort: 1, room: 1 },
];

/** A search whose fragments can all go into a routine. */
class FieldSearch extends Search {
  admits!: (fragment: Fragment) => boolean;
  /** The cycles that a routine has for its fragments. */
  room!: number;

  override make(macro: Macro, choose: Choose): Fragment | undefined {
    const fragment = super.make(macro, choose);
    return fragment && this.admits(fragment) ? fragment : undefined;
  }

  override async score(...args: Parameters<Search['score']>): Promise<(Result | undefined)[]> {
    return (await super.score(...args)).map((result) =>
      result && result.size.cycles <= this.room ? result : undefined,
    );
  }

  override extend(draft: Draft, fragments: readonly Fragment[]): Draft | Failure {
    const longer = super.extend(draft, fragments);
    return typeof longer === 'string' || longer.size.cycles - draft.size.cycles <= this.room
      ? longer
      : 'does not fit a routine';
  }
}

/** Writes routines within the field's limits. An abort is no error: it gives the best library so far. */
export async function generateLibrary(
  design: FaultedDesign,
  field: Field,
  options: LibraryOptions,
): Promise<GeneratedLibrary> {
  const started = performance.now();
  const checker = new Checker(field);
  const narrowing = new Narrowing(checker.tester);
  const packer = new Packer(field, checker, narrowing.vocabulary, options.seed);
  const limits = limitsOf(field, packer, options);
  const bench = prepare(design, narrowing.processor, {
    ...options,
    budget: { maxBytes: limits.maxBytes + 4 * packer.overhead.bytes, maxCycles: Infinity },
    opening: narrowing.opening(packer.handler),
    observe: 'memory',
    signature: 'final',
  });
  try {
    const scoring = await startScoring(bench.drafter.scorerSetup, options.strategy === 'random' ? 1 : options.jobs);
    const rounds = new Rounds({ design, field, options, checker, narrowing, packer, limits, bench, scoring, started });
    return await rounds.run().finally(() => scoring.close());
  } finally {
    bench.drafter.close();
  }
}

function limitsOf(field: Field, { overhead, size }: Packer, { budget, strategy }: LibraryOptions): Limits {
  const { from, to } = homeOf(field);
  const seconds = budget.seconds ?? (strategy === 'random' ? Infinity : undefined);
  const limits = withDefaults({ ...budget, seconds }, 0);
  const needs = [
    [overhead.cycles, limits.maxCycles, 'cycles'],
    [overhead.bytes + size.bytes, limits.maxBytes, 'bytes'],
    [overhead.instructions, limits.maxInstructions, 'instructions'],
  ] as const;
  for (const [need, limit, unit] of needs) {
    if (need <= limit) continue;
    const message = `a budget of ${limit} ${unit} is too small: a routine takes ${need} before its first fragment`;
    throw new InputError(message, undefined, `Raise --max-${unit}.`);
  }
  return { ...limits, maxBytes: Math.min(limits.maxBytes, to + 1 - from) };
}

interface Parts {
  readonly design: FaultedDesign;
  readonly field: Field;
  readonly options: LibraryOptions;
  readonly checker: Checker;
  readonly narrowing: Narrowing;
  readonly packer: Packer;
  readonly limits: Limits;
  readonly bench: Workbench;
  readonly scoring: Scoring;
  readonly started: number;
}

class Rounds {
  private alive: Int32Array;
  private evaluations = 0;
  private readonly history: SearchPoint[] = [];
  /** What the search's own memory holds. */
  private readonly searchBytes: number;

  constructor(private readonly parts: Parts) {
    this.alive = parts.bench.root.alive;
    this.searchBytes = parts.bench.drafter.limits.maxBytes;
  }

  async run(): Promise<GeneratedLibrary> {
    const { packer, options, limits } = this.parts;
    const plan = options.strategy === 'random' ? ROUNDS.slice(-1) : ROUNDS;
    let [stopped, point]: [StopReason, SearchPoint?] = ['complete'];
    for (const [index, round] of plan.entries()) {
      const first = packer.routines.length;
      const search = this.searchFor(round, index);
      await runStrategy(options.strategy, search);
      [stopped, point] = [search.stopped ?? 'complete', search.point()];
      const before = packer.size.cycles;
      this.history.push(...search.history.map((one) => ({ ...one, cycles: before + one.cycles })));
      this.evaluations = search.evaluations;
      const { maxCycles: cycles, maxBytes: bytes, maxInstructions: instructions } = limits;
      packer.add(search.best.entries, { cycles, bytes, instructions });
      if (stopped === 'interrupted' || index === plan.length - 1) break;
      this.dropDetected(first);
    }
    if (packer.routines.length === 0) packer.addEmpty();
    const last = { ...point!, cycles: packer.size.cycles };
    return { ...last, code: packer.code, history: [...this.history, last], stopped };
  }

  private searchFor({ effort, room }: (typeof ROUNDS)[number], index: number): FieldSearch {
    const { bench, packer, limits, field, options, scoring, started, narrowing } = this.parts;
    const { root } = bench;
    const { overhead, size } = packer;
    const cycles = Math.min(field.routineCycles, limits.maxCycles);
    // Each routine that is begun costs its overhead again.
    const left = (key: keyof Size, limit: number): number => {
      const free = room * limit - size[key];
      const typical = (cycles * overhead[key]) / overhead.cycles;
      const routines = Number.isFinite(free) ? Math.max(1, Math.ceil(free / typical)) : 0;
      return root.size[key] + Math.max(0, Math.floor(free - routines * overhead[key]));
    };
    bench.drafter.limits = {
      ...limits,
      seconds: effort * limits.seconds,
      evaluations: Math.ceil(effort * limits.evaluations),
      maxCycles: left('cycles', limits.maxCycles),
      maxBytes: Math.min(left('bytes', limits.maxBytes), this.searchBytes),
      maxInstructions: left('instructions', limits.maxInstructions),
    };
    const own: Workbench = {
      ...bench,
      root: { ...root, snapshot: narrowed(root.snapshot, this.alive), alive: this.alive },
      cyclesOf: new Map([...bench.cyclesOf].filter(([macro]) => !packer.distrusts(macro))),
    };
    const search = new FieldSearch(own, scoring, new RandomSource(`${options.seed} ${index}`), {
      ...options,
      started,
      onProgress: (progress) =>
        options.onProgress?.({ ...progress, done: effort * progress.done, cycles: size.cycles + progress.cycles }),
    });
    search.evaluations = this.evaluations;
    search.admits = (fragment) => narrowing.admits(fragment);
    search.room = cycles - overhead.cycles;
    return search;
  }

  /** By what the routines from `first` on show to their caller. */
  private dropDetected(first: number): void {
    const { field, packer, checker, design, options } = this.parts;
    if (packer.routines.length === first) return;
    const module = packer.module();
    const routines = packer.routines.map(({ measured }, index) => ({ ...measured, ...module.routines[index] }));
    const { program, watching } = driverOf(field, checker.tester.callers, module, routines.slice(first));
    const faults = Array.from(this.alive, (fault) => design.faults[fault]);
    const { init, jobs } = options;
    const { outcomes } = observeMemory(field.processor, program, faults, { init, jobs, ...watching });
    this.alive = this.alive.filter((_, index) => outcomes[index] === Outcome.Masked);
  }
}
