import type { EngineOptions } from '../engine/types.js';
import type { FaultedDesign } from '../faults/fault.js';
import type { Draft } from '../generate/draft.js';
import type { Fragment } from '../generate/fragment.js';
import type { Workbench } from '../generate/workbench.js';
import { assemble } from '../isa/assemble.js';
import type { Processor } from '../processor/processor.js';
import { runProgram } from '../processor/run.js';
import { InputError } from '../source/diagnostic.js';
import { UNDETECTED } from './classes.js';
import { buildDictionary } from './dictionary.js';
import type { Results } from './splitting.js';
import { endingOf, forEachWord } from './syndrome.js';
import { keyOf } from './words.js';

/** What some faults make of a draft. */
export interface Trial {
  classOf(fault: number): number;
  ends(fault: number): boolean;
  /** The slots that it leaves wrong. */
  failing(fault: number): number[];
  readonly results: Results;
}

/** A macro's loops may be far longer than in its first run. */
const PATIENCE = { cycles: 2000, factor: 4 };
/** A core that stays at its halt may have to be watched this long. */
const SPARE_CYCLES = 20_000;

export const fragmentsOf = ({ entries }: Draft): Fragment[] => entries.flatMap(({ fragments }) => fragments);

/** Grows programs that record a result for each fragment, and runs faults through them. */
export class Laboratory {
  constructor(
    readonly design: FaultedDesign,
    private readonly processor: Processor,
    /** It follows no faults itself. */
    readonly bench: Workbench,
    private readonly options: EngineOptions,
  ) {}

  /** The draft itself where the fragments do not fit, or fail at that place. */
  extend(draft: Draft, fragments: readonly Fragment[]): Draft {
    const { drafter, frame, cyclesOf } = this.bench;
    const cycles = fragments.reduce((sum, { macro }) => sum + cyclesOf.get(macro)!, 0);
    const proposal = drafter.propose(frame, draft, fragments, PATIENCE.cycles + PATIENCE.factor * cycles);
    if (typeof proposal === 'string' || proposal instanceof InputError) return draft;
    const longer = drafter.extend(draft, fragments, proposal);
    return typeof longer === 'string' ? draft : longer;
  }

  run(draft: Draft, faults: readonly number[]): Trial {
    const { processor, design, options } = this;
    const { frame } = this.bench;
    const text = frame.text(
      [],
      fragmentsOf(draft).map((code) => ({ code, comment: '' })),
    );
    const program = { path: 'program.s', image: assemble(processor.isa, text, processor.layout) };
    const settings = { ...processor.settings, cycleLimit: 2 * draft.size.cycles + SPARE_CYCLES };
    const run = runProgram({ ...processor, settings }, program, options.init, () => undefined);
    const { init, jobs } = options;
    const chosen = faults.map((fault) => design.faults[fault]);
    const { classOf, syndromes } = buildDictionary(processor, run, chosen, { init, jobs });
    const classes = new Map(faults.map((fault, index) => [fault, classOf[index]]));
    const unpacked = new Map([[UNDETECTED, new Map<number, string>()]]);
    const slotsOf = (fault: number): Map<number, string> => {
      const number = classes.get(fault)!;
      if (!unpacked.has(number)) unpacked.set(number, this.slotsIn(syndromes[number]));
      return unpacked.get(number)!;
    };
    return {
      classOf: (fault) => classes.get(fault)!,
      ends: (fault) => endingOf(syndromes[classes.get(fault)!]) === 'end',
      failing: (fault) => [...slotsOf(fault).keys()],
      results: (fault, slot) => slotsOf(fault).get(slot) ?? '',
    };
  }

  private slotsIn(syndrome: Uint8Array): Map<number, string> {
    const { space, results, bytes, slots } = this.bench.frame.verdict!;
    const first = keyOf(space, results % this.processor.board.spaces[space].size);
    const wrong = new Map<number, string>();
    forEachWord(syndrome, (key, value) => {
      const slot = Math.floor((key - first) / bytes);
      if (slot >= 0 && slot < slots) wrong.set(slot, `${wrong.get(slot) ?? ''} ${key}=${value}`);
    });
    return wrong;
  }
}
