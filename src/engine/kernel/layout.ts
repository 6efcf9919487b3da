// AssemblyScript. Where things are in memory. ../layout.ts places each table.
/* eslint-disable prefer-const -- the host sets these before any call */

export let firstState: i32 = 0;
export let firstGate: i32 = 0;
export let firstOutput: i32 = 0;
export let firstNext: i32 = 0;
export let firstPassive: i32 = 0;
export let nodeCount: i32 = 0;
export let rails: i32 = 1;
export let outputPosition: i32 = 0;
export let nextPosition: i32 = 0;
export let positionCount: i32 = 0;
export let slotCount: i32 = 0;
/** Whether the faults are transition faults, or upsets. Otherwise they are stuck-at. */
export let slow: bool = false;
export let upsets: bool = false;
/** From a transition fault's pin to the word that tells whether it is armed. */
export let armedOffset: u32 = 0;

export let gates: usize = 0;
export let holds: usize = 0;
export let alone: usize = 0;
export let rows: usize = 0;
export let rowsEnd: usize = 0;
export let rowPins: usize = 0;
export let faults: usize = 0;
export let queue: usize = 0;
export let control: usize = 0;

// Each thread has its own of these.
export let ownGates: usize = 0;
export let values: usize = 0;
export let pending: usize = 0;
export let summary: usize = 0;
export let trail: usize = 0;
export let touched: usize = 0;
export let marks: usize = 0;
export let batch: usize = 0;
export let pinMasks: usize = 0;
export let program: usize = 0;
export let slots: usize = 0;

export const FIRST_INPUT: i32 = 2;

// A gate. Its operands are offsets into an array of values, 16 bytes a node.
export const GATE_BYTES: usize = 32;
export const SELECT: usize = 0;
export const HIGH: usize = 4;
export const LOW: usize = 8;
export const INVERT: usize = 12;
export const NEAR: usize = 16;
export const FAR_START: usize = 24;
export const FAR_END: usize = 28;

// A fault.
export const FAULT_BYTES: usize = 32;
export const PINS_START: usize = 0;
export const PINS_END: usize = 4;
export const PROBES_START: usize = 8;
export const PROBES_END: usize = 12;
export const WRONG_START: usize = 16;
export const WRONG_COUNT: usize = 20;
export const DETECTED_AT: usize = 24;
export const POTENTIAL: usize = 28;
export const DENSE_WINDOWS: usize = 29;
export const GIVE_UPS: usize = 30;
// An upset has these in place of probes.
export const UPSET_REGISTER: usize = 8;
export const UPSET_CYCLE: usize = 12;

/** A window is four arrays: the fault-free values, two kinds of observability, and two masks for each output. */
// @inline
export function caredOf(window: usize): usize {
  return window + at(nodeCount);
}

// @inline
export function criticalOf(window: usize): usize {
  return window + 2 * at(nodeCount);
}

// @inline
export function strobesOf(window: usize): usize {
  return window + 3 * at(nodeCount);
}

/** For transition faults a fifth array follows: the fault-free values of a cycle earlier. */
// @inline
export function beforeOf(window: usize): usize {
  return strobesOf(window) + 2 * at(firstNext - firstOutput);
}

// @inline
export function at(node: i32): usize {
  return (<usize>node) << 4;
}
