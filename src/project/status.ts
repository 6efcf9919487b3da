/** What became of a fault. */
export enum Status {
  Detected,
  Potential,
  NotObserved,
  NotExcited,
  NotExecuted,
  Untestable,
  NotSimulated,
}

/** Indexed by `Status`, as faults.csv spells them. */
export const STATUS_NAMES = [
  'detected',
  'potential',
  'not-observed',
  'not-excited',
  'not-executed',
  'untestable',
  'not-simulated',
] as const;
