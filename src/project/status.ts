/** What became of a fault. Of several results for one fault, `merge` keeps the first in this order. */
export enum Status {
  Detected,
  Potential,
  NotObserved,
  NotExcited,
  NotExecuted,
  Untestable,
  /** An upset that is not detected is one of these, or potential. */
  Latent,
  Masked,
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
  'latent',
  'masked',
  'not-simulated',
] as const;
