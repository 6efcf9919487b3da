import type { PowerUp } from '../circuit/circuit.js';
import type { EngineFault } from '../faults/fault.js';

export { type EngineFault, engineFault } from '../faults/fault.js';

export const areSlow = (faults: readonly EngineFault[]): boolean => faults[0]?.slow === true;

export interface EngineOptions {
  readonly init: PowerUp;
  /** Threads, the caller's included. Results do not depend on it. */
  readonly jobs: number;
}

export const NOT_DETECTED = -1;

/** Bits of `Verdicts.flags`. */
export enum Flag {
  /** The site's statement ran in the fault-free machine. */
  Executed = 1,
  /** While it ran, the site's fault-free value was not the stuck one; for a transition fault, it had just left it. */
  Excited = 2,
  /** An output was unknown where the fault-free one was known. Final only for faults that stay undetected. */
  Potential = 4,
  /** An upset has come and gone: it is undetected, and no register is wrong. */
  Masked = 8,
}

/** Indexed like the fault list that the engine was given. */
export interface Verdicts {
  /** Cycles simulated since power-up. */
  readonly cycles: number;
  /** The first cycle, counted from power-up, in which an output differs; or `NOT_DETECTED`. */
  readonly detectedAt: Int32Array;
  /** What happened since power-up or the last `restore`. */
  readonly flags: Uint8Array;
}

/** Everything needed to go on from a cycle. Plain data: any simulator of the same circuit and faults can restore it. */
export interface Snapshot {
  readonly cycle: number;
  /** The fault-free registers. */
  readonly state: Uint8Array;
  /** The faults that are still simulated, as ascending indices into the fault list. */
  readonly survivors: Int32Array;
  /** `differences[offsets[i]]` up to `differences[offsets[i + 1]]` are the registers that survivor `i` has wrong. */
  readonly offsets: Int32Array;
  readonly differences: Int32Array;
  /**
   * For transition faults, after cycle 0: by site node, its fault-free input in the last cycle. Where a survivor had
   * the other value there, its differences have that node's number plus the length of `state`.
   */
  readonly previous?: Uint8Array;
}

export interface Progress {
  readonly cycles: number;
  readonly detected: number;
}
