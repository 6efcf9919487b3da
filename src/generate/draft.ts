import type { PowerUp } from '../circuit/circuit.js';
import { FaultSimulator } from '../engine/simulator.js';
import { NOT_DETECTED, type Snapshot, type Verdicts } from '../engine/types.js';
import type { FaultedDesign } from '../faults/fault.js';
import type { Segment } from '../isa/image.js';
import { CAREFUL } from '../processor/ending.js';
import type { SystemState } from '../processor/system.js';
import { InputError } from '../source/diagnostic.js';
import { minus, type Limits, type Size } from './budget.js';
import type { Fragment } from './fragment.js';
import type { Assembled, Frame, Opening } from './frame.js';
import { type Failure, type Ground, GUARD, type Piece, Rig, type Trial } from './rig.js';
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

/** Grows programs. Every draft that it returns ends, and has been fault-simulated in full. */
export class Drafter {
  private readonly rig: Rig;
  private readonly unknownRig: Rig;
  private readonly simulator: FaultSimulator;
  private readonly powerUp: Snapshot;

  constructor(
    design: FaultedDesign,
    readonly ground: Ground,
    public limits: Limits,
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

  /** Assembles fragments to follow a draft, within `slack` times the limits. An `InputError` says that they do not assemble there. */
  propose(
    frame: Frame,
    draft: Draft,
    fragments: readonly Fragment[],
    patience: number,
    slack = 1,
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
    if (size.bytes > slack * limits.maxBytes || size.instructions > slack * limits.maxInstructions) return TOO_LARGE;
    if (ending.address + ending.bytes.length + GUARD > ground.main.to) return TOO_LARGE;
    const mayTrap = draft.trapPending || fragments.some(({ macro }) => macro.traps);
    return {
      segments,
      ending,
      halt,
      size,
      mayTrap,
      deadline: Math.min(slack * limits.maxCycles, draft.size.cycles + patience),
    };
  }

  extend(draft: Draft, fragments: readonly Fragment[], proposal: Proposal): Draft | Failure {
    const trial = this.rig.try(draft.system, proposal);
    if (typeof trial === 'string') return trial;
    let { unknownStart } = draft;
    if (unknownStart) {
      const unknown = this.unknownRig.try(unknownStart, proposal);
      if (typeof unknown === 'string') return 'depends on power-up state';
      unknownStart = this.unknownRig.advance(unknownStart, proposal, unknown);
    }
    const size = { ...proposal.size, cycles: trial.cycles };
    const next = this.follow(draft.system, draft.snapshot, proposal, trial);
    const entry = { fragments, size: minus(size, draft.size), detects: difference(draft.alive, next.alive) };
    return { ...next, entries: [...draft.entries, entry], size, unknownStart };
  }

  /**
   * Grades a draft that was grown without faults, in one run, which is far quicker than a run for each entry.
   * `whole` is all its fragments as one piece after `root`.
   */
  grade(root: Draft, draft: Draft, whole: Proposal): Draft | Failure {
    const trial = this.rig.try(root.system, whole);
    if (typeof trial === 'string') return trial;
    const { detectedAt, ...graded } = this.simulate(root.snapshot, trial, root.system.cycle);
    const found = difference(root.alive, graded.alive).sort((a, b) => detectedAt[a] - detectedAt[b] || a - b);
    let [end, next] = [root.size.cycles - CAREFUL.tail, 0];
    const entries = draft.entries.map((entry, index) => {
      const first = next;
      end = index === draft.entries.length - 1 ? Infinity : end + entry.size.cycles;
      while (next < found.length && detectedAt[found[next]] < end) next++;
      return { ...entry, detects: found.slice(first, next).sort() };
    });
    return graded.snapshot.cycle === draft.system.cycle
      ? { ...draft, ...graded, entries }
      : 'runs differently as a whole';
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
    const { snapshot, alive } =
      before.survivors.length > 0
        ? this.simulate(before, trial, system.cycle)
        : { snapshot: before, alive: before.survivors };
    const trapPending = trial.trappedAt >= trial.resume;
    return {
      frontier: piece.ending.address,
      system: this.rig.advance(system, piece, trial),
      trapPending,
      snapshot,
      alive,
    };
  }

  /** The trial started in cycle `start`. */
  private simulate(
    before: Snapshot,
    { recording, resume, cycles }: Trial,
    start: number,
  ): Pick<Draft, 'snapshot' | 'alive'> & Pick<Verdicts, 'detectedAt'> {
    const { simulator } = this;
    simulator.restore(before);
    simulator.run(recording.slice(0, resume - start));
    const snapshot = simulator.snapshot();
    simulator.run(recording.slice(resume - start, cycles - start));
    const { detectedAt } = simulator.verdicts();
    return { snapshot, alive: snapshot.survivors.filter((fault) => detectedAt[fault] === NOT_DETECTED), detectedAt };
  }
}

/** The draft, following no faults from now on, which makes it quick to grow. */
export function faultless(draft: Draft): Draft {
  const none = new Int32Array();
  return { ...draft, snapshot: narrowed(draft.snapshot, none), alive: none };
}

/** Both are ascending. */
function difference(all: Int32Array, removed: Int32Array): Int32Array {
  const result = new Int32Array(all.length);
  let count = 0;
  for (let index = 0, other = 0; index < all.length; index++) {
    while (other < removed.length && removed[other] < all[index]) other++;
    if (removed[other] !== all[index]) result[count++] = all[index];
  }
  return result.slice(0, count);
}
