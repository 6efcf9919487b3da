/** A class whose faults lie in several modules. */
export interface Tangle {
  readonly faults: readonly number[];
  /** The fragments whose results it has wrong. */
  readonly failing: readonly number[];
}

/** What a fault leaves in the slot of a fragment. Only equality matters. */
export type Results = (fault: number, slot: number) => string;

export type ModuleOf = (fault: number) => number;

export function groupBy<Key>(faults: readonly number[], keyOf: (fault: number) => Key): number[][] {
  const groups = new Map<Key, number[]>();
  for (const fault of faults) if (!groups.get(keyOf(fault))?.push(fault)) groups.set(keyOf(fault), [fault]);
  return [...groups.values()];
}

export const spansModules = (faults: readonly number[], moduleOf: ModuleOf): boolean =>
  faults.some((fault) => moduleOf(fault) !== moduleOf(faults[0]));

/**
 * A fault counts 2 once it is diagnosable. Until then it counts the share of its class that lies in its own module, so
 * that a split which only sorts a class better is worth something too.
 */
function worth(faults: readonly number[], moduleOf: ModuleOf): number {
  const modules = groupBy(faults, moduleOf);
  if (modules.length === 1) return 2 * faults.length;
  return modules.reduce((sum, { length }) => sum + length ** 2, 0) / faults.length;
}

/** Less than this is rounding, or not worth a fragment. */
const LEAST_GAIN = 0.5;

export interface Split {
  readonly slot: number;
  /** The classes that it splits, as they were before. */
  readonly tangles: readonly Tangle[];
}

/** Takes the slots that split most for their cost, one after another. `left` is what still spans modules then. */
export function chooseSplits(
  tangles: readonly Tangle[],
  costs: ReadonlyMap<number, number>,
  results: Results,
  moduleOf: ModuleOf,
): { splits: Split[]; left: Tangle[] } {
  const partsOf = ({ faults }: Tangle, slot: number): number[][] => groupBy(faults, (fault) => results(fault, slot));
  const gainsOf = (tangle: Tangle): Map<number, number> => {
    const before = worth(tangle.faults, moduleOf);
    const after = (slot: number): number => partsOf(tangle, slot).reduce((sum, part) => sum + worth(part, moduleOf), 0);
    return new Map([...costs.keys()].map((slot) => [slot, after(slot) - before]));
  };
  const open = new Map(tangles.map((tangle) => [tangle, gainsOf(tangle)]));
  const splits: Split[] = [];
  for (;;) {
    const [best] = [...costs]
      .map(([slot, cost]) => ({
        slot,
        cost,
        gain: [...open.values()].reduce((sum, gains) => sum + gains.get(slot)!, 0),
      }))
      .filter(({ gain }) => gain >= LEAST_GAIN)
      .sort((a, b) => b.gain / b.cost - a.gain / a.cost);
    if (!best) return { splits, left: [...open.keys()] };
    const split = [...open.keys()].filter((tangle) => partsOf(tangle, best.slot).length > 1);
    for (const tangle of split) {
      open.delete(tangle);
      for (const faults of partsOf(tangle, best.slot).filter((part) => spansModules(part, moduleOf))) {
        const part = { ...tangle, faults };
        open.set(part, gainsOf(part));
      }
    }
    splits.push({ slot: best.slot, tangles: split });
  }
}
