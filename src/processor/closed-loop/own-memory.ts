import type { Range } from '../board.js';
import { ABSENT, addressAt, finalValue, type History, lastWritten, slotOf, valueIn } from './history.js';

/** A faulty run's memory: the sound run's as it was in cycle `start`, under what the faulty run has written since. */
export class OwnMemory {
  private readonly own = new Map<number, number>();
  /** It has written where the sound run never holds anything. */
  private strays = false;
  /** The marked value of each word that has another now. */
  private readonly moved = new Map<number, number>();

  /** `touched` marks the history's slots that any run has written, so that a fetch seldom looks for a copy. */
  constructor(
    private readonly history: History,
    private readonly touched: Uint8Array,
    private readonly start: number,
  ) {}

  read(place: number): number {
    const slot = slotOf(this.history, place);
    if (slot === ABSENT) return this.strays ? (this.own.get(place) ?? 0) : 0;
    return (this.touched[slot] ? this.own.get(place) : undefined) ?? valueIn(this.history, slot, this.start);
  }

  /** Writes the bits of `mask`. */
  write(place: number, word: number, mask: number): void {
    if (mask === 0) return;
    const old = this.read(place);
    const slot = slotOf(this.history, place);
    if (slot === ABSENT) this.strays = true;
    else this.touched[slot] = 1;
    const value = old ^ ((old ^ word) & mask);
    this.own.set(place, value);
    const marked = this.moved.get(place) ?? old;
    if (marked === value) this.moved.delete(place);
    else this.moved.set(place, marked);
  }

  mark(): void {
    this.moved.clear();
  }

  get isAsMarked(): boolean {
    return this.moved.size === 0;
  }

  /** Those that it has written. */
  places(): Iterable<number> {
    return this.own.keys();
  }

  differs(watched: readonly Range[] | undefined): boolean {
    return watched?.length !== 0 && !this.differences(watched).next().done;
  }

  /** The watched words that are not as the sound run leaves them: space, address and value of each, by address. */
  syndrome(watched: readonly Range[] | undefined): Float64Array {
    const { spaces } = this.history;
    const found = [...this.differences(watched)].sort((a, b) => a[0] - b[0]);
    const words = new Float64Array(found.length * 3);
    found.forEach(([place, value], index) => {
      words[index * 3] = place % spaces;
      words[index * 3 + 1] = addressAt(place, spaces);
      words[index * 3 + 2] = value >>> 0;
    });
    return words;
  }

  private *differences(watched: readonly Range[] | undefined): Generator<[place: number, value: number]> {
    const { history, own, start } = this;
    for (const [place, value] of own) {
      const sound = finalValue(history, slotOf(history, place));
      const wrong = (value ^ sound) & watchedBits(watched, place, history.spaces);
      if (wrong !== 0) yield [place, sound ^ wrong];
    }
    for (const slot of history.written) {
      if (lastWritten(history, slot) <= start) return;
      const [place, sound] = [history.places[slot], finalValue(history, slot)];
      const wrong = (valueIn(history, slot, start) ^ sound) & watchedBits(watched, place, history.spaces);
      if (wrong !== 0 && !own.has(place)) yield [place, sound ^ wrong];
    }
  }
}

function watchedBits(watched: readonly Range[] | undefined, place: number, spaces: number): number {
  if (!watched) return -1;
  const address = addressAt(place, spaces);
  let mask = 0;
  for (const { space, from, to } of watched) {
    if (space !== place % spaces) continue;
    for (let byte = Math.max(0, from - address); byte < 4 && address + byte <= to; byte++) mask |= 0xff << (8 * byte);
  }
  return mask;
}
