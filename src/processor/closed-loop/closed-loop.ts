import { FaultSimulator } from '../../engine/simulator.js';
import { type EngineOptions, engineFault, Flag, type Snapshot, type EngineFault } from '../../engine/types.js';
import { InputError } from '../../source/diagnostic.js';
import type { Board } from '../board.js';
import { System, type SystemState } from '../system.js';
import { findDepartures } from './departures.js';
import { effectiveCore } from './effects.js';
import { UNFINISHED } from './ledger.js';
import { Pool } from './pool.js';
import type { Rules } from './rules.js';
import { traceSoundRun } from './sound-run.js';
import { runOnThreads } from './threads.js';

/** The arrays are indexed like the faults. One that was not simulated, or never diverges, is `Outcome.Masked`. */
export interface Observation {
  /** The sound run's length, and the system at its end. */
  readonly cycles: number;
  readonly end: SystemState;
  readonly timeout: number;
  readonly outcomes: Uint8Array;
  /** The first cycle in which memory or the core's inputs could tell the fault, or `NOT_DETECTED`. */
  readonly divergedAt: Int32Array;
  /** As in `Verdicts`. */
  readonly flags: Uint8Array;
  /**
   * Where asked for, and the fault diverges: the watched words that were wrong when its run stopped, by address. Each
   * is three numbers: its space, its address (a multiple of 4), and its value, little-endian.
   */
  readonly syndromes: (Float64Array | undefined)[];
}

export interface EndedRun {
  readonly fault: number;
  readonly outcome: number;
  readonly divergedAt: number;
}

export interface RunOptions {
  /** The core and its faults at `start`. By default all of them, at power-up. */
  readonly snapshot?: Snapshot;
  readonly syndromes?: boolean;
  /** `done` goes from 0 to 1. */
  readonly onProgress?: (done: number, detected: number) => void;
  /** Called often, with a way to list the faulty runs that have ended so far. */
  readonly onEnded?: (ended: () => EndedRun[]) => void;
}

/** The share of the time that finding the departures usually takes. */
const REPLAY_SHARE = 0.3;

/**
 * Runs faulty cores against memories of their own. A fault is replayed by the fast engine for as long as that is exact,
 * and only then takes a lane of the closed loop.
 */
export class ClosedLoop {
  private readonly system: System;
  private readonly simulator: FaultSimulator;
  private readonly powerUp: Snapshot;
  private readonly pool: Pool;
  private readonly faults: readonly EngineFault[];

  constructor(
    private readonly board: Board,
    faults: readonly EngineFault[],
    private readonly options: EngineOptions,
  ) {
    if (options.init === 'x') {
      const hint = 'A faulty core must take one path through its program. Grade with --init 0 and with --init 1.';
      throw new InputError('memory cannot be observed from an unknown power-up state', undefined, hint);
    }
    this.faults = faults.map(engineFault);
    this.system = new System(board, options.init);
    this.simulator = new FaultSimulator(effectiveCore(board), faults, options);
    this.powerUp = this.simulator.snapshot();
    this.pool = new Pool(board, faults);
  }

  /** `start` holds the program, which must end under these rules. */
  run(
    start: SystemState,
    rules: Rules,
    { snapshot = this.powerUp, syndromes, onProgress, onEnded }: RunOptions = {},
  ): Observation {
    const { board, faults, pool, simulator } = this;
    const { sound, recording, cycles, end } = traceSoundRun(this.system, start, rules);
    const windows = sound.checkpoints.length;
    const departures = findDepartures(simulator, snapshot, recording, windows, (done) =>
      onProgress?.((REPLAY_SHARE * done) / windows, 0),
    );
    const { detectedAt: divergedAt, flags } = simulator.verdicts();
    const kept = new Array<Float64Array | undefined>(syndromes ? faults.length : 0).fill(undefined);
    const ended = (outcomes: Uint8Array): EndedRun[] =>
      Array.from(departures.faults, (fault, index) => ({
        fault,
        outcome: Atomics.load(outcomes, index),
        divergedAt: divergedAt[fault],
      })).filter(({ outcome }) => outcome !== UNFINISHED);
    const found = runOnThreads({
      ...{ board, faults, pool, jobs: this.options.jobs, work: { sound, rules, departures } },
      keep: syndromes ? (index, syndrome) => void (kept[departures.faults[index]] = syndrome) : undefined,
      onProgress: (finished, detected, outcomes) => {
        onProgress?.(REPLAY_SHARE + ((1 - REPLAY_SHARE) * finished) / (departures.faults.length || 1), detected);
        onEnded?.(() => ended(outcomes));
      },
    });
    const outcomes = new Uint8Array(faults.length);
    departures.faults.forEach((fault, index) => (outcomes[fault] = found[index]));
    // A run that has left the sound one has no registers to compare with, so its upset cannot count as latent.
    for (const fault of departures.faults) if (faults[fault].upset) flags[fault] |= Flag.Masked;
    return { cycles, end, timeout: rules.timeout, outcomes, divergedAt, flags, syndromes: kept };
  }

  close(): void {
    this.simulator.close();
  }
}
