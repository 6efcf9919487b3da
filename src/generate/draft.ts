import type { PowerUp } from '../circuit/circuit.js';
import { engineFault, type Snapshot } from '../engine/types.js';
import type { FaultedDesign } from '../faults/fault.js';
import type { Segment } from '../isa/image.js';
import { CAREFUL } from '../processor/ending.js';
import { PASSED } from '../processor/self-check.js';
import type { SystemState } from '../processor/system.js';
import { InputError } from '../source/diagnostic.js';
import { minus, type Limits, type Size } from './budget.js';
import { Follower } from './follower.js';
import type { Fragment } from './fragment.js';
import type { Frame, Opening } from './frame.js';
import { NO_VERDICT, Prover } from './prover.js';
import { type Failure, type Ground, GUARD, type Piece, Rig, type Trial } from './rig.js';
import type { ScorerSetup } from './scorer.js';
import type { Check } from './signature.js';
import { difference, narrowed } from './snapshots.js';

/** Fragments that were accepted together, and what they added. */
export interface Entry {
  readonly fragments: readonly Fragment[];
  readonly size: Size;
  /** The faults that nothing before them detects. */
  readonly detects: Int32Array;
  /** The comparison that follows them, in a program that checks itself. */
  readonly check?: Check;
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
  readonly check?: Check;
}

export const TOO_LARGE: Failure = 'does not fit the budget';

/** Grows programs. Every draft that it returns ends, and has been fault-simulated in full. */
export class Drafter {
  private readonly rig: Rig;
  private readonly unknownRig: Rig;
  private readonly follower: Follower;
  /** That of the last `begin`. */
  private frame!: Frame;
  private prover: Prover | undefined;
  readonly scorerSetup: ScorerSetup;

  constructor(
    design: FaultedDesign,
    readonly ground: Ground,
    public limits: Limits,
    options: { init: PowerUp; jobs: number; observe?: 'bus' | 'memory' },
  ) {
    const { init, observe = 'bus' } = options;
    this.scorerSetup = { ground, faults: design.faults.map(engineFault), init, observe };
    this.rig = new Rig(ground, options.init);
    this.unknownRig = new Rig(ground, 'x');
    this.follower = new Follower(this.scorerSetup, this.rig, options.jobs);
  }

  /** The program without fragments, graded on `faults`. It may be over the limits. */
  begin(
    frame: Frame,
    origin: number,
    opening: Opening | undefined,
    faults: Int32Array,
    deadline: number,
  ): Draft | Failure {
    this.frame = frame;
    this.prover = frame.signature && new Prover(this.rig, frame, frame.signature);
    const head = frame.assemble([frame.head], origin);
    const given: readonly Segment[] = opening?.segments ?? [];
    const bytes = given.reduce((sum, segment) => sum + segment.bytes.length, head.bytes + head.ending.bytes.length);
    const instructions = head.instructions + head.endingInstructions + (opening?.instructions ?? 0);
    const piece = { ...head, segments: [...given, ...head.segments], mayTrap: true, deadline };
    const trial = this.rig.try(this.rig.powerUp, piece, !!opening);
    if (typeof trial === 'string') return trial;
    if (trial.verdict && trial.verdict.status !== PASSED) throw frame.signature!.misreports();
    const unknown = this.unknownRig.try(this.unknownRig.powerUp, piece, !!opening);
    const root = {
      entries: [],
      size: { cycles: trial.cycles, bytes, instructions },
      unknownStart:
        typeof unknown === 'string' ? undefined : this.unknownRig.advance(this.unknownRig.powerUp, piece, unknown),
      ...this.follow(this.rig.powerUp, narrowed(this.follower.powerUp, faults), piece, trial),
    };
    this.prover?.proveParts(root);
    return root;
  }

  /**
   * Assembles fragments to follow a draft, within `slack` times the limits. An `InputError` says that they do not
   * assemble there. Their check cannot know what to expect yet, so it fails, and thereby reports the signature.
   */
  propose(
    frame: Frame,
    draft: Draft,
    fragments: readonly Fragment[],
    patience: number,
    slack = 1,
  ): Proposal | Failure | InputError {
    const { limits, ground } = this;
    const first = countFragments(draft);
    const check =
      frame.signature?.style === 'check'
        ? { number: frame.signature.checkAfter(draft.entries.length), expected: 0 }
        : undefined;
    if (check?.number === PASSED) return TOO_LARGE;
    const { results = 0, bytes = 0, slots = 0 } = frame.verdict ?? {};
    if (slots > 0 && first + fragments.length > slots) return TOO_LARGE;
    const code = frame.tryAssemble(frame.block(fragments, first, check), draft.frontier);
    if (code instanceof InputError) return code;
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
      check,
      // The last result may still be on its way to memory.
      recorded: slots > 0 && first > 1 ? { from: results, to: results + (first - 1) * bytes - 1 } : undefined,
    };
  }

  extend(draft: Draft, fragments: readonly Fragment[], proposed: Proposal): Draft | Failure {
    const { prover } = this;
    const check = proposed.check && prover!.seal(draft, proposed, proposed.check);
    if (typeof check === 'string') return check;
    const proposal = this.checking(draft, fragments, proposed, check);
    if (typeof proposal === 'string') return proposal;
    return prover?.objection(draft, fragments, proposal) ?? this.append(draft, fragments, proposal);
  }

  /** Grades a draft that was grown from `root` without faults. */
  regrade(root: Draft, draft: Draft, slack: number): Draft | Failure {
    const { frame } = this;
    if (!frame.signature) {
      const fragments = draft.entries.flatMap((entry) => entry.fragments);
      const whole = this.propose(frame, root, fragments, Infinity, slack);
      return whole instanceof InputError
        ? whole.message
        : typeof whole === 'string'
          ? whole
          : this.grade(root, draft, whole);
    }
    // A faulty core runs on until its block ends, not the program, so here short runs are the quick way.
    let graded = root;
    for (const { fragments, check } of draft.entries.slice(root.entries.length)) {
      const proposed = this.propose(frame, graded, fragments, Infinity, slack);
      if (proposed instanceof InputError) return proposed.message;
      const proposal = typeof proposed === 'string' ? proposed : this.checking(graded, fragments, proposed, check);
      const longer = typeof proposal === 'string' ? proposal : this.append(graded, fragments, proposal);
      if (typeof longer === 'string') return longer;
      graded = longer;
    }
    return graded;
  }

  /** The proposal, with this check in place of its own. */
  private checking(
    draft: Draft,
    fragments: readonly Fragment[],
    proposal: Proposal,
    check?: Check,
  ): Proposal | Failure {
    if (!check) return proposal;
    const code = this.frame.tryAssemble(this.frame.block(fragments, countFragments(draft), check), draft.frontier);
    if (code instanceof InputError) return code.message;
    if (code.ending.address !== proposal.ending.address) return 'has a check whose size depends on the signature';
    return { ...proposal, segments: code.segments, check };
  }

  private append(draft: Draft, fragments: readonly Fragment[], proposal: Proposal): Draft | Failure {
    const trial = this.rig.try(draft.system, proposal);
    if (typeof trial === 'string') return trial;
    if (trial.verdict && trial.verdict.status !== PASSED) return NO_VERDICT;
    let { unknownStart } = draft;
    if (unknownStart) {
      const unknown = this.unknownRig.try(unknownStart, proposal);
      if (typeof unknown === 'string') return 'depends on power-up state';
      unknownStart = this.unknownRig.advance(unknownStart, proposal, unknown);
    }
    const size = { ...proposal.size, cycles: trial.cycles };
    const next = this.follow(draft.system, draft.snapshot, proposal, trial);
    const detects = difference(draft.alive, next.alive);
    const entry = { fragments, size: minus(size, draft.size), detects, check: proposal.check };
    return { ...next, entries: [...draft.entries, entry], size, unknownStart };
  }

  /** One run is far quicker than a run for each entry. `whole` is all the draft's fragments as one piece. */
  private grade(root: Draft, draft: Draft, whole: Proposal): Draft | Failure {
    const trial = this.rig.try(root.system, whole);
    if (typeof trial === 'string') return trial;
    const { detectedAt, ...graded } = this.follower.follow(root.system, root.snapshot, whole, trial);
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

  /** What a draft with a signature reports. */
  signatureOf(draft: Draft): number {
    return this.prover!.signatureOf(draft);
  }

  close(): void {
    this.follower.close();
  }

  private follow(
    system: SystemState,
    before: Snapshot,
    piece: Piece,
    trial: Trial,
  ): Omit<Draft, 'entries' | 'size' | 'unknownStart'> {
    const { snapshot, alive } =
      before.survivors.length > 0
        ? this.follower.follow(system, before, piece, trial)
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
}

const countFragments = ({ entries }: Draft): number => entries.reduce((sum, entry) => sum + entry.fragments.length, 0);

/** The draft, following no faults from now on, which makes it quick to grow. */
export function faultless(draft: Draft): Draft {
  const none = new Int32Array();
  return { ...draft, snapshot: narrowed(draft.snapshot, none), alive: none };
}
