import type { Circuit } from '../circuit/circuit.js';
import { type EngineOptions, type Snapshot, type EngineFault } from '../engine/types.js';
import { ClosedLoop } from '../processor/closed-loop/closed-loop.js';
import { effectiveCore } from '../processor/closed-loop/effects.js';
import { Outcome } from '../processor/closed-loop/rules.js';
import type { SystemState } from '../processor/system.js';
import { type Ground, type Piece, QUICK, type Rig, type Trial } from './rig.js';
import type { ScorerSetup } from './scorer.js';
import { narrowed } from './snapshots.js';

export interface Confirmation {
  /** The faults that end with the sound verdict after all, and those that never end. */
  readonly masked: Int32Array;
  readonly hung: Int32Array;
}

export const NOTHING: Confirmation = { masked: new Int32Array(), hung: new Int32Array() };

/** The circuit on which replaying the fault-free inputs finds the faults that may be detected. */
export const observedCore = ({ ground, observe }: ScorerSetup): Circuit =>
  observe === 'memory' ? effectiveCore(ground.board) : ground.board.core;

/**
 * Under memory observation, a fault that changes an access may still leave no trace. This runs such faults to the end
 * of a piece in closed loop, and counts only the verdict: the rest of memory may be overwritten by a later piece, while
 * a wrong signature stays wrong.
 */
export class Confirmer {
  private readonly loop: ClosedLoop;

  constructor(
    private readonly ground: Ground,
    private readonly rig: Rig,
    faults: readonly EngineFault[],
    options: EngineOptions,
    /** A faulty run hangs once it takes this many cycles more than twice the sound one. */
    private readonly grace: number,
  ) {
    this.loop = new ClosedLoop(ground.board, faults, options);
  }

  /** Runs the faults that diverge in a piece. */
  confirm(system: SystemState, before: Snapshot, piece: Piece, trial: Trial, diverged: Int32Array): Confirmation {
    if (diverged.length === 0) return NOTHING;
    const { board, trapVector, verdict } = this.ground;
    const { space, from, to } = verdict!;
    const [codeSize, dataSize] = [board.spaces[board.codeSpace].size, board.spaces[space].size];
    const rules = {
      halt: { ...piece.halt, address: piece.halt.address % codeSize },
      patience: QUICK,
      timeout: 2 * trial.cycles - system.cycle + this.grace,
      trapVector: trapVector === undefined ? undefined : trapVector % codeSize,
      watched: [{ space, from: from % dataSize, to: (from % dataSize) + to - from }],
    };
    const { outcomes } = this.loop.run(this.rig.loaded(system, piece), rules, { snapshot: narrowed(before, diverged) });
    const ending = (outcome: Outcome): Int32Array => diverged.filter((fault) => outcomes[fault] === outcome);
    return { masked: ending(Outcome.Masked), hung: ending(Outcome.Hang) };
  }

  close(): void {
    this.loop.close();
  }
}
