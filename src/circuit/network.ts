import type { Span } from '../source/source-file.js';
import { type Literal, nodeOf, Op, type Port, UNKNOWN } from './circuit.js';
import { GateBuilder } from './gate-builder.js';

/** The place in the design that a node was made for. */
export interface Origin {
  readonly instance: number;
  readonly span?: Span;
  /** The net that the node stands for, where it has one. */
  readonly name?: string;
  /** What made it, where the RTL shows that. */
  readonly kind?: 'arithmetic' | 'multiplier' | 'shifter' | 'comparator' | 'array' | 'register' | 'select' | 'logic';
  /** An Or of terms of which at most one is selected, as in a `case`. */
  readonly exclusive?: boolean;
}

/** When `edge` rises, the element takes `data`, as it was before anything that this edge changes. */
export interface Trigger {
  readonly edge: Literal;
  readonly data: Literal;
  /** A set or reset, not a clock: being active at power-up counts as an edge. */
  readonly asynchronous: boolean;
  /** The trigger fires only where this is true as well. It is sampled like `data`. */
  readonly enable?: Literal;
}

/** One bit of a flip-flop or latch. */
export interface Storage {
  readonly name: string;
  readonly state: Literal;
  readonly initial: 0 | 1 | undefined;
  /** Where several fire at once, the first wins. */
  triggers: readonly Trigger[];
  /** While `enable` is true the element follows `data`, whatever the triggers do: a latch, or a cell's clear pin. */
  level?: { readonly enable: Literal; readonly data: Literal };
}

/** A design as a front end builds it: in any order, with clocks as ordinary signals. `toCircuit` makes it runnable. */
export class Network extends GateBuilder {
  readonly inputs: Port[] = [];
  readonly outputs: Port[] = [];
  readonly storage: Storage[] = [];
  readonly originTable: Origin[] = [];
  private inputBits = 0;

  /** Attributes the nodes made from now on. */
  from(origin: Origin): void {
    this.origin = this.originTable.push(origin) - 1;
  }

  /** Returns the bits, most significant first. */
  input(name: string, width: number): Literal[] {
    const bits = Array.from({ length: width }, () => this.node(Op.Input, this.inputBits++));
    this.inputs.push({ name, bits });
    return bits;
  }

  output(name: string, bits: readonly Literal[]): void {
    this.outputs.push({ name, bits });
  }

  /** A signal whose driver comes later. It is unknown until `drive` is called. */
  wire(): Literal {
    return this.node(Op.Wire, UNKNOWN);
  }

  drive(wire: Literal, value: Literal): void {
    this.as[nodeOf(wire)] = value;
  }

  /** The caller fills in `triggers` and `level` once it has built them. */
  store(name: string, initial?: 0 | 1): Storage {
    const element: Storage = { name, state: this.node(Op.State, this.storage.length), initial, triggers: [] };
    this.storage.push(element);
    return element;
  }
}
