import { X } from '../circuit/circuit.js';
import { type Cell, type Memory, UNKNOWN_CELL } from './memory.js';
import { type Pins, type Sink, type Source, UNKNOWN_NUMBER } from './pins.js';
import type { BusSettings } from './schema.js';

/** A bus of the project file, with its signals found and its defaults filled in. */
export interface BusPlan {
  readonly protocol: BusSettings['protocol'];
  readonly carries: 'code' | 'data' | 'both';
  readonly addressing: 'byte' | 'word' | 'unaligned';
  readonly space: number;
  /** Bytes in a transfer. */
  readonly width: number;
  readonly bigEndian: boolean;
  /** Cycles from a request to its answer. */
  readonly latency: number;
  readonly address: Source;
  readonly request: readonly Source[];
  readonly read?: Source;
  readonly write?: Source;
  readonly byteEnables?: Source;
  readonly fetch?: Source;
  readonly writeData?: Source;
  readonly readData?: Sink;
  readonly acknowledge?: Sink;
}

export enum Access {
  None,
  /** A read that is, or on a shared bus may be, of code. */
  Fetch,
  Read,
  /** A data bus without a strobe reads whatever happens to be on its address lines. */
  Blind,
  Write,
  /** Whether or where the core writes is unknown, so memory cannot follow. */
  Unknown,
}

export interface BusState {
  readonly acknowledged: boolean;
  readonly waited: number;
  readonly held: readonly Cell[];
}

/** The memory's side of one bus. Read data stays on the bus until the next read. */
export class Bus {
  /** The transfer that the last clock edge made. */
  access = Access.None;
  /** Its first byte, or `UNKNOWN_NUMBER`. */
  address = 0;
  /** Set by a write that the memory map does not allow, which changes nothing. */
  refused = false;

  private acknowledged = false;
  private waited = 0;
  private held: Cell[];

  constructor(
    readonly plan: BusPlan,
    private readonly pins: Pins,
    private readonly memory: Memory,
    private readonly isWritable: (address: number) => boolean,
  ) {
    this.held = new Array<Cell>(plan.width).fill(0);
  }

  /** Drives what depends only on earlier cycles. */
  begin(): void {
    if (this.plan.latency > 0) this.answer(this.acknowledged, undefined);
  }

  /** Drives what follows the core's present outputs. */
  respond(inReset: boolean): void {
    if (this.plan.latency > 0) return;
    const access = this.requested(inReset);
    const reads = access === Access.Fetch || access === Access.Read || access === Access.Blind;
    this.answer(access !== Access.None, reads ? this.requestedAddress() : undefined);
  }

  clock(inReset: boolean): void {
    const { protocol, latency } = this.plan;
    const access = this.requested(inReset);
    const active = access !== Access.None;
    this.access = Access.None;
    this.refused = false;
    if (this.acknowledged && protocol === 'four-phase') this.acknowledged = active;
    else if (this.acknowledged && latency > 0 && protocol !== 'synchronous') this.acknowledged = false;
    else {
      this.acknowledged = active && this.waited + 1 >= latency;
      this.waited = active && !this.acknowledged ? this.waited + 1 : 0;
      if (this.acknowledged) this.transfer(access, inReset);
    }
  }

  /** Writes come after every bus's read of the same clock edge, whatever the order of the buses. */
  commit(): void {
    if (this.access === Access.Write) this.store();
  }

  save(): BusState {
    return { acknowledged: this.acknowledged, waited: this.waited, held: [...this.held] };
  }

  restore(state: BusState): void {
    this.acknowledged = state.acknowledged;
    this.waited = state.waited;
    this.held = [...state.held];
  }

  /** Before reset has taken hold the outputs mean nothing, so only a plain RAM's reads are served. */
  private requested(inReset: boolean): Access {
    const access = this.decode();
    if (!inReset) return access;
    return this.plan.acknowledge || access === Access.Write || access === Access.Unknown ? Access.None : access;
  }

  private decode(): Access {
    const { pins, plan } = this;
    let unknown = false;
    for (const request of plan.request) {
      const level = pins.bit(request);
      if (level === 0) return Access.None;
      unknown ||= level === X;
    }
    const write = plan.write ? pins.number(plan.write) : 0;
    const read = plan.read ? pins.bit(plan.read) : 1;
    if (write === 0 && read === 0) return Access.None;
    if (unknown || write === UNKNOWN_NUMBER) return Access.Unknown;
    if (write !== 0) return Access.Write;
    if (read === X) return Access.Unknown;
    if (plan.carries !== 'data' && (!plan.fetch || pins.bit(plan.fetch) !== 0)) return Access.Fetch;
    return plan.read || plan.request.length > 0 ? Access.Read : Access.Blind;
  }

  private requestedAddress(): number {
    const { address, addressing, width } = this.plan;
    const value = this.pins.number(address);
    if (value === UNKNOWN_NUMBER || addressing === 'unaligned') return value;
    return addressing === 'word' ? value * width : value - (value % width);
  }

  private byteAddress(address: number, lane: number): number {
    return address + (this.plan.bigEndian ? this.plan.width - 1 - lane : lane);
  }

  private answer(acknowledge: boolean, address: number | undefined): void {
    const { pins, plan } = this;
    if (plan.acknowledge) pins.drive(plan.acknowledge, 0, acknowledge ? 1 : 0);
    if (!plan.readData) return;
    for (let lane = 0; lane < plan.width; lane++) {
      let cell = this.held[lane];
      if (address === UNKNOWN_NUMBER) cell = UNKNOWN_CELL;
      else if (address !== undefined) cell = this.memory.peek(this.byteAddress(address, lane));
      pins.driveCell(plan.readData, lane, cell);
    }
  }

  private transfer(access: Access, inReset: boolean): void {
    this.address = this.requestedAddress();
    if (!inReset) this.access = access;
    if (access === Access.Write) return;
    if (this.address === UNKNOWN_NUMBER) this.held.fill(UNKNOWN_CELL);
    else {
      for (let lane = 0; lane < this.plan.width; lane++) {
        const address = this.byteAddress(this.address, lane);
        this.held[lane] = inReset || access === Access.Blind ? this.memory.peek(address) : this.memory.read(address);
      }
    }
  }

  private store(): void {
    const { pins, plan } = this;
    const strobes = plan.byteEnables ?? (plan.write!.pins.length > 1 ? plan.write : undefined);
    if (this.address === UNKNOWN_NUMBER || (strobes && pins.number(strobes) === UNKNOWN_NUMBER)) {
      this.access = Access.Unknown;
      return;
    }
    for (let lane = 0; lane < plan.width; lane++) {
      if (strobes && pins.bit(strobes, lane) === 0) continue;
      const address = this.byteAddress(this.address, lane);
      if (this.isWritable(address)) this.memory.write(address, pins.cell(plan.writeData!, lane));
      else this.refused = true;
    }
  }
}
