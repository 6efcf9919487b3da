// AssemblyScript. An upset has no pins: in one cycle, its register starts inverted.
import { laneAt } from './lanes';
import { at, firstState, rails, UPSET_CYCLE, UPSET_REGISTER } from './layout';

/** The lane in which an upset acts, in a window that starts at `cycle`; or -1. An unknown bit stays as it is. */
// @inline
export function strikeTime(fault: usize, window: usize, length: i32, cycle: i32): i32 {
  const time = load<i32>(fault, UPSET_CYCLE) - cycle;
  if (<u32>time >= <u32>length) return -1;
  const state = window + at(firstState + load<i32>(fault, UPSET_REGISTER));
  return rails == 2 && laneAt(state, time) != laneAt(state + 16, time) ? -1 : time;
}
