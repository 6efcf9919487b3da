import { type Circuit, FALSE, type Literal, nodeOf, not, Op } from '../../circuit/circuit.js';
import { type Certainties, type Stuck, unknownLanes } from './widening.js';

/** The gates and registers that some signals depend on once all that is constant is left out, for 32 lanes. */
export class Slice {
  private readonly values: Int32Array;
  /** Four literals each, in the slice's own numbers: `select ? high : low`, and the result. */
  private readonly gates: Int32Array;
  /** Two each: the register and its next value. */
  private readonly registers: Int32Array;
  private readonly nextValues: Int32Array;
  /** The wanted signals, for `read`. */
  readonly signals: readonly Literal[];

  constructor(
    circuit: Circuit,
    stuck: Stuck,
    certain: Certainties,
    lanes: number,
    start: Int32Array,
    wanted: readonly Literal[],
  ) {
    const { op, a, b, c } = circuit;
    const values = [0];
    const constant = (word: number): Literal => (values.push(word) - 1) * 2;
    const placed = new Map<number, Literal>();
    const own = (literal: Literal): Literal => {
      if (!placed.has(nodeOf(literal))) placed.set(nodeOf(literal), constant(certain[literal & ~1]));
      return placed.get(nodeOf(literal))! ^ (literal & 1);
    };
    const gates: number[] = [];
    const gate = (select: Literal, high: Literal, low: Literal): Literal => {
      gates.push(select, high, low, constant(0));
      return gates.at(-1)!;
    };
    const translate = (node: number): Literal => {
      if (op[node] === Op.State) return constant(start[a[node]]);
      if (op[node] === Op.And) return gate(own(a[node]), own(b[node]), FALSE);
      if (op[node] === Op.Xor) return gate(own(a[node]), not(own(b[node])), own(b[node]));
      if (op[node] === Op.Mux) return gate(own(c[node]), own(a[node]), own(b[node]));
      const held = stuck.get(c[node]);
      return held ? gate(constant(held[0] | held[1]), constant(held[1]), own(a[node])) : own(a[node]);
    };
    const nodes = varyingCone(circuit, certain, lanes, wanted);
    for (const node of nodes) placed.set(node, translate(node));
    const states = nodes.filter((node) => op[node] === Op.State);
    this.registers = Int32Array.from(states.flatMap((node) => [own(node * 2), own(circuit.registers[a[node]].next)]));
    this.nextValues = new Int32Array(states.length);
    this.signals = wanted.map(own);
    this.gates = Int32Array.from(gates);
    this.values = Int32Array.from(values);
  }

  get size(): number {
    return this.gates.length / 4;
  }

  read(literal: Literal): number {
    return this.values[literal >> 1] ^ -(literal & 1);
  }

  settle(): void {
    const { gates, values } = this;
    for (let at = 0; at < gates.length; at += 4) {
      const select = this.read(gates[at]);
      values[gates[at + 3] >> 1] = (select & this.read(gates[at + 1])) | (~select & this.read(gates[at + 2]));
    }
  }

  tick(): void {
    const { registers, nextValues, values } = this;
    for (let index = 0; index < nextValues.length; index++) nextValues[index] = this.read(registers[2 * index + 1]);
    for (let index = 0; index < nextValues.length; index++) values[registers[2 * index] >> 1] = nextValues[index];
  }
}

/** In ascending order. A multiplexer's data is left out where no lane can select it. */
function varyingCone(
  { op, a, b, c, registers }: Circuit,
  certain: Certainties,
  lanes: number,
  wanted: readonly Literal[],
): number[] {
  const found = new Set<number>();
  const visit = (literal: Literal): void => {
    if (unknownLanes(certain, literal) & lanes) found.add(nodeOf(literal));
  };
  wanted.forEach(visit);
  for (const node of found) {
    if (op[node] === Op.State) visit(registers[a[node]].next);
    else if (op[node] === Op.Site) visit(a[node]);
    else if (op[node] !== Op.Mux) [a[node], b[node]].forEach(visit);
    else {
      visit(c[node]);
      if (lanes & ~certain[not(c[node])]) visit(a[node]);
      if (lanes & ~certain[c[node]]) visit(b[node]);
    }
  }
  return [...found].sort((one, other) => one - other);
}
