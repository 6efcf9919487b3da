import { FALSE, type Literal, not, TRUE, UNKNOWN } from '../circuit/circuit.js';
import type { Process, Signal } from '../elaborate/design.js';
import { claimMemory } from '../source/exhaustion.js';
import type { Span } from '../source/source-file.js';
import type { Word } from './builder.js';
import type { Context } from './context.js';
import type { View } from './selects.js';
import { Store } from './store.js';

/** With the room that growing arrays leave spare. */
export const BYTES_A_SLOT = 48;

/** What a process does to each bit of a signal. A value is meaningless while its enable is false. */
export interface Writes {
  readonly signal: Signal;
  readonly blocking: boolean;
  readonly enables: Word;
  readonly values: Word;
}

/** The signals as one process sees them: what it has assigned so far, over what they held before. */
export class Variables {
  readonly store: Store;
  /** The condition under which the present statement runs. */
  path = TRUE;
  /** Bits that were read where the process might not yet have assigned them, by their number in the design. */
  readonly readEarly = new Map<number, Span>();
  private readonly immediate = new Map<Signal, number>();
  private readonly deferred = new Map<Signal, number>();

  constructor(
    private readonly context: Context,
    /** The process, where it is combinational. */
    readonly combinational?: Process,
  ) {
    this.store = new Store(context.net);
  }

  /** The slot of bit 0. Nonblocking assignments have slots of their own, which reads do not see. */
  slotOf(signal: Signal, blocking: boolean): number {
    const slots = blocking ? this.immediate : this.deferred;
    if (!slots.has(signal)) {
      const { type, declared } = signal;
      this.context.net.spend(type.width, declared.span);
      claimMemory(BYTES_A_SLOT * type.width, declared.span);
      slots.set(signal, this.store.allocate(type.width));
    }
    return slots.get(signal)!;
  }

  view(signal: Signal, at: Span): View {
    const { net, tautologies } = this.context;
    const { enables, values } = this.store;
    const first = this.immediate.get(signal);
    if (first === undefined) return (bit) => this.before(signal, bit, at);
    return (bit) => {
      const [enable, value] = [enables[first + bit], values[first + bit]];
      if (enable === FALSE) return this.before(signal, bit, at);
      if (enable === TRUE || tautologies.holds(net.or(not(this.path), enable))) return value;
      return net.mux(enable, value, this.before(signal, bit, at));
    };
  }

  /** Forgets the values of locals, and returns what brings them back. */
  clear(locals: readonly Signal[]): () => void {
    const { store } = this;
    const saved: number[] = [];
    for (const signal of locals) {
      const first = this.slotOf(signal, true);
      for (let slot = first; slot < first + signal.type.width; slot++) {
        saved.push(slot, store.enables[slot], store.values[slot]);
        store.set(slot, FALSE, FALSE);
      }
    }
    return () => {
      for (let at = 0; at < saved.length; at += 3) store.set(saved[at], saved[at + 1], saved[at + 2]);
    };
  }

  /** What the process has done in the end, locals apart. */
  finish(): Writes[] {
    const { store } = this;
    const signals = [...new Set([...this.immediate.keys(), ...this.deferred.keys()])];
    return signals
      .filter(({ kind }) => kind !== 'local')
      .map((signal) => {
        const [now, later] = [this.immediate.get(signal), this.deferred.get(signal)];
        const [first, { width }] = [now ?? later!, signal.type];
        for (let bit = 0; now !== undefined && later !== undefined && bit < width; bit++) {
          const enable = store.enables[later + bit];
          if (enable !== FALSE) store.assignIf(enable, now + bit, store.values[later + bit]);
        }
        const [enables, values] = [store.enables, store.values].map((all) => all.slice(first, first + width));
        return { signal, blocking: now !== undefined, enables, values };
      });
  }

  private before(signal: Signal, bit: number, at: Span): Literal {
    const { nets, latches, warn } = this.context;
    if (signal.kind === 'local') {
      if (signal.type.twoState) return FALSE;
      const message = `'${signal.name}' can be read before it is assigned, and is then taken as x`;
      warn('reads of unassigned locals', { message, at, hint: 'A simulator may give the value of the call before.' });
      return UNKNOWN;
    }
    if (this.combinational && signal.assigned && signal.kind === 'variable') {
      if (latches.presets(this.combinational, signal, bit, true)) return FALSE;
      this.readEarly.set(signal.firstBit + bit, at);
    }
    return nets.read(signal, bit);
  }
}
