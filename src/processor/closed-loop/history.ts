import { forEachWord, type MemoryState } from '../memory.js';

/** Four aligned bytes of one space, as a single number. */
export const placeOf = (space: number, address: number, spaces: number): number =>
  Math.floor(address / 4) * spaces + space;

export const addressAt = (place: number, spaces: number): number => Math.floor(place / spaces) * 4;

const FREE = -1;
export const ABSENT = -1;

/**
 * Every word that memory holds at any time of the sound run, in a hash table. One table serves all faulty runs,
 * whenever they leave the sound one. Plain data.
 */
export interface History {
  readonly spaces: number;
  readonly places: Float64Array;
  /** A slot's versions are those from `starts[slot]` up to `starts[slot + 1]`: each a value, and the cycle from which it holds. */
  readonly starts: Int32Array;
  readonly since: Int32Array;
  readonly values: Int32Array;
  /** The slots that the run writes, those that it writes last first. */
  readonly written: Int32Array;
}

/** The slot that holds `place`, or the free one where it belongs. */
function probe(places: Float64Array, place: number): number {
  const mask = places.length - 1;
  let slot = Math.imul(place | 0, 0x9e3779b1) >>> Math.clz32(mask);
  while (places[slot] !== place && places[slot] !== FREE) slot = (slot + 1) & mask;
  return slot;
}

export function slotOf({ places }: History, place: number): number {
  const slot = probe(places, place);
  return places[slot] === FREE ? ABSENT : slot;
}

export function valueIn({ starts, since, values }: History, slot: number, cycle: number): number {
  let low = starts[slot];
  for (let high = starts[slot + 1] - 1; low < high;) {
    const middle = (low + high + 1) >> 1;
    if (since[middle] <= cycle) low = middle;
    else high = middle - 1;
  }
  return values[low];
}

export const finalValue = ({ starts, values }: History, slot: number): number =>
  slot === ABSENT ? 0 : values[starts[slot + 1] - 1];

export const lastWritten = ({ starts, since }: History, slot: number): number => since[starts[slot + 1] - 1];

export class HistoryWriter {
  /** For each place, cycles and values in turn. */
  private readonly versions = new Map<number, number[]>();

  constructor(private readonly memories: readonly MemoryState[]) {
    memories.forEach((memory, space) =>
      forEachWord(memory, (address, word) => this.versions.set(placeOf(space, address, memories.length), [0, word])),
    );
  }

  /** `cycle` is the first in which the word holds. */
  write(space: number, address: number, word: number, cycle: number): void {
    const place = placeOf(space, address, this.memories.length);
    if (!this.versions.has(place)) this.versions.set(place, [0, 0]);
    const versions = this.versions.get(place)!;
    if (versions.at(-1) !== word) versions.push(cycle, word);
  }

  finish(): History {
    const places = new Float64Array(2 ** Math.ceil(Math.log2(3 * this.versions.size + 2))).fill(FREE);
    let count = 0;
    for (const [place, versions] of this.versions) {
      places[probe(places, place)] = place;
      count += versions.length / 2;
    }
    const [starts, since, values] = [places.length + 1, count, count].map((length) => new Int32Array(length));
    const written: number[] = [];
    for (let slot = 0, end = 0; slot < places.length; starts[++slot] = end) {
      const versions = places[slot] === FREE ? [] : this.versions.get(places[slot])!;
      if (versions.length > 2) written.push(slot);
      for (let at = 0; at < versions.length; at += 2, end++)
        [since[end], values[end]] = [versions[at], versions[at + 1]];
    }
    const history = { spaces: this.memories.length, places, starts, since, values, written: Int32Array.from(written) };
    history.written.sort((a, b) => lastWritten(history, b) - lastWritten(history, a));
    return history;
  }
}
