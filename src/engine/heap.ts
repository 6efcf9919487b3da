import { InputError } from '../source/diagnostic.js';

const PAGE = 1 << 16;
const MOST_PAGES = 1 << 16;
const CACHE_LINE = 64;

/** The kernel's memory, which all threads share. Nothing is freed; pages that are never touched cost nothing. */
export class Heap {
  readonly memory = new WebAssembly.Memory({ initial: 1, maximum: MOST_PAGES, shared: true });
  private cursor = 0;
  private end = 0;

  /** The share of the 4 GB that is taken. */
  get fullness(): number {
    return this.memory.buffer.byteLength / (MOST_PAGES * PAGE);
  }

  /** Returns the address of zeroed bytes. */
  allocate(bytes: number): number {
    if (this.cursor + bytes >= this.end) {
      const pages = Math.max(16, Math.ceil(bytes / PAGE) + 1);
      if (this.fullness + pages / MOST_PAGES > 1) {
        const hint = 'Grade a part of it with --top, or make its memories smaller with --param.';
        throw new InputError("the circuit does not fit the simulator's 4 GB of memory", undefined, hint);
      }
      this.cursor = this.memory.grow(pages) * PAGE;
      this.end = this.cursor + pages * PAGE;
    }
    const address = this.cursor;
    this.cursor += Math.ceil(bytes / CACHE_LINE) * CACHE_LINE;
    return address;
  }

  /** A new array, whose `byteOffset` is its address. */
  words(count: number): Int32Array {
    return this.wordsAt(this.allocate(count * 4), count);
  }

  bytes(count: number): Uint8Array {
    const address = this.allocate(count);
    return new Uint8Array(this.memory.buffer, address, count);
  }

  wordsAt(address: number, count: number): Int32Array {
    return new Int32Array(this.memory.buffer, address, count);
  }

  /** Copies an array in, and returns its address. */
  place(words: ArrayLike<number>): number {
    const copy = this.words(words.length);
    copy.set(words);
    return copy.byteOffset;
  }
}
