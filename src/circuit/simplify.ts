import { FALSE, type Literal, nodeOf, type Nodes, Op, TRUE } from './circuit.js';
import type { Flat } from './flatten.js';
import type { GateBuilder } from './gate-builder.js';

/** The truth table of each of five variables, which just fills a word. */
const VARIABLES = [0xaaaaaaaa, 0xcccccccc, 0xf0f0f0f0, 0xff00ff00, 0xffff0000].map((table) => table | 0);
/** The most gates that are looked at together. */
const MAX_INNER = 8;

/**
 * Where a few gates reconverge and together are only a constant, a wire or one gate, makes them that, as a
 * technology mapper does. Logic that is redundant further afield stays, as it does in a quick synthesis.
 */
export function simplifyLocally({ network, nodes }: Flat): void {
  const { op, origin } = nodes;
  const cut = new Cut(nodes);
  const replacements: [number, Literal][] = [];
  for (let node = 0; node < op.length; node++) {
    if (op[node] <= Op.State) continue;
    network.origin = origin[node];
    let best: Literal | undefined;
    for (cut.start(node); cut.growToReconvergence();) best = oneGate(network, cut.table(), cut.leaves) ?? best;
    if (best !== undefined && nodeOf(best) !== node) replacements.push([node, best]);
  }
  // A gate that was found again may come later than the node, and be replaced by it in turn.
  const replaced = new Set(replacements.map(([node]) => node));
  for (const [node, value] of replacements) {
    if (nodeOf(value) < node || !replaced.has(nodeOf(value))) network.replace(node, value);
  }
}

/** The gates just behind one node, and the signals that feed them. */
class Cut {
  leaves: number[] = [];
  private inner: number[] = [];
  private readonly tables: Int32Array;
  /** By node: the root of the last cut that held it. */
  private readonly owner: Int32Array;

  constructor(private readonly nodes: Nodes) {
    this.tables = new Int32Array(nodes.op.length);
    this.owner = new Int32Array(nodes.op.length);
  }

  start(root: number): void {
    [this.leaves, this.inner] = [[], []];
    this.open(root);
  }

  /** Opens the leaves that add the fewest others, until two paths meet. Returns false once the cut is full. */
  growToReconvergence(): boolean {
    const { op } = this.nodes;
    while (this.inner.length < MAX_INNER) {
      let [best, least] = [0, VARIABLES.length - this.leaves.length + 1];
      for (const leaf of this.leaves) {
        const added = op[leaf] > Op.State ? this.newOperands(leaf) : Infinity;
        if (added < least || (added === least && leaf > best)) [best, least] = [leaf, added];
      }
      if (best === 0) return false;
      this.leaves.splice(this.leaves.indexOf(best), 1);
      this.open(best);
      if (least < (op[best] === Op.Mux ? 3 : 2)) return true;
    }
    return false;
  }

  table(): number {
    const { tables, inner } = this;
    const { op, a, b, c } = this.nodes;
    const of = (literal: Literal): number => tables[nodeOf(literal)] ^ -(literal & 1);
    this.leaves.forEach((leaf, index) => (tables[leaf] = VARIABLES[index]));
    for (const node of inner.toSorted((first, second) => first - second)) {
      const [x, y, select] = [of(a[node]), of(b[node]), of(c[node])];
      tables[node] = op[node] === Op.And ? x & y : op[node] === Op.Xor ? x ^ y : (select & x) | (~select & y);
    }
    return tables[inner[0]];
  }

  private isNew(operand: Literal): boolean {
    return operand > TRUE && this.owner[nodeOf(operand)] !== this.inner[0];
  }

  private newOperands(node: number): number {
    const { a, b, c } = this.nodes;
    return Number(this.isNew(a[node])) + Number(this.isNew(b[node])) + Number(this.isNew(c[node]));
  }

  private open(node: number): void {
    const { a, b, c } = this.nodes;
    this.inner.push(node);
    this.reach(a[node]);
    this.reach(b[node]);
    this.reach(c[node]);
  }

  private reach(operand: Literal): void {
    if (!this.isNew(operand)) return;
    this.owner[nodeOf(operand)] = this.inner[0];
    this.leaves.push(nodeOf(operand));
  }
}

function cofactors(table: number, variable: number): [high: number, low: number] {
  const [high, low] = [table & VARIABLES[variable], table & ~VARIABLES[variable]];
  return [high | (high >>> (1 << variable)), low | (low << (1 << variable))];
}

/** The constant, leaf or single gate that has this truth table. Every gate is a multiplexer of constants and leaves. */
function oneGate(builder: GateBuilder, table: number, leaves: readonly number[]): Literal | undefined {
  const plain = (part: number): Literal | undefined => {
    if (part === 0 || part === -1) return part === 0 ? FALSE : TRUE;
    const index = VARIABLES.findIndex((variable) => variable === part || variable === ~part);
    return index < 0 ? undefined : leaves[index] * 2 + Number(VARIABLES[index] !== part);
  };
  for (let variable = 0; variable < leaves.length; variable++) {
    const [high, low] = cofactors(table, variable).map(plain);
    if (high !== undefined && low !== undefined) return builder.mux(leaves[variable] * 2, high, low);
  }
  return undefined;
}
