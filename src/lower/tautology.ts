import { FALSE, type Literal, nodeOf, type Nodes, Op, TRUE } from '../circuit/circuit.js';
import type { Builder } from './builder.js';

/** Enough for a chain of comparisons of 64-bit values. Giving up only leaves a latch that is always open. */
const MAX_STEPS = 20_000;
const MAX_DEPTH = 600;

class GaveUp extends Error {}

/** Decides whether conditions cover every case. Signals and sites count as free, so the answer holds under any fault. */
export class Tautologies {
  private readonly known = new Map<Literal, boolean>();
  /** Each node's value under 32 arbitrary assignments, which refute nearly all that is refutable. */
  private readonly samples: number[] = [0];

  constructor(private readonly net: Builder) {}

  holds(condition: Literal): boolean {
    if (condition <= TRUE) return condition === TRUE;
    if (!this.known.has(condition)) this.known.set(condition, this.sample(condition) === -1 && this.prove(condition));
    return this.known.get(condition)!;
  }

  private sample(condition: Literal): number {
    const { samples } = this;
    const { op, a, b, c } = this.net.nodes();
    const of = (literal: Literal): number => samples[nodeOf(literal)] ^ -(literal & 1);
    for (let node = samples.length; node <= nodeOf(condition); node++) {
      if (op[node] === Op.And) samples.push(of(a[node]) & of(b[node]));
      else if (op[node] === Op.Xor) samples.push(of(a[node]) ^ of(b[node]));
      else if (op[node] === Op.Mux) samples.push((of(c[node]) & of(a[node])) | (~of(c[node]) & of(b[node])));
      else samples.push(Math.imul(Math.imul(node, 0x9e3779b1) ^ (Math.imul(node, 0x9e3779b1) >>> 15), 0x85ebca6b));
    }
    return of(condition);
  }

  private prove(condition: Literal): boolean {
    try {
      return new Diagram(this.net.nodes()).of(condition, 0) === TRUE;
    } catch (error) {
      if (error instanceof GaveUp) return false;
      throw error;
    }
  }
}

/** A binary decision diagram whose variables are ordered as they are met. Vertices 0 and 1 are the constants. */
class Diagram {
  private readonly vertices = [FALSE, TRUE].map((value) => ({ variable: Infinity, high: value, low: value }));
  private readonly known = new Map<string | number, number>([[0, FALSE]]);
  private variables = 0;

  constructor(private readonly nodes: Nodes) {}

  of(literal: Literal, depth: number): number {
    const node = nodeOf(literal);
    const plain = this.once(node, () => this.build(node, depth + 1));
    return literal & 1 ? this.choose(plain, FALSE, TRUE) : plain;
  }

  private build(node: number, depth: number): number {
    const { op, a, b, c } = this.nodes;
    if (depth > MAX_DEPTH || this.variables > MAX_DEPTH) throw new GaveUp();
    if (op[node] === Op.And) return this.choose(this.of(a[node], depth), this.of(b[node], depth), FALSE);
    if (op[node] === Op.Xor)
      return this.choose(this.of(a[node], depth), this.of(b[node] ^ 1, depth), this.of(b[node], depth));
    if (op[node] === Op.Mux)
      return this.choose(this.of(c[node], depth), this.of(a[node], depth), this.of(b[node], depth));
    return this.vertex(this.variables++, TRUE, FALSE);
  }

  private choose(select: number, high: number, low: number): number {
    if (select <= TRUE || high === low) return select === TRUE ? high : low;
    return this.once(`${select}?${high}:${low}`, () => {
      const parts = [select, high, low];
      const top = Math.min(...parts.map((part) => this.vertices[part].variable));
      const [whenHigh, whenLow] = (['high', 'low'] as const).map((side) => {
        const [s, h, l] = parts.map((part) =>
          this.vertices[part].variable === top ? this.vertices[part][side] : part,
        );
        return this.choose(s, h, l);
      });
      return this.vertex(top, whenHigh, whenLow);
    });
  }

  private vertex(variable: number, high: number, low: number): number {
    return high === low
      ? high
      : this.once(`${variable} ${high} ${low}`, () => this.vertices.push({ variable, high, low }) - 1);
  }

  private once(key: string | number, make: () => number): number {
    if (this.known.size > MAX_STEPS) throw new GaveUp();
    if (!this.known.has(key)) this.known.set(key, make());
    return this.known.get(key)!;
  }
}
