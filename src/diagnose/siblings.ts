import { setImmediate } from 'node:timers/promises';
import type { FaultedDesign } from '../faults/fault.js';
import { fragmentFrom, makeFragment } from '../generate/blueprint.js';
import { shares, type Size } from '../generate/budget.js';
import type { Draft } from '../generate/draft.js';
import { type Fragment, inheriting } from '../generate/fragment.js';
import type { Generated, GenerateOptions } from '../generate/generate.js';
import { favouringCorners } from '../generate/operands.js';
import { RandomSource } from '../generate/random-source.js';
import { prepare } from '../generate/workbench.js';
import { hex } from '../isa/image.js';
import type { Processor } from '../processor/processor.js';
import { UNDETECTED } from './classes.js';
import { fragmentsOf, Laboratory } from './laboratory.js';
import { chooseSplits, groupBy, type ModuleOf, spansModules, type Split, type Tangle } from './splitting.js';

export interface SiblingOptions extends Omit<GenerateOptions, 'onProgress'> {
  /** `done` goes from 0 to 1, once the classes are known. */
  readonly onProgress?: (done: number | undefined, siblings: number) => void;
}

/** Candidates that are tried in one run. */
const ROUND = 48;
const BARREN_ROUNDS = 4;
/** Each stage of finding the classes runs this many times as much of the program as the one before. */
const STAGE_GROWTH = 3;
const FIRST_STAGE_CYCLES = 200;
const CORNER_SHARE = 0.3;

/**
 * Appends fragments to a program that records its results, where they split classes that span modules. They get the
 * part of each budget that `options.share` has kept from the search.
 */
export async function addSiblings(
  design: FaultedDesign,
  processor: Processor,
  generated: Generated,
  options: SiblingOptions,
): Promise<Generated & { readonly siblings: number }> {
  const bench = prepare({ ...design, faults: [] }, processor, options);
  try {
    const laboratory = new Laboratory(design, processor, bench, options);
    const drafts = [bench.root];
    for (const entry of generated.outline) {
      const fragments = entry.map((blueprint) => fragmentFrom(bench.vocabulary, blueprint));
      drafts.push(laboratory.extend(drafts.at(-1)!, fragments));
    }
    const breeder = new SiblingSearch(laboratory, drafts.at(-1)!, options);
    const seconds = await breeder.run(await breeder.findTangles(drafts));
    const { draft, aims, evaluations } = breeder;
    const { results, bytes } = bench.frame.verdict!;
    const sections = fragmentsOf(draft).map((code, slot) => ({
      code,
      comment: `${code.macro.name}: ${code.purpose} (result at ${hex(results + slot * bytes)}${aims.get(code) ?? ''})`,
    }));
    const title = [
      `Diagnostic program for ${design.instances[0].module}, written by faultsmith.`,
      `Strategy ${options.strategy}, seed ${options.seed}, guided by ${design.model} faults.`,
    ];
    return {
      ...generated,
      text: bench.frame.text(title, sections),
      cycles: draft.size.cycles,
      seconds: generated.seconds + seconds,
      evaluations: generated.evaluations + evaluations,
      stopped: options.signal?.aborted ? 'interrupted' : generated.stopped,
      siblings: aims.size,
    };
  } finally {
    bench.drafter.close();
  }
}

class SiblingSearch {
  evaluations = 0;
  /** For each sibling that was kept, the end of its comment. */
  readonly aims = new Map<Fragment, string>();
  private readonly random: RandomSource;
  private readonly moduleOf: ModuleOf;

  constructor(
    private readonly laboratory: Laboratory,
    public draft: Draft,
    private readonly options: SiblingOptions,
  ) {
    this.random = new RandomSource(`siblings ${options.seed}`);
    this.moduleOf = (fault) => laboratory.design.faults[fault].instance;
  }

  /**
   * The classes that span modules and reach the program's end; nothing that is appended can split the others. Results
   * stay in their slots, so a fault is dropped as soon as a part of the program has told its module.
   */
  async findTangles(drafts: readonly Draft[]): Promise<Tangle[]> {
    const { laboratory, options, moduleOf } = this;
    const stages = [this.draft];
    for (const draft of drafts.toReversed()) {
      const { cycles } = draft.size;
      if (cycles >= FIRST_STAGE_CYCLES && cycles * STAGE_GROWTH <= stages[0].size.cycles) stages.unshift(draft);
    }
    let faults = [...laboratory.design.faults.keys()].filter((fault) => !options.untestable?.[fault]);
    let tangles: Tangle[] = [];
    for (const stage of stages) {
      if (await this.isAborted(undefined)) return [];
      const trial = laboratory.run(stage, faults);
      const ending = faults.filter((fault) => trial.ends(fault));
      const undetected = ending.filter((fault) => trial.classOf(fault) === UNDETECTED);
      tangles = groupBy(ending, trial.classOf)
        .filter((members) => trial.classOf(members[0]) !== UNDETECTED && spansModules(members, moduleOf))
        .map((members) => ({ faults: members, failing: trial.failing(members[0]) }));
      faults = [...undetected, ...tangles.flatMap((tangle) => tangle.faults)].sort((a, b) => a - b);
    }
    return tangles;
  }

  /** Gives the seconds that it took. */
  async run(found: readonly Tangle[]): Promise<number> {
    const { limits } = this.laboratory.bench.drafter;
    const part = 1 - (this.options.share ?? 1);
    const allowed = Math.floor(part * limits.evaluations);
    const started = performance.now();
    const seconds = (): number => (performance.now() - started) / 1000;
    for (let tangles = found, barren = 0; tangles.length > 0 && barren < BARREN_ROUNDS;) {
      const done = Math.max(seconds() / (part * limits.seconds), this.evaluations / allowed);
      if (!(done < 1) || (await this.isAborted(done))) break;
      const before = this.draft;
      tangles = this.round(tangles, Math.min(ROUND, allowed - this.evaluations));
      barren = this.draft === before ? barren + 1 : 0;
    }
    return seconds();
  }

  private async isAborted(done: number | undefined): Promise<boolean> {
    this.options.onProgress?.(done, this.aims.size);
    await setImmediate();
    return this.options.signal?.aborted === true;
  }

  /** Candidates are tried straight after the prologue, which is quick. The best must then split at their real place. */
  private round(tangles: readonly Tangle[], count: number): readonly Tangle[] {
    this.evaluations += count;
    const weights = tangles.map(({ faults }) => faults.length);
    const candidates = Array.from({ length: count }, () => this.sibling(tangles[this.random.roulette(weights)]) ?? []);
    const promising = this.tryAfter(this.laboratory.bench.root, candidates.flat(), tangles);
    const claimed = new Set(promising.splits.flatMap((split) => split.tangles.flatMap(({ faults }) => faults)));
    const aimedAt = tangles.filter(({ faults }) => claimed.has(faults[0]));
    const chosen = promising.splits.map(({ fragment }) => fragment);
    const { splits, left } = this.tryAfter(this.draft, chosen, aimedAt);
    for (const split of splits.toSorted((a, b) => a.slot - b.slot)) {
      const longer = this.laboratory.extend(this.draft, [split.fragment]);
      if (longer !== this.draft) this.aims.set(split.fragment, this.aimOf(split));
      this.draft = longer;
    }
    return [...tangles.filter(({ faults }) => !claimed.has(faults[0])), ...left];
  }

  private tryAfter(
    start: Draft,
    candidates: readonly Fragment[],
    tangles: readonly Tangle[],
  ): { splits: (Split & { fragment: Fragment })[]; left: readonly Tangle[] } {
    const { laboratory } = this;
    const draft = candidates.reduce((longer, fragment) => laboratory.extend(longer, [fragment]), start);
    const [first, fragments] = [fragmentsOf(start).length, fragmentsOf(draft)];
    const added = draft.entries.slice(start.entries.length);
    const costs = new Map(
      added.flatMap(({ size }, index) => (this.fits(size) ? [[first + index, this.costOf(size)]] : [])),
    );
    if (costs.size === 0) return { splits: [], left: tangles };
    const { results } = laboratory.run(
      draft,
      tangles.flatMap(({ faults }) => faults),
    );
    const { splits, left } = chooseSplits(tangles, costs, results, this.moduleOf);
    return { splits: splits.map((split) => ({ ...split, fragment: fragments[split.slot] })), left };
  }

  private fits(size: Size): boolean {
    const { limits } = this.laboratory.bench.drafter;
    const taken = shares(this.draft.size, limits);
    return shares(size, limits).every((share, index) => share + taken[index] <= 1);
  }

  private costOf(size: Size): number {
    return Math.max(...shares(size, this.laboratory.bench.drafter.limits));
  }

  /** A fragment that the class fails, with other registers, in another shape, or on another instruction; or any other. */
  private sibling({ failing }: Tangle): Fragment | undefined {
    const { random } = this;
    const { vocabulary, cyclesOf } = this.laboratory.bench;
    const [macros, fragments] = [[...cyclesOf.keys()], fragmentsOf(this.draft)];
    const draw = favouringCorners(random, CORNER_SHARE);
    const short = <T>(items: readonly T[], cycles: (item: T) => number): T =>
      items[random.roulette(items.map((item) => 1 / cycles(item) ** 2))];
    const parents = failing.flatMap((slot) => fragments[slot] ?? []);
    const change = random.pick(['register', 'choice', 'bits', 'instruction', 'macro']);
    if (change === 'macro' || parents.length === 0) {
      return makeFragment(
        vocabulary,
        short(macros, (macro) => cyclesOf.get(macro)!),
        draw,
      );
    }
    const { macro, genes } = short(parents, (parent) => cyclesOf.get(parent.macro)!);
    const relative =
      change === 'instruction' ? random.pick(macros.filter(({ steps }) => steps === macro.steps)) : macro;
    const kept = genes.filter(({ domain }) => domain.sort !== change && domain.sort !== 'register');
    return makeFragment(vocabulary, relative, inheriting(kept, draw));
  }

  private aimOf({ tangles }: Split): string {
    const largest = tangles.reduce((most, tangle) => (tangle.faults.length > most.faults.length ? tangle : most));
    const [one, other] = groupBy(largest.faults, this.moduleOf)
      .sort((a, b) => b.length - a.length)
      .map(([fault]) => this.laboratory.design.instances[this.moduleOf(fault)].path);
    return `; a sibling that tells ${one} from ${other}`;
  }
}
