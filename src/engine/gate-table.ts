import { FALSE, type Literal, Op, TRUE } from '../circuit/circuit.js';
import type { TwoValued } from './two-valued.js';

export const SELECT = 0;
export const HIGH = 1;
export const LOW = 2;
export const INVERT = 3;

/**
 * The circuit with its sites taken out and every gate in one form, `select ? high ^ invert : low`, so that the kernel
 * never branches on a gate's kind. Nodes 0 and 1 are the constants; then come the ranges below, in order.
 */
export interface GateTable {
  readonly firstInput: number;
  readonly firstState: number;
  /** Gates that reach an output or a register. Neighbours in the circuit are close in this order. */
  readonly firstGate: number;
  /** A buffer for each output, and then one for each register's next value. */
  readonly firstOutput: number;
  readonly firstNext: number;
  /** Gates that only tell whether a site executes. No fault needs them. */
  readonly firstPassive: number;
  readonly size: number;
  /** Four numbers a node. A pin is an index into this array. */
  readonly gates: Int32Array;
  /** For each pin, the source literal that it was read through, with its polarity turned to that of the pin's node. */
  readonly readThrough: Int32Array;
  /** For each source node, the literal that now carries its value. */
  readonly literals: Int32Array;
}

const UNPLACED = -1;

export function gateTable(source: TwoValued): GateTable {
  const { op, a, b, c, outputs, next } = source;
  const firstInput = 2;
  const firstState = firstInput + source.inputCount;
  const firstGate = firstState + next.length;
  const gates = new Int32Array((firstGate + op.length + outputs.length + next.length) * 4);
  const readThrough = new Int32Array(gates.length);
  const literals = new Int32Array(op.length).fill(UNPLACED);
  const depth = new Int32Array(op.length);
  let size = firstGate;

  const resolve = (literal: Literal): Literal => literals[literal >> 1] ^ (literal & 1);

  function connect(pin: number, literal: Literal): void {
    const resolved = resolve(literal);
    gates[pin] = resolved >> 1;
    readThrough[pin] = literal ^ (resolved & 1);
  }

  function add(select: Literal, high: Literal, low: Literal): Literal {
    if (resolve(select) & 1) return add(select ^ 1, low, high);
    const pin = size * 4;
    connect(pin + SELECT, select);
    connect(pin + HIGH, high);
    connect(pin + LOW, low);
    gates[pin + INVERT] = -((resolve(high) ^ resolve(low)) & 1);
    return size++ * 2 + (resolve(low) & 1);
  }

  function addBuffer(literal: Literal): void {
    const pin = size++ * 4;
    gates[pin + SELECT] = 1;
    connect(pin + HIGH, literal);
    readThrough[pin + SELECT] = TRUE;
    gates[pin + INVERT] = -(resolve(literal) & 1);
  }

  function translate(node: number): Literal {
    if (op[node] === Op.Site) return resolve(a[node]);
    if (op[node] === Op.Mux) return add(c[node], a[node], b[node]);
    if (op[node] === Op.Xor) return add(a[node], b[node] ^ 1, b[node]);
    // The shallower operand selects: where both are 0 it gets the blame, and the deeper cone need not be simulated.
    return depth[a[node] >> 1] <= depth[b[node] >> 1] ? add(a[node], b[node], FALSE) : add(b[node], a[node], FALSE);
  }

  function unplacedOperand(node: number): number {
    if (literals[a[node] >> 1] === UNPLACED) return a[node] >> 1;
    if (op[node] !== Op.Site && literals[b[node] >> 1] === UNPLACED) return b[node] >> 1;
    if (op[node] === Op.Mux && literals[c[node] >> 1] === UNPLACED) return c[node] >> 1;
    return UNPLACED;
  }

  const stack = new Int32Array(op.length);
  function placeCone(root: Literal): void {
    if (literals[root >> 1] !== UNPLACED) return;
    stack[0] = root >> 1;
    for (let top = 0; top >= 0;) {
      const operand = unplacedOperand(stack[top]);
      if (operand !== UNPLACED) stack[++top] = operand;
      else literals[stack[top]] = translate(stack[top--]);
    }
  }

  for (let node = 0; node < op.length; node++) {
    if (op[node] === Op.Constant) literals[node] = FALSE;
    else if (op[node] === Op.Input) literals[node] = (firstInput + a[node]) * 2;
    else if (op[node] === Op.State) literals[node] = (firstState + a[node]) * 2;
    else if (op[node] === Op.Site) depth[node] = depth[a[node] >> 1];
    else depth[node] = 1 + Math.max(depth[a[node] >> 1], depth[b[node] >> 1], depth[c[node] >> 1]);
  }
  next.forEach(placeCone);
  outputs.forEach(placeCone);
  const firstOutput = size;
  outputs.forEach(addBuffer);
  const firstNext = size;
  next.forEach(addBuffer);
  const firstPassive = size;
  for (let node = 0; node < op.length; node++) {
    if (op[node] !== Op.Site) continue;
    placeCone(node * 2);
    placeCone(b[node]);
  }
  const ranges = { firstInput, firstState, firstGate, firstOutput, firstNext, firstPassive, size };
  return { ...ranges, gates: gates.subarray(0, size * 4), readThrough, literals };
}

/** Marks the nodes from `first` up to `end`, and all that they read. */
export function coneOf({ gates, firstGate, size }: GateTable, first: number, end: number): Uint8Array {
  const cone = new Uint8Array(size).fill(1, first, end);
  for (let node = end - 1; node >= firstGate; node--) {
    if (cone[node]) cone[gates[node * 4 + SELECT]] = cone[gates[node * 4 + HIGH]] = cone[gates[node * 4 + LOW]] = 1;
  }
  return cone;
}
