/** What became of a fault. */
export enum Status {
  Detected,
  Potential,
  NotObserved,
  NotExcited,
  NotExecuted,
  Untestable,
  NotSimulated,
  /** An upset that is not detected is one of these, or potential. */
  Latent,
  Masked,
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
  'latent',
  'masked',
] as const;
