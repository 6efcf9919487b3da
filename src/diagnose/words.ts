import type { Board } from '../processor/board.js';

/** A word of memory: its space and the address of its first byte, as one number that sorts by both. */
export type WordKey = number;

/** Values by word. The byte with the lowest address is bits 7:0, whatever the processor's byte order. */
export type Words = ReadonlyMap<WordKey, number>;

/** No bus has more address lines. */
const SPACE = 2 ** 48;
const WIDEST = 4;

export const keyOf = (space: number, address: number): WordKey => space * SPACE + address;
export const spaceOf = (key: WordKey): number => Math.floor(key / SPACE);
export const addressOf = (key: WordKey): number => key % SPACE;

/** Syndromes are compared in words as wide as the core writes, up to 32 bits. */
export const wordBytesOf = ({ buses }: Board): number =>
  Math.min(WIDEST, Math.max(1, ...buses.filter(({ write }) => write).map(({ width }) => width)));

export const fullMask = (wordBytes: number): number => 2 ** (8 * wordBytes) - 1;

export function swapBytes(value: number, wordBytes: number): number {
  let swapped = 0;
  for (let byte = 0; byte < wordBytes; byte++) swapped = (swapped << 8) | ((value >>> (8 * byte)) & 0xff);
  return swapped >>> 0;
}

/** Puts the bits of `byte` that `mask` has into the word that holds `key`. */
export function putByte(words: Map<WordKey, number>, wordBytes: number, key: WordKey, byte: number, mask = 0xff): void {
  const lane = key % wordBytes;
  const old = words.get(key - lane) ?? 0;
  words.set(key - lane, ((old & ~(mask << (8 * lane))) | ((byte & mask) << (8 * lane))) >>> 0);
}
