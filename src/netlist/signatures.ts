import { bitCount, type Circuit, type Literal, Op } from '../circuit/circuit.js';

/** Of 32 patterns each. */
const ROUNDS = 48;
/** Signals that leave their usual value less often than this agree by chance. */
const MIN_RARE_VALUES = 3;

/** By node: a number that equal or opposite signals share, or 0 where too little was seen. */
export type Signatures = Float64Array;

/**
 * Simulates gates and RTL on the same random inputs and state. `partners` gives, for each register of the gates, that
 * of the RTL, or -1. One cycle comes first, in which registers that synthesis merged or moved fall into step.
 */
export function signatures(gates: Circuit, rtl: Circuit, partners: Int32Array): [Signatures, Signatures] {
  const [ours, theirs] = [new Lanes(gates), new Lanes(rtl)];
  let seed = 1;
  const random = (): number => ((seed ^= seed << 13), (seed ^= seed >>> 17), (seed ^= seed << 5));
  // Some lanes are mostly 0 and some mostly 1, to wake wide decoders.
  const pattern = (): number =>
    (random() & ((random() & random()) | 0xffffff)) | (random() & (random() | random()) & 0xff);
  const settle = (): void => {
    for (let bit = 0; bit < theirs.inputs.length; bit++) ours.inputs[bit] = theirs.inputs[bit] = pattern();
    partners.forEach((partner, register) => partner >= 0 && (ours.state[register] = theirs.state[partner]));
    ours.settle();
    theirs.settle();
  };
  for (let round = 0; round < ROUNDS; round++) {
    for (let register = 0; register < theirs.state.length; register++) theirs.state[register] = pattern();
    settle();
    ours.tick();
    theirs.tick();
    settle();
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
