import type { Stimulus } from '../stimulus/stimulus.js';

/** The inputs that a core received, packed four bits to a byte. */
export class Recording implements Stimulus {
  private cycles = 0;
  private packed = new Uint8Array(1024);
  private readonly stride: number;

  constructor(private readonly width: number) {
    this.stride = Math.ceil(width / 4);
  }

  push(vector: Uint8Array): void {
    const start = this.cycles++ * this.stride;
    if (start + this.stride > this.packed.length) {
      const larger = new Uint8Array(2 * (start + this.stride));
      larger.set(this.packed);
      this.packed = larger;
    }
    for (let bit = 0; bit < this.width; bit++) this.packed[start + (bit >> 2)] |= vector[bit] << ((bit & 3) * 2);
  }

  /** The cycles from `from` up to, but not including, `to`. */
  slice(from: number, to: number): Stimulus {
    return { [Symbol.iterator]: () => this.vectors(from, Math.min(to, this.cycles)) };
  }

  [Symbol.iterator](): Iterator<Uint8Array> {
    return this.vectors(0, this.cycles);
  }

  private *vectors(from: number, to: number): Generator<Uint8Array> {
    const { packed, stride, width } = this;
    const vector = new Uint8Array(width);
    for (let cycle = from; cycle < to; cycle++) {
      for (let bit = 0; bit < width; bit++) vector[bit] = (packed[cycle * stride + (bit >> 2)] >> ((bit & 3) * 2)) & 3;
      yield vector;
    }
  }
}
