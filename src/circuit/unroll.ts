import { LIMITS } from '../source/limits.js';
import { type Action, LEVEL } from './causes.js';
import { type Circuit, FALSE, type Literal, nodeOf, not, Op, type Register, TRUE } from './circuit.js';
import { Copier } from './copier.js';
import type { Flat } from './flatten.js';
import { GateBuilder } from './gate-builder.js';
import type { Storage, Trigger } from './network.js';
import type { Rounds, Schedule } from './schedule.js';

/** Runs the rounds of one cycle symbolically. Logic that sees the same values in two rounds is built once. */
export function unroll(flat: Flat, { apply, raise, lower }: Schedule, clocks: readonly string[]): Circuit {
  const cycle = new Cycle(flat);
  cycle.run(apply);
  const outputs = flat.outputs.map(({ name, bits }) => ({ name, bits: bits.map((bit) => cycle.now.copy(bit)) }));
  cycle.moveClock(TRUE);
  cycle.run(raise);
  cycle.moveClock(FALSE);
  cycle.run(lower);
  const registers = cycle.registers();
  return { ...cycle.builder.nodes(), inputs: flat.inputs, outputs, registers, clocks };
}

class Cycle {
  readonly builder: GateBuilder;
  /** The logic as it has settled in this round. */
  now: Copier;
  /** The round before; in a cycle's first round that lies in the cycle before. */
  private before: Copier | undefined;
  private clock = FALSE;
  /** What each storage element holds now. */
  private values: Literal[];
  /** Registers that carry an edge signal's last level over to the next cycle. */
  private readonly memories = new Map<string, Omit<Register, 'next'> & { edge: Literal }>();

  constructor(private readonly flat: Flat) {
    // Inputs and storage come first in a flat network, and keep their numbers.
    const { op, a, origin } = flat.nodes;
    this.builder = new GateBuilder(op.length + 8 * flat.storage.length);
    for (let node = this.builder.size; op[node] <= Op.State; node++) {
      this.builder.origin = origin[node];
      this.builder.node(op[node], a[node]);
    }
    this.values = flat.storage.map(({ state }) => state);
    this.now = this.settle();
  }

  moveClock(level: Literal): void {
    this.clock = level;
    this.advance();
  }

  run(rounds: Rounds): void {
    for (const actions of rounds) {
      const values = [...this.values];
      for (const [element, fired] of targetsOf(actions)) values[element] = this.update(element, fired);
      this.values = values;
      this.advance();
      LIMITS.unrolledGates.check(this.builder.size, undefined, 'the design');
    }
  }

  registers(): Register[] {
    return [
      ...this.flat.storage.map(({ name, state, initial }, index) => ({
        name,
        state,
        next: this.values[index],
        initial,
      })),
      ...[...this.memories.values()].map(({ edge, ...register }) => ({ ...register, next: this.now.copy(edge) })),
    ];
  }

  private advance(): void {
    this.before = this.now;
    this.now = this.settle();
  }

  private settle(): Copier {
    const { flat, values, clock } = this;
    const { op, a } = flat.nodes;
    const leaf = (node: number): Literal =>
      op[node] === Op.State ? values[a[node]] : node === flat.clock ? clock : node * 2;
    return new Copier(flat.nodes, this.builder, leaf);
  }

  private update(index: number, fired: readonly number[]): Literal {
    const element = this.flat.storage[index];
    const { triggers, level } = element;
    let value = this.values[index];
    for (let place = triggers.length - 1; place >= 0; place--) {
      if (fired.includes(place))
        value = this.take(element, this.rises(element, triggers[place]), triggers[place].data, value);
    }
    const changed = value !== this.values[index] || fired.includes(LEVEL);
    return level && changed ? this.take(element, this.now.copy(level.enable), level.data, value) : value;
  }

  private take(element: Storage, when: Literal, data: Literal, otherwise: Literal): Literal {
    if (when === FALSE) return otherwise;
    const value = this.now.copy(data);
    return this.buildFor(element).mux(when, value, otherwise);
  }

  private rises(element: Storage, trigger: Trigger): Literal {
    const level = this.now.copy(trigger.edge);
    const last = this.before ? this.before.copy(trigger.edge) : this.remembered(element, trigger);
    const enable = this.now.copy(trigger.enable ?? TRUE);
    return this.buildFor(element).and(this.builder.and(level, not(last)), enable);
  }

  private remembered(element: Storage, { edge, asynchronous }: Trigger): Literal {
    const key = `${edge} ${asynchronous}`;
    if (!this.memories.has(key)) {
      const state = this.buildFor(element).node(Op.State, this.flat.storage.length + this.memories.size);
      const name = `${element.name} (${asynchronous ? 'reset' : 'clock'})`;
      this.memories.set(key, { name, state, initial: asynchronous ? 0 : 1, edge });
    }
    return this.memories.get(key)!.state;
  }

  private buildFor({ state }: Storage): GateBuilder {
    this.builder.origin = this.flat.nodes.origin[nodeOf(state)];
    return this.builder;
  }
}

function targetsOf(actions: ReadonlySet<Action>): Map<number, number[]> {
  const fired = new Map<number, number[]>();
  for (const { targets } of actions) {
    for (const { element, trigger } of targets) if (!fired.get(element)?.push(trigger)) fired.set(element, [trigger]);
  }
  return fired;
}
