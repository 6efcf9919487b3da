// AssemblyScript. A batch of faults, one a lane, through every gate in every cycle. It costs the same however active
// the faults are, so it takes those that events cannot settle cheaply.
import { clockBatch, closeBatch, faultIn, fill, flip, nextSlot, openBatch, slot, width, writeProgram } from './batch';
import { all, laneAt, none } from './lanes';
import {
  at,
  DETECTED_AT,
  FIRST_INPUT,
  firstGate,
  firstNext,
  firstOutput,
  firstPassive,
  firstState,
  PINS_END,
  PINS_START,
  POTENTIAL,
  program,
  rails,
  rowPins,
  rows,
  rowsEnd,
  slotCount,
  slow,
  strobesOf,
  UPSET_CYCLE,
  UPSET_REGISTER,
  upsets,
  WRONG_COUNT,
  WRONG_START,
} from './layout';
import { runProgram } from './program';
import { armPins, listWrongSources } from './transition';
import { strikeTime } from './upset';
import { commit, reserve } from './wrong-registers';

export const BATCH_FAULTS: i32 = 512;

let programEnd: usize = 0;

function loadStates(count: i32, window: usize): void {
  fill(slot(slotCount), none());
  for (let node = firstState; node < firstGate; node++) fill(slot(node), all(laneAt(window + at(node), 0)));
  for (let lane = 0; lane < count; lane++) {
    const fault = faultIn(lane);
    flip(slot(slotCount), lane);
    for (let index = 0; index < load<i32>(fault, WRONG_COUNT); index++) {
      const node = firstState + load<i32>(load<u32>(fault, WRONG_START) + 4 * index);
      if (node < firstGate) flip(slot(node), lane);
    }
  }
}

/** The undetected lanes of one word in which an output differs under the first (0) or second (16) of its strobes. */
function outputDifferences(window: usize, time: i32, word: usize, strobe: usize): v128 {
  let lanes = none();
  for (let output = 0; output < firstNext - firstOutput; output++) {
    const sound = all(laneAt(window + at(firstOutput + output), time));
    const strobed = all(laneAt(strobesOf(window) + 2 * at(output) + strobe, time));
    lanes = v128.or(lanes, v128.and(v128.xor(v128.load(slot(firstGate + output) + word), sound), strobed));
  }
  return v128.and(lanes, v128.load(slot(slotCount) + word));
}

// @inline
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
        flip(slot(slotCount), first + <i32>ctz(bits));
      }
    }
  }
  return count;
}

/** Counts each undetected fault's wrong registers, and lists them too where `listing`. */
function gatherWrongRegisters(window: usize, time: i32, listing: bool): void {
  const alive = slot(slotCount);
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
    const fault = faultIn(lane);
    const wrong = load<i32>(fault, WRONG_COUNT);
    const list = reserve(wrong + ((load<i32>(fault, PINS_END) - load<i32>(fault, PINS_START)) >>> 2));
    const sources = slow ? listWrongSources(fault, window, time, list, true) : 0;
    commit(sources + wrong);
    store<u32>(fault, list, WRONG_START);
    store<i32>(fault, sources, WRONG_COUNT);
  }
  gatherWrongRegisters(window, time, true);
}

function begin(count: i32, window: usize): void {
  for (let lane = 0; slow && lane < count; lane++) armPins(faultIn(lane), window);
  openBatch(count);
  loadStates(count, window);
  programEnd = writeProgram(rows, rowsEnd, rowPins, program);
}

function strike(count: i32, window: usize, time: i32, cycle: i32): void {
  for (let lane = 0; lane < count; lane++) {
    const fault = faultIn(lane);
    if (load<i32>(fault, UPSET_CYCLE) != cycle + time || strikeTime(fault, window, time + 1, cycle) < 0) continue;
    for (let rail = 0; rail < rails; rail++) flip(slot(firstState + load<i32>(fault, UPSET_REGISTER) + rail), lane);
  }
}

/** Runs one cycle, and returns how many faults it detects. */
function step(count: i32, window: usize, time: i32, cycle: i32): i32 {
  if (upsets) strike(count, window, time, cycle);
  for (let node = FIRST_INPUT; node < firstState; node++) fill(slot(node), all(laneAt(window + at(node), time)));
  runProgram(program, programEnd, <i32>(width >> 4));
  clockBatch();
  return observe(window, time, cycle + time);
}

/** Runs the first `count` faults of `batch` through a window that starts at `cycle`. */
export function runDense(count: i32, window: usize, length: i32, cycle: i32): void {
  begin(count, window);
  let left = count;
  for (let time = 0; time < length && left > 0; time++) left -= step(count, window, time, cycle);
  closeBatch(count);
  if (left > 0) keepWrongRegisters(count, window, length - 1);
}

/** As `runDense` for the batch's first fault alone. Returns the most registers that it has wrong in any cycle. */
export function runForPeak(window: usize, length: i32, cycle: i32): i32 {
  begin(1, window);
  let peak = 0;
  let time = 0;
  for (; time < length && step(1, window, time, cycle) == 0; time++) {
    store<i32>(faultIn(0), 0, WRONG_COUNT);
    gatherWrongRegisters(window, time, false);
    peak = max(peak, load<i32>(faultIn(0), WRONG_COUNT));
  }
  closeBatch(1);
  if (time == length) keepWrongRegisters(1, window, length - 1);
  return peak;
}
