import { FALSE, type Literal, not } from '../circuit/circuit.js';
import type { Builder, Word } from './builder.js';
import { SynthesisBuilder } from './synthesis-builder.js';

/** What one arm of a choice left behind: slot, enable and value, again and again. */
export type Changes = readonly number[];

interface Frame {
  readonly id: number;
  /** Slot, enable, value and stamp, as they were before the arm. */
  readonly saved: number[];
}

/**
 * The state of a process that is being run symbolically. A slot is one bit: whether it has been assigned, and what to
 * if it has. Keeping the two apart gives each word of an array one write enable, and shows which bits are latched.
 */
export class Store {
  readonly enables: Literal[] = [];
  readonly values: Literal[] = [];
  /** The frame that last saved each slot. */
  private readonly stamps: number[] = [];
  private readonly frames: Frame[] = [];
  private frameCount = 0;

  constructor(private readonly net: Builder) {}

  /** Returns the first of the new slots. */
  allocate(count: number): number {
    for (let added = 0; added < count; added++) {
      this.enables.push(FALSE);
      this.values.push(FALSE);
      this.stamps.push(0);
    }
    return this.enables.length - count;
  }

  set(slot: number, enable: Literal, value: Literal): void {
    const frame = this.frames[this.frames.length - 1];
    if (frame && this.stamps[slot] !== frame.id) {
      frame.saved.push(slot, this.enables[slot], this.values[slot], this.stamps[slot]);
      this.stamps[slot] = frame.id;
    }
    this.enables[slot] = enable;
    this.values[slot] = value;
  }

  assignIf(guard: Literal, slot: number, value: Literal): void {
    const { net } = this;
    const enable = this.enables[slot];
    this.set(slot, net.or(guard, enable), enable === FALSE ? value : net.mux(guard, value, this.values[slot]));
  }

  /** Starts an arm. */
  open(): void {
    this.frames.push({ id: ++this.frameCount, saved: [] });
  }

  /** Ends the arm, and takes back what it did. */
  close(): Changes {
    const { enables, values, stamps } = this;
    const { saved } = this.frames.pop()!;
    const changes: number[] = [];
    for (let at = 0; at < saved.length; at += 4) {
      const slot = saved[at];
      if (enables[slot] !== saved[at + 1] || values[slot] !== saved[at + 2])
        changes.push(slot, enables[slot], values[slot]);
      enables[slot] = saved[at + 1];
      values[slot] = saved[at + 2];
      stamps[slot] = saved[at + 3];
    }
    return changes;
  }

  /** The first arm whose condition is true wins, and the last arm wins where none is. */
  mergeInOrder(conditions: Word, arms: readonly Changes[]): void {
    if (arms.length === 2 && arms[1].length === 0) return this.mergeIf(conditions[0], arms[0]);
    for (const [slot, changed] of bySlot(arms)) {
      const enables = arms.map(() => this.enables[slot]);
      const values: (Literal | undefined)[] = arms.map(() => this.held(slot));
      for (const { arm, enable, value } of changed) {
        enables[arm] = enable;
        values[arm] = enable === FALSE ? undefined : value;
      }
      this.set(slot, this.chain(conditions, enables), this.chain(conditions, values));
    }
  }

  /** The usual way to write an array, and so worth doing without a table. */
  private mergeIf(condition: Literal, changes: Changes): void {
    const { net, enables, values } = this;
    for (let at = 0; at < changes.length; at += 3) {
      const [slot, enable, value] = [changes[at], changes[at + 1], changes[at + 2]];
      const held = this.held(slot);
      const merged = enable === FALSE ? values[slot] : held === undefined ? value : net.mux(condition, value, held);
      this.set(slot, net.mux(condition, enable, enables[slot]), merged);
    }
  }

  /** Exactly one of `selects` is true. */
  mergeExclusive(selects: Word, arms: readonly Changes[]): void {
    for (const [slot, changed] of bySlot(arms)) {
      const own = changed.map(({ arm }) => selects[arm]);
      const rest = (old: Literal | undefined): Literal | undefined => (changed.length < arms.length ? old : undefined);
      const enables = changed.map(({ enable }) => enable);
      const values = changed.map(({ enable, value }) => (enable === FALSE ? undefined : value));
      this.set(
        slot,
        this.oneOf(own, enables, rest(this.enables[slot])),
        this.chosen(own, values, rest(this.held(slot))),
      );
    }
  }

  /** Undefined stands for a value that does not matter. */
  private held(slot: number): Literal | undefined {
    return this.enables[slot] === FALSE ? undefined : this.values[slot];
  }

  /** Neighbouring arms with the same value share one multiplexer. */
  private chain(conditions: Word, values: readonly (Literal | undefined)[]): Literal {
    const { net } = this;
    let [result, run, when]: (Literal | undefined)[] = [undefined, undefined, FALSE];
    for (let arm = values.length - 1; arm >= 0; arm--) {
      const value = values[arm];
      if (value === undefined) continue;
      if (result === undefined) result = run = value;
      else if (value !== run) [result, run, when] = [net.mux(when!, run!, result), value, conditions[arm]];
      else if (run !== result) when = net.or(conditions[arm], when!);
    }
    return result === undefined ? FALSE : net.mux(when!, run!, result);
  }

  private chosen(selects: Word, values: readonly (Literal | undefined)[], rest: Literal | undefined): Literal {
    const { net } = this;
    const parallel = net instanceof SynthesisBuilder && ![...values, rest].some((value) => net.floats(value ?? FALSE));
    return parallel ? net.parallelCase(selects, values, rest) : this.oneOf(selects, values, rest);
  }

  /** `rest` is the value where none of `selects` is true. */
  private oneOf(selects: Word, values: readonly (Literal | undefined)[], rest: Literal | undefined): Literal {
    const { net } = this;
    const groups = new Map<Literal, Literal[]>();
    values.forEach((value, arm) => {
      if (value !== undefined && value !== rest)
        (groups.get(value) ?? groups.set(value, []).get(value)!).push(selects[arm]);
    });
    const choices = [...groups].sort((a, b) => a[1].length - b[1].length);
    const chained =
      choices.length + Number(rest !== undefined) <= 2 ||
      [...groups.keys(), rest ?? FALSE].some((value) => net.floats(value));
    if (chained) {
      const last = rest ?? choices.pop()?.[0] ?? FALSE;
      return choices.reduce((result, [value, own]) => net.mux(net.any(own), value, result), last);
    }
    const terms = choices.map(([value, own]) => (value === FALSE ? FALSE : net.and(net.any(own), value)));
    if (rest !== undefined && rest !== FALSE)
      terms.push(net.and(not(net.any(selects.filter((_, arm) => values[arm] !== rest))), rest));
    return net.any(terms);
  }
}

function bySlot(arms: readonly Changes[]): Map<number, { arm: number; enable: Literal; value: Literal }[]> {
  const slots = new Map<number, { arm: number; enable: Literal; value: Literal }[]>();
  arms.forEach((changes, arm) => {
    for (let at = 0; at < changes.length; at += 3) {
      const change = { arm, enable: changes[at + 1], value: changes[at + 2] };
      const earlier = slots.get(changes[at]);
      if (earlier) earlier.push(change);
      else slots.set(changes[at], [change]);
    }
  });
  return slots;
}
