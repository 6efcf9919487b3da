import type { Snapshot } from '../engine/types.js';

/** The part of a snapshot that concerns `faults`, which are ascending. */
export function narrowed(snapshot: Snapshot, faults: Int32Array): Snapshot {
  const survivors: number[] = [];
  const offsets = [0];
  const differences: number[] = [];
  for (let index = 0, wanted = 0; index < snapshot.survivors.length && wanted < faults.length;) {
    const fault = snapshot.survivors[index];
    if (faults[wanted] < fault) wanted++;
    else if (faults[wanted] > fault) index++;
    else {
      for (let at = snapshot.offsets[index]; at < snapshot.offsets[index + 1]; at++)
        differences.push(snapshot.differences[at]);
      survivors.push(fault);
      offsets.push(differences.length);
      index++;
    }
  }
  return {
    ...snapshot,
    survivors: Int32Array.from(survivors),
    offsets: Int32Array.from(offsets),
    differences: Int32Array.from(differences),
  };
}

/** The snapshot with `faults` too, which are ascending. Those that it lacks start with no register wrong. */
export function widened(snapshot: Snapshot, faults: Int32Array): Snapshot {
  const added = difference(faults, snapshot.survivors);
  if (added.length === 0) return snapshot;
  const survivors = Int32Array.from([...snapshot.survivors, ...added]).sort();
  const offsets = new Int32Array(survivors.length + 1);
  for (let index = 0, old = 0; index < survivors.length; index++) {
    if (survivors[index] === snapshot.survivors[old]) old++;
    offsets[index + 1] = snapshot.offsets[old];
  }
  return { ...snapshot, survivors, offsets };
}

/** Both are ascending. */
export function difference(all: Int32Array, removed: Int32Array): Int32Array {
  const result = new Int32Array(all.length);
  let count = 0;
  for (let index = 0, other = 0; index < all.length; index++) {
    while (other < removed.length && removed[other] < all[index]) other++;
    if (removed[other] !== all[index]) result[count++] = all[index];
  }
  return result.slice(0, count);
}
