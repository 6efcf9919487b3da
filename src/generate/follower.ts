import { FaultSimulator } from '../engine/simulator.js';
import { NOT_DETECTED, type Snapshot } from '../engine/types.js';
import type { SystemState } from '../processor/system.js';
import { Confirmer, NOTHING, observedCore } from './confirmer.js';
import type { Piece, Rig, Trial } from './rig.js';
import type { ScorerSetup } from './scorer.js';
import { widened } from './snapshots.js';

export interface Followed {
  /** Where the next piece goes on. */
  readonly snapshot: Snapshot;
  /** The faults that are undetected at the program's end. */
  readonly alive: Int32Array;
  /** Under bus observation, as in `Verdicts`. */
  readonly detectedAt: Int32Array;
}

/** A credit given here is final, so a core that is only delayed gets time to show that. */
const GRACE = 500;

/** Takes every surviving fault through an accepted piece. */
export class Follower {
  readonly powerUp: Snapshot;
  private readonly simulator: FaultSimulator;
  private readonly confirmer: Confirmer | undefined;

  constructor(setup: ScorerSetup, rig: Rig, jobs: number) {
    const { ground, faults, init, observe } = setup;
    this.simulator = new FaultSimulator(observedCore(setup), faults, { init, jobs });
    this.powerUp = this.simulator.snapshot();
    // A piece is too short to repay the start of threads.
    if (observe === 'memory') this.confirmer = new Confirmer(ground, rig, faults, { init, jobs: 1 }, GRACE);
  }

  follow(system: SystemState, before: Snapshot, piece: Piece, trial: Trial): Followed {
    const { simulator } = this;
    const { recording, resume, cycles } = trial;
    simulator.restore(before);
    simulator.run(recording.slice(0, resume - system.cycle));
    const reached = simulator.snapshot();
    simulator.run(recording.slice(resume - system.cycle, cycles - system.cycle));
    const detectedAt = simulator.verdicts().detectedAt.slice();
    const diverged = before.survivors.filter((fault) => detectedAt[fault] !== NOT_DETECTED);
    // Replay cannot say what a masked fault has left in the registers. Taking it for nothing only withholds credit.
    const { masked } = this.confirmer?.confirm(system, before, piece, trial, diverged) ?? NOTHING;
    for (const fault of masked) detectedAt[fault] = NOT_DETECTED;
    const snapshot = widened(reached, masked);
    return { snapshot, alive: snapshot.survivors.filter((fault) => detectedAt[fault] === NOT_DETECTED), detectedAt };
  }

  close(): void {
    this.simulator.close();
    this.confirmer?.close();
  }
}
