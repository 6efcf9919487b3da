import type { Build } from './build.js';
import type { Course } from './course.js';
import type { Editor } from './editor.js';
import type { Effort } from './effort.js';
import { type Cut, editOf, LEAST_GAP, type Plan, pruned } from './plan.js';
import { type Answer, passes, type Question, type Runner } from './runner.js';
import type { Stretch } from './stretch.js';
import type { Terms } from './terms.js';

export interface Shop {
  readonly runner: Runner;
  readonly editor: Editor;
  readonly terms: Terms;
  readonly effort: Effort;
}

/** The first line that could be pinned among those first fetched between two cycles. */
export type FindPin = (after: number, before: number) => number | undefined;

export interface Settled {
  readonly cuts: readonly Cut[];
  readonly course: Course;
}

/** The first thing that goes wrong with a plan. */
interface Trouble {
  /** Where the course before the plan was still right. */
  readonly cycle: number;
  readonly question: Question;
}

/** A fault is waited for this long after its cycle. */
const GRACE = 16;
/** A cut this many cycles before a detection may change what is in the pipeline with it. */
const NEAR = 8;
/** After this many cuts in a row were blamed for one fault, the next ones are without a trial. */
const STREAK = 3;
/** Faults that are due within this many cycles are lost in one place. */
const CROWD = 32;
const NONE = new Int32Array();

/**
 * Makes as many of the cuts that passed a screen as lose nothing. Only a whole run against every fault can accept them.
 * The faults that such a run loses are watched from then on, in short runs that find what to pin or to put back.
 */
export class Settlement {
  private watched: Question;
  private blamed = { fault: -1, rank: 0, times: 0 };
  private readonly troubles = new Map<number, number>();
  private last: { key: string; build: Build | undefined } | undefined;

  constructor(
    private readonly shop: Shop,
    private readonly base: Course,
    private readonly stretch: Stretch,
    private readonly findPin: FindPin | undefined,
  ) {
    this.watched = { faults: stretch.needy, due: stretch.due.map((cycle) => cycle + GRACE), until: 0 };
  }

  async settle(cuts: readonly Cut[]): Promise<Settled | undefined> {
    const { runner, effort, terms } = this.shop;
    const { build } = this.base;
    let plan: Plan = { cuts, pins: [] };
    while (plan.cuts.length > 0 && (await effort.mayFinish())) {
      let answer = this.ask(plan, this.watched);
      if (passes(answer)) {
        const lesser = pruned(plan, build, terms);
        if (lesser) {
          plan = lesser;
          continue;
        }
        answer = this.ask(plan, {
          faults: runner.targets,
          until: Infinity,
          confirm: runner.observer && runner.targets,
        });
        if (answer.course) return { cuts: plan.cuts, course: answer.course };
        this.watch(answer);
      }
      plan = await this.mend(plan, this.troubleOf(answer));
    }
    return undefined;
  }

  private watch(answer: Answer): void {
    const { faults, until, confirm } = this.watched;
    const withLost = (others: Int32Array = NONE): Int32Array =>
      Int32Array.from(new Set([...others, ...answer.lost])).sort();
    this.watched = {
      ...this.watched,
      faults: withLost(faults),
      until: Math.max(until, this.horizonOf(answer)),
      confirm: answer.areMasked ? withLost(confirm) : confirm,
    };
  }

  /** Misconduct comes later in a run with fewer cuts. */
  private horizonOf({ misconduct }: Answer): number {
    return misconduct === undefined ? 0 : misconduct + this.stretch.meeting.cycle - this.stretch.start;
  }

  private troubleOf(answer: Answer): Trouble {
    const { due } = this.stretch;
    const until = this.horizonOf(answer);
    const { meeting } = this.stretch;
    if (answer.misconduct !== undefined) return { cycle: 2 * meeting.cycle, question: { faults: NONE, until } };
    const first = answer.lost.reduce((first, fault) => (due[fault] < due[first] ? fault : first));
    const faults = Int32Array.of(first);
    // What carries a fault to the end comes after it has reached memory.
    if (answer.areMasked)
      return { cycle: Math.max(due[first], meeting.cycle), question: { faults, until, confirm: faults } };
    return { cycle: due[first], question: { faults, due: this.watched.due, until } };
  }

  /** The plan with one more pin or one cut less. */
  private async mend(plan: Plan, { cycle, question }: Trouble): Promise<Plan> {
    // A cut after a detection can only change the target of a jump.
    const distance = ({ from, to }: Cut): number => (from > cycle ? NEAR * (from - cycle) : cycle - to);
    const suspects = plan.cuts.toSorted((a, b) => distance(a) - distance(b));
    const isCured = (mended: Plan): boolean => passes(this.ask(mended, question));
    const without = (rank: number, count = 1): Plan => ({ ...plan, cuts: suspects.toSpliced(rank, count) });
    // A fault that hangs on the phase of a counter blames cut after cut, until enough cycles are back.
    const [fault] = question.faults;
    const { blamed } = this;
    if (blamed.fault === fault && blamed.times >= STREAK && blamed.rank < suspects.length) return without(blamed.rank);

    const rank = await this.firstToFail(suspects, cycle, (cuts) => isCured({ ...plan, cuts }));
    const isSame = blamed.fault === fault && blamed.rank === rank;
    // If the culprit only moves what matters, so does every cut before it, and one bridge in its place serves them all.
    const pin = fault === undefined || isSame ? undefined : this.findPin?.(suspects[rank].to, cycle);
    const pins = pin === undefined || plan.pins.includes(pin) ? undefined : [...plan.pins, pin];
    if (pins && isCured({ cuts: suspects.slice(0, rank + LEAST_GAP), pins })) return { ...plan, pins };
    this.blamed = { fault: fault ?? -1, rank, times: isSame ? blamed.times + 1 : 1 };
    // Where fault after fault is lost, as behind a long operation, finding each culprit is not worth its runs.
    const place = Math.floor(cycle / CROWD);
    const troubles = fault === undefined || isSame ? 0 : (this.troubles.get(place) ?? 0) + 1;
    if (troubles > 0) this.troubles.set(place, troubles);
    return without(rank, Math.max(1, troubles - STREAK + 1));
  }

  /** The first of these cuts that fails together with those before it. All together they do. */
  private async firstToFail(cuts: Cut[], cycle: number, stand: (cuts: Cut[]) => boolean): Promise<number> {
    const isFar = cycle > this.stretch.meeting.cycle + NEAR;
    let [low, high] = [0, cuts.length];
    while (high - low > 1 && (await this.shop.effort.mayFinish())) {
      const middle = (low + high) >> 1;
      const count = low === 0 ? 1 : isFar ? middle : Math.min(3 * low, middle);
      if (stand(cuts.slice(0, count))) low = count;
      else high = count;
    }
    return low;
  }

  private ask(plan: Plan, question: Question): Answer {
    const { editor, runner, terms } = this.shop;
    const edit = editOf(plan, this.base.build, terms);
    const key = `${[...edit.cut].slice(this.base.build.edit.cut.size).sort()} ${[...edit.pins.keys()]}`;
    if (this.last?.key !== key) this.last = { key, build: editor.build(edit, this.base.cycles) };
    return this.last.build ? runner.run(this.last.build, this.base, question) : { lost: NONE, misconduct: 0 };
  }
}
