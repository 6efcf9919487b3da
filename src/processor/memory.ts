/** A byte in bits 7:0, and in bits 15:8 which of its bits are unknown. */
export type Cell = number;
export const UNKNOWN_CELL: Cell = 0xff00;

const VALUE = 0xffff;
const DEFINED = 1 << 16;
const READ = 1 << 17;
const PAGE = 128;

/** Plain data. Its pages are shared, and never changed again. */
export type MemoryState = ReadonlyMap<number, Uint32Array>;

/** A sparse address space that reads 0 where nothing was put. Saving copies no page until one is changed. */
export class Memory {
  private shared: MemoryState = new Map();
  private own = new Map<number, Uint32Array>();

  /** Addresses wrap at `size`, as they do on a bus with fewer lines than the program counter has bits. */
  constructor(private readonly size: number) {}

  peek(address: number): Cell {
    return this.entry(address) & VALUE;
  }

  read(address: number): Cell {
    const entry = this.entry(address);
    if (!(entry & READ)) this.set(address, entry | READ);
    return entry & VALUE;
  }

  write(address: number, cell: Cell): void {
    this.set(address, cell | DEFINED);
  }

  load(address: number, bytes: Uint8Array): void {
    for (let offset = 0; offset < bytes.length; offset++) this.write(address + offset, bytes[offset]);
  }

  isDefined(address: number): boolean {
    return (this.entry(address) & DEFINED) !== 0;
  }

  /** Whether bytes could be put here without changing anything that has happened so far. */
  isUntouched(address: number, length: number): boolean {
    for (let offset = 0; offset < length; offset++) if (this.entry(address + offset) !== 0) return false;
    return true;
  }

  save(): MemoryState {
    if (this.own.size > 0) this.restore(new Map([...this.shared, ...this.own]));
    return this.shared;
  }

  restore(state: MemoryState): void {
    this.shared = state;
    this.own = new Map();
  }

  private entry(address: number): number {
    const number = Math.floor((address % this.size) / PAGE);
    return (this.own.get(number) ?? this.shared.get(number))?.[(address % this.size) % PAGE] ?? 0;
  }

  private set(address: number, entry: number): void {
    const number = Math.floor((address % this.size) / PAGE);
    let page = this.own.get(number);
    if (!page) this.own.set(number, (page = this.shared.get(number)?.slice() ?? new Uint32Array(PAGE)));
    page[(address % this.size) % PAGE] = entry;
  }
}

/** Visits each aligned four bytes that are not all 0, as a little-endian number. */
export function forEachWord(state: MemoryState, visit: (address: number, word: number) => void): void {
  for (const [number, page] of state) {
    for (let at = 0; at < PAGE; at += 4) {
      let word = 0;
      for (let byte = 0; byte < 4; byte++) word |= (page[at + byte] & 0xff) << (8 * byte);
      if (word !== 0) visit(number * PAGE + at, word);
    }
  }
}

export function sameContents(one: MemoryState, other: MemoryState): boolean {
  if (one.size !== other.size) return false;
  return [...one].every(([number, page]) => {
    const twin = other.get(number);
    return twin === page || (!!twin && page.every((entry, index) => (entry & VALUE) === (twin[index] & VALUE)));
  });
}
