import type { WordKey } from './words.js';

/** How a run stopped, as far as a tester can tell: a wrong result shows only in the memory. */
export const ENDINGS = ['end', 'hang', 'trap'] as const;
export type Ending = (typeof ENDINGS)[number];

/**
 * A run's ending, and the words that it leaves other than the sound run does. Equal syndromes have equal bytes.
 *
 * A dictionary holds millions of words, so they are packed. After the ending, each is a base-128 number: twice its
 * distance from the word before, plus one if a value follows. Most are 0, since a run that stops early never writes them.
 */
export type Syndrome = Uint8Array;

const LONGEST_WORD = 12;

/** The words' keys ascend. */
export function pack(ending: Ending, words: readonly (readonly [WordKey, number])[]): Syndrome {
  const bytes = new Uint8Array(1 + LONGEST_WORD * words.length);
  let length = 0;
  const put = (number: number): void => {
    for (; number >= 128; number = Math.floor(number / 128)) bytes[length++] = 128 + (number % 128);
    bytes[length++] = number;
  };
  put(ENDINGS.indexOf(ending));
  let previous = 0;
  for (const [key, value] of words) {
    put(2 * (key - previous) + (value === 0 ? 0 : 1));
    previous = key;
    if (value !== 0) for (let shift = 0; shift < 32; shift += 8) bytes[length++] = value >>> shift;
  }
  return bytes.slice(0, length);
}

export const SOUND: Syndrome = pack('end', []);

export const endingOf = (syndrome: Syndrome): Ending => ENDINGS[syndrome[0]];

export function forEachWord(syndrome: Syndrome, visit: (key: WordKey, value: number) => void): void {
  for (let at = 1, key = 0; at < syndrome.length;) {
    const hasValue = syndrome[at] & 1;
    let distance = (syndrome[at] & 127) >> 1;
    for (let scale = 64; syndrome[at++] >= 128; scale *= 128) distance += (syndrome[at] & 127) * scale;
    let value = 0;
    if (hasValue) for (let shift = 0; shift < 32; shift += 8) value |= syndrome[at++] << shift;
    visit((key += distance), value >>> 0);
  }
}
