export interface Budget {
  readonly seconds?: number;
  /** Candidates to score. Unlike time, it gives the same program on every run. */
  readonly evaluations?: number;
  readonly maxCycles?: number;
  readonly maxBytes?: number;
  /** Instructions in the program's text, however often each runs. */
  readonly maxInstructions?: number;
  /** The coverage, in percent, at which to stop. */
  readonly target?: number;
}

export type Limits = Required<Budget>;

export interface Size {
  readonly cycles: number;
  readonly bytes: number;
  readonly instructions: number;
}

const SECONDS = 60;
const SECONDS_TO_TARGET = 600;
const MAX_CYCLES = 20_000;

/** `startCycles` is the length of a test that is being topped up. */
export function withDefaults(budget: Budget, startCycles: number): Limits {
  const seconds = budget.target === undefined ? SECONDS : SECONDS_TO_TARGET;
  return {
    seconds: budget.seconds ?? (budget.evaluations === undefined ? seconds : Infinity),
    evaluations: budget.evaluations ?? Infinity,
    maxCycles: budget.maxCycles ?? startCycles + MAX_CYCLES,
    maxBytes: budget.maxBytes ?? Infinity,
    maxInstructions: budget.maxInstructions ?? Infinity,
    target: budget.target ?? 100,
  };
}

/** A share of the effort, and of the room that is left beside `taken`. */
export function partOf(limits: Limits, taken: Size, share: number): Limits {
  const part = (limit: number, least = 0): number => least + Math.ceil(share * (limit - least));
  return {
    ...limits,
    seconds: share * limits.seconds,
    evaluations: part(limits.evaluations),
    maxCycles: part(limits.maxCycles, taken.cycles),
    maxBytes: part(limits.maxBytes, taken.bytes),
    maxInstructions: part(limits.maxInstructions, taken.instructions),
  };
}

/** The share of each limit that a program, or a part of one, takes. */
export const shares = ({ cycles, bytes, instructions }: Size, limits: Limits): number[] => [
  cycles / limits.maxCycles,
  bytes / limits.maxBytes,
  instructions / limits.maxInstructions,
];

export const minus = (after: Size, before: Size): Size => ({
  cycles: after.cycles - before.cycles,
  bytes: after.bytes - before.bytes,
  instructions: after.instructions - before.instructions,
});
