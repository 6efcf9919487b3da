import { WINDOW_CYCLES } from '../../engine/kernel.js';
import type { FaultSimulator } from '../../engine/simulator.js';
import type { Snapshot } from '../../engine/types.js';
import type { Recording } from '../recording.js';

/** The faults that leave the sound run, each as it was at the checkpoint before. The earliest come first. Plain data. */
export interface Departures {
  readonly faults: Int32Array;
  readonly checkpoints: Int32Array;
  /** As in a `Snapshot`. */
  readonly offsets: Int32Array;
  readonly differences: Int32Array;
  /** For transition faults: the core's site nodes that are armed. */
  readonly armed: readonly (readonly number[])[];
}

/** Replays the sound run on a simulator of the `effectiveCore`, from `start` on. */
export function findDepartures(
  simulator: FaultSimulator,
  start: Snapshot,
  recording: Recording,
  windows: number,
  onWindow: (done: number) => void,
): Departures {
  const faults: number[] = [];
  const checkpoints: number[] = [];
  const offsets = [0];
  const differences: number[] = [];
  const armed: number[][] = [];
  simulator.restore(start);
  for (let window = 0, before = start; window < windows; onWindow(++window)) {
    simulator.run(recording.slice(window * WINDOW_CYCLES, (window + 1) * WINDOW_CYCLES));
    const after = simulator.snapshot();
    for (let index = 0, kept = 0; index < before.survivors.length; index++) {
      if (after.survivors[kept] === before.survivors[index]) {
        kept++;
        continue;
      }
      faults.push(before.survivors[index]);
      checkpoints.push(window);
      for (let at = before.offsets[index]; at < before.offsets[index + 1]; at++)
        if (before.differences[at] < before.state.length) differences.push(before.differences[at]);
      if (before.previous) armed[faults.length - 1] = simulator.armedSites(before, index);
      offsets.push(differences.length);
    }
    before = after;
  }
  return {
    faults: Int32Array.from(faults),
    checkpoints: Int32Array.from(checkpoints),
    offsets: Int32Array.from(offsets),
    differences: Int32Array.from(differences),
    armed,
  };
}
