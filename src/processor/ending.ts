import { Access, type Bus } from './bus.js';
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
  since: number;
  jumps: number;
}

/**
 * Sees a program end. A jump to itself ends it once the core keeps going back to that jump and to nothing else:
 * prefetching reads it without going back, and a loop before it goes back further.
 */
export class EndWatch {
  private lastFetch = -1;
  private lastWrite = { cycle: 0, address: -1, value: -1 };
  private stay: Stay | undefined;

  constructor(
    private readonly system: System,
    private readonly findHalt: FindHalt,
    private readonly patience: Patience,
  ) {}

  /** The jump to itself at which the core seems to be staying. */
  get halt(): number | undefined {
    return this.stay?.halt;
  }

  /** Call it after each cycle. Once the end is certain it gives the program's length in cycles. */
  check(): number | undefined {
    const { system, patience } = this;
    if (system.halted) return system.cycle;
    for (const bus of system.buses) {
      if (bus.access === Access.Fetch) this.fetched(bus);
      else if (bus.access === Access.Write) this.wrote(bus);
    }
    const { stay } = this;
    if (!stay) return undefined;
    const quietSince = Math.max(stay.since, this.lastWrite.cycle);
    const certain = stay.alone && stay.jumps >= patience.jumps;
    return system.cycle - quietSince >= (certain ? patience.tail : patience.cycles)
      ? quietSince + patience.tail
      : undefined;
  }

  private fetched({ address, plan }: Bus): void {
    const { stay, lastFetch } = this;
    const { cycle } = this.system;
    this.lastFetch = address;
    if (stay && address === stay.address) {
      if (address < lastFetch && stay.jumps++ === 0) stay.since = cycle;
    } else if (address > lastFetch || address < 0) {
      if (stay && (address < stay.address || address > stay.address + PREFETCH)) this.stay = undefined;
    } else if (address < lastFetch || !stay) {
      const halt = this.findHalt(address, plan.addressing === 'unaligned' ? 1 : plan.width);
      const alone = plan.addressing === 'unaligned' || (halt?.address === address && halt.size >= plan.width);
      this.stay = halt && { address, alone, halt: halt.address, since: cycle, jumps: Number(address < lastFetch) };
    }
  }

  /** A store in the halt's delay slot repeats for ever, and is no sign of life. */
  private wrote({ address, plan }: Bus): void {
    const memory = this.system.memories[plan.space];
    let value = 0;
    for (let offset = 0; offset < plan.width; offset++)
      value = Math.imul(value, 0x10001) ^ memory.peek(address + offset);
    if (address === this.lastWrite.address && value === this.lastWrite.value) return;
    this.lastWrite = { cycle: this.system.cycle, address, value };
  }
}
