import type { Circuit } from '../circuit/circuit.js';
import { WINDOW_CYCLES } from '../engine/kernel.js';
import { FaultSimulator } from '../engine/simulator.js';
import { type EngineOptions, NOT_DETECTED, type Progress, type Snapshot, type Verdicts } from '../engine/types.js';
import type { Fault } from '../faults/fault.js';
import type { Stimulus } from '../stimulus/stimulus.js';

/** A simulation in the middle of its stimulus. */
export interface Pause {
  readonly snapshot: Snapshot;
  readonly verdicts: Verdicts;
}

export interface Pausing {
  /** Of the same faults and stimulus. */
  readonly from?: Pause;
  /** Asked after each window. */
  due(): boolean;
  /** Calls `pause` only if a checkpoint is due. Without a `Pause`, the faults that are not settled start again. */
  save(pause: () => Pause | undefined): void;
}

/** The engine forgets its verdicts when it restores a snapshot. */
function joined(earlier: Verdicts | undefined, later: Verdicts): Verdicts {
  earlier?.detectedAt.forEach((cycle, fault) => {
    if (cycle !== NOT_DETECTED) later.detectedAt[fault] = cycle;
    later.flags[fault] |= earlier.flags[fault];
  });
  return later;
}

/** Runs the engine through a stimulus, or through the rest of it. The verdicts do not depend on where it pauses. */
export function simulateResumably(
  circuit: Circuit,
  faults: readonly Fault[],
  stimulus: Stimulus,
  options: EngineOptions,
  onProgress: (progress: Progress) => void,
  pausing?: Pausing,
): Verdicts {
  const from = pausing?.from;
  const dropped = from?.verdicts.detectedAt.filter((cycle) => cycle !== NOT_DETECTED).length ?? 0;
  const simulator = new FaultSimulator(circuit, faults, options);
  const verdicts = (): Verdicts => joined(from?.verdicts, simulator.verdicts());
  const vectors = stimulus[Symbol.iterator]();
  let ended = false;

  // The engine reads a window ahead, so its state is whole only where a stimulus ends.
  function* untilDue(): Generator<Uint8Array> {
    for (let cycle = 1; ; cycle++) {
      const { done, value } = vectors.next();
      if ((ended = done === true)) return;
      yield value;
      if (cycle % WINDOW_CYCLES === 0 && pausing?.due()) return;
    }
  }

  try {
    if (from) simulator.restore(from.snapshot);
    for (let cycle = 0; cycle < (from?.snapshot.cycle ?? 0); cycle++) vectors.next();
    for (;;) {
      simulator.run(untilDue(), ({ cycles, detected }) => onProgress({ cycles, detected: dropped + detected }));
      if (ended) return verdicts();
      pausing?.save(() => ({ snapshot: simulator.snapshot(), verdicts: verdicts() }));
    }
  } finally {
    vectors.return?.();
    simulator.close();
  }
}
