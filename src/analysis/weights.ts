import type { FaultedDesign } from '../faults/fault.js';
import { InputError } from '../source/diagnostic.js';
import { didYouMean } from '../source/suggest.js';

/** How much of the gate-level fault list each instance holds on its own. */
export interface Weights {
  readonly source: 'lowering' | 'netlist' | 'areas';
  /** By instance path. They are numbers of faults, unless they are areas. */
  readonly amounts: ReadonlyMap<string, number>;
}

/** Counts the faults of a structural or gate-level design. */
export function weightsOfFaults({ model, instances, faults }: FaultedDesign): Weights {
  const counts = new Int32Array(instances.length);
  for (const { instance } of faults) counts[instance]++;
  const amounts = new Map(instances.map(({ path }, index) => [path, counts[index]]));
  return { source: model === 'gate' ? 'netlist' : 'lowering', amounts };
}

/** An area also covers the instances below it that have none, and is shared among them by their structural faults. */
export function weightsOfAreas(areas: Readonly<Record<string, number>>, structural: FaultedDesign): Weights {
  const { instances } = structural;
  const paths = instances.map(({ path }) => path);
  const unknown = Object.keys(areas).find((path) => !paths.includes(path));
  if (unknown !== undefined) {
    const hint = didYouMean(unknown, paths) ?? `Instance paths start with '${paths[0]}'.`;
    throw new InputError(`'areas' names '${unknown}', which is not an instance`, undefined, hint);
  }

  const counts = weightsOfFaults(structural).amounts;
  const ownerOf = (index: number): string => {
    let owner = index;
    while (owner >= 0 && !Object.hasOwn(areas, paths[owner])) owner = instances[owner].parent;
    if (owner >= 0) return paths[owner];
    const hint = 'Give it one, or give one to an instance above it.';
    throw new InputError(`'areas' gives no area for '${paths[index]}', which holds logic`, undefined, hint);
  };
  const owned = paths.flatMap((path, index) => (counts.get(path) ? [{ path, owner: ownerOf(index) }] : []));
  const totals = new Map<string, number>();
  for (const { path, owner } of owned) totals.set(owner, (totals.get(owner) ?? 0) + counts.get(path)!);
  const amounts = new Map(
    owned.map(({ path, owner }) => [path, (areas[owner] * counts.get(path)!) / totals.get(owner)!]),
  );
  return { source: 'areas', amounts };
}

/** Each fault's share of the whole: its instance's weight, split evenly. The shares add up to 1. */
export function faultShares(design: FaultedDesign, { amounts }: Weights): Float64Array {
  const counts = weightsOfFaults(design).amounts;
  const perFault = design.instances.map(({ path }) => (amounts.get(path) ?? 0) / counts.get(path)!);
  const shares = Float64Array.from(design.faults, ({ instance }) => perFault[instance]);
  const total = shares.reduce((all, share) => all + share, 0);
  if (total > 0) return shares.map((share) => share / total);
  const hint = 'Check the top module, and any --include, --exclude or areas.';
  throw new InputError('there is nothing to estimate: no instance has both faults and gates', undefined, hint);
}
