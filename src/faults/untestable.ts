import { type Circuit, type Literal, type Logic, Op, type PowerUp, X } from '../circuit/circuit.js';
import type { Fault } from './fault.js';

/** Why no stimulus can detect a fault. */
export enum Untestable {
  /** Nothing was proven. */
  No,
  /** No path leads from the site to an output. */
  Unused,
  /** The site always has the stuck value. */
  Tied,
  /** Every path is cut by a constant that the fault cannot change. */
  Blocked,
}

/** A fault that would upset more constants than this is left unproven, which keeps the analysis linear. */
const MAX_UPSET = 256;

/** An `Untestable` for each fault. A fault that is marked is never detected from power-up, not even potentially. */
export function findUntestable(
  circuit: Circuit,
  faults: readonly Pick<Fault, 'label' | 'stuck'>[],
  init: PowerUp,
): Uint8Array {
  const constants = new Constants(circuit, init);
  const visible = reachesOutput(circuit, constants.values);
  const hidden = hiddenSites(circuit, visible);
  let used: Uint8Array | undefined;

  function classify(sites: readonly number[], stuck: Logic): Untestable {
    const connected = (used ??= reachesOutput(circuit));
    if (!sites.some((site) => connected[site])) return Untestable.Unused;
    if (sites.every((site) => constants.values[site] === stuck)) return Untestable.Tied;
    // The constants hold whatever a varying site does, so only a constant site can upset them.
    const upset = sites.filter((site) => constants.values[site] === 1 - stuck);
    return constants.confine(upset, visible) ? Untestable.Blocked : Untestable.No;
  }

  const reasons = new Uint8Array(faults.length);
  for (let index = 0; index < faults.length; index++) {
    const sites = hidden(faults[index].label);
    if (sites) reasons[index] = classify(sites, faults[index].stuck);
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

/** The nodes that keep one value in every cycle of every fault-free run. */
class Constants {
  /** By node: its constant value, or `X` where it may vary. */
  readonly values: Uint8Array;
  /** The readers of each constant, as linked lists. A list ends with 0, and `OUTPUT` stands for a port. */
  private readonly firstLink: Int32Array;
  private readonly nextLink = [0];
  private readonly readers = [0];
  private static readonly OUTPUT = -1;

  constructor(
    private readonly circuit: Circuit,
    init: PowerUp,
  ) {
    const { op, a, registers, outputs } = circuit;
    const powerUp = init === 'x' ? X : Number(init);
    const states: number[] = [];
    this.values = new Uint8Array(op.length).fill(X, 1);
    this.firstLink = new Int32Array(op.length);
    // Assume that every register keeps its first value, then give up each one that does not.
    for (let node = 2; node < op.length; node++) {
      if (op[node] === Op.State) {
        this.values[node] = registers[a[node]].initial ?? powerUp;
        states.push(node);
      } else if (op[node] !== Op.Input) this.add(node);
    }
    for (const node of states) this.link(registers[a[node]].next, node);
    for (const port of outputs) for (const bit of port.bits) this.link(bit, Constants.OUTPUT);
    this.spread(states.filter((node) => this.values[node] !== X && this.evaluate(node) === X));
  }

  /** Whether nothing `visible` could change if `sites` varied, along with every constant that rests on them. */
  confine(sites: readonly number[], visible: Uint8Array): boolean {
    const { op, a, b, c } = this.circuit;
    const { values } = this;
    const before = new Map<number, number>();
    const vary = (node: number): void => {
      before.set(node, values[node]);
      values[node] = X;
    };
    const escapes = (node: number, reader: number): boolean => {
      if (reader === Constants.OUTPUT) return true;
      if (values[reader] !== X && this.evaluate(reader) === X) vary(reader);
      if (!visible[reader]) return false;
      // A select that varies later is an escape of its own.
      const select = op[reader] === Op.Mux ? valueOf(values, c[reader]) : X;
      return select === X || (select ? a : b)[reader] >> 1 === node;
    };
    sites.forEach(vary);
    let confined = true;
    for (const node of before.keys()) {
      for (let link = this.firstLink[node]; confined && link !== 0; link = this.nextLink[link]) {
        confined = before.size <= MAX_UPSET && !escapes(node, this.readers[link]);
      }
    }
    for (const [node, value] of before) values[node] = value;
    return confined;
  }

  private add(node: number): void {
    const { op, a, b, c } = this.circuit;
    this.values[node] = this.evaluate(node);
    this.link(a[node], node);
    if (op[node] !== Op.Site) this.link(b[node], node);
    if (op[node] === Op.Mux) this.link(c[node], node);
  }

  private link(operand: Literal, reader: number): void {
    const node = operand >> 1;
    if (this.values[node] === X) return;
    this.nextLink.push(this.firstLink[node]);
    this.firstLink[node] = this.readers.push(reader) - 1;
  }

  private spread(varying: number[]): void {
    const { values, firstLink, nextLink, readers } = this;
    for (const node of varying) values[node] = X;
    while (varying.length > 0) {
      for (let link = firstLink[varying.pop()!]; link !== 0; link = nextLink[link]) {
        const reader = readers[link];
        if (reader === Constants.OUTPUT || values[reader] === X || this.evaluate(reader) !== X) continue;
        values[reader] = X;
        varying.push(reader);
      }
    }
  }

  private evaluate(node: number): number {
    const { op, a, b, c, registers } = this.circuit;
    const { values } = this;
    const kind = op[node];
    if (kind === Op.State) return valueOf(values, registers[a[node]].next) === values[node] ? values[node] : X;
    const first = valueOf(values, a[node]);
    if (kind === Op.Site) return first;
    const second = valueOf(values, b[node]);
    if (kind === Op.And) return first === 0 || second === 0 ? 0 : Math.max(first, second);
    if (kind === Op.Xor) return first === X || second === X ? X : first ^ second;
    const select = valueOf(values, c[node]);
    if (select === X) return first === second ? first : X;
    return select ? first : second;
  }
}
