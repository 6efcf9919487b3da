// AssemblyScript. The nodes that wait to be evaluated: a bitmap in topological order, with one summary level.
import { FAR_END, FAR_START, pending, positionCount, summary } from './layout';

// @inline
function scheduleWord(word: usize, bits: u64): void {
  const address = pending + (word << 3);
  store<u64>(address, load<u64>(address) | bits);
  const above = summary + ((word >> 6) << 3);
  store<u64>(above, load<u64>(above) | ((<u64>1) << (<u64>word)));
}

// @inline
export function schedule(position: i32): void {
  scheduleWord(position >> 6, (<u64>1) << (<u64>position));
}

// @inline
export function scheduleFar(gate: usize): void {
  const end = load<u32>(gate, FAR_END);
  for (let entry = load<u32>(gate, FAR_START); entry < end; entry += 16) {
    scheduleWord(load<u32>(entry, 8), load<u64>(entry));
  }
}

/** Takes a whole word off the queue. */
// @inline
export function take(word: usize): u64 {
  const bits = load<u64>(pending + (word << 3));
  store<u64>(pending + (word << 3), 0);
  return bits;
}

// @inline
export function takeGroup(group: i32): u64 {
  const words = load<u64>(summary + (group << 3));
  store<u64>(summary + (group << 3), 0);
  return words;
}

export function clearQueue(): void {
  for (let group = 0; group < positionCount >> 12; group++) {
    for (let words = takeGroup(group); words != 0; words &= words - 1) take((group << 6) + <i32>ctz(words));
  }
}
