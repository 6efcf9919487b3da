/** Intervals are given at this confidence, in percent, which takes this many standard deviations. */
export const CONFIDENCE = 95;
export const DEVIATIONS = 1.96;

export const sum = (values: readonly number[]): number => values.reduce((total, value) => total + value, 0);

/** What a sample showed of one stratum. */
export interface Tally {
  /** The stratum's share of the whole. */
  readonly weight: number;
  /** The number of faults simulated; or, where they weigh unequally, the number of equal ones that is as precise. */
  readonly sampled: number;
  /** From 0 to 1. */
  readonly coverage: number;
  /** The share of the stratum that was not simulated, which scales the variance. */
  readonly unseen: number;
}

/** Thaker's stratified estimate and its standard deviation, both from 0 to 1, and Satterthwaite's degrees of freedom. */
export function stratifiedMean(tallies: readonly Tally[]): { mean: number; deviation: number; freedom: number } {
  const parts = tallies.map((tally) => tally.weight ** 2 * tally.unseen * variance(tally));
  const doubt = sum(parts.map((part, index) => part ** 2 / Math.max(1, tallies[index].sampled - 1)));
  return {
    mean: sum(tallies.map(({ weight, coverage }) => weight * coverage)),
    deviation: Math.sqrt(sum(parts)),
    freedom: doubt > 0 ? sum(parts) ** 2 / doubt : Infinity,
  };
}

/** Student's t at `CONFIDENCE`, by Fisher's series. It is within 1% from 3 degrees of freedom up. */
export const studentT = (freedom: number): number =>
  DEVIATIONS + 2.3723 / freedom + 2.8225 / freedom ** 2 + 2.5558 / freedom ** 3 + 1.5895 / freedom ** 4;

function variance({ sampled, coverage }: Tally): number {
  if (sampled < 1.5) return 1 / 4;
  // A sample that is all of one kind does not show that the stratum is: count half a fault of the other kind.
  const share = coverage === 0 || coverage === 1 ? 0.5 / (sampled + 1) : coverage;
  return (share * (1 - share)) / (sampled - 1);
}

/** The half-width of one module's coverage where `sampled` faults stand for `population`. All from 0 to 1. */
export function moduleHalfWidth(coverage: number, sampled: number, population: number, deviations: number): number {
  const spread = deviations ** 2 * (1 - sampled / population);
  if (spread <= 0) return 0;
  return (spread / (2 * sampled)) * Math.sqrt(1 + (4 * sampled * coverage * (1 - coverage)) / spread);
}

/** Pearson's coefficient; null where either side does not vary. */
export function correlation(pairs: readonly (readonly [number, number])[]): number | null {
  const [meanX, meanY] = [0, 1].map((side) => sum(pairs.map((pair) => pair[side])) / pairs.length);
  const spread = sum(pairs.map(([x]) => (x - meanX) ** 2)) * sum(pairs.map(([, y]) => (y - meanY) ** 2));
  return spread > 1e-18 ? sum(pairs.map(([x, y]) => (x - meanX) * (y - meanY))) / Math.sqrt(spread) : null;
}
