import { Access, type BusPlan } from './bus.js';
import type { System } from './system.js';

/** An unconditional jump to itself. */
export interface Halt {
  readonly address: number;
  readonly size: number;
}

/** The halt that starts within these bytes of code, if there is one. */
export type FindHalt = (address: number, length: number) => Halt | undefined;

export interface Patience {
  /** Cycles left for the last instructions to leave the pipeline. */
  readonly tail: number;
  /** Jumps back to the halt that prove it is executed, not merely prefetched. */
  readonly jumps: number;
  /** Cycles to wait where the bus cannot show that. */
  readonly cycles: number;
}

/** Outlasts an 8-bit counted loop that shares a fetch word with the halt, on a slow core. */
export const CAREFUL: Patience = { tail: 8, jumps: 3, cycles: 10_000 };

/** How far past a jump a core may fetch, in bytes. */
const PREFETCH = 64;

interface Stay {
  /** The fetch that holds the halt. */
  readonly address: number;
  /** No other instruction starts in that fetch, so a jump to it is a jump to the halt. */
  readonly alone: boolean;
  readonly halt: number;
  readonly since: number;
  readonly jumps: number;
}

/** What a `HaltWatch` has seen. Plain data. */
export interface Sightings {
  readonly lastFetch: number;
  readonly lastWrite: { readonly cycle: number; readonly address: number; readonly value: number };
  readonly stay: Stay | undefined;
}

const NOTHING_SEEN: Sightings = { lastFetch: -1, lastWrite: { cycle: 0, address: -1, value: -1 }, stay: undefined };

/** Folds the bytes that a write leaves in its bus word, to tell one write from the next. */
export const foldByte = (value: number, byte: number): number => Math.imul(value, 0x10001) ^ byte;

/**
 * A jump to itself ends a program once the core keeps going back to that jump and to nothing else: prefetching reads
 * it without going back, and a loop before it goes back further. Each `cycle` is the number of cycles run so far.
 */
export class HaltWatch implements Sightings {
  lastFetch: number;
  lastWrite: Sightings['lastWrite'];
  stay: Stay | undefined;

  constructor(
    private readonly findHalt: FindHalt,
    private readonly patience: Patience,
    { lastFetch, lastWrite, stay } = NOTHING_SEEN,
  ) {
    this.lastFetch = lastFetch;
    this.lastWrite = lastWrite;
    this.stay = stay;
  }

  /** The program's length, should the core stay where it is. */
  get length(): number {
    return this.stay ? Math.max(this.stay.since, this.lastWrite.cycle) + this.patience.tail : Infinity;
  }

  isCertain(cycle: number): boolean {
    const { stay, patience } = this;
    if (!stay) return false;
    return cycle >= this.length + (stay.alone && stay.jumps >= patience.jumps ? 0 : patience.cycles - patience.tail);
  }

  fetched(address: number, plan: BusPlan, cycle: number): void {
    const { stay, lastFetch } = this;
    this.lastFetch = address;
    if (stay && address === stay.address) {
      if (address < lastFetch) this.stay = { ...stay, since: stay.jumps ? stay.since : cycle, jumps: stay.jumps + 1 };
    } else if (address > lastFetch || address < 0) {
      if (stay && (address < stay.address || address > stay.address + PREFETCH)) this.stay = undefined;
    } else if (address < lastFetch || !stay) {
      const halt = this.findHalt(address, plan.addressing === 'unaligned' ? 1 : plan.width);
      const alone = plan.addressing === 'unaligned' || (halt?.address === address && halt.size >= plan.width);
      this.stay = halt && { address, alone, halt: halt.address, since: cycle, jumps: Number(address < lastFetch) };
    }
  }

  /** A store in the halt's delay slot repeats for ever, and is no sign of life. */
  wrote(address: number, value: number, cycle: number): void {
    if (address !== this.lastWrite.address || value !== this.lastWrite.value)
      this.lastWrite = { cycle, address, value };
  }
}

/** Sees the program of a `System` end. */
export class EndWatch extends HaltWatch {
  constructor(
    private readonly system: System,
    findHalt: FindHalt,
    patience: Patience,
  ) {
    super(findHalt, patience);
  }

  /** The jump to itself at which the core seems to be staying. */
  get halt(): number | undefined {
    return this.stay?.halt;
  }

  /** Call it after each cycle. Once the end is certain it gives the program's length in cycles. */
  check(): number | undefined {
    const { halted, buses, memories, cycle } = this.system;
    if (halted) return cycle;
    for (const { access, address, plan } of buses) {
      if (access === Access.Fetch) this.fetched(address, plan, cycle);
      if (access !== Access.Write) continue;
      let value = 0;
      for (let offset = 0; offset < plan.width; offset++)
        value = foldByte(value, memories[plan.space].peek(address + offset));
      this.wrote(address, value, cycle);
    }
    return this.isCertain(cycle) ? this.length : undefined;
  }
}

/** Finds just this halt. */
export const onlyHalt =
  (halt: Halt | undefined): FindHalt =>
  (start, length) =>
    halt && halt.address >= start && halt.address < start + length ? halt : undefined;
