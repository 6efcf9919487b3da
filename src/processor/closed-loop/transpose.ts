/** Transposes 32 by 32 bits in place: bit `j` of word `i` changes places with bit `i` of word `j`. */
export function transpose(block: Int32Array): void {
  for (let distance = 16, mask = 0xffff; distance > 0; distance >>= 1, mask ^= mask << distance) {
    for (let low = 0; low < 32; low = (low + distance + 1) & ~distance) {
      const swapped = ((block[low] >>> distance) ^ block[low + distance]) & mask;
      block[low] ^= swapped << distance;
      block[low + distance] ^= swapped;
    }
  }
}

/** Reads up to 32 signals, `stride` words apart from `first` on, as one number for each of a word's lanes. */
export function gather(words: Int32Array, first: number, stride: number, bits: number, block: Int32Array): void {
  for (let bit = 0; bit < 32; bit++) block[bit] = bit < bits ? words[first + bit * stride] : 0;
  transpose(block);
}

/** The reverse of `gather`, for some `lanes`. It spoils `block`, and returns the lanes that changed. */
export function scatter(
  words: Int32Array,
  first: number,
  stride: number,
  bits: number,
  lanes: number,
  block: Int32Array,
): number {
  transpose(block);
  let changed = 0;
  for (let bit = 0; bit < bits; bit++) {
    const flipped = (words[first + bit * stride] ^ block[bit]) & lanes;
    words[first + bit * stride] ^= flipped;
    changed |= flipped;
  }
  return changed;
}

export const lowestLane = (lanes: number): number => 31 - Math.clz32(lanes & -lanes);
