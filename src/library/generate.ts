import type { FaultedDesign } from '../faults/fault.js';
import { type Limits, type Size, withDefaults } from '../generate/budget.js';
import { type GenerateOptions, runStrategy } from '../generate/generate.js';
import { RandomSource } from '../generate/random-source.js';
import { startScoring } from '../generate/scoring.js';
import type { SearchPoint, StopReason } from '../generate/search.js';
import { prepare } from '../generate/workbench.js';
import { observeMemory, Outcome } from '../processor/closed-loop/observe.js';
import { InputError, type Warn } from '../source/diagnostic.js';
import { Checker } from './check.js';
import { driverOf } from './driver.js';
import { FieldSearch } from './field-search.js';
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

interface Round {
  /** The shares of the effort and of the room that are spent by its end. */
  readonly effort: number;
  readonly room: number;
  readonly observe: 'bus' | 'memory';
}

/**
 * A search sees one long program, and cutting that into routines loses some faults. So the routines are graded, and a
 * second round goes for what is left. That also lets the first take the bus for the signature, which is far quicker.
 */
const ROUNDS: readonly Round[] = [
  { effort: 0.65, room: 0.85, observe: 'bus' },
  { effort: 1, room: 1, observe: 'memory' },
];
const BASELINE: readonly Round[] = [{ effort: 1, room: 1, observe: 'bus' }];

/** Writes routines within the field's limits. An abort is no error: it gives the best library so far. */
export function generateLibrary(
  design: FaultedDesign,
  field: Field,
  options: LibraryOptions,
): Promise<GeneratedLibrary> {
  return new LibraryWriter(design, field, options).run();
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

class LibraryWriter {
  private readonly started = performance.now();
  private readonly checker: Checker;
  private readonly narrowing: Narrowing;
  private readonly packer: Packer;
  private readonly limits: Limits;
  /** Nonzero for each fault that is untestable, or that a routine detects. */
  private readonly settled: Uint8Array;
  private readonly testable: number;
  private readonly history: SearchPoint[] = [];
  private readonly warned = new Set<string>();

  constructor(
    private readonly design: FaultedDesign,
    private readonly field: Field,
    private readonly options: LibraryOptions,
  ) {
    this.checker = new Checker(field);
    this.narrowing = new Narrowing(this.checker.tester);
    this.packer = new Packer(field, this.checker, this.narrowing.vocabulary, options.seed);
    this.limits = limitsOf(field, this.packer, options);
    this.settled = options.untestable?.slice() ?? new Uint8Array(design.faults.length);
    this.testable = this.open().length;
  }

  async run(): Promise<GeneratedLibrary> {
    const { packer, options, limits, history } = this;
    const rounds = options.strategy === 'random' ? BASELINE : ROUNDS;
    let stopped: StopReason = 'complete';
    for (const round of rounds) {
      const search = await this.search(round);
      const before = packer.size.cycles;
      history.push(
        ...[...search.history, search.point()].map((point) => ({ ...point, cycles: before + point.cycles })),
      );
      stopped = search.stopped ?? 'complete';
      const { maxCycles: cycles, maxBytes: bytes, maxInstructions: instructions } = limits;
      packer.add(search.best.entries, { cycles, bytes, instructions });
      if (stopped === 'interrupted' || round === rounds.at(-1)) break;
      // Another round would be over before it was ready.
      if (stopped === 'time' && performance.now() - this.started > 1000 * limits.seconds) break;
      this.settle();
    }
    if (packer.routines.length === 0) packer.addEmpty();
    return { ...history.at(-1)!, cycles: packer.size.cycles, code: packer.code, history, stopped };
  }

  private async search(round: Round): Promise<FieldSearch> {
    const { design, field, options, narrowing, packer, limits, started } = this;
    const { overhead, size } = packer;
    const bench = prepare(design, narrowing.processor, {
      ...options,
      budget: { maxBytes: limits.maxBytes + 4 * overhead.bytes, maxCycles: Infinity },
      opening: narrowing.opening(packer.handler),
      ...{ observe: round.observe, signature: 'final', untestable: this.settled, warn: this.warnOnce },
    });
    const { drafter, root } = bench;
    try {
      const cycles = Math.min(field.routineCycles, limits.maxCycles);
      // Each routine that is begun costs its overhead again.
      const left = (key: keyof Size, limit: number): number => {
        const free = round.room * limit - size[key];
        const typical = (cycles * overhead[key]) / overhead.cycles;
        const routines = Number.isFinite(free) ? Math.max(1, Math.ceil(free / typical)) : 0;
        return root.size[key] + Math.max(0, Math.floor(free - routines * overhead[key]));
      };
      drafter.limits = {
        ...limits,
        seconds: round.effort * limits.seconds,
        evaluations: Math.ceil(round.effort * limits.evaluations),
        maxCycles: left('cycles', limits.maxCycles),
        maxBytes: Math.min(left('bytes', limits.maxBytes), drafter.limits.maxBytes),
        maxInstructions: left('instructions', limits.maxInstructions),
      };
      const cyclesOf = new Map([...bench.cyclesOf].filter(([{ name }]) => !packer.distrusts(name)));
      const scoring = await startScoring(drafter.scorerSetup, options.strategy === 'random' ? 1 : options.jobs);
      const random = new RandomSource(`${options.seed} ${round.effort}`);
      const search = new FieldSearch({ ...bench, cyclesOf, searched: this.testable }, scoring, random, {
        started,
        signal: options.signal,
        onProgress: ({ done, cycles, ...point }) =>
          options.onProgress?.({ ...point, done: round.effort * done, cycles: size.cycles + cycles }),
      });
      search.evaluations = this.history.at(-1)?.evaluations ?? 0;
      search.admits = (fragment) => narrowing.admits(fragment);
      search.room = cycles - overhead.cycles;
      await runStrategy(options.strategy, search).finally(() => scoring.close());
      return search;
    } finally {
      drafter.close();
    }
  }

  /** Each round screens the same macros. */
  private readonly warnOnce: Warn = (warning) => {
    if (!this.warned.has(warning.message)) this.options.warn(warning);
    this.warned.add(warning.message);
  };

  private open(): number[] {
    return [...this.settled.keys()].filter((fault) => !this.settled[fault]);
  }

  /** Drops the faults that the routines so far show to their caller. */
  private settle(): void {
    const { field, packer, checker, design } = this;
    if (packer.routines.length === 0) return;
    const module = packer.module();
    const routines = packer.routines.map(({ measured }, index) => ({ ...measured, ...module.routines[index] }));
    const { program, watching } = driverOf(field, checker.tester.callers, module, routines);
    const open = this.open();
    const faults = open.map((fault) => design.faults[fault]);
    const { init, jobs } = this.options;
    const { outcomes } = observeMemory(field.processor, program, faults, { init, jobs, ...watching });
    open.forEach((fault, index) => (this.settled[fault] = Number(outcomes[index] !== Outcome.Masked)));
  }
}
