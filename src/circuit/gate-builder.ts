import { FALSE, type Literal, type Nodes, not, Op, TRUE } from './circuit.js';

const grown = <T extends Uint8Array | Int32Array>(old: T, fresh: T): T => (fresh.set(old), fresh);

/** Makes gates, folding constants and sharing duplicates. It never looks through a site, so no fault is lost. */
export class GateBuilder {
  /** Stamped on every node made from now on. */
  origin = -1;

  protected count = 0;
  protected ops: Uint8Array;
  protected as: Int32Array;
  private bs: Int32Array;
  private cs: Int32Array;
  private origins: Int32Array;
  /** Open addressing over node numbers; 0 marks a free slot. */
  private table: Int32Array;

  /** Where the number of nodes can be foreseen, saying so saves growing. */
  constructor(expected = 0) {
    const size = 2 ** Math.ceil(Math.log2(Math.max(expected, 1024)));
    this.ops = new Uint8Array(size);
    [this.as, this.bs, this.cs, this.origins] = [0, 1, 2, 3].map(() => new Int32Array(size));
    this.table = new Int32Array(size * 2);
    this.node(Op.Constant);
    this.node(Op.Constant);
  }

  get size(): number {
    return this.count;
  }

  and(a: Literal, b: Literal): Literal {
    if (a > b) [a, b] = [b, a];
    if (a === FALSE || a === not(b)) return FALSE;
    if (a === TRUE || a === b) return b;
    return this.shared(Op.And, a, b, 0);
  }

  or(a: Literal, b: Literal): Literal {
    return not(this.and(not(a), not(b)));
  }

  xor(a: Literal, b: Literal): Literal {
    const inversion = (a ^ b) & 1;
    const low = Math.min(a, b) & ~1;
    const high = Math.max(a, b) & ~1;
    if (low === high) return inversion;
    return (low === FALSE ? high : this.shared(Op.Xor, low, high, 0)) ^ inversion;
  }

  mux(select: Literal, high: Literal, low: Literal): Literal {
    if (select & 1) return this.mux(not(select), low, high);
    if (select === FALSE || high === low) return low;
    if (high === TRUE || high === select) return this.or(select, low);
    if (high === FALSE || high === not(select)) return this.and(not(select), low);
    if (low === FALSE || low === select) return this.and(select, high);
    if (low === TRUE || low === not(select)) return this.or(not(select), high);
    if (high === not(low)) return this.xor(select, low);
    const inversion = low & 1;
    return this.shared(Op.Mux, high ^ inversion, low ^ inversion, select) ^ inversion;
  }

  site(label: number, value: Literal, executed: Literal = TRUE): Literal {
    return this.shared(Op.Site, value, executed, label);
  }

  /** Any gate or site, with its operands in the order of `Nodes`. */
  gate(op: Op, a: Literal, b: Literal, c: number): Literal {
    if (op === Op.Site) return this.site(c, a, b);
    if (op === Op.And) return this.and(a, b);
    return op === Op.Xor ? this.xor(a, b) : this.mux(c, a, b);
  }

  /** A node that is never shared: an input, a state element or a wire. */
  node(op: Op, a = 0, b = 0, c = 0): Literal {
    if (this.count === this.ops.length) this.grow();
    const node = this.count++;
    this.ops[node] = op;
    this.as[node] = a;
    this.bs[node] = b;
    this.cs[node] = c;
    this.origins[node] = this.origin;
    return node * 2;
  }

  /** Makes a node a wire from `value`, so that all its readers read that instead. */
  replace(node: number, value: Literal): void {
    this.ops[node] = Op.Wire;
    this.as[node] = value;
    this.bs[node] = this.cs[node] = 0;
  }

  /** A view of the nodes so far, valid until the next one is made. */
  nodes(): Nodes {
    const { count } = this;
    return {
      op: this.ops.subarray(0, count),
      a: this.as.subarray(0, count),
      b: this.bs.subarray(0, count),
      c: this.cs.subarray(0, count),
      origin: this.origins.subarray(0, count),
    };
  }

  private shared(op: Op, a: number, b: number, c: number): Literal {
    if (this.count === this.ops.length) this.grow();
    const slot = this.slot(op, a, b, c);
    if (this.table[slot] === 0) this.table[slot] = this.node(op, a, b, c) / 2;
    return this.table[slot] * 2;
  }

  private slot(op: Op, a: number, b: number, c: number): number {
    const { table, ops, as, bs, cs } = this;
    const mask = table.length - 1;
    const hash = Math.imul(a, 0x9e3779b1) ^ Math.imul(b, 0x85ebca6b) ^ Math.imul(c * 8 + op, 0xc2b2ae35);
    for (let slot = (hash ^ (hash >>> 15)) & mask; ; slot = (slot + 1) & mask) {
      const node = table[slot];
      if (node === 0 || (as[node] === a && bs[node] === b && cs[node] === c && ops[node] === op)) return slot;
    }
  }

  private grow(): void {
    const size = this.ops.length * 4;
    this.ops = grown(this.ops, new Uint8Array(size));
    this.as = grown(this.as, new Int32Array(size));
    this.bs = grown(this.bs, new Int32Array(size));
    this.cs = grown(this.cs, new Int32Array(size));
    this.origins = grown(this.origins, new Int32Array(size));
    const old = this.table;
    this.table = new Int32Array(size * 2);
    for (let index = 0; index < old.length; index++) {
      const node = old[index];
      if (node !== 0) this.table[this.slot(this.ops[node], this.as[node], this.bs[node], this.cs[node])] = node;
    }
  }
}
