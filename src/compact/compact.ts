import type { EngineFault } from '../engine/types.js';
import type { Processor } from '../processor/processor.js';
import type { SourceFile } from '../source/source-file.js';
import type { Course } from './course.js';
import { Editor } from './editor.js';
import { type Allowance, Effort, type StopReason } from './effort.js';
import { type Observing, Runner } from './runner.js';
import { Script } from './script.js';
import { lastPartOf, sectionsOf } from './sections.js';
import { type Pass, Sweep } from './sweep.js';
import { Terms } from './terms.js';

export interface CompactOptions extends Observing, Allowance {
  /** Delete only whole fragments, and only of the part that `generate` wrote last. */
  readonly fragmentsOnly?: boolean;
  /** Whether a jump may be put in, where later code must keep its addresses. By default it may. */
  readonly bridging?: boolean;
  readonly onProgress?: (progress: CompactProgress) => void;
}

export interface CompactProgress {
  readonly pass: number;
  /** The share of that pass, from 0 to 1. */
  readonly done: number;
  readonly cycles: number;
  readonly seconds: number;
}

export interface Compacted {
  readonly text: string;
  readonly cycles: number;
  readonly deletedLines: number;
  readonly addedJumps: number;
  readonly seconds: number;
  readonly evaluations: number;
  readonly stopped: StopReason;
}

const FRAGMENTS: Pass = { grain: 'block', quietly: false, span: 8, forwards: true, patience: 2 };
/** A pass over single lines that saves less than this share of the cycles is the last. */
const LEAST_GAIN = 0.015;

/** Coarse passes first, since they shorten every later run. Spans vary so that stretches meet at other places. */
function* passesFor(hasFragments: boolean, cycles: () => number): Generator<Pass> {
  yield { grain: hasFragments ? 'block' : 8, quietly: false, span: 8 };
  yield { grain: 1, quietly: true, span: 5.5 };
  for (let round = 0, before = Infinity; cycles() < (1 - LEAST_GAIN) * before; round++) {
    before = cycles();
    yield { grain: round % 2 === 0 ? 1 : 2, quietly: false, span: round % 2 === 0 ? 6.5 : 5 };
  }
}

/** Shortens a program so that it still detects each of these faults that it detects now. An abort gives the best so far. */
export async function compact(
  processor: Processor,
  faults: readonly EngineFault[],
  { path, text }: Pick<SourceFile, 'path' | 'text'>,
  options: CompactOptions,
): Promise<Compacted> {
  let progress = { pass: 0, done: 0 };
  const effort = new Effort(options, () =>
    options.onProgress?.({ ...progress, cycles: best.cycles, seconds: effort.seconds }),
  );
  const script = new Script(path, text, processor.isa);
  const editor = new Editor(processor, script, options.init);
  const runner = new Runner(processor, faults, editor.original, options);
  let best: Course = runner.original;
  try {
    const sections = sectionsOf(script);
    const only = options.fragmentsOnly ? lastPartOf(script, sections) : undefined;
    const terms = new Terms(processor, script, best, { sections, only, ending: runner.ending?.line });
    const shop = { runner, editor, terms, effort };
    for (const pass of options.fragmentsOnly ? [FRAGMENTS] : passesFor(sections.length > 0, () => best.cycles)) {
      if (effort.stopped) break;
      progress = { pass: progress.pass + 1, done: 0 };
      await new Sweep(shop, pass, options.bridging ?? true).run(best, (course, done) => {
        [best, progress] = [course, { ...progress, done }];
      });
    }
    const { cut, pins } = best.build.edit;
    return {
      text: editor.finish(best.build, sections),
      cycles: best.cycles,
      deletedLines: cut.size,
      addedJumps: pins.size,
      seconds: effort.seconds,
      evaluations: effort.evaluations,
      stopped: effort.stopped ?? 'complete',
    };
  } finally {
    runner.close();
  }
}
