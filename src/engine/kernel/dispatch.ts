// AssemblyScript. Takes faults from the common queue and picks a method for each.
import { BATCH_FAULTS, runDense, runForPeak } from './dense';
import { LANES } from './lanes';
import {
  at,
  batch,
  control,
  DENSE_WINDOWS,
  DETECTED_AT,
  FAULT_BYTES,
  faults,
  firstGate,
  firstPassive,
  GIVE_UPS,
  queue,
  upsets,
  values,
  WRONG_COUNT,
} from './layout';
import { canMatter } from './observability';
import { events, runTimeParallel } from './time-parallel';
import { strikeTime } from './upset';
import { beginLists } from './wrong-registers';

const CHUNK: i32 = 128;
/** An event costs about as much as this many gates of one dense word. */
const EVENT_COST: i32 = 12;
const MOST_GIVE_UPS: i32 = 6;

/** Tries the cheap methods. A fault that defeats them goes without for twice as many windows each time. */
// @inline
function settles(fault: usize, window: usize, length: i32, cycle: i32, budget: i32): bool {
  if (load<i32>(fault, WRONG_COUNT) == 0) {
    if (upsets ? strikeTime(fault, window, length, cycle) < 0 : !canMatter(fault, window)) return true;
  }
  const wait = load<u8>(fault, DENSE_WINDOWS);
  if (wait > 0) {
    store<u8>(fault, wait - 1, DENSE_WINDOWS);
    return false;
  }
  const giveUps = load<u8>(fault, GIVE_UPS);
  if (runTimeParallel(fault, window, length, cycle, budget)) {
    store<u8>(fault, giveUps >> 1, GIVE_UPS);
    return true;
  }
  store<u8>(fault, (1 << giveUps) - 1, DENSE_WINDOWS);
  store<u8>(fault, min<i32>(giveUps + 1, MOST_GIVE_UPS), GIVE_UPS);
  return false;
}

/**
 * A dense word costs the same however few faults it holds, so those of a half-empty last word may spend that cost on
 * events instead. Returns how many faults are still waiting.
 */
function settleStragglers(waiting: i32, window: usize, length: i32, cycle: i32, budget: i32): i32 {
  if (waiting % LANES > LANES / 2) return waiting;
  for (let left = budget * (LANES + LANES / 2); waiting % LANES > 0; left -= events, waiting--) {
    // The trail has room for eight events a node.
    const share = min(min(left, (3 * left) / (waiting % LANES)), firstPassive * 8);
    if (!runTimeParallel(load<u32>(batch + 4 * (waiting - 1)), window, length, cycle, share)) break;
  }
  return waiting;
}

/** Runs this thread's share of the first `count` queued faults through a window that starts at `cycle`. */
export function runFaults(count: i32, window: usize, length: i32, cycle: i32, windowNumber: i32): void {
  // As many events as the fault's share of a dense batch would cost.
  const budget = 16 + ((firstPassive - firstGate) * length) / (LANES * EVENT_COST);
  beginLists(windowNumber);
  memory.copy(values, window, at(firstPassive));
  let waiting = 0;
  for (let start = atomic.add<i32>(control, CHUNK); start < count; start = atomic.add<i32>(control, CHUNK)) {
    for (let index = start; index < min(start + CHUNK, count); index++) {
      const fault = faults + FAULT_BYTES * load<u32>(queue + 4 * index);
      if (settles(fault, window, length, cycle, budget)) continue;
      store<u32>(batch + 4 * waiting++, fault);
      if (waiting < BATCH_FAULTS) continue;
      runDense(waiting, window, length, cycle);
      waiting = 0;
    }
  }
  waiting = settleStragglers(waiting, window, length, cycle, budget);
  if (waiting > 0) runDense(waiting, window, length, cycle);
}

/** As `runFaults` for the first queued fault. Returns the most registers that it has wrong in any cycle. */
export function measurePeak(window: usize, length: i32, cycle: i32, windowNumber: i32): i32 {
  beginLists(windowNumber);
  store<u32>(batch, faults + FAULT_BYTES * load<u32>(queue));
  return runForPeak(window, length, cycle);
}

/** Takes the detected faults off the queue, and returns how many are left. */
export function dropDetected(count: i32): i32 {
  let kept = 0;
  for (let index = 0; index < count; index++) {
    const fault = load<u32>(queue + 4 * index);
    store<u32>(queue + 4 * kept, fault);
    kept += <i32>(load<i32>(faults + FAULT_BYTES * fault, DETECTED_AT) < 0);
  }
  return kept;
}
