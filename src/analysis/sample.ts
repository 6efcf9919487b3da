import type { FaultedDesign } from '../faults/fault.js';
import { seeded } from '../source/seeded.js';
import { sum } from './statistics.js';

export type Seed = string | number;

/** A stratum that would get fewer faults than this joins the others like it, so that each has a variance. */
const SMALLEST_SAMPLE = 4;

export interface Stratum {
  readonly name: string;
  /** Its share of the whole. */
  readonly weight: number;
  /** Indices into the design's faults. Once shuffled, every prefix is a random sample. */
  readonly faults: readonly number[];
}

/** A stratum for each instance and kind of logic. `weights` gives each fault's share of the whole. */
export function stratify({ faults, instances }: FaultedDesign, weights: ArrayLike<number>): Stratum[] {
  const groups = instances.map(() => new Map<string | undefined, number[]>());
  faults.forEach(({ instance, kind }, index) => {
    if (weights[index] === 0) return;
    if (!groups[instance].get(kind)?.push(index)) groups[instance].set(kind, [index]);
  });
  return groups.flatMap((kinds, instance) =>
    [...kinds].map(([kind, members]) => ({
      name: kinds.size > 1 ? `${instances[instance].path} (${kind})` : instances[instance].path,
      weight: sum(members.map((index) => weights[index])),
      faults: members,
    })),
  );
}

/** Readies strata for samples of at least `size` faults. */
export function shuffleStrata(strata: readonly Stratum[], size: number, seed: Seed): Stratum[] {
  const small = strata.filter(({ weight }) => weight * size < SMALLEST_SAMPLE);
  const pool = {
    name: small.length === 1 ? small[0].name : `${small.length} small strata`,
    weight: sum(small.map(({ weight }) => weight)),
    faults: small.flatMap(({ faults }) => faults),
  };
  const random = seeded(seed);
  return [...strata.filter(({ weight }) => weight * size >= SMALLEST_SAMPLE), ...(small.length > 0 ? [pool] : [])].map(
    (stratum) => ({ ...stratum, faults: shuffled(stratum.faults, random) }),
  );
}

function shuffled(items: readonly number[], random: () => number): number[] {
  const result = [...items];
  for (let last = result.length - 1; last > 0; last--) {
    const other = Math.floor(random() * (last + 1));
    [result[last], result[other]] = [result[other], result[last]];
  }
  return result;
}

/** How many faults each stratum gives to a sample of `size`: by weight, and never fewer than to a smaller sample. */
export function allocate(strata: readonly Stratum[], size: number): number[] {
  // Each fault bids for its place, as in Sainte-Laguë's method, but every stratum gets a first one.
  const bid = (weight: number, rank: number): number => (rank === 0 ? Infinity : weight / (rank + 0.5));
  const bids = strata.flatMap(({ weight, faults }, stratum) =>
    faults.slice(0, size).map((_, rank) => ({ stratum, value: bid(weight, rank) })),
  );
  bids.sort((first, second) => second.value - first.value || first.stratum - second.stratum);
  const counts = strata.map(() => 0);
  for (const { stratum } of bids.slice(0, size)) counts[stratum]++;
  return counts;
}

/** A stratified random sample of `size` faults, or all where there are no more: ascending indices into the faults. */
export function sampleFaults(design: FaultedDesign, size: number, seed: Seed): Int32Array {
  const { length } = design.faults;
  const strata = shuffleStrata(stratify(design, new Float64Array(length).fill(1 / length)), size, seed);
  return Int32Array.from(allocate(strata, size).flatMap((count, index) => strata[index].faults.slice(0, count))).sort();
}
