// AssemblyScript. Builds the faults of `batch`, one a lane, into a program of gates.
import { all, laneAt, none } from './lanes';
import {
  armedOffset,
  batch,
  firstGate,
  firstNext,
  firstOutput,
  firstState,
  pinMasks,
  PINS_END,
  PINS_START,
  slotCount,
  slots,
  slow,
} from './layout';
import { MUX, ROW_BYTES } from './program';

// The slots up to `firstGate` are the nodes of those numbers, then come the outputs and next states, then the gates'.
// After `slotCount` come the lanes still undetected, a mask for each stuck pin, and the stuck operands of one run.
// A slow pin's mask has two more slots behind it: the lanes that are armed, and those that will be in the next cycle.
/** Bytes a slot. */
export let width: usize = 0;
let programEnd: usize = 0;
let masksEnd: i32 = 0;

// @inline
export function slot(index: i32): usize {
  return slots + <usize>index * width;
}

// @inline
export function nextSlot(register: i32): usize {
  return slot(firstGate + firstNext - firstOutput + register);
}

// @inline
export function fill(address: usize, lanes: v128): void {
  for (let word: usize = 0; word < width; word += 16) v128.store(address + word, lanes);
}

// @inline
export function flip(address: usize, lane: i32): void {
  store<u8>(address + (lane >> 3), load<u8>(address + (lane >> 3)) ^ ((<u8>1) << ((<u8>lane) & 7)));
}

// @inline
export function faultIn(lane: i32): usize {
  return load<u32>(batch + 4 * lane);
}

// @inline
function emit(row: v128): void {
  v128.store(programEnd, row);
  programEnd += ROW_BYTES;
}

// @inline
function rowOf(x: usize, y: usize, z: usize, result: usize): v128 {
  return i32x4(<i32>x, <i32>y, <i32>z, <i32>result);
}

/** Sizes the slots for the first `count` faults, and makes the masks that `writeProgram` uses until `closeBatch`. */
export function openBatch(count: i32): void {
  width = (<usize>((count + 127) >> 7)) << 4;
  fill(slot(0), none());
  fill(slot(1), all(1));
  masksEnd = slotCount + 1;
  for (let lane = 0; lane < count; lane++) {
    const fault = faultIn(lane);
    for (let entry = load<u32>(fault, PINS_START); entry < load<u32>(fault, PINS_END); entry += 4) {
      const mask = pinMasks + 4 * load<u32>(entry);
      if (load<u32>(mask) == 0) {
        store<u32>(mask, slot(masksEnd));
        for (let left = slow ? 3 : 1; left > 0; left--) fill(slot(masksEnd++), none());
      }
      flip(load<u32>(mask), lane);
      if (slow && load<i32>(entry + armedOffset)) flip(<usize>load<u32>(mask) + width, lane);
    }
  }
}

/** Emits a row for each value that some lane holds an operand at, and points the operand at the result. */
function holdOperand(operand: usize, masks: usize, result: usize): void {
  for (let stuck = 0; stuck < 2; stuck++) {
    const mask = <usize>load<u32>(masks + 4 * stuck);
    if (mask == 0) continue;
    if (slow) emit(rowOf(stuck ? mask : slot(0), stuck ? slot(0) : mask, load<u32>(operand), mask + 2 * width));
    emit(rowOf(slot(stuck), load<u32>(operand), slow ? mask + width : mask, result));
    store<u32>(operand, result);
  }
}

/** Copies a run with its slots as addresses, behind a run that applies the batch's faults to its operands. */
function writeRun(header: usize, length: i32, pins: usize): void {
  const faultsHeader = programEnd;
  // Past the most rows that the faults could need.
  const copy = programEnd + ROW_BYTES * ((slow ? 12 : 6) * length + 2);
  let spare = masksEnd;
  programEnd += ROW_BYTES;
  for (let index = 0; index < length; index++) {
    const row = header + ROW_BYTES * (index + 1);
    const target = copy + ROW_BYTES * index;
    v128.store(target, i32x4.add(i32x4.mul(v128.load(row), i32x4.splat(<i32>width)), i32x4.splat(<i32>slots)));
    for (let operand: usize = 0; operand < 12; operand += 4) {
      const masks = pinMasks + (load<u32>(pins + (row - header) + operand) << 3);
      if (load<u64>(masks) != 0) holdOperand(target + operand, masks, slot(spare++));
    }
  }
  if (spare == masksEnd) programEnd = faultsHeader;
  else v128.store(faultsHeader, rowOf(MUX, (programEnd - faultsHeader) / ROW_BYTES - 1, 0, 0));
  emit(v128.load(header));
  memory.copy(programEnd, copy, ROW_BYTES * length);
  programEnd += ROW_BYTES * length;
}

/** Writes the rows from `start` to `end` at `target`, and returns their end there. `pins` has the same rows by pin. */
export function writeProgram(start: usize, end: usize, pins: usize, target: usize): usize {
  programEnd = target;
  for (let header = start; header < end; header += ROW_BYTES * (load<i32>(header, 4) + 1)) {
    writeRun(header, load<i32>(header, 4), pins + (header - start));
  }
  return programEnd;
}

/** Each slow pin takes its lane's state back with it. */
export function closeBatch(count: i32): void {
  for (let lane = 0; slow && lane < count; lane++) {
    const fault = faultIn(lane);
    for (let entry = load<u32>(fault, PINS_START); entry < load<u32>(fault, PINS_END); entry += 4) {
      store<i32>(entry + armedOffset, laneAt(<usize>load<u32>(pinMasks + 4 * load<u32>(entry)) + width, lane));
    }
  }
  for (let lane = 0; lane < count; lane++) {
    const fault = faultIn(lane);
    for (let entry = load<u32>(fault, PINS_START); entry < load<u32>(fault, PINS_END); entry += 4) {
      store<u32>(pinMasks + 4 * load<u32>(entry), 0);
    }
  }
}

/** Each register takes its next value. `memory.copy` is slower, since it is careful with shared memory. */
export function clockBatch(): void {
  const distance = nextSlot(0) - slot(firstState);
  for (let word = slot(firstState), end = slot(firstGate); word < end; word += 16) {
    v128.store(word, v128.load(word + distance));
  }
  for (let armed = slot(slotCount + 2), end = slot(masksEnd); slow && armed < end; armed += 3 * width) {
    for (let word = armed; word < armed + width; word += 16) v128.store(word, v128.load(word + width));
  }
}
