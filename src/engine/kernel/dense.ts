// AssemblyScript. A batch of faults, one a lane, through every gate in every cycle. It costs the same however active
// the faults are, so it takes those that events cannot settle cheaply.
import { all, laneAt, none } from './lanes';
import {
  at,
  batch,
  DETECTED_AT,
  FIRST_INPUT,
  firstGate,
  firstNext,
  firstOutput,
  firstPassive,
  firstState,
  pinMasks,
  PINS_END,
  PINS_START,
  POTENTIAL,
  program,
  rails,
  rows,
  slotCount,
  slots,
  strobesOf,
  WRONG_COUNT,
  WRONG_START,
} from './layout';
import { commit, reserve } from './wrong-registers';

export const BATCH_FAULTS: i32 = 512;
const ROW_BYTES: usize = 20;

// The slots up to `firstGate` are the nodes of those numbers, then come the outputs and next states, then the gates'.
// After `slotCount` come one for each stuck operand of a gate, the lanes still undetected, and the stuck pins' masks.
const ALIVE: i32 = 3;
const FIRST_MASK: i32 = 4;

/** Bytes a slot. */
let width: usize = 0;
let programEnd: usize = 0;

@inline
function slot(index: i32): usize {
  return slots + <usize>index * width;
}

@inline
function nextSlot(register: i32): usize {
  return slot(firstGate + firstNext - firstOutput + register);
}

@inline
function fill(address: usize, lanes: v128): void {
  for (let word: usize = 0; word < width; word += 16) v128.store(address + word, lanes);
}

@inline
function flip(address: usize, lane: i32): void {
  store<u8>(address + (lane >> 3), load<u8>(address + (lane >> 3)) ^ (<u8>1 << (<u8>lane & 7)));
}

@inline
function faultIn(lane: i32): usize {
  return load<u32>(batch + 4 * lane);
}

@inline
function emit(select: usize, high: usize, low: usize, invert: i32, result: usize): void {
  store<u32>(programEnd, select);
  store<u32>(programEnd, high, 4);
  store<u32>(programEnd, low, 8);
  store<i32>(programEnd, invert, 12);
  store<u32>(programEnd, result, 16);
  programEnd += ROW_BYTES;
}

function loadFaults(count: i32, window: usize): void {
  fill(slot(0), none());
  fill(slot(1), all(1));
  fill(slot(slotCount + ALIVE), none());
  for (let node = firstState; node < firstGate; node++) fill(slot(node), all(laneAt(window + at(node), 0)));
  let masks = slotCount + FIRST_MASK;
  for (let lane = 0; lane < count; lane++) {
    const fault = faultIn(lane);
    flip(slot(slotCount + ALIVE), lane);
    for (let index = 0; index < load<i32>(fault, WRONG_COUNT); index++) {
      flip(slot(firstState + load<i32>(load<u32>(fault, WRONG_START) + 4 * index)), lane);
    }
    for (let entry = load<u32>(fault, PINS_START); entry < load<u32>(fault, PINS_END); entry += 4) {
      const mask = pinMasks + 4 * load<u32>(entry);
      if (load<u32>(mask) == 0) {
        fill(slot(masks), none());
        store<u32>(mask, slot(masks++));
      }
      flip(load<u32>(mask), lane);
    }
  }
}

/** An operand's slot, behind a row for each value that some lane holds it at. */
@inline
function operand(row: usize, node: i32, index: i32): usize {
  let address = slot(load<i32>(row + 4 * index));
  const masks = pinMasks + (node << 5) + (index << 3);
  if (load<u64>(masks) == 0) return address;
  for (let stuck = 0; stuck < 2; stuck++) {
    const mask = load<u32>(masks + 4 * stuck);
    if (mask == 0) continue;
    emit(mask, slot(stuck), address, 0, slot(slotCount + index));
    address = slot(slotCount + index);
  }
  store<u64>(masks, 0);
  return address;
}

function writeProgram(): void {
  programEnd = program;
  const end = rows + 24 * <usize>(firstPassive - firstGate);
  for (let row = rows; row < end; row += 24) {
    const node = load<i32>(row, 20);
    const select = operand(row, node, 0);
    const high = operand(row, node, 1);
    const low = operand(row, node, 2);
    emit(select, high, low, load<i32>(row, 12), slot(load<i32>(row, 16)));
  }
}

@inline
function runRows(words: i32): void {
  const end = programEnd;
  for (let row = program; row < end; row += ROW_BYTES) {
    const select = load<u32>(row);
    const high = load<u32>(row, 4);
    const low = load<u32>(row, 8);
    const invert = v128.load32_splat(row, 12);
    const result = load<u32>(row, 16);
    v128.store(result, v128.bitselect(v128.xor(v128.load(high), invert), v128.load(low), v128.load(select)));
    if (words == 1) continue;
    v128.store(result, v128.bitselect(v128.xor(v128.load(high, 16), invert), v128.load(low, 16), v128.load(select, 16)), 16);
    if (words == 2) continue;
    v128.store(result, v128.bitselect(v128.xor(v128.load(high, 32), invert), v128.load(low, 32), v128.load(select, 32)), 32);
    if (words == 3) continue;
    v128.store(result, v128.bitselect(v128.xor(v128.load(high, 48), invert), v128.load(low, 48), v128.load(select, 48)), 48);
  }
}

function runProgram(): void {
  if (width == 16) runRows(1);
  else if (width == 32) runRows(2);
  else if (width == 48) runRows(3);
  else runRows(4);
}

/** The undetected lanes of one word in which an output differs under the first (0) or second (16) of its strobes. */
function outputDifferences(window: usize, time: i32, word: usize, strobe: usize): v128 {
  let lanes = none();
  for (let output = 0; output < firstNext - firstOutput; output++) {
    const sound = all(laneAt(window + at(firstOutput + output), time));
    const strobed = all(laneAt(strobesOf(window) + 2 * at(output) + strobe, time));
    lanes = v128.or(lanes, v128.and(v128.xor(v128.load(slot(firstGate + output) + word), sound), strobed));
  }
  return v128.and(lanes, v128.load(slot(slotCount + ALIVE) + word));
}

@inline
function half(lanes: v128, index: i32): u64 {
  return index ? i64x2.extract_lane(lanes, 1) : i64x2.extract_lane(lanes, 0);
}

/** Returns how many faults were newly detected. */
function observe(window: usize, time: i32, cycle: i32): i32 {
  let count = 0;
  for (let word: usize = 0; word < width; word += 16) {
    const detected = outputDifferences(window, time, word, 0);
    const unknown = rails == 2 ? outputDifferences(window, time, word, 16) : none();
    for (let index = 0; index < 2; index++) {
      const first = <i32>word * 8 + index * 64;
      for (let bits = half(unknown, index); bits != 0; bits &= bits - 1) {
        store<u8>(faultIn(first + <i32>ctz(bits)), 1, POTENTIAL);
      }
      for (let bits = half(detected, index); bits != 0; bits &= bits - 1, count++) {
        store<i32>(faultIn(first + <i32>ctz(bits)), cycle, DETECTED_AT);
        flip(slot(slotCount + ALIVE), first + <i32>ctz(bits));
      }
    }
  }
  return count;
}

/** Counts each undetected fault's wrong registers, and lists them too where `listing`. */
function gatherWrongRegisters(window: usize, time: i32, listing: bool): void {
  const alive = slot(slotCount + ALIVE);
  for (let register = 0; register < firstPassive - firstNext; register++) {
    const sound = -(<i64>laneAt(window + at(firstNext + register), time));
    for (let word: usize = 0; word < width; word += 8) {
      const wrong = (load<i64>(nextSlot(register) + word) ^ sound) & load<i64>(alive + word);
      for (let bits = wrong; bits != 0; bits &= bits - 1) {
        const fault = faultIn(<i32>word * 8 + <i32>ctz(bits));
        const count = load<i32>(fault, WRONG_COUNT);
        if (listing) store<i32>(load<u32>(fault, WRONG_START) + 4 * count, register);
        store<i32>(fault, count + 1, WRONG_COUNT);
      }
    }
  }
}

function keepWrongRegisters(count: i32, window: usize, time: i32): void {
  for (let lane = 0; lane < count; lane++) store<i32>(faultIn(lane), 0, WRONG_COUNT);
  gatherWrongRegisters(window, time, false);
  for (let lane = 0; lane < count; lane++) {
    const wrong = load<i32>(faultIn(lane), WRONG_COUNT);
    store<u32>(faultIn(lane), reserve(wrong), WRONG_START);
    commit(wrong);
    store<i32>(faultIn(lane), 0, WRONG_COUNT);
  }
  gatherWrongRegisters(window, time, true);
}

function begin(count: i32, window: usize): void {
  width = <usize>((count + 127) >> 7) << 4;
  loadFaults(count, window);
  writeProgram();
}

/** Runs one cycle, and returns how many faults it detects. */
function step(window: usize, time: i32, cycle: i32): i32 {
  if (time > 0) memory.copy(slot(firstState), nextSlot(0), <usize>(firstGate - firstState) * width);
  for (let node = FIRST_INPUT; node < firstState; node++) fill(slot(node), all(laneAt(window + at(node), time)));
  runProgram();
  return observe(window, time, cycle + time);
}

/** Runs the first `count` faults of `batch` through a window that starts at `cycle`. */
export function runDense(count: i32, window: usize, length: i32, cycle: i32): void {
  begin(count, window);
  let left = count;
  for (let time = 0; time < length && left > 0; time++) left -= step(window, time, cycle);
  if (left > 0) keepWrongRegisters(count, window, length - 1);
}

/** As `runDense` for the batch's first fault alone. Returns the most registers that it has wrong in any cycle. */
export function runForPeak(window: usize, length: i32, cycle: i32): i32 {
  begin(1, window);
  let peak = 0;
  for (let time = 0; time < length; time++) {
    if (step(window, time, cycle) > 0) return peak;
    store<i32>(faultIn(0), 0, WRONG_COUNT);
    gatherWrongRegisters(window, time, false);
    peak = max(peak, load<i32>(faultIn(0), WRONG_COUNT));
  }
  keepWrongRegisters(1, window, length - 1);
  return peak;
}
