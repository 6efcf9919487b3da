// AssemblyScript. A transition fault's pin is stuck only while it is armed: in a cycle after one in which its source
// had the stuck value. So a source's last value is state. Where it is wrong, the fault's list of wrong registers has
// the source's node, counted on from the last register.
import { all, delayed, laneAt } from './lanes';
import {
  armedOffset,
  at,
  beforeOf,
  firstGate,
  firstOutput,
  firstState,
  gates,
  HIGH,
  LOW,
  marks,
  nodeCount,
  PINS_END,
  PINS_START,
  values,
  WRONG_COUNT,
  WRONG_START,
} from './layout';

// Bits of a source's mark. The lowest two tell which values the fault's pins are slow to leave.
const WAS_WRONG: u8 = 4;
const WAS_ONE: u8 = 8;

/** Gives each node of a window its value of a cycle earlier. `last` has a byte a node, and moves to the window's end. */
export function recordBefore(window: usize, length: i32, last: usize, atPowerUp: bool): void {
  for (let node = 0; node < nodeCount; node++) {
    const address = window + at(node);
    const first = atPowerUp ? laneAt(address, 0) : <i32>load<u8>(last + node);
    v128.store(beforeOf(window) + at(node), delayed(v128.load(address), first));
    store<u8>(last + node, laneAt(address, length - 1));
  }
}

// @inline
function operandOf(entry: usize): usize {
  const pin = load<i32>(entry);
  return gates + 2 * at(pin >> 3) + ((pin & 6) << 1);
}

// @inline
function sourceOf(entry: usize): i32 {
  return load<i32>(operandOf(entry)) >> 4;
}

/** Marks the fault's sources with all that it has to know of them as the window begins. */
function markSources(fault: usize, window: usize): void {
  const registers = firstGate - firstState;
  for (let entry = load<u32>(fault, PINS_START); entry < load<u32>(fault, PINS_END); entry += 4) {
    const source = sourceOf(entry);
    const wasOne = laneAt(beforeOf(window) + at(source), 0) ? WAS_ONE : 0;
    store<u8>(marks + source, load<u8>(marks + source) | wasOne | (1 + (load<u8>(entry) & 1)));
  }
  for (let index = 0; index < load<i32>(fault, WRONG_COUNT); index++) {
    const node = load<i32>(load<u32>(fault, WRONG_START) + 4 * index) - registers;
    // A restored list may have a source twice, or one that no pin of this circuit reads.
    const mark = node >= 0 && node < firstOutput ? load<u8>(marks + node) : 0;
    if (mark != 0 && !(mark & WAS_WRONG)) store<u8>(marks + node, (mark ^ WAS_ONE) | WAS_WRONG);
  }
}

export function unmarkSources(fault: usize): void {
  for (let entry = load<u32>(fault, PINS_START); entry < load<u32>(fault, PINS_END); entry += 4) {
    store<u8>(marks + sourceOf(entry), 0);
  }
}

/** The offset in `values` that a pin reads in place of its source. */
// @inline
export function lateOffset(entry: usize): usize {
  return at(nodeCount + 2 * sourceOf(entry) + (load<i32>(entry) & 1));
}

/** With lanes as cycles, the late value follows from the source's lanes alone. Call it whenever those change. */
// @inline
export function followSource(offset: usize): void {
  const mark = load<u8>(marks + (offset >> 4));
  if (mark == 0) return;
  const now = v128.load(values + offset);
  const before = delayed(now, <i32>((mark & WAS_ONE) != 0));
  const late = values + at(nodeCount) + 2 * offset;
  if (mark & 1) v128.store(late, v128.and(now, before));
  if (mark & 2) v128.store(late, v128.or(now, before), 16);
}

export function followSources(fault: usize, window: usize): void {
  markSources(fault, window);
  for (let entry = load<u32>(fault, PINS_START); entry < load<u32>(fault, PINS_END); entry += 4) {
    followSource(at(sourceOf(entry)));
  }
}

/** Readies a fault for a batch, which knows only whether each pin is armed. */
export function armPins(fault: usize, window: usize): void {
  markSources(fault, window);
  for (let entry = load<u32>(fault, PINS_START); entry < load<u32>(fault, PINS_END); entry += 4) {
    const wasOne = <i32>((load<u8>(marks + sourceOf(entry)) & WAS_ONE) != 0);
    store<i32>(entry + armedOffset, <i32>(wasOne == (load<i32>(entry) & 1)));
  }
  unmarkSources(fault);
}

/** An XOR has one source on both data pins, and a batch evaluates only the second. */
// @inline
function isSpare(entry: usize, end: usize): bool {
  const pin = load<i32>(entry);
  if (<usize>((pin & 6) << 1) != HIGH || entry + 4 == end || load<i32>(entry, 4) != pin + 2) return false;
  return load<i32>(operandOf(entry)) == load<i32>(operandOf(entry), LOW - HIGH);
}

/** Lists the sources that are wrong at `time`, by the pins that a batch has armed or by `values`. Returns how many. */
export function listWrongSources(fault: usize, window: usize, time: i32, list: usize, fromBatch: bool): i32 {
  const end = load<u32>(fault, PINS_END);
  let count = 0;
  for (let entry = load<u32>(fault, PINS_START); entry < end; entry += 4) {
    const source = sourceOf(entry);
    if (load<u8>(marks + source) == u8.MAX_VALUE || isSpare(entry, end)) continue;
    store<u8>(marks + source, u8.MAX_VALUE);
    const value = fromBatch
      ? (load<i32>(entry + armedOffset) ^ load<i32>(entry) ^ 1) & 1
      : laneAt(values + at(source), time);
    if (value != laneAt(window + at(source), time)) store<i32>(list + 4 * count++, firstGate - firstState + source);
  }
  unmarkSources(fault);
  return count;
}

/** The cycles in which the fault-free value at `offset` has just left `stuck`. */
// @inline
export function justLeft(window: usize, offset: i32, stuck: i32): v128 {
  const now = v128.xor(v128.load(window + offset), all(stuck));
  return v128.andnot(now, v128.xor(v128.load(beforeOf(window) + offset), all(stuck)));
}
