/** A node's number times two, plus one where the value is inverted. Inverters are therefore no nodes. */
export type Literal = number;

export const FALSE: Literal = 0;
export const TRUE: Literal = 1;
/** Verilog's `x`: 0 in a two-valued run. */
export const UNKNOWN: Literal = 2;

export const not = (literal: Literal): Literal => literal ^ 1;
export const nodeOf = (literal: Literal): number => literal >> 1;

/** A signal's value: 0, 1 or `X`. */
export type Logic = 0 | 1 | 2;
export const X = 2;

/** The value of state that has no initialiser. */
export type PowerUp = '0' | '1' | 'x';

export enum Op {
  /** Node 0 is `FALSE` and node 1 is `UNKNOWN`. */
  Constant,
  /** Input bit number `a`. */
  Input,
  /** The present value of state element number `a`. */
  State,
  And,
  Xor,
  /** `c ? a : b`. An unknown `c` gives the value that `a` and `b` share. */
  Mux,
  /**
   * Passes `a` on, unless a fault holds label `c` stuck. Several nodes may share a label, as when a loop repeats one
   * read. `b` is no logic input: it is true in the cycles in which the site's statement executes.
   */
  Site,
  /** A forward reference to `a`. Only a `Network` has these. */
  Wire,
}

/** Nodes as parallel arrays, indexed by node number. Unused operands are 0. */
export interface Nodes {
  readonly op: Uint8Array;
  readonly a: Int32Array;
  readonly b: Int32Array;
  readonly c: Int32Array;
  /** Where each node came from: an index into its design's origins, or -1. */
  readonly origin: Int32Array;
}

/** An `inout` port appears among both the inputs and the outputs. */
export interface Port {
  readonly name: string;
  /** Most significant bit first, the order of vectors and traces. */
  readonly bits: readonly Literal[];
}

export interface Register {
  readonly name: string;
  readonly state: Literal;
  readonly next: Literal;
  /** Undefined where the run's power-up value applies. */
  readonly initial: 0 | 1 | undefined;
}

/**
 * The form that is simulated: one step is one whole clock cycle, and clocks are no longer signals. Every operand
 * comes before its node. It is plain data, so it can be sent to a worker.
 */
export interface Circuit extends Nodes {
  /** In declaration order, clocks left out. Input bit numbers follow this order. */
  readonly inputs: readonly Port[];
  readonly outputs: readonly Port[];
  readonly registers: readonly Register[];
  /** The input ports that were taken as clocks. */
  readonly clocks: readonly string[];
}

export const bitCount = (ports: readonly Port[]): number => ports.reduce((sum, port) => sum + port.bits.length, 0);
