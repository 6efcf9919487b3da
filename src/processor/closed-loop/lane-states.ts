import { type LaneMachine, MOST_LANES } from '../../engine/lanes.js';

/** The registers of single lanes, and a marked copy of each lane's by which an endless loop is seen. */
export class LaneStates {
  private readonly marks: Int32Array;
  private readonly remembered: string[] = [];

  constructor(
    private readonly machine: LaneMachine,
    private readonly count: number,
    private readonly inputCount: number,
  ) {
    this.marks = new Int32Array((count * MOST_LANES) / 32);
  }

  /** Gives some `lanes` of a group the same registers. */
  load(group: number, lanes: number, registers: Uint8Array): void {
    const { words, stride } = this.machine;
    for (let index = 0, at = this.machine.register(0) + group; index < this.count; index++, at += stride) {
      words[at] = (words[at] & ~lanes) | (-registers[index] & lanes);
    }
  }

  flip(lane: number, register: number): void {
    this.machine.words[this.machine.register(register) + (lane >> 5)] ^= 1 << lane;
  }

  save(lane: number): Uint8Array {
    return this.bitsOf(lane, this.machine.register(0), this.count);
  }

  inputs(lane: number): Uint8Array {
    return this.bitsOf(lane, this.machine.input(0), this.inputCount);
  }

  mark(group: number, lanes: number): void {
    const { marks, count } = this;
    const { words, stride } = this.machine;
    for (let index = 0, at = this.machine.register(0) + group; index < count; index++, at += stride) {
      marks[group * count + index] ^= (marks[group * count + index] ^ words[at]) & lanes;
    }
    for (let bit = 0; bit < 32; bit++) {
      if ((lanes >>> bit) & 1) this.remembered[group * 32 + bit] = this.machine.remembered(group * 32 + bit);
    }
  }

  /** A register that is not as marked, or -1. The bits of a counter lie together, so it looks outwards from `near`. */
  changedRegister(lane: number, near: number): number {
    const { marks, count } = this;
    const { words, stride } = this.machine;
    const [first, marked, bit] = [this.machine.register(0) + (lane >> 5), (lane >> 5) * count, 1 << lane];
    for (let low = near, high = near + 1; low >= 0 || high < count; low--, high++) {
      if (low >= 0 && (words[first + low * stride] ^ marks[marked + low]) & bit) return low;
      if (high < count && (words[first + high * stride] ^ marks[marked + high]) & bit) return high;
    }
    return this.machine.remembered(lane) === this.remembered[lane] ? -1 : near;
  }

  private bitsOf(lane: number, first: number, count: number): Uint8Array {
    const { words, stride } = this.machine;
    const bits = new Uint8Array(count);
    for (let index = 0, at = first + (lane >> 5); index < count; index++, at += stride)
      bits[index] = (words[at] >>> lane) & 1;
    return bits;
  }
}
