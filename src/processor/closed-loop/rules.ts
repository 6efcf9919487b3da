import type { Range } from '../board.js';
import type { BusPlan } from '../bus.js';
import type { Halt, Patience } from '../ending.js';

/** How a faulty run ends. All but the first detect the fault. */
export enum Outcome {
  Masked,
  Wrong,
  Hang,
  Trap,
}

/** Indexed by `Outcome`, as results spell them. */
export const OUTCOME_NAMES = ['masked', 'wrong', 'hang', 'trap'] as const;

/** What decides a run's outcome. Addresses are those on the bus. Plain data. */
export interface Rules {
  /** The jump to itself at which the sound run ends, unless it ends by the board's halt signal or address. */
  readonly halt: Halt | undefined;
  readonly patience: Patience;
  /** The cycles from power-up within which a run must end. */
  readonly timeout: number;
  readonly trapVector?: number;
  /** Code that only a failing run jumps to, which makes it `Wrong` at once. */
  readonly failAt?: number;
  /** The memory that is compared at the end. By default all of it. */
  readonly watched?: readonly Range[];
}

/** Whether a fetch comes to `target` by a jump. Code may also lie across a vector, and be run through. */
export function jumpsTo(target: number | undefined, address: number, lastFetch: number, plan: BusPlan): boolean {
  if (target === undefined || target < address) return false;
  if (target >= address + (plan.addressing === 'unaligned' ? 1 : plan.width)) return false;
  return lastFetch >= 0 && (lastFetch > address || lastFetch < address - plan.width);
}
