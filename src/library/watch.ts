import { type Area, GUARD } from '../generate/rig.js';
import type { ListingEntry } from '../isa/assemble.js';
import { hex } from '../isa/image.js';
import { Access, type Bus } from '../processor/bus.js';
import type { System } from '../processor/system.js';
import type { Caller } from './caller.js';
import type { Field } from './limits.js';
import type { Module, Routine } from './module.js';
import { areaAt } from './ranges.js';
import type { InstructionRules, Violation } from './rules.js';

/** A module in memory, perhaps elsewhere than it was assembled for, with its caller. */
export interface Loaded {
  readonly module: Module;
  readonly address: number;
  readonly caller: Caller;
  readonly calls: readonly Routine[];
}

export const callLabel = (index: number): string => `caller_call_${index + 1}`;
export const backLabel = (index: number): string => `caller_back_${index + 1}`;

/** Follows calls on the buses, and holds each to the limits that show there. */
export class CallWatch {
  /** Of each call that has returned: from the fetch of the call to that of the instruction after it. */
  readonly cycles: number[] = [];
  /** The most bytes below the caller's stack pointer that were used. */
  stack = 0;
  /** The cycle in which the present call, or the wait for it, began. */
  since = 0;
  inside = false;

  private called = false;
  private readonly library: Area;
  private readonly listed = new Map<number, ListingEntry>();
  private readonly inspected = new Set<number>();

  constructor(
    private readonly field: Field,
    private readonly rules: InstructionRules,
    private readonly system: System,
    private readonly loaded: Loaded,
  ) {
    const { module, address } = loaded;
    this.library = areaAt(address, module.bytes.length);
    for (const entry of module.assembly.listing) this.listed.set(entry.address - module.area.from, entry);
  }

  /** Call it after each cycle. */
  check(): Violation | undefined {
    if (this.system.halted) return { limit: 'traps', problem: 'stops the core' };
    for (const bus of this.system.buses) {
      const { access, address } = bus;
      if (access === Access.None || access === Access.Blind) continue;
      if (access === Access.Unknown || address < 0)
        return { limit: 'independence', problem: 'takes an address or a branch from what it has not set' };
      const violation = access === Access.Fetch ? this.fetched(bus) : this.accessed(bus);
      if (violation) return violation;
    }
    return undefined;
  }

  private fetched(bus: Bus): Violation | undefined {
    const { field, loaded, library, system } = this;
    const index = this.cycles.length;
    if (index === loaded.calls.length) return undefined;
    const at = (address: number): boolean => this.reaches(bus, areaAt(address, 1));
    const { symbols } = loaded.caller.assembly;
    if (!this.inside) {
      if (!this.called && at(symbols.get(callLabel(index))!)) [this.called, this.since] = [true, system.cycle];
      this.inside = at(library.from + loaded.calls[index].offset);
      if (!this.inside) return undefined;
    }
    if (this.reaches(bus, { from: library.from, to: library.to + GUARD })) return this.inspect(bus);
    if (at(symbols.get(backLabel(index))!)) {
      this.cycles.push(system.cycle - this.since);
      [this.inside, this.called, this.since] = [false, false, system.cycle];
      return undefined;
    }
    const { trapVector } = field.processor.settings;
    if (trapVector !== undefined && field.traps && this.reaches(bus, areaAt(trapVector, GUARD))) return undefined;
    if (trapVector !== undefined && at(trapVector)) return { limit: 'traps', problem: 'raises an exception' };
    if (mayBeData(bus) && !this.accessed(bus)) return undefined;
    return { limit: 'code', problem: `fetches from ${hex(bus.address)}, outside the library` };
  }

  /** A prefetched instruction counts as run, which errs on the safe side. */
  private inspect(bus: Bus): Violation | undefined {
    const { module } = this.loaded;
    const { unitBytes } = this.field.processor.isa;
    const { handler } = module;
    const first = this.offsetIn(bus, this.library);
    for (let offset = Math.max(0, first); offset < first + bus.plan.width && offset < module.bytes.length; offset++) {
      if (offset % unitBytes !== 0 || this.inspected.has(offset)) continue;
      this.inspected.add(offset);
      const entry = this.listed.get(offset);
      const word = module.bytes.subarray(offset, offset + unitBytes);
      const violation = entry
        ? this.rules.objection(entry)
        : mayBeData(bus)
          ? undefined
          : this.rules.wordObjection(word);
      const inHandler = handler && offset >= handler.offset && offset < handler.offset + handler.bytes;
      if (violation && !inHandler) return violation;
    }
    return undefined;
  }

  private accessed(bus: Bus): Violation | undefined {
    const { field, library, loaded } = this;
    const { stack, report } = loaded.caller;
    const writes = bus.access === Access.Write;
    if (bus.plan.space === field.dataSpace) {
      if (field.ram.some((area) => this.reaches(bus, area))) return undefined;
      // The caller's report of one call may still be in the pipeline when the next has begun.
      if (this.cycles.length > 0 || loaded.calls.length === 0) if (this.reaches(bus, report)) return undefined;
      if (stack.to >= stack.from && this.reaches(bus, stack)) {
        this.stack = Math.max(this.stack, stack.to + 1 - stack.from - this.offsetIn(bus, stack));
        return undefined;
      }
    }
    if (!writes && bus.plan.space === field.processor.board.codeSpace && this.reaches(bus, library)) return undefined;
    return {
      limit: 'ram',
      problem: `${writes ? 'writes to' : 'reads'} ${hex(bus.address)}, outside its RAM and stack`,
    };
  }

  /** Addresses wrap on a bus with fewer lines than they have bits. A transfer that starts just before gives a negative. */
  private offsetIn({ address, plan }: Bus, { from }: Area): number {
    const { size } = this.field.processor.board.spaces[plan.space];
    return ((((address + plan.width - 1 - from) % size) + size) % size) - (plan.width - 1);
  }

  private reaches(bus: Bus, area: Area): boolean {
    return this.offsetIn(bus, area) <= area.to - area.from;
  }
}

const mayBeData = ({ plan }: Bus): boolean => plan.carries === 'both' && !plan.fetch;
