import { type PowerUp, X } from '../circuit/circuit.js';
import { hex, type Segment } from '../isa/image.js';
import type { Board } from '../processor/board.js';
import { Access, type Bus } from '../processor/bus.js';
import { CAREFUL, EndWatch, type Halt, onlyHalt, type Patience } from '../processor/ending.js';
import { Recording } from '../processor/recording.js';
import { readVerdict, type Verdict, type VerdictPlace } from '../processor/self-check.js';
import { allows, System, type SystemState } from '../processor/system.js';

export interface Area {
  readonly from: number;
  /** The last address. */
  readonly to: number;
}

/** The processor, and where a generated program lies on it. Plain data. */
export interface Ground {
  readonly board: Board;
  /** Where the program grows. */
  readonly main: Area;
  /** The vectors and the handler, and a test that is being topped up. */
  readonly fixed: readonly Area[];
  readonly trapVector: number | undefined;
  /** Where a program with a signature reports it. */
  readonly verdict?: VerdictPlace;
  /** Data of a test that is being topped up, which must still be there at the end. */
  readonly kept?: readonly Area[];
}

/** Assembled code that goes on from where the program so far stops. Plain data. */
export interface Piece {
  readonly segments: readonly Segment[];
  /** The program's end, which the next piece replaces. */
  readonly ending: Segment;
  readonly halt: Halt;
  readonly mayTrap: boolean;
  /** The cycle, counted from power-up, by which the program must have ended. */
  readonly deadline: number;
  /** The results that earlier pieces have recorded. */
  readonly recorded?: Area;
}

export interface Trial {
  /** The inputs from the state that the trial started in. */
  readonly recording: Recording;
  /** The program's length, counted from power-up. */
  readonly cycles: number;
  /** The first cycle that depends on what follows the piece: a core fetches well before it executes. */
  readonly resume: number;
  /** The last cycle that fetched the trap vector, or -1. */
  readonly trappedAt: number;
  readonly verdict: Verdict | undefined;
}

/** Why a piece cannot be used, as the rest of a sentence about it. */
export type Failure = string;

/** A core may fetch this far past the last instruction. */
export const GUARD = 64;

export const TOO_LONG: Failure = 'does not end within its cycles';

/** The halt's place is known here, and the finished program is run again with care. */
export const QUICK: Patience = { tail: CAREFUL.tail, jumps: 1, cycles: 100 };
const MAX_EMPTY_FETCHES = 64;

/** Tries pieces on the fault-free processor. Running them is what keeps a program safe; no macro has to be. */
export class Rig {
  private readonly system: System;
  private readonly size: number;
  readonly powerUp: SystemState;
  /** The output bits that are unknown at some time in the prologue, and so by no fault of a fragment. */
  private wavering: Uint8Array | undefined;

  constructor(
    private readonly ground: Ground,
    init: PowerUp,
  ) {
    this.system = new System(ground.board, init);
    this.size = ground.board.spaces[ground.board.codeSpace].size;
    this.powerUp = this.system.save();
  }

  /** `trusted` is for code that is not ours to judge: a user's own test. */
  try(state: SystemState, piece: Piece, trusted = false): Trial | Failure {
    const { system, ground, size } = this;
    if (!this.place(state, [...piece.segments, piece.ending])) return 'overlaps memory that is already in use';
    const halt = { ...piece.halt, address: piece.halt.address % size };
    const watch = new EndWatch(system, onlyHalt(halt), QUICK);
    const open = { from: piece.ending.address, to: piece.ending.address + piece.ending.bytes.length + GUARD };
    const beyond = { from: Math.min(open.to + 1, ground.main.to), to: ground.main.to };
    const recording = new Recording(system.inputs.length);
    let resume = Infinity;
    let trappedAt = -1;
    let [emptyFetches, lastFetch] = [0, -1];
    // A halt that is only waited for is seen later than it is reached.
    while (system.cycle < piece.deadline + QUICK.cycles) {
      system.step();
      recording.push(system.inputs);
      if (system.halted) return 'stops the core';
      if (this.showsUnknown(state === this.powerUp)) return 'depends on power-up state';
      for (const bus of system.buses) {
        const { access, address } = bus;
        if (access === Access.None || access === Access.Blind) continue;
        const failure = trusted ? undefined : this.objection(bus, piece);
        if (failure) return failure;
        if (this.touches(bus, beyond)) return 'strays past the end of the program';
        if (this.touches(bus, open)) resume = Math.min(resume, system.cycle - 1);
        if (access !== Access.Fetch || address === lastFetch) continue;
        lastFetch = address;
        if (address === (ground.trapVector ?? NaN) % size) trappedAt = system.cycle - 1;
        emptyFetches = system.code.isDefined(address) ? 0 : emptyFetches + 1;
      }
      if (trappedAt >= 0 && !piece.mayTrap) return 'traps';
      if (emptyFetches > MAX_EMPTY_FETCHES && !trusted) return 'runs into empty memory';
      const cycles = watch.check();
      if (cycles === undefined) continue;
      if (cycles > piece.deadline) return TOO_LONG;
      return { recording, cycles, resume, trappedAt, verdict: ground.verdict && readVerdict(system, ground.verdict) };
    }
    return TOO_LONG;
  }

  /** The state from which any piece can follow this one. */
  advance(state: SystemState, piece: Piece, { resume }: Trial): SystemState {
    this.place(state, piece.segments);
    while (this.system.cycle < resume) this.system.step();
    return this.system.save();
  }

  /** The state, with the piece and its ending in memory. */
  loaded(state: SystemState, piece: Piece): SystemState {
    this.place(state, [...piece.segments, piece.ending]);
    return this.system.save();
  }

  private showsUnknown(inPrologue: boolean): boolean {
    const { system } = this;
    const wavering = inPrologue ? (this.wavering ??= new Uint8Array(system.outputs.length)) : this.wavering;
    if (!wavering || system.cycle <= (this.ground.board.reset?.cycles ?? 0)) return false;
    for (let bit = system.outputs.indexOf(X); bit >= 0; bit = system.outputs.indexOf(X, bit + 1)) {
      if (inPrologue) wavering[bit] = 1;
      else if (!wavering[bit]) return true;
    }
    return false;
  }

  private place(state: SystemState, segments: readonly Segment[]): boolean {
    const { code } = this.system;
    this.system.restore(state);
    return segments.every(
      ({ address, bytes }) => code.isUntouched(address, bytes.length) && (code.load(address, bytes), true),
    );
  }

  private objection(bus: Bus, { recorded }: Piece): Failure | undefined {
    const { access, address, plan } = bus;
    const { board, main, fixed, verdict, kept = [] } = this.ground;
    if (access === Access.Unknown || address < 0) return 'depends on power-up state';
    const memory = this.system.memories[plan.space];
    if (access === Access.Fetch) {
      const letter = plan.carries === 'code' || plan.fetch ? 'x' : '';
      return allows(board.spaces[plan.space], address, letter)
        ? undefined
        : `fetches from ${hex(address)}, which holds no code`;
    }
    let [known, defined] = [true, false];
    for (let byte = address; byte < address + plan.width; byte++) {
      known &&= memory.peek(byte) <= 0xff;
      defined ||= memory.isDefined(byte);
    }
    if (access === Access.Read) return defined ? undefined : `reads ${hex(address)}, which it has not written`;
    if (bus.refused) return `writes to ${hex(address)}, which is not writable`;
    if (this.touches(bus, main) || fixed.some((area) => this.touches(bus, area))) return 'writes over the program';
    const overwrites = (area: Area | undefined): boolean => !!area && this.touches(bus, area, verdict?.space);
    if (overwrites(recorded) || kept.some(overwrites)) return 'writes over earlier results';
    return known ? undefined : 'depends on power-up state';
  }

  private touches({ address, plan }: Bus, { from, to }: Area, space = this.ground.board.codeSpace): boolean {
    if (plan.space !== space || address < 0) return false;
    const { size } = this.ground.board.spaces[space];
    const last = (((address + plan.width - 1 - from) % size) + size) % size;
    return last < to - from + plan.width;
  }
}
