// AssemblyScript. The fault-free machine over one window, with lanes as cycles.
import { correction } from './hold';
import { all, delayed, evaluate, laneAt, lanesBelow } from './lanes';
import { at, beforeOf, firstGate, firstNext, firstOutput, firstState, gates, nodeCount, slow, trail } from './layout';
import { runProgram } from './program';

/** Moves each register towards its delayed input, and tells whether any had to move. */
function relax(window: usize, length: i32, state: usize): bool {
  const valid = lanesBelow(length);
  let moved = false;
  for (let register = 0; register < firstGate - firstState; register++) {
    const address = window + at(firstState + register);
    const next = evaluate(gates + 2 * at(firstNext + register), window);
    const residual = v128.and(v128.xor(delayed(next, load<u8>(state + register)), v128.load(address)), valid);
    if (!v128.any_true(residual)) continue;
    const change = correction(register, residual, gates, window, trail);
    v128.store(address, v128.xor(v128.load(address), change));
    moved = true;
  }
  return moved;
}

/**
 * Fills a window whose inputs are set, and moves `state` to its end. Every sweep settles at least one more cycle, so
 * this is never slower than a cycle at a time, and it leaves the values in the form that the faults need.
 * The program from `start` to `end` evaluates the gates on this window.
 */
export function runFaultFree(window: usize, length: i32, state: usize, start: usize, end: usize): void {
  const registers = firstGate - firstState;
  v128.store(window, all(1), 16);
  for (let register = 0; register < registers; register++) {
    v128.store(window + at(firstState + register), all(load<u8>(state + register)));
  }
  do runProgram(start, end, 1);
  while (relax(window, length, state));
  for (let node = firstOutput; node < nodeCount; node++) {
    v128.store(window + at(node), evaluate(gates + 2 * at(node), window));
  }
  for (let register = 0; register < registers; register++) {
    store<u8>(state + register, laneAt(window + at(firstNext + register), length - 1));
  }
}

/**
 * Notes which values each site takes while it executes: bit 0 of its label's byte in `seen` for a 0, bit 1 for a 1,
 * and bit 2 for any. For transition faults, a value counts only in the cycle in which the site changes to it.
 * A site is its value's and its guard's offsets, with inversion in the low bit, and its label. Returns how many sites
 * still have something to show, which it moves to the front.
 */
export function watchSites(window: usize, length: i32, sites: usize, count: i32, seen: usize): i32 {
  const valid = lanesBelow(length);
  let kept = 0;
  for (let index = 0; index < count; index++) {
    const site = v128.load(sites + at(index));
    const value = literal(window, i32x4.extract_lane(site, 0));
    const executed = v128.and(literal(window, i32x4.extract_lane(site, 1)), valid);
    const address = seen + i32x4.extract_lane(site, 2);
    const counted = slow
      ? v128.and(executed, v128.xor(value, literal(beforeOf(window), i32x4.extract_lane(site, 0))))
      : executed;
    const zero = <i32>v128.any_true(v128.andnot(counted, value));
    const one = <i32>v128.any_true(v128.and(counted, value));
    const both = load<u8>(address) | zero | (one << 1) | ((<i32>v128.any_true(executed)) << 2);
    store<u8>(address, both);
    v128.store(sites + at(kept), site);
    kept += <i32>(both != 7);
  }
  return kept;
}

// @inline
function literal(window: usize, offset: i32): v128 {
  return v128.xor(v128.load(window + (offset & ~1)), all(offset & 1));
}
