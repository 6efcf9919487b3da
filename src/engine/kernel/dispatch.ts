// AssemblyScript. Takes faults from the common queue and picks a method for each.
import { BATCH_FAULTS, runDense, runForPeak } from './dense';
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
  values,
  WRONG_COUNT,
} from './layout';
import { canMatter } from './observability';
import { events, runTimeParallel } from './time-parallel';
import { beginLists } from './wrong-registers';

const CHUNK: i32 = 128;
export let costs: usize = 0;
function charge(fault: usize, n: i32): void { if (costs) { const a = costs + ((fault - faults) >> 3); store<i32>(a, load<i32>(a) + n); } }
export let tuneA: i32 = 12;
export let tuneB: i32 = 4;
export let sFiltered: f64 = 0;
export let sTp: f64 = 0;
export let sTpEvents: f64 = 0;
export let sGiveUp: f64 = 0;
export let sGiveUpEvents: f64 = 0;
export let sDense: f64 = 0;

/** Tries the cheap methods. A fault that defeats them goes without for twice as many windows each time. */
@inline
function settles(fault: usize, window: usize, length: i32, cycle: i32, budget: i32): bool {
  if (load<i32>(fault, WRONG_COUNT) == 0 && !canMatter(fault, window)) { sFiltered++; return true; }
  const wait = load<u8>(fault, DENSE_WINDOWS);
  if (wait > 0) {
    store<u8>(fault, wait - 1, DENSE_WINDOWS);
    return false;
  }
  const giveUps = load<u8>(fault, GIVE_UPS);
  if (runTimeParallel(fault, window, length, cycle, budget)) {
    sTp++; charge(fault, events + 5); sTpEvents += events;
    store<u8>(fault, giveUps >> 1, GIVE_UPS);
    return true;
  }
  sGiveUp++; sGiveUpEvents += events;
  store<u8>(fault, (1 << giveUps) - 1, DENSE_WINDOWS);
  store<u8>(fault, min<i32>(giveUps + 1, tuneB), GIVE_UPS);
  return false;
}

/** Runs this thread's share of the first `count` queued faults through a window that starts at `cycle`. */
export function runFaults(count: i32, window: usize, length: i32, cycle: i32, windowNumber: i32): void {
  // As many events as the fault's share of a dense batch would cost.
  const budget = 16 + ((firstPassive - firstGate) * length) / (128 * tuneA);
  beginLists(windowNumber);
  memory.copy(values, window, at(firstPassive));
  let waiting = 0;
  for (let start = atomic.add<i32>(control, CHUNK); start < count; start = atomic.add<i32>(control, CHUNK)) {
    for (let index = start; index < min(start + CHUNK, count); index++) {
      const fault = faults + FAULT_BYTES * load<u32>(queue + 4 * index);
      if (settles(fault, window, length, cycle, budget)) continue;
      sDense++; charge(fault, budget*2);
      store<u32>(batch + 4 * waiting++, fault);
      if (waiting < BATCH_FAULTS) continue;
      runDense(waiting, window, length, cycle);
      waiting = 0;
    }
  }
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
