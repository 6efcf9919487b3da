import type { FaultedDesign } from '../faults/fault.js';
import { assemble } from '../isa/assemble.js';
import type { Processor } from '../processor/processor.js';
import { runProgram } from '../processor/run.js';
import { PASSED } from '../processor/self-check.js';
import { blueprintOf } from './blueprint.js';
import { partOf } from './budget.js';
import type { Draft, Entry } from './draft.js';
import type { Section } from './frame.js';
import { RandomSource } from './random-source.js';
import { startScoring } from './scoring.js';
import { Search, type SearchControl, type SearchPoint, type StopReason } from './search.js';
import { type Journal, runSteps } from './stepping.js';
import { combine, type Outline } from './strategies/combine.js';
import { evolve } from './strategies/evolve.js';
import { random } from './strategies/random.js';
import { twoPhase } from './strategies/two-phase.js';
import { prepare, type Workbench, type WorkbenchOptions } from './workbench.js';

const SEARCHES = {
  evolve: (search: Search, journal?: Journal) => runSteps(search, evolve, journal),
  'two-phase': (search: Search, journal?: Journal) => runSteps(search, twoPhase, journal),
  random: (search: Search, journal?: Journal) => runSteps(search, random, journal),
};

export type Strategy = keyof typeof SEARCHES;
export const STRATEGIES = Object.keys(SEARCHES) as Strategy[];

/** Leaves its result in `search.best`. */
export const runStrategy = (strategy: Strategy, search: Search, journal?: Journal): Promise<void> =>
  SEARCHES[strategy](search, journal);

export interface GenerateOptions extends WorkbenchOptions, Omit<SearchControl, 'started'> {
  readonly strategy: Strategy;
  readonly seed: number | string;
  readonly journal?: Journal;
  /** The part of each budget that the search may spend, where a later step needs the rest. */
  readonly share?: number;
}

/** `detected` is the search's own count. Report what grading `text` gives. Plain data. */
export interface Generated extends SearchPoint {
  /** Commented assembly. */
  readonly text: string;
  readonly outline: Outline;
  readonly history: readonly SearchPoint[];
  readonly stopped: StopReason;
  /** Of a program that checks itself. */
  readonly verdict?: ProgramVerdict;
  /** Where `text` has been compacted since the search, which `outline` then does not show. */
  readonly compaction?: { cyclesBefore: number; seconds: number; evaluations: number; stopped: string };
}

/** Where a program writes its status and then its signature, each a word of `bytes`, and what a sound core leaves there. */
export interface ProgramVerdict {
  readonly address: number;
  readonly bytes: number;
  readonly status: number;
  readonly signature?: number;
  readonly checks: number;
}

/** Writes a self-test program. An abort is no error: it gives the best program so far. */
export function generate(design: FaultedDesign, processor: Processor, options: GenerateOptions): Promise<Generated> {
  const { strategy, seed, budget, journal } = options;
  // The baseline ends when it is full, and a default time limit could only cut it short.
  const seconds = budget.seconds ?? (strategy === 'random' ? Infinity : undefined);
  return write(
    design,
    processor,
    { ...options, budget: { ...budget, seconds } },
    {
      origin: `seed ${seed}`,
      scorers: strategy === 'random' ? 1 : options.jobs,
      run: (search) => runStrategy(strategy, search, journal),
    },
  );
}

/** One program from those that `generate` gave for several seeds and otherwise the same options. */
export function combinePrograms(
  design: FaultedDesign,
  processor: Processor,
  options: GenerateOptions,
  programs: readonly { seed: number; outline: Outline }[],
): Promise<Generated> {
  const outlines = programs.map(({ outline }) => outline);
  return write(
    design,
    processor,
    { ...options, budget: { ...options.budget, seconds: Infinity, evaluations: Infinity } },
    {
      origin: `seeds ${programs.map(({ seed }) => seed).join(', ')} combined`,
      scorers: options.jobs,
      run: (search) => combine(search, outlines),
    },
  );
}

interface Work {
  /** For the program's title. */
  readonly origin: string;
  readonly scorers: number;
  run(search: Search): Promise<void>;
}

async function write(
  design: FaultedDesign,
  processor: Processor,
  options: GenerateOptions,
  work: Work,
): Promise<Generated> {
  const { strategy, seed } = options;
  const started = performance.now();
  const bench = prepare(design, processor, options);
  try {
    if (options.share) bench.drafter.limits = partOf(bench.drafter.limits, bench.root.size, options.share);
    const scoring = await startScoring(bench.drafter.scorerSetup, work.scorers);
    const search = new Search(bench, scoring, new RandomSource(String(seed)), { ...options, started });
    await work.run(search).finally(() => scoring.close());
    const stopped = search.stopped ?? 'complete';
    const title = [
      `Self-test program for ${design.instances[0].module}, written by faultsmith.`,
      `Strategy ${strategy}, ${work.origin}, guided by ${design.model} faults.`,
    ];
    const text = bench.frame.text(title, sectionsOf(search.best, design));
    confirm(processor, text, search.best, options);
    const point = search.point();
    const outline = search.best.entries.map(({ fragments }) => fragments.map((fragment) => blueprintOf(fragment)!));
    return {
      ...point,
      text,
      outline,
      verdict: verdictOf(bench, search.best),
      history: [...search.history, point],
      stopped,
    };
  } finally {
    bench.drafter.close();
  }
}

function verdictOf({ frame: { verdict } }: Workbench, { entries }: Draft): ProgramVerdict | undefined {
  if (!verdict) return undefined;
  const { number: checks = 0, expected: signature } = entries.at(-1)?.check ?? {};
  return { address: verdict.address, bytes: verdict.bytes, status: PASSED, signature, checks };
}

function sectionsOf({ entries }: Draft, design: FaultedDesign): Section[] {
  return entries.flatMap((entry) =>
    entry.fragments.map((code, index) => {
      const last = index === entry.fragments.length - 1;
      const aim = last ? mainTarget(entry, design) : '';
      return { code, comment: `${code.macro.name}: ${code.purpose}${aim}`, check: last ? entry.check : undefined };
    }),
  );
}

function mainTarget({ detects }: Entry, { faults, instances }: FaultedDesign): string {
  if (detects.length === 0) return '';
  const counts = new Array<number>(instances.length).fill(0);
  for (const fault of detects) counts[faults[fault].instance]++;
  const most = counts.reduce((best, count, index) => (count > counts[best] ? index : best), 0);
  return ` (adds most to ${instances[most].path})`;
}

/** The search saw the program only piece by piece. A difference here is a bug in faultsmith, not in the input. */
function confirm(processor: Processor, text: string, { size }: Draft, { init, warn }: GenerateOptions): void {
  const image = assemble(processor.isa, text, processor.layout);
  const cycleLimit = Math.max(processor.settings.cycleLimit ?? 0, 2 * size.cycles + 20_000);
  const { cycles } = runProgram(
    { ...processor, settings: { ...processor.settings, cycleLimit } },
    { path: 'program.s', image },
    init,
    () => undefined,
  );
  if (cycles !== size.cycles)
    warn({ message: `the program takes ${cycles} cycles, where the search counted ${size.cycles}` });
}
