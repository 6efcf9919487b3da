import type { BusPlan } from '../bus.js';
import { type FindHalt, HaltWatch } from '../ending.js';
import { OwnMemory } from './own-memory.js';
import { jumpsTo, Outcome, type Rules } from './rules.js';
import type { Checkpoint, SoundRun } from './sound-run.js';

/** What all faulty runs of one program share. */
export interface Course {
  readonly sound: SoundRun;
  readonly rules: Rules;
  readonly findHalt: FindHalt;
  readonly touched: Uint8Array;
}

/** Cycles before a run's state is first marked. Each later mark comes at twice the age, so any period is found. */
const FIRST_MARK = 64;
/** Cycles that are as quickly simulated as proven away. */
const SHORTEST_SLIDE = 1000;

/** One fault's run after it has left the sound one: its memory, and how it ends. Its registers are in a lane. */
export class FaultyRun {
  readonly memory: OwnMemory;
  readonly watch: HaltWatch;
  /** Cycles run since power-up. */
  cycle: number;
  outcome: Outcome | undefined = undefined;
  /** The register that last told the state from the marked one. */
  witness = 0;
  /** The last cycle in which it read anything new but zeros, or changed its memory. */
  activeAt: number;
  /** The cycle from which `Slides` may be of use to it. */
  followFrom = 0;
  private traps: number;
  private readonly start: number;
  private nextMark: number;
  private markedAt = 0;
  /** The last fetch before the mark, unless it has trapped since. */
  private markedFetch = NaN;
  private markedStaying = false;

  constructor(
    /** Its place among the departures. */
    readonly index: number,
    private readonly course: Course,
    { cycle, sightings, traps }: Checkpoint,
  ) {
    this.memory = new OwnMemory(course.sound.history, course.touched, cycle);
    this.watch = new HaltWatch(course.findHalt, course.rules.patience, sightings);
    this.cycle = this.start = this.activeAt = cycle;
    this.nextMark = cycle + FIRST_MARK;
    this.traps = traps;
  }

  /** These come during a cycle, before `endCycle`. */
  fetched(address: number, plan: BusPlan): void {
    const { watch } = this;
    const { rules, sound } = this.course;
    if (jumpsTo(rules.failAt, address, watch.lastFetch, plan)) this.outcome ??= Outcome.Wrong;
    if (jumpsTo(rules.trapVector, address, watch.lastFetch, plan)) {
      if (++this.traps > sound.traps) this.outcome ??= Outcome.Trap;
      this.markedFetch = NaN;
    }
    watch.fetched(address, plan, this.cycle + 1);
  }

  halted(bySignal: boolean): void {
    if (bySignal && !this.course.sound.endsBySignal) this.outcome ??= Outcome.Trap;
    else this.end();
  }

  endCycle(): void {
    const { watch } = this;
    const { timeout } = this.course.rules;
    // A run that reached the halt in time is followed until that is certain.
    if (++this.cycle >= timeout && watch.length > timeout) this.outcome ??= Outcome.Hang;
    else if (watch.isCertain(this.cycle)) this.end();
  }

  /** For how many cycles it has looked like a slide that is worth following, or 0. */
  get sliding(): number {
    const isWorthIt = this.cycle >= this.followFrom && this.course.rules.timeout - this.cycle > SHORTEST_SLIDE;
    return isWorthIt && !this.watch.stay ? Math.max(0, this.cycle - this.activeAt - FIRST_MARK) : 0;
  }

  /** Whether fetching this again can neither trap nor end the run. */
  isIdleAt(address: number, width: number): boolean {
    return address === this.watch.lastFetch && this.course.findHalt(address, width) === undefined;
  }

  /** Whether its registers should be marked now. */
  takesMark(): boolean {
    if (this.cycle < this.nextMark) return false;
    this.nextMark = 2 * this.cycle - this.start;
    this.markedAt = this.cycle;
    this.memory.mark();
    this.markedFetch = this.watch.lastFetch;
    this.markedStaying = this.watch.stay !== undefined;
    return true;
  }

  /** For a run whose mark is lost. */
  markAgain(): void {
    this.markedFetch = NaN;
    this.nextMark = this.cycle;
  }

  get mayRepeat(): boolean {
    return this.watch.lastFetch === this.markedFetch && this.memory.isAsMarked;
  }

  /** All is as marked, so it will do the same for ever. The part of a period that is left decides what memory holds. */
  repeats(): void {
    const { watch } = this;
    const { patience, timeout } = this.course.rules;
    if (watch.length - patience.tail <= this.markedAt) return this.end();
    if (this.markedStaying || watch.stay || this.outcome !== undefined) return;
    this.cycle = timeout - ((timeout - this.cycle) % (this.cycle - this.markedAt));
    this.markedFetch = NaN;
    if (this.cycle === timeout) this.outcome = Outcome.Hang;
  }

  private end(): void {
    this.outcome ??= this.memory.differs(this.course.rules.watched) ? Outcome.Wrong : Outcome.Masked;
  }
}
