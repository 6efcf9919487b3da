import type { PowerUp } from '../circuit/circuit.js';
import { FaultSimulator } from '../engine/simulator.js';
import type { Snapshot } from '../engine/types.js';
import type { FaultedDesign } from '../faults/fault.js';
import type { Segment } from '../isa/image.js';
import type { SystemState } from '../processor/system.js';
import { InputError } from '../source/diagnostic.js';
import { growth, type Limits, type Size } from './budget.js';
import type { Fragment } from './fragment.js';
import type { Assembled, Frame, Opening } from './frame.js';
import { type Failure, type Ground, GUARD, type Piece, Rig, TOO_LONG, type Trial } from './rig.js';
import { narrowed } from './scorer.js';

/** Fragments that were accepted together, and what they added. */
export interface Entry {
  readonly fragments: readonly Fragment[];
  readonly size: Size;
  /** The faults that nothing before them detects. */
  readonly detects: Int32Array;
}

/** A whole program, with the machine as it stands just before the program's end is fetched. It never changes. */
export interface Draft {
  readonly entries: readonly Entry[];
  readonly size: Size;
  /** Where the next fragment goes. */
  readonly frontier: number;
  readonly system: SystemState;
  /** The same from an unknown power-up state, on a core where that can be followed. */
  readonly unknownStart: SystemState | undefined;
  /** A trap of the last fragment is still to come. */
  readonly trapPending: boolean;
  readonly snapshot: Snapshot;
  /** The faults that the program does not detect. The snapshot also has those that its last cycles do. */
  readonly alive: Int32Array;
}

export interface Proposal extends Piece {
  /** The program's size with it, but for the cycles, which only a run can tell. */
  readonly size: Size;
}

export const TOO_LARGE: Failure = 'does not fit the budget';

/** Grows programs. Every draft that it returns ends, fits the limits, and has been fault-simulated in full. */
export class Drafter {
  private readonly rig: Rig;
  private readonly unknownRig: Rig;
  private readonly simulator: FaultSimulator;
  private readonly powerUp: Snapshot;

  constructor(
    design: FaultedDesign,
    readonly ground: Ground,
    readonly limits: Limits,
    options: { init: PowerUp; jobs: number },
  ) {
    this.rig = new Rig(ground, options.init);
    this.unknownRig = new Rig(ground, 'x');
    this.simulator = new FaultSimulator(design.circuit, design.faults, options);
    this.powerUp = this.simulator.snapshot();
  }

  /** The program without fragments, graded on `faults`. It may be over the limits. */
  begin(
    frame: Frame,
    origin: number,
    opening: Opening | undefined,
    faults: Int32Array,
    deadline: number,
  ): Draft | Failure {
    const head = frame.assemble([frame.head], origin);
    const given: readonly Segment[] = opening?.segments ?? [];
    const bytes = given.reduce((sum, segment) => sum + segment.bytes.length, head.bytes + head.ending.bytes.length);
    const instructions = head.instructions + head.endingInstructions + (opening?.instructions ?? 0);
    const piece = { ...head, segments: [...given, ...head.segments], mayTrap: true, deadline };
    const trial = this.rig.try(this.rig.powerUp, piece, !!opening);
    if (typeof trial === 'string') return trial;
    const unknown = this.unknownRig.try(this.unknownRig.powerUp, piece, !!opening);
    return {
      entries: [],
      size: { cycles: trial.cycles, bytes, instructions },
      unknownStart:
        typeof unknown === 'string' ? undefined : this.unknownRig.advance(this.unknownRig.powerUp, piece, unknown),
      ...this.follow(this.rig.powerUp, narrowed(this.powerUp, faults), piece, trial),
    };
  }

  /** Assembles fragments to follow a draft. An `InputError` says that they do not assemble there. */
  propose(
    frame: Frame,
    draft: Draft,
    fragments: readonly Fragment[],
    patience: number,
  ): Proposal | Failure | InputError {
    const { limits, ground } = this;
    let code: Assembled;
    try {
      code = frame.assemble(fragments, draft.frontier);
    } catch (error) {
      if (error instanceof InputError) return error;
      throw error;
    }
    const size = {
      ...draft.size,
      bytes: draft.size.bytes + code.bytes,
      instructions: draft.size.instructions + code.instructions,
    };
    const { segments, ending, halt } = code;
    if (size.bytes > limits.maxBytes || size.instructions > limits.maxInstructions) return TOO_LARGE;
    if (ending.address + ending.bytes.length + GUARD > ground.main.to) return TOO_LARGE;
    const mayTrap = draft.trapPending || fragments.some(({ macro }) => macro.traps);
    return {
      segments,
      ending,
      halt,
      size,
      mayTrap,
      deadline: Math.min(limits.maxCycles, draft.size.cycles + patience),
    };
  }

  extend(draft: Draft, fragments: readonly Fragment[], proposal: Proposal): Draft | Failure {
    const trial = this.rig.try(draft.system, proposal);
    if (typeof trial === 'string')
      return trial === TOO_LONG && proposal.deadline === this.limits.maxCycles ? TOO_LARGE : trial;
    let { unknownStart } = draft;
    if (unknownStart) {
      const unknown = this.unknownRig.try(unknownStart, proposal);
      if (typeof unknown === 'string') return 'depends on power-up state';
      unknownStart = this.unknownRig.advance(unknownStart, proposal, unknown);
    }
    const size = { ...proposal.size, cycles: trial.cycles };
    const next = this.follow(draft.system, draft.snapshot, proposal, trial);
    const entry = { fragments, size: growth(size, draft.size), detects: difference(draft.alive, next.alive) };
    return { ...next, entries: [...draft.entries, entry], size, unknownStart };
  }

  close(): void {
    this.simulator.close();
  }

  private follow(
    system: SystemState,
    before: Snapshot,
    piece: Piece,
    trial: Trial,
  ): Omit<Draft, 'entries' | 'size' | 'unknownStart'> {
    const { simulator } = this;
    let [snapshot, alive] = [before, before.survivors];
    if (alive.length > 0) {
      simulator.restore(before);
      simulator.run(trial.recording.slice(0, trial.resume - system.cycle));
      snapshot = simulator.snapshot();
      simulator.run(trial.recording.slice(trial.resume - system.cycle, trial.cycles - system.cycle));
      alive = simulator.snapshot().survivors;
    }
    const trapPending = trial.trappedAt >= trial.resume;
    return {
      frontier: piece.ending.address,
      system: this.rig.advance(system, piece, trial),
      trapPending,
      snapshot,
      alive,
    };
  }
}

/** The draft, following only some of its faults from now on. */
export function focused(draft: Draft, faults: Int32Array): Draft {
  return {
    ...draft,
    snapshot: narrowed(draft.snapshot, faults),
    alive: difference(draft.alive, difference(draft.alive, faults)),
  };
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
