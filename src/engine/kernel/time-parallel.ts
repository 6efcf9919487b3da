// AssemblyScript. One fault over a whole window, with lanes as cycles. Only gates whose inputs change are evaluated,
// and passes repeat until every register equals its delayed input.
import { clearQueue, schedule, scheduleFar, take, takeGroup } from './event-queue';
import { correction } from './hold';
import { delayed, evaluate, firstLane, LANES, lanesBelow, none, onlyLane } from './lanes';
import {
  at,
  DETECTED_AT,
  firstGate,
  firstNext,
  firstOutput,
  firstState,
  gates,
  marks,
  NEAR,
  nextPosition,
  outputPosition,
  ownGates,
  pending,
  PINS_END,
  PINS_START,
  positionCount,
  POTENTIAL,
  rails,
  slow,
  strobesOf,
  summary,
  touched,
  trail,
  UPSET_REGISTER,
  upsets,
  values,
  WRONG_COUNT,
  WRONG_START,
} from './layout';
import { followSource, followSources, lateOffset, listWrongSources, unmarkSources } from './transition';
import { strikeTime } from './upset';
import { commit, reserve } from './wrong-registers';

const TOUCHED: u8 = 1;
const STARTS_WRONG: u8 = 2;

/** The end of the list of nodes whose values have to be put back. */
let trailEnd: usize = 0;
/** The ends of the lists of outputs and of registers that were evaluated. They share `touched`. */
let outputsEnd: usize = 0;
let registersEnd: usize = 0;
/** An upset's lane in this window, or -1; and the first rail of its register. */
let strike: i32 = -1;
let struck: i32 = 0;
/** What the last run spent. */
export let events: i32 = 0;

// @inline
function remember(offset: usize): void {
  store<u32>(trailEnd, offset);
  trailEnd += 4;
}

/** Evaluates the pending gates in topological order, until `budget` events are spent. */
function sweepGates(budget: i32): void {
  const table = ownGates;
  const own = values;
  const queue = pending;
  const following = slow;
  let end = trailEnd;
  let spent = events;
  for (let group: usize = 0; group < <usize>(outputPosition >> 12); group++) {
    const above = summary + (group << 3);
    for (let words = load<u64>(above); words != 0 && spent < budget; words = load<u64>(above)) {
      store<u64>(above, words & (words - 1));
      const word = (group << 6) + <usize>ctz(words);
      let bits = load<u64>(queue + (word << 3));
      store<u64>(queue + (word << 3), 0);
      do {
        const node = (word << 10) + ((<usize>ctz(bits)) << 4);
        const gate = table + 2 * node;
        const value = evaluate(gate, own);
        bits &= bits - 1;
        spent++;
        if (!v128.any_true(v128.xor(value, v128.load(own + node)))) continue;
        v128.store(own + node, value);
        if (following) followSource(node);
        store<u32>(end, node);
        end += 4;
        bits |= load<u64>(gate, NEAR);
        scheduleFar(gate);
      } while (bits != 0);
    }
  }
  trailEnd = end;
  events = spent;
}

function collectOutputs(): void {
  for (let group = outputPosition >> 12; group < nextPosition >> 12; group++) {
    for (let words = takeGroup(group); words != 0; words &= words - 1) {
      const word = (group << 6) + <i32>ctz(words);
      for (let bits = take(word); bits != 0; bits &= bits - 1) {
        const output = (word << 6) + <i32>ctz(bits) - outputPosition;
        if (load<u8>(marks + firstOutput + output)) continue;
        store<u8>(marks + firstOutput + output, TOUCHED);
        store<i32>(outputsEnd, output);
        outputsEnd += 4;
      }
    }
  }
}

/** The cycles in which an output differs under the first (0) or second (16) of its strobes. */
// @inline
function outputDifferences(window: usize, strobe: usize): v128 {
  let lanes = none();
  for (let entry = touched; entry < outputsEnd; entry += 4) {
    const output = load<i32>(entry);
    const node = at(firstOutput + output);
    const difference = v128.xor(evaluate(ownGates + 2 * node, values), v128.load(window + node));
    lanes = v128.or(lanes, v128.and(difference, v128.load(strobesOf(window) + 2 * at(output) + strobe)));
    events++;
  }
  return lanes;
}

// @inline
function registersStart(): usize {
  return touched + 4 * <usize>(firstNext - firstOutput);
}

/** Moves each pending register towards its delayed input. Returns the first cycle that was not yet right. */
function relaxRegisters(window: usize, length: i32): i32 {
  const valid = lanesBelow(length);
  let unsettled = none();
  for (let group = nextPosition >> 12; group < positionCount >> 12; group++) {
    for (let words = takeGroup(group); words != 0; words &= words - 1) {
      const word = (group << 6) + <i32>ctz(words);
      for (let bits = take(word); bits != 0; bits &= bits - 1) {
        const register = (word << 6) + <i32>ctz(bits) - nextPosition;
        const mark = load<u8>(marks + firstNext + register);
        store<u8>(marks + firstNext + register, mark | TOUCHED);
        store<i32>(registersEnd, register);
        registersEnd += mark & TOUCHED ? 0 : 4;
        events += 2;

        const state = at(firstState + register);
        const first = (load<u8>(window + state) ^ (mark >> 1)) & 1;
        let wanted = delayed(evaluate(ownGates + 2 * at(firstNext + register), values), first);
        if (strike >= 0 && <u32>(register - struck) < <u32>rails) wanted = v128.xor(wanted, onlyLane(strike));
        const present = v128.load(values + state);
        const residual = v128.and(v128.xor(wanted, present), valid);
        if (!v128.any_true(residual)) continue;
        unsettled = v128.or(unsettled, residual);
        // A slow pin passes a held value on, so the hold loop is followed through the sound gates.
        const change = v128.and(correction(register, residual, slow ? gates : ownGates, values, trail), valid);
        v128.store(values + state, v128.xor(present, change));
        if (slow) followSource(state);
        remember(state);
        scheduleFar(ownGates + 2 * state);
        if (v128.any_true(v128.xor(change, residual))) schedule(nextPosition + register);
        events += 2;
      }
    }
  }
  return firstLane(unsettled);
}

/** A fault is its pins rewired to constants, or to late copies of their sources. */
function inject(fault: usize, window: usize): void {
  if (slow) followSources(fault, window);
  const end = load<u32>(fault, PINS_END);
  for (let entry = load<u32>(fault, PINS_START); entry < end; entry += 4) {
    const pin = load<i32>(entry);
    const node = pin >> 3;
    store<u32>(ownGates + 2 * at(node) + ((pin & 6) << 1), slow ? lateOffset(entry) : at(pin & 1));
    const output = node - firstOutput + outputPosition;
    schedule(node < firstOutput ? node : node < firstNext ? output : node - firstNext + nextPosition);
  }
  const wrong = <usize>load<u32>(fault, WRONG_START);
  for (let index = load<i32>(fault, WRONG_COUNT) - 1; index >= 0; index--) {
    const register = load<i32>(wrong + 4 * index);
    if (register >= firstGate - firstState) continue;
    store<u8>(marks + firstNext + register, STARTS_WRONG | TOUCHED);
    store<i32>(registersEnd, register);
    registersEnd += 4;
    schedule(nextPosition + register);
  }
  if (strike < 0) return;
  struck = load<i32>(fault, UPSET_REGISTER);
  for (let rail = 0; rail < rails; rail++) schedule(nextPosition + struck + rail);
}

function keepWrongRegisters(fault: usize, window: usize, length: i32): void {
  const last = onlyLane(length - 1);
  const pinBytes = load<u32>(fault, PINS_END) - load<u32>(fault, PINS_START);
  const list = reserve(<i32>((registersEnd - registersStart() + pinBytes) >> 2));
  let count = 0;
  for (let entry = registersStart(); entry < registersEnd; entry += 4) {
    const register = load<i32>(entry);
    const node = at(firstNext + register);
    const difference = v128.xor(evaluate(ownGates + 2 * node, values), v128.load(window + node));
    store<i32>(list + 4 * count, register);
    count += <i32>v128.any_true(v128.and(difference, last));
  }
  if (slow) count += listWrongSources(fault, window, length - 1, list + 4 * count, false);
  commit(count);
  store<u32>(fault, list, WRONG_START);
  store<i32>(fault, count, WRONG_COUNT);
}

function undo(fault: usize, window: usize, start: usize): void {
  const own = values;
  if (slow) unmarkSources(fault);
  for (let entry = start; entry < trailEnd; entry += 4) {
    const node = <usize>load<u32>(entry);
    v128.store(own + node, v128.load(window + node));
  }
  for (let entry = touched; entry < outputsEnd; entry += 4) store<u8>(marks + firstOutput + load<i32>(entry), 0);
  for (let entry = registersStart(); entry < registersEnd; entry += 4) {
    store<u8>(marks + firstNext + load<i32>(entry), 0);
  }
  const end = load<u32>(fault, PINS_END);
  for (let entry = load<u32>(fault, PINS_START); entry < end; entry += 4) {
    const gate = at(load<i32>(entry) >> 3) << 1;
    v128.store(ownGates + gate, v128.load(gates + gate));
  }
}

/** Returns false, leaving the fault as it was, where `budget` events do not settle it. */
export function runTimeParallel(fault: usize, window: usize, length: i32, cycle: i32, budget: i32): bool {
  // The trail's first kilobyte is the spare room of `correction`.
  const start = trail + 1024;
  trailEnd = start;
  outputsEnd = touched;
  registersEnd = registersStart();
  events = 0;
  if (upsets) strike = strikeTime(fault, window, length, cycle);
  inject(fault, window);

  let unsettled = 0;
  let detected = LANES;
  while (true) {
    sweepGates(budget);
    if (events >= budget) break;
    collectOutputs();
    // Read before the registers move: the cycles before the first that moves are final.
    detected = firstLane(outputDifferences(window, 0));
    unsettled = relaxRegisters(window, length);
    if (detected < unsettled || unsettled == LANES) break;
    detected = LANES;
  }

  if (detected < LANES) store<i32>(fault, cycle + detected, DETECTED_AT);
  else if (unsettled == LANES) {
    if (v128.any_true(outputDifferences(window, 16))) store<u8>(fault, 1, POTENTIAL);
    keepWrongRegisters(fault, window, length);
  }
  if (unsettled < LANES) clearQueue();
  undo(fault, window, start);
  return detected < LANES || unsettled == LANES;
}
