import type { PowerUp } from '../circuit/circuit.js';
import { FaultSimulator } from '../engine/simulator.js';
import { Flag, NOT_DETECTED, type Snapshot, type StuckAt } from '../engine/types.js';
import { CAREFUL } from '../processor/ending.js';
import type { SystemState } from '../processor/system.js';
import { type Ground, type Piece, Rig } from './rig.js';

/** How far a candidate took a fault. */
export enum Reach {
  None,
  Executed,
  Excited,
  /** It left more registers wrong than it found. */
  Stored,
  Detected,
}

export interface ScorerSetup {
  readonly ground: Ground;
  readonly faults: readonly StuckAt[];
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
}

export class Scorer {
  private readonly rig: Rig;
  private readonly simulator: FaultSimulator;

  constructor({ ground, faults, init }: ScorerSetup) {
    this.rig = new Rig(ground, init);
    this.simulator = new FaultSimulator(ground.board.core, faults, { init, jobs: 1 });
  }

  /** A candidate that hangs, traps or strays has no score. */
  score({ system, snapshot, pieces, spread }: Task): (Score | undefined)[] {
    const { simulator } = this;
    return pieces.map((piece) => {
      const trial = this.rig.try(system, piece);
      if (typeof trial === 'string') return undefined;
      // The program's last cycles only repeat its halt.
      const stimulus = trial.recording.slice(0, trial.cycles - CAREFUL.tail + 1 - system.cycle);
      simulator.restore(snapshot);
      if (spread) {
        const { peak, detected } = simulator.peakDifference(snapshot.survivors[0], stimulus);
        return { cycles: trial.cycles, reach: Uint8Array.of(detected ? Reach.Detected : Reach.None), spread: peak };
      }
      simulator.run(stimulus);
      return { cycles: trial.cycles, reach: this.reachSince(snapshot), spread: 0 };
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
