import { Access } from '../processor/bus.js';
import { type Course, firstFetches } from './course.js';
import type { Cut } from './plan.js';
import { Screen } from './screen.js';
import { type FindPin, Settlement, type Shop } from './settle.js';
import { type Meeting, surveyStretch } from './stretch.js';

export interface Pass {
  /** The fewest lines to try at once; `block` is a whole block of the program's own. */
  readonly grain: 'block' | number;
  /** Whether a cut must leave alone every value that later code uses. Others are far likelier to fail their whole run. */
  readonly quietly: boolean;
  /** A stretch lasts this many times the root of the program's cycles. */
  readonly span: number;
  /** From the start, where most is redundant. From the end, each stretch finds what follows it already short. */
  readonly forwards?: boolean;
  /** The pass ends after this many stretches in a row that gave nothing. */
  readonly patience?: number;
}

/** Lines to pass after a stretch, so that its last instructions have left the pipeline. */
const RUN_OUT = 8;
/** Once this many cuts that are not quiet have been settled, more are made only if this share of them stood. */
const NOISY_SAMPLE = 12;
const NOISY_YIELD = 0.5;
const LEAST_SPAN = 64;

/** One pass over a program, stretch by stretch. */
export class Sweep {
  /** The lines in the order of their first fetches. */
  private order: number[] = [];
  private fetchedAt = new Map<number, number>();
  private readonly noisy = { tried: 0, kept: 0 };

  constructor(
    private readonly shop: Shop,
    private readonly pass: Pass,
    private readonly bridging: boolean,
  ) {}

  /** `onStretch` gets the best course so far, and the share of the pass that is done. */
  async run(first: Course, onStretch: (course: Course, done: number) => void): Promise<void> {
    const { terms, effort } = this.shop;
    let course = first;
    let fruitless = 0;
    this.trace(course);
    const stretches = this.divide(Math.max(LEAST_SPAN, this.pass.span * Math.sqrt(first.cycles)));
    for (const [index, all] of (this.pass.forwards ? stretches : stretches.reverse()).entries()) {
      if (!(await effort.mayFinish()) || effort.stopped) return;
      const lines = all.filter((line) => this.fetchedAt.has(line)).sort((a, b) => this.cycleOf(a) - this.cycleOf(b));
      const candidates = lines.filter((line) => terms.candidates.has(line));
      const better = candidates.length > 0 ? await this.shorten(course, candidates, lines.at(-1)!) : undefined;
      if (better) this.trace((course = better));
      onStretch(course, (index + 1) / stretches.length);
      if (candidates.length > 0) fruitless = better ? 0 : fruitless + 1;
      if (fruitless === this.pass.patience) return;
    }
  }

  private trace({ build, transfers }: Course): void {
    this.fetchedAt = firstFetches(build, transfers, this.shop.runner.processor.isa.unitBytes);
    this.order = [...this.fetchedAt.keys()];
  }

  private cycleOf(line: number): number {
    return this.fetchedAt.get(line)!;
  }

  /** A stretch starts with a block, if one starts soon enough. */
  private divide(span: number): number[][] {
    const { blocks } = this.shop.terms;
    const seen = new Set<number | undefined>([undefined]);
    const stretches: number[][] = [];
    let start = -Infinity;
    for (const line of this.order) {
      const opensBlock = seen.size < seen.add(blocks.get(line)).size;
      const spans = (this.cycleOf(line) - start) / span;
      if (spans >= (opensBlock ? 1 : this.pass.grain === 'block' ? 4 : 1.3)) {
        stretches.push([]);
        start = this.cycleOf(line);
      }
      stretches.at(-1)!.push(line);
    }
    return stretches;
  }

  private async shorten(course: Course, candidates: readonly number[], last: number): Promise<Course | undefined> {
    const { runner, terms, effort, editor } = this.shop;
    const { grain } = this.pass;
    const { tried, kept } = this.noisy;
    const quietly = !editor.isSealed && (this.pass.quietly || (tried >= NOISY_SAMPLE && kept < NOISY_YIELD * tried));
    const stretch = surveyStretch(runner, course, this.cycleOf(candidates[0]), this.meetingAfter(course, last));
    const seals = [...terms.seals].filter((line) => (this.fetchedAt.get(line) ?? Infinity) >= stretch.start);
    const screen = editor.nop && new Screen(runner, course, stretch, editor.nop, seals);
    const gone = new Set(course.build.edit.cut);
    const cuts: Cut[] = [];
    const offer = async (offered: readonly number[]): Promise<void> => {
      const lines = offered.filter((line) => !gone.has(line));
      if (lines.length === 0) return;
      const all = terms.complete(lines, gone);
      const [from, to] = [this.cycleOf(lines[0]), this.cycleOf(lines.at(-1)!)];
      const isTried = terms.keepsSlots(all, gone) && (await effort.mayTry());
      const passed = isTried && (screen ? screen.offer(all, from, quietly) : { quiet: false });
      if (passed) {
        for (const line of all) gone.add(line);
        cuts.push({ lines, from, to, ...passed });
      } else if (grain !== 'block' && lines.length >= 2 * grain) {
        await offer(lines.slice(lines.length >> 1));
        await offer(lines.slice(0, lines.length >> 1));
      }
    };
    for (const block of this.blocksOf(candidates).reverse()) await offer(block);
    const findPin = this.bridging ? this.pinFinder(course) : undefined;
    const settlement = new Settlement(this.shop, course, stretch, findPin);
    const settled = await settlement.settle(cuts);
    this.noisy.tried += cuts.filter(({ quiet }) => !quiet).length;
    this.noisy.kept += settled?.cuts.filter(({ quiet }) => !quiet).length ?? 0;
    return settled?.course;
  }

  private blocksOf(lines: readonly number[]): number[][] {
    const { terms } = this.shop;
    // They are offered from the last, so a jump is tried with its delay slot before it is tried alone.
    const withSlot = (line: number): number[][] => [terms.withSlot(line)].filter((both) => lines.includes(both[1]));
    if (this.pass.grain === 1) return lines.flatMap((line) => [[line], ...withSlot(line)]);
    const blocks: number[][] = [];
    // Lines that run in between, such as a trap handler, belong to no block here.
    const open = new Map<number, number[]>();
    for (const line of lines) {
      const head = terms.blocks.get(line)!;
      if (!open.get(head)?.push(line)) open.set(head, blocks[blocks.push([line]) - 1]);
    }
    return blocks;
  }

  private meetingAfter({ cycles }: Course, last: number): Meeting {
    const line = this.order[this.order.indexOf(last) + RUN_OUT] as number | undefined;
    if (line !== undefined) return { line, after: 1, cycle: this.cycleOf(line) + 1 };
    return { line: this.order.at(-1)!, after: cycles - this.cycleOf(this.order.at(-1)!), cycle: cycles };
  }

  /** A pinned line runs once, or its bridge would, and it lies in no delay slot. */
  private pinFinder({ build, transfers }: Course): FindPin {
    const { terms, editor } = this.shop;
    const visits = new Map<number, number>();
    let last = -1;
    for (const { access, address } of transfers) {
      if (access !== Access.Fetch) continue;
      if (address !== last) visits.set(address, (visits.get(address) ?? 0) + 1);
      last = address;
    }
    const suits = (line: number): boolean => {
      const [{ address, size }] = build.placesOf(line);
      if (!terms.candidates.has(line) || build.edit.pins.has(line) || !editor.bridges.canReach(address)) return false;
      return (visits.get(address % build.size) ?? 1) === 1 && !build.instructionAt(address - size)?.delaySlot;
    };
    return (after, before) =>
      this.order.find((line) => this.cycleOf(line) > after && this.cycleOf(line) <= before && suits(line));
  }
}
