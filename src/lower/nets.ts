import { FALSE, type Literal, nodeOf, not, Op, TRUE, UNKNOWN } from '../circuit/circuit.js';
import type { Signal } from '../elaborate/design.js';
import { describeBit, isUnpacked } from '../elaborate/types.js';
import type { sparingly } from '../elaborate/warnings.js';
import { InputError } from '../source/diagnostic.js';
import { claimMemory } from '../source/exhaustion.js';
import type { Span } from '../source/source-file.js';
import type { Builder } from './builder.js';

export interface Bit {
  readonly signal: Signal;
  readonly bit: number;
}

interface Driver {
  readonly value: Literal;
  readonly span: Span;
}

export const BYTES_A_DRIVER = 128;

const numberOf = ({ signal, bit }: Bit): number => signal.firstBit + bit;

/** As in `top.cpu.memory[5][3]`. */
export function nameOfBit({ signal, bit }: Bit): string {
  const { suffix, bit: index } = describeBit(signal.type, bit);
  return `${signal.region.instance.path}.${signal.name}${suffix}${index === undefined ? '' : `[${index}]`}`;
}

/** The value of a variable's bit at power-up, if it has one. */
export function initialOf({ signal, bit }: Bit): 0 | 1 | undefined {
  const value = signal.initial?.at(-1 - bit) ?? (signal.type.twoState ? '0' : 'x');
  return value === '0' ? 0 : value === '1' ? 1 : undefined;
}

/** The settled value of every signal. A bit is a wire from its first read, and gets its drivers at the end. */
export class Nets {
  /** The labels of the sites that a `z` passes on its way to a net with several drivers. */
  readonly floatingLabels = new Set<number>();
  private readonly wires: Int32Array;
  private readonly bitOfWire = new Map<Literal, Bit>();
  private readonly origins = new Map<Signal, number>();
  private readonly drivers = new Map<number, Driver[]>();
  /** What a bit is while nothing drives it. */
  private readonly pulls = new Map<number, Literal>();
  /** The outer net of each connected `inout` port. */
  private readonly joined = new Map<number, Bit>();
  private readonly enables = new Map<Literal, Literal>();

  constructor(
    private readonly net: Builder,
    bitCount: number,
    private readonly warn: ReturnType<typeof sparingly>,
    /** Builds what processes make of a bit, if any assigns it. */
    private readonly procedural: (bit: Bit) => Literal | undefined,
  ) {
    this.wires = new Int32Array(bitCount);
  }

  read(signal: Signal, bit: number): Literal {
    // The words of a ROM, and a loop's bound that only an initialiser sets, are needed as constants at once.
    if (!signal.assigned && signal.kind === 'variable' && (signal.steersLoop || isUnpacked(signal.type))) {
      return initialOf({ signal, bit }) ?? UNKNOWN;
    }
    return (this.wires[signal.firstBit + bit] ||= this.newWire({ signal, bit }));
  }

  join(port: Bit, outer: Bit): void {
    this.joined.set(numberOf(port), this.outermost(outer));
  }

  drive(bit: Bit, value: Literal, span: Span): void {
    claimMemory(BYTES_A_DRIVER, span);
    const number = numberOf(this.outermost(bit));
    if (!this.drivers.get(number)?.push({ value, span })) this.drivers.set(number, [{ value, span }]);
  }

  pull(bit: Bit, value: Literal): void {
    this.pulls.set(numberOf(this.outermost(bit)), value);
  }

  /** Gives every wire that was read its value. */
  finish(): void {
    for (const [wire, bit] of this.bitOfWire) this.net.drive(wire, this.resolve(bit));
  }

  /** The condition under which `value` is not `z`. */
  enableOf(value: Literal): Literal {
    if (!this.enables.has(value)) {
      // A ring is reported later, as the combinational loop that it is.
      this.enables.set(value, TRUE);
      this.enables.set(value, this.findEnable(value));
    }
    return this.enables.get(value)!;
  }

  private findEnable(value: Literal): Literal {
    const { net } = this;
    const node = nodeOf(value);
    const { op, a, b, c } = net.nodes();
    if (value === net.z) return FALSE;
    if (op[node] === Op.Mux)
      return net.mux(c[node], this.enableOf(a[node] ^ (value & 1)), this.enableOf(b[node] ^ (value & 1)));
    if (op[node] === Op.Site && !(value & 1)) {
      const enable = this.enableOf(a[node]);
      if (enable !== TRUE) this.floatingLabels.add(c[node]);
      return enable;
    }
    const bit = this.bitOfWire.get(value);
    if (!bit || this.pulls.has(numberOf(bit))) return TRUE;
    const drivers = this.driversOf(bit);
    return drivers.length === 0 && bit.signal.kind !== 'net'
      ? TRUE
      : net.any(drivers.map((each) => this.enableOf(each.value)));
  }

  private outermost(bit: Bit): Bit {
    return this.joined.get(numberOf(bit)) ?? bit;
  }

  private newWire(bit: Bit): Literal {
    const { net } = this;
    const outer = this.joined.get(numberOf(bit));
    if (outer) return this.read(outer.signal, outer.bit);
    const reader = net.origin;
    this.attribute(bit.signal);
    const wire = net.wire();
    net.origin = reader;
    this.bitOfWire.set(wire, bit);
    return wire;
  }

  private attribute(signal: Signal): void {
    const { instance } = signal.region;
    if (!this.origins.has(signal)) {
      this.net.from({ instance: instance.index, span: signal.declared.span, name: `${instance.path}.${signal.name}` });
      this.origins.set(signal, this.net.origin);
    }
    this.net.origin = this.origins.get(signal)!;
  }

  private driversOf(bit: Bit): readonly Driver[] {
    const continuous = this.drivers.get(numberOf(bit));
    const assigned = this.procedural(bit);
    if (assigned === undefined) return continuous ?? [];
    if (!continuous) return [{ value: assigned, span: bit.signal.declared.span }];
    throw new InputError(`'${bit.signal.name}' is driven here, and also assigned by a process`, continuous[0].span);
  }

  private resolve(bit: Bit): Literal {
    const { net } = this;
    const { signal } = bit;
    if (signal.netType === 'supply0' || signal.netType === 'supply1') return this.pulls.get(numberOf(bit))!;
    const drivers = this.driversOf(bit);
    const pull = this.pulls.get(numberOf(bit));
    if (drivers.length === 0) return pull ?? this.undriven(bit);
    if (drivers.length === 1 && pull === undefined) return drivers[0].value;
    this.attribute(signal);
    const enables = drivers.map(({ value }) => this.enableOf(value));
    const low = net.any(drivers.map(({ value }, place) => net.and(enables[place], not(value))));
    const high = net.any(drivers.map(({ value }, place) => net.and(enables[place], value)));
    const conflict = /and$/.test(signal.netType ?? '') ? FALSE : /or$/.test(signal.netType ?? '') ? TRUE : UNKNOWN;
    if (conflict === UNKNOWN && enables.filter((enable) => enable === TRUE).length > 1) {
      const message = `'${signal.name}' has several drivers that never let go, so it is x where they differ`;
      this.warn('nets with conflicting drivers', { message, at: drivers[1].span });
    }
    const driven = drivers.length === 1 ? drivers[0].value : net.mux(low, net.and(high, conflict), TRUE);
    return net.mux(net.any(enables), driven, pull ?? UNKNOWN);
  }

  private undriven(bit: Bit): Literal {
    const { signal } = bit;
    const initial = signal.kind === 'variable' ? initialOf(bit) : undefined;
    if (initial === undefined && !signal.assigned && signal.direction !== 'input') {
      this.warn('undriven signals', {
        message: `'${signal.name}' is used but never driven, so it is x`,
        at: signal.declared.span,
      });
    }
    return initial ?? UNKNOWN;
  }
}
