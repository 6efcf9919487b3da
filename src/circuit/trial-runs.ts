import { type Literal, nodeOf, Op, TRUE } from './circuit.js';
import type { Flat } from './flatten.js';

const LANES = 32;
const BATCHES = 96;
const CYCLES = 2;
export const TRIALS = LANES * BATCHES;

/**
 * The most rounds that each phase of a cycle took in runs from random states, with random inputs and with one of the
 * `suspects` stuck in most of them. A run that has not settled after `limit` rounds oscillates, and is left out.
 */
export function roundsInTrials(flat: Flat, suspects: readonly number[], limit: number): number[] {
  const machine = new Lanes(flat);
  const most = [0, 0, 0];
  for (let batch = 0; batch < BATCHES; batch++) {
    machine.scramble(suspects);
    for (let cycle = 0; cycle < CYCLES; cycle++) {
      machine.flipInputs();
      [0, -1, 0].forEach((clock, phase) => (most[phase] = Math.max(most[phase], machine.settle(clock, limit))));
    }
  }
  return most;
}

/** Runs a flat network round by round, a trial in each bit of a word. */
class Lanes {
  private readonly values: Int32Array;
  /** By site node: the lanes in which it is held, and at what. */
  private readonly held: Int32Array;
  private stuck = 0;
  private levels: number[][] | undefined;
  private oscillating = 0;
  private seed = 1;

  constructor(private readonly flat: Flat) {
    this.values = new Int32Array(flat.nodes.op.length);
    this.held = new Int32Array(flat.nodes.op.length);
  }

  scramble(suspects: readonly number[]): void {
    const { op, c } = this.flat.nodes;
    const lanes = new Map<number, number>();
    for (let lane = LANES / 4; lane < LANES; lane++) {
      const label = suspects[(this.random() >>> 0) % suspects.length];
      lanes.set(label, (lanes.get(label) ?? 0) | (1 << lane));
    }
    for (let node = 2; node < op.length; node++) {
      if (op[node] <= Op.State) this.values[node] = this.random();
      else if (op[node] === Op.Site) this.held[node] = lanes.get(c[node]) ?? 0;
    }
    [this.stuck, this.levels, this.oscillating] = [this.random(), undefined, 0];
  }

  flipInputs(): void {
    for (const bit of this.flat.inputs.flatMap(({ bits }) => bits))
      this.values[nodeOf(bit)] ^= this.random() & this.random();
  }

  settle(clock: number, limit: number): number {
    this.values[this.flat.clock] = clock;
    const changes: number[] = [];
    do changes.push(this.round() & ~this.oscillating);
    while (changes.at(-1) !== 0 && changes.length <= limit);
    this.oscillating |= changes.at(-1)!;
    return changes.findLastIndex((lanes) => lanes & ~this.oscillating) + 1;
  }

  /** Returns the lanes in which some storage changed. */
  private round(): number {
    const { storage } = this.flat;
    this.evaluate();
    const levels = storage.map(({ triggers }) => triggers.map(({ edge }) => this.value(edge)));
    const before = this.levels ?? levels;
    const next = storage.map(({ state, triggers, level }, index) => {
      const clocked = triggers.reduceRight((rest, { enable = TRUE, data }, at) => {
        return choose(levels[index][at] & ~before[index][at] & this.value(enable), this.value(data), rest);
      }, this.value(state));
      return level ? choose(this.value(level.enable), this.value(level.data), clocked) : clocked;
    });
    this.levels = levels;
    return storage.reduce((changed, { state }, index) => {
      const difference = this.value(state) ^ next[index];
      this.values[nodeOf(state)] = next[index];
      return changed | difference;
    }, 0);
  }

  private evaluate(): void {
    const { values, held, stuck } = this;
    const { op, a, b, c } = this.flat.nodes;
    for (let node = 0; node < op.length; node++) {
      if (op[node] <= Op.State) continue;
      const first = this.value(a[node]);
      if (op[node] === Op.Site) values[node] = choose(held[node], stuck, first);
      else if (op[node] === Op.And) values[node] = first & this.value(b[node]);
      else if (op[node] === Op.Xor) values[node] = first ^ this.value(b[node]);
      else values[node] = choose(this.value(c[node]), first, this.value(b[node]));
    }
  }

  private value(literal: Literal): number {
    return this.values[literal >> 1] ^ -(literal & 1);
  }

  /** A fixed sequence, so that the same sources always give the same circuit. */
  private random(): number {
    this.seed = (this.seed + 0x9e3779b9) | 0;
    const mixed = Math.imul(this.seed ^ (this.seed >>> 16), 0x85ebca6b);
    const again = Math.imul(mixed ^ (mixed >>> 13), 0xc2b2ae35);
    return again ^ (again >>> 16);
  }
}

const choose = (select: number, high: number, low: number): number => (select & high) | (~select & low);
