import { FALSE, type Literal, not, TRUE, UNKNOWN } from '../circuit/circuit.js';
import type { Process, Signal } from '../elaborate/design.js';
import type { Span } from '../source/source-file.js';
import type { Context } from './context.js';
import type { View } from './selects.js';
import { Store } from './store.js';

/** What a process does to one bit. */
export interface Write {
  readonly enable: Literal;
  /** Meaningless while `enable` is false. */
  readonly value: Literal;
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
    if (!slots.has(signal)) slots.set(signal, this.store.allocate(signal.type.width));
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

  assignsAtOnce(signal: Signal): boolean {
    return this.immediate.has(signal);
  }

  /** What the process has done in the end, locals apart. */
  forEachWrite(visit: (signal: Signal, bit: number, write: Write) => void): void {
    const { store } = this;
    for (const signal of new Set([...this.immediate.keys(), ...this.deferred.keys()])) {
      const [first, later] = [this.immediate.get(signal), this.deferred.get(signal)];
      for (let bit = 0; signal.kind !== 'local' && bit < signal.type.width; bit++) {
        const slot = (first ?? later!) + bit;
        if (first !== undefined && later !== undefined && store.enables[later + bit] !== FALSE) {
          store.assignIf(store.enables[later + bit], slot, store.values[later + bit]);
        }
        if (store.enables[slot] !== FALSE)
          visit(signal, bit, { enable: store.enables[slot], value: store.values[slot] });
      }
    }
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
