import { X } from '../circuit/circuit.js';
import { InputError } from '../source/diagnostic.js';
import { Access } from './bus.js';
import { sameContents } from './memory.js';
import { System } from './system.js';

/** Most programs have ended before the first attempt. Each further one comes after twice the cycles. */
const FIRST_ATTEMPT = 16_384;

/**
 * Proves that a program is in a loop that it never leaves, even one that counts. It runs the loop in three-valued
 * logic and makes unknown each register that an iteration changes. If an iteration then changes nothing more, and the
 * fetches are still known, no value of those registers leads out.
 */
export class LoopProver {
  private visits = new Map<number, number>();
  private lastFetch = -1;
  private nextAttempt = FIRST_ATTEMPT;
  private head: number | undefined;
  private model: System | undefined;

  constructor(private readonly system: System) {}

  /** Call it after each cycle. It gives an address in the loop once there is a proof. */
  check(): number | undefined {
    const { system, visits, head } = this;
    const address = fetchOf(system);
    if (address !== undefined && address !== this.lastFetch) {
      if (address < this.lastFetch) visits.set(address, (visits.get(address) ?? 0) + 1);
      this.lastFetch = address;
      if (address === head) {
        this.head = undefined;
        if (this.loopsForever(head)) return head;
      }
    }
    if (system.cycle === this.nextAttempt) {
      // The outermost loop is the one that is entered least often.
      this.head = [...visits].filter(([, count]) => count > 2).sort((a, b) => a[1] - b[1] || a[0] - b[0])[0]?.[0];
      this.visits = new Map();
      this.nextAttempt *= 2;
    }
    return undefined;
  }

  private loopsForever(head: number): boolean {
    const model = (this.model ??= new System(this.system.board, 'x'));
    let registers = this.system.registers();
    model.restore({ ...this.system.save(), registers: [] });
    const deadline = model.cycle + model.cycle / 2;
    for (;;) {
      model.setRegisters(registers);
      const before = model.save();
      if (!returnsTo(model, head, deadline)) return false;
      const after = model.save();
      const widened = model.registers().map((value, index) => (value === registers[index] ? value : X));
      const settled =
        widened.every((value, index) => value === registers[index]) &&
        JSON.stringify(after.buses) === JSON.stringify(before.buses) &&
        after.memories.every((memory, index) => sameContents(memory, before.memories[index]));
      if (settled) return true;
      registers = widened;
    }
  }
}

export const fetchOf = (system: System): number | undefined =>
  system.buses.find(({ access }) => access === Access.Fetch)?.address;

function returnsTo(model: System, head: number, deadline: number): boolean {
  for (let left = false; model.cycle < deadline;) {
    try {
      model.step();
    } catch (error) {
      if (error instanceof InputError) return false;
      throw error;
    }
    const address = fetchOf(model);
    if (model.halted || model.haltLevel || (address ?? 0) < 0) return false;
    if (model.buses.some(({ access }) => access === Access.Unknown)) return false;
    if (address === head && left) return true;
    left ||= address !== undefined && address !== head;
  }
  return false;
}
