import { type Circuit, type Literal, nodeOf, Op, type PowerUp, X } from '../circuit/circuit.js';
import type { EngineFault } from './fault.js';

/** Why no stimulus can detect a fault. */
export enum Untestable {
  /** Nothing was proven. */
  No,
  /** No path leads from the site to an output. */
  Unused,
  /** The site always has the stuck value or, for a transition fault, any one value. */
  Tied,
  /** Every path is cut by a constant that the fault cannot change. */
  Blocked,
}

/** A fault that would upset more constants than this is left unproven, which keeps the analysis linear. */
const MAX_UPSET = 256;

/** An `Untestable` for each fault. A fault that is marked is never detected from power-up, not even potentially. */
export function findUntestable(circuit: Circuit, faults: readonly EngineFault[], init: PowerUp): Uint8Array {
  const constants = new Constants(circuit, init);
  const visible = reachesOutput(circuit, constants.values);
  const hidden = hiddenSites(circuit, visible);
  let used: Uint8Array | undefined;

  function classify(sites: readonly number[], { stuck, slow }: EngineFault): Untestable {
    const connected = (used ??= reachesOutput(circuit));
    if (!sites.some((site) => connected[site])) return Untestable.Unused;
    // A slow site keeps a constant as it is, so every constant holds.
    if (slow) return sites.every((site) => constants.values[site] !== X) ? Untestable.Tied : Untestable.Blocked;
    if (sites.every((site) => constants.values[site] === stuck)) return Untestable.Tied;
    // The constants hold whatever a varying site does, so only a constant site can upset them.
    const upset = sites.filter((site) => constants.values[site] === 1 - stuck);
    return constants.confine(upset, visible) ? Untestable.Blocked : Untestable.No;
  }

  const reasons = new Uint8Array(faults.length);
  for (let index = 0; index < faults.length; index++) {
    const sites = faults[index].upset ? undefined : hidden(faults[index].label);
    if (sites) reasons[index] = classify(sites, faults[index]);
  }
  return reasons;
}

/** Gives the site nodes of a label, unless one of them is visible. */
function hiddenSites({ op, c }: Circuit, visible: Uint8Array): (label: number) => readonly number[] | undefined {
  const sites = new Map<number, number[]>();
  let shown = new Uint8Array(op.length);
  for (let node = 0; node < op.length; node++) {
    if (op[node] !== Op.Site) continue;
    const label = c[node];
    if (label >= shown.length) shown = Buffer.concat([shown], label * 2);
    if (visible[node]) shown[label] = 1;
    else if (sites.has(label)) sites.get(label)!.push(node);
    else sites.set(label, [node]);
  }
  return (label) => (label < shown.length && shown[label] ? undefined : (sites.get(label) ?? []));
}

/** Marks the nodes that have a path to an output. Given `values`, the path must avoid constants and what they cut. */
function reachesOutput({ op, a, b, c, outputs, registers }: Circuit, values?: Uint8Array): Uint8Array {
  const reached = new Uint8Array(op.length);
  const stack = new Int32Array(op.length);
  let depth = 0;
  const reach = (literal: Literal): void => {
    const node = literal >> 1;
    if (reached[node] || (values !== undefined && values[node] !== X)) return;
    reached[node] = 1;
    stack[depth++] = node;
  };
  for (const port of outputs) port.bits.forEach(reach);
  while (depth > 0) {
    const node = stack[--depth];
    const kind = op[node];
    if (kind === Op.Site) reach(a[node]);
    else if (kind === Op.And || kind === Op.Xor) {
      reach(a[node]);
      reach(b[node]);
    } else if (kind === Op.State) reach(registers[a[node]].next);
    else if (kind === Op.Mux) {
      const select = values ? valueOf(values, c[node]) : X;
      reach(c[node]);
      if (select !== 0) reach(a[node]);
      if (select !== 1) reach(b[node]);
    }
  }
  return reached;
}

function valueOf(values: Uint8Array, literal: Literal): number {
  const value = values[literal >> 1];
  return value === X ? X : value ^ (literal & 1);
}

const OPERANDS = 3;

/** The nodes that keep one value in every cycle of every fault-free run. */
class Constants {
  /** By node: its constant value, or `X` where it may vary. */
  readonly values: Uint8Array;
  /** The readers of each constant, as lists that end with 0. A link is `reader * OPERANDS` plus which operand. */
  private readonly firstLink: Int32Array;
  private readonly nextLink: Int32Array;
  /** By register: its next value. */
  private readonly nexts: Int32Array;
  private readonly outputs: ReadonlySet<number>;

  /** Assumes that every register keeps its first value, then gives up each one that does not. */
  constructor(
    private readonly circuit: Circuit,
    init: PowerUp,
  ) {
    const { op, registers, outputs } = circuit;
    const powerUp = init === 'x' ? X : Number(init);
    const values = (this.values = new Uint8Array(op.length).fill(X, 1));
    this.firstLink = new Int32Array(op.length);
    this.nextLink = new Int32Array(op.length * OPERANDS);
    this.nexts = Int32Array.from(registers, ({ next }) => next);
    this.outputs = new Set(outputs.flatMap(({ bits }) => bits.map(nodeOf)));
    for (const { state, initial } of registers) values[nodeOf(state)] = initial ?? powerUp;
    this.linkGates();
    for (const { state, next } of registers) this.link(next, nodeOf(state) * OPERANDS);
    const states = registers.map(({ state }) => nodeOf(state));
    this.spread(states.filter((node) => values[node] !== X && this.evaluate(node) === X));
  }

  /** Whether nothing `visible` could change if `sites` varied, along with every constant that rests on them. */
  confine(sites: readonly number[], visible: Uint8Array): boolean {
    const { op, c } = this.circuit;
    const { values } = this;
    const before = new Map<number, number>();
    const vary = (node: number): void => {
      before.set(node, values[node]);
      values[node] = X;
    };
    const escapes = (link: number): boolean => {
      const reader = Math.floor(link / OPERANDS);
      if (values[reader] !== X && this.evaluate(reader) === X) vary(reader);
      // A select that varies later is an escape of its own.
      const select = op[reader] === Op.Mux ? valueOf(values, c[reader]) : X;
      return visible[reader] === 1 && (select === X || link % OPERANDS === 1 - select);
    };
    sites.forEach(vary);
    let confined = true;
    for (const node of before.keys()) {
      confined &&= !this.outputs.has(node);
      for (let link = this.firstLink[node]; confined && link !== 0; link = this.nextLink[link]) {
        confined = before.size <= MAX_UPSET && !escapes(link);
      }
    }
    for (const [node, value] of before) values[node] = value;
    return confined;
  }

  private linkGates(): void {
    const { op, a, b, c } = this.circuit;
    for (let node = 2; node < op.length; node++) {
      const kind = op[node];
      if (kind <= Op.State) continue;
      this.values[node] = this.evaluate(node);
      this.link(a[node], node * OPERANDS);
      if (kind !== Op.Site) this.link(b[node], node * OPERANDS + 1);
      if (kind === Op.Mux) this.link(c[node], node * OPERANDS + 2);
    }
  }

  private link(operand: Literal, link: number): void {
    const node = operand >> 1;
    if (this.values[node] === X) return;
    this.nextLink[link] = this.firstLink[node];
    this.firstLink[node] = link;
  }

  private spread(varying: number[]): void {
    const { values, firstLink, nextLink } = this;
    for (const node of varying) values[node] = X;
    while (varying.length > 0) {
      for (let link = firstLink[varying.pop()!]; link !== 0; link = nextLink[link]) {
        const reader = (link - (link % OPERANDS)) / OPERANDS;
        if (values[reader] === X || this.evaluate(reader) !== X) continue;
        values[reader] = X;
        varying.push(reader);
      }
    }
  }

  private evaluate(node: number): number {
    const { circuit, values } = this;
    const kind = circuit.op[node];
    const a = circuit.a[node];
    if (kind === Op.State) return valueOf(values, this.nexts[a]) === values[node] ? values[node] : X;
    const first = valueOf(values, a);
    if (kind === Op.Site) return first;
    const second = valueOf(values, circuit.b[node]);
    if (kind === Op.And) return first === 0 || second === 0 ? 0 : first > second ? first : second;
    if (kind === Op.Xor) return first === X || second === X ? X : first ^ second;
    const select = valueOf(values, circuit.c[node]);
    if (select === X) return first === second ? first : X;
    return select ? first : second;
  }
}
