import { FALSE, type Literal, nodeOf, type Nodes, Op, UNKNOWN } from './circuit.js';
import type { GateBuilder } from './gate-builder.js';
import { LoopFound, OPEN, UNSEEN } from './loop.js';

/** Rebuilds cones of `source` in `target` on demand, each node once, without wires and without recursion. */
export class Copier {
  private readonly copies: Int32Array;
  private readonly path: number[] = [];

  /** `leaf` gives the value of an input or state node. */
  constructor(
    private readonly source: Nodes,
    private readonly target: GateBuilder,
    private readonly leaf: (node: number) => Literal,
  ) {
    this.copies = new Int32Array(source.op.length).fill(UNSEEN);
    this.copies[0] = FALSE;
    this.copies[1] = UNKNOWN;
  }

  copy(literal: Literal): Literal {
    const { copies, path } = this;
    if (copies[nodeOf(literal)] === UNSEEN) path.push(nodeOf(literal));
    while (path.length > 0) {
      const node = path[path.length - 1];
      const operand = this.missingOperand(node);
      if (operand === 0) {
        copies[node] = this.rebuild(node);
        path.pop();
      } else {
        copies[node] = OPEN;
        if (copies[operand] === OPEN) throw new LoopFound(path.slice(path.indexOf(operand)));
        path.push(operand);
      }
    }
    return copies[nodeOf(literal)] ^ (literal & 1);
  }

  private missingOperand(node: number): number {
    const { copies } = this;
    const { op, a, b, c } = this.source;
    if (op[node] <= Op.State) return 0;
    if (copies[a[node] >> 1] < 0) return a[node] >> 1;
    if (copies[b[node] >> 1] < 0) return b[node] >> 1;
    return op[node] === Op.Mux && copies[c[node] >> 1] < 0 ? c[node] >> 1 : 0;
  }

  private rebuild(node: number): Literal {
    const { copies, source, target } = this;
    const op = source.op[node];
    if (op <= Op.State) return this.leaf(node);
    const a = copies[source.a[node] >> 1] ^ (source.a[node] & 1);
    if (op === Op.Wire) return a;
    const b = copies[source.b[node] >> 1] ^ (source.b[node] & 1);
    const c = source.c[node];
    target.origin = source.origin[node];
    return target.gate(op, a, b, op === Op.Mux ? copies[c >> 1] ^ (c & 1) : c);
  }
}
