import { bitCount, type Circuit, type Literal, Op } from '../circuit/circuit.js';
import type { Recoding } from './netlist.js';

/** Of 32 patterns each. */
const ROUNDS = 48;
/** Signals that leave their usual value less often than this agree by chance. */
const MIN_RARE_VALUES = 3;
const FAVOURED_LANES = ~0xf000;

/** By node: a number that equal or opposite signals share, or 0 where too little was seen. */
export type Signatures = Float64Array;

/** How the registers of the gates stand to those of the RTL. Both are given by index, and -1 is none. */
export interface Correspondence {
  /** By register of the RTL: the one of the gates that it equals. One that synthesis found constant has none. */
  readonly partners: Int32Array;
  /** The registers of each recoded state machine, in the order of its codes' digits. */
  readonly machines: readonly { rtl: number[]; gates: number[]; states: Recoding['states'] }[];
}

/**
 * Simulates gates and RTL on the same random inputs and state. One cycle comes first, in which registers that
 * synthesis merged or moved fall into step. The `favoured` inputs and registers of the gates are true in most lanes.
 */
export function signatures(
  gates: Circuit,
  rtl: Circuit,
  { partners, machines }: Correspondence,
  favoured: readonly Literal[],
): [Signatures, Signatures] {
  const [ours, theirs] = [new Lanes(gates), new Lanes(rtl)];
  let seed = 1;
  const random = (): number => ((seed ^= seed << 13), (seed ^= seed >>> 17), (seed ^= seed << 5));
  // Some lanes are mostly 0 and some mostly 1, to wake wide decoders.
  const pattern = (): number =>
    (random() & ((random() & random()) | 0xffffff)) | (random() & (random() | random()) & 0xff);
  const settle = (leaves: readonly Literal[]): void => {
    ours.inputs.set(ours.inputs.map(pattern));
    ours.favour(leaves);
    theirs.inputs.set(ours.inputs);
    partners.forEach((partner, register) => partner >= 0 && (theirs.state[register] = ours.state[partner]));
    ours.settle();
    theirs.settle();
  };
  for (let round = 0; round < ROUNDS; round++) {
    ours.state.set(ours.state.map(pattern));
    theirs.state.set(rtl.registers.map(({ initial = 0 }) => -initial));
    for (const machine of machines) {
      const states = Array.from({ length: 32 }, () => machine.states[(random() >>> 1) % machine.states.length]);
      theirs.load(
        machine.rtl,
        states.map((state) => state.rtl),
      );
      ours.load(
        machine.gates,
        states.map((state) => state.gates),
      );
    }
    settle(favoured);
    ours.tick();
    theirs.tick();
    // Registers must now stay as the cycle left them.
    settle(favoured.filter((leaf) => gates.op[leaf >> 1] === Op.Input));
    ours.record(round);
    theirs.record(round);
  }
  return [ours.signatures(), theirs.signatures()];
}

/** A two-valued machine with a pattern in each bit of a word. */
class Lanes {
  readonly inputs: Int32Array;
  readonly state: Int32Array;
  private readonly values: Int32Array;
  /** By node: all ones where its first value was 1, so that opposite signals look alike. */
  private readonly polarities: Int32Array;
  private readonly hashes: Int32Array;
  /** By node: the rounds in which it took both values. */
  private readonly changes: Uint8Array;

  constructor(private readonly circuit: Circuit) {
    const size = circuit.op.length;
    this.inputs = new Int32Array(bitCount(circuit.inputs));
    this.state = new Int32Array(circuit.registers.length);
    [this.values, this.polarities, this.hashes] = [size, size, size * 2].map((length) => new Int32Array(length));
    this.changes = new Uint8Array(size);
  }

  favour(leaves: readonly Literal[]): void {
    const { op, a } = this.circuit;
    for (const leaf of leaves) {
      const words = op[leaf >> 1] === Op.Input ? this.inputs : this.state;
      const index = a[leaf >> 1];
      words[index] = leaf & 1 ? words[index] & ~FAVOURED_LANES : words[index] | FAVOURED_LANES;
    }
  }

  /** `codes` has one for each lane. */
  load(registers: readonly number[], codes: readonly string[]): void {
    registers.forEach((register, digit) => {
      if (register >= 0)
        this.state[register] = codes.reduce((word, code) => (word << 1) | Number(code[digit] === '1'), 0);
    });
  }

  settle(): void {
    const { op, a, b, c } = this.circuit;
    const { values } = this;
    for (let node = 2; node < op.length; node++) {
      const kind = op[node];
      if (kind === Op.Site) values[node] = this.valueOf(a[node]);
      else if (kind === Op.And) values[node] = this.valueOf(a[node]) & this.valueOf(b[node]);
      else if (kind === Op.Xor) values[node] = this.valueOf(a[node]) ^ this.valueOf(b[node]);
      else if (kind === Op.Mux) {
        const select = this.valueOf(c[node]);
        values[node] = (select & this.valueOf(a[node])) | (~select & this.valueOf(b[node]));
      } else values[node] = (kind === Op.Input ? this.inputs : this.state)[a[node]];
    }
  }

  tick(): void {
    this.circuit.registers.forEach(({ next }, register) => (this.state[register] = this.valueOf(next)));
  }

  record(round: number): void {
    const { values, polarities, hashes, changes } = this;
    for (let node = 2; node < values.length; node++) {
      if (round === 0) polarities[node] = -(values[node] & 1);
      const word = values[node] ^ polarities[node];
      if (word !== 0 && word !== -1) changes[node]++;
      hashes[node * 2] = scramble(hashes[node * 2] ^ word, 0x9e3779b1);
      hashes[node * 2 + 1] = scramble(hashes[node * 2 + 1] + word, 0x85ebca6b);
    }
  }

  signatures(): Signatures {
    const { hashes } = this;
    return Float64Array.from(this.changes, (changes, node) =>
      changes < MIN_RARE_VALUES ? 0 : hashes[node * 2] * 2 ** 20 + (hashes[node * 2 + 1] >>> 12),
    );
  }

  private valueOf(literal: Literal): number {
    return this.values[literal >> 1] ^ -(literal & 1);
  }
}

function scramble(word: number, factor: number): number {
  const product = Math.imul(word, factor);
  return product ^ (product >>> 15);
}
