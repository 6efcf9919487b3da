import type { PowerUp } from '../circuit/circuit.js';
import { FaultSimulator } from '../engine/simulator.js';
import { Flag, NOT_DETECTED, type Snapshot, type EngineFault } from '../engine/types.js';
import { CAREFUL } from '../processor/ending.js';
import type { SystemState } from '../processor/system.js';
import { Confirmer, observedCore } from './confirmer.js';
import { type Ground, type Piece, Rig } from './rig.js';

export { narrowed } from './snapshots.js';

/** How far a candidate took a fault. */
export enum Reach {
  None,
  Executed,
  Excited,
  /** It left more registers wrong than it found, or changed an access to memory that the verdict does not show. */
  Stored,
  Detected,
}

export interface ScorerSetup {
  readonly ground: Ground;
  readonly faults: readonly EngineFault[];
  readonly init: PowerUp;
  readonly observe?: 'bus' | 'memory';
}

/** Candidates that all follow one program. Plain data. */
export interface Task {
  readonly system: SystemState;
  /** It holds just the faults to score on. */
  readonly snapshot: Snapshot;
  readonly pieces: readonly Piece[];
  /** Find how far the one fault spreads, too. */
  readonly spread?: boolean;
}

export interface Score {
  /** The program's length with the candidate. */
  readonly cycles: number;
  /** Indexed like the snapshot's survivors. */
  readonly reach: Uint8Array;
  /** The most registers that the fault had wrong at once, where the task asks for it. */
  readonly spread: number;
  /** Under memory observation, the detected faults that never reach the program's end. */
  readonly hung?: Int32Array;
}

/** A faulty core that is merely late costs a candidate nothing but a wrong score. */
const GRACE = 32;

export class Scorer {
  private readonly rig: Rig;
  private readonly simulator: FaultSimulator;
  private readonly confirmer: Confirmer | undefined;

  constructor(setup: ScorerSetup) {
    const { ground, faults, init, observe } = setup;
    this.rig = new Rig(ground, init);
    this.simulator = new FaultSimulator(observedCore(setup), faults, { init, jobs: 1 });
    if (observe === 'memory') this.confirmer = new Confirmer(ground, this.rig, faults, { init, jobs: 1 }, GRACE);
  }

  /** A candidate that hangs, traps or strays has no score. */
  score({ system, snapshot, pieces, spread }: Task): (Score | undefined)[] {
    const { simulator, confirmer } = this;
    return pieces.map((piece) => {
      const trial = this.rig.try(system, piece);
      if (typeof trial === 'string') return undefined;
      // The program's last cycles only repeat its halt.
      const stimulus = trial.recording.slice(0, trial.cycles - CAREFUL.tail + 1 - system.cycle);
      simulator.restore(snapshot);
      const peak = spread ? simulator.peakDifference(snapshot.survivors[0], stimulus) : undefined;
      if (!peak) simulator.run(stimulus);
      const reach = peak ? Uint8Array.of(peak.detected ? Reach.Detected : Reach.None) : this.reachSince(snapshot);
      const score = { cycles: trial.cycles, reach, spread: peak?.peak ?? 0 };
      if (!confirmer) return score;
      const diverged = snapshot.survivors.filter((_, index) => reach[index] === Reach.Detected);
      const { masked, hung } = confirmer.confirm(system, snapshot, piece, trial, diverged);
      for (let index = 0, next = 0; next < masked.length; index++) {
        if (snapshot.survivors[index] !== masked[next]) continue;
        reach[index] = Reach.Stored;
        next++;
      }
      return { ...score, hung };
    });
  }

  private reachSince(before: Snapshot): Uint8Array {
    const { detectedAt, flags } = this.simulator.verdicts();
    const after = this.simulator.snapshot();
    const wrong = ({ offsets }: Snapshot, index: number): number => offsets[index + 1] - offsets[index];
    const reach = new Uint8Array(before.survivors.length);
    for (let index = 0, left = 0; index < reach.length; index++) {
      const fault = before.survivors[index];
      if (detectedAt[fault] !== NOT_DETECTED) reach[index] = Reach.Detected;
      else if (wrong(after, left++) > wrong(before, index)) reach[index] = Reach.Stored;
      else if (flags[fault] & Flag.Excited) reach[index] = Reach.Excited;
      else if (flags[fault] & Flag.Executed) reach[index] = Reach.Executed;
    }
    return reach;
  }
}
