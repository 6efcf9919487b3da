import { FALSE, type Literal, nodeOf, TRUE, UNKNOWN } from '../circuit/circuit.js';
import type { Design, Signal, Step } from '../elaborate/design.js';
import { usesOf } from '../elaborate/walk.js';
import { Builder, type Word, wordOf } from './builder.js';
import { positionsOf, selectFrom, type View } from './selects.js';

/** A longer sum is split, since each further term builds it all again. */
const MAX_ROWS = 128;

const isUnknown = (value: Literal): boolean => nodeOf(value) === nodeOf(UNKNOWN);

/**
 * Gives operators the shapes that synthesis gives them, for the structural model. The plain shapes are smaller and
 * simulate faster, but a test covers a ripple adder much sooner than the adder that will be made.
 */
export class SynthesisBuilder extends Builder {
  /** The terms of each sum and product. A word keeps its identity only within one expression. */
  private readonly terms = new WeakMap<Word, readonly Word[]>();
  private readonly exclusiveOrigins = new Map<number, number>();

  /** What is written other than by a lone clock edge, and so cannot be a RAM. */
  private readonly unclocked = new Set<Signal>();

  constructor(design: Design) {
    super();
    for (const item of design.instances.flatMap(({ items }) => items)) {
      if (item.kind !== 'process' || item.edges.length === 1) continue;
      for (const { signal } of usesOf(item.body).writes) this.unclocked.add(signal);
    }
  }

  /** An `x` is whatever saves a gate. */
  override mux(select: Literal, high: Literal, low: Literal): Literal {
    if (select > TRUE && (isUnknown(high) || isUnknown(low))) return isUnknown(high) ? low : high;
    return super.mux(select, high, low);
  }

  /** Brent and Kung's adder. The result is one bit wider than the operands. */
  prefixAdder(a: Word, b: Word, carry: Literal): Literal[] {
    const differ = a.map((bit, index) => this.xor(bit, b[index]));
    const passes = [...differ];
    const carries = a.map((bit, index) => this.and(bit, b[index]));
    carries[0] = this.or(carries[0], this.and(differ[0], carry));
    const join = (first: number, distance: number): void => {
      for (let bit = first; bit < a.length; bit += 2 * distance) {
        carries[bit] = this.or(carries[bit], this.and(passes[bit], carries[bit - distance]));
        passes[bit] = this.and(passes[bit], passes[bit - distance]);
      }
    };
    let distance = 1;
    for (; distance < a.length; distance *= 2) join(2 * distance - 1, distance);
    for (distance /= 2; distance >= 1; distance /= 2) join(3 * distance - 1, distance);
    return [...differ.map((bit, index) => this.xor(bit, index > 0 ? carries[index - 1] : carry)), carries.at(-1)!];
  }

  /** All the terms of an expression share one carry chain. */
  sum(a: Word, b: Word, carry: Literal): Word {
    const merged = [a, b].flatMap((word) => this.terms.get(word) ?? [word]);
    return this.sumOf([...(merged.length <= MAX_ROWS ? merged : [a, b]), [carry]], a.length);
  }

  /** A row for each bit of `b`. Copies of its top bit are a sign, and give one row that weighs negatively. */
  product(a: Word, b: Word): Word {
    const top = b.findLastIndex((bit) => bit !== b.at(-1)) + 1;
    const sign = top < b.length - 1 ? b[top] : FALSE;
    const rows = b.slice(0, top + 1).map((multiplier, row) => {
      const inverted = Number(row === top && sign !== FALSE);
      return wordOf(a.length, (bit) => (bit < row ? FALSE : this.and(a[bit - row] ^ inverted, multiplier)));
    });
    return this.sumOf([...rows, wordOf(top + 1, (bit) => (bit === top ? sign : FALSE))], a.length);
  }

  /** The value whose select is true, or else `rest`: a sum of products, behind a multiplexer for the default. */
  parallelCase(selects: Word, values: readonly (Literal | undefined)[], rest: Literal | undefined): Literal {
    const matters = (value: Literal | undefined): value is Literal => value !== undefined && !isUnknown(value);
    const otherwise = matters(rest) ? rest : (values.findLast(matters) ?? UNKNOWN);
    const groups = new Map<Literal, Literal[]>();
    values.forEach((value, arm) => {
      if (matters(value) && value !== otherwise && !groups.get(value)?.push(selects[arm]))
        groups.set(value, [selects[arm]]);
    });
    const arms = [...groups].map(([value, own]) => ({ select: this.any(own), value }));
    const chosen = arms.length === 1 ? arms[0].value : this.sumOfProducts(arms);
    return this.mux(this.any(arms.map(({ select }) => select)), chosen, otherwise);
  }

  /** A RAM is read through a tree of multiplexers, and any other array as by a `case` on the index. */
  select(signal: Signal, view: View, step: Step, index: Word | undefined): View {
    const isRam = signal.kind !== 'net' && !this.unclocked.has(signal);
    if (isRam || !index || !step.unpacked || step.count > 1) return selectFrom(this, view, step, index);
    const positions = positionsOf(this, step, index);
    const hits = positions.map(({ hit }) => hit);
    return (bit) =>
      this.parallelCase(
        hits,
        positions.map(({ position }) => view(position * step.stride + bit)),
        undefined,
      );
  }

  /** A site marks each select, so that `lean` can tell it from the value. It takes the sites out again. */
  private sumOfProducts(arms: readonly { select: Literal; value: Literal }[]): Literal {
    const terms = arms.map(({ select, value }) => this.and(this.site(0, select), value));
    const { origin, exclusiveOrigins } = this;
    if (exclusiveOrigins.has(origin)) this.origin = exclusiveOrigins.get(origin)!;
    else this.from({ ...this.originTable[origin], exclusive: true });
    exclusiveOrigins.set(origin, this.origin);
    const result = this.any(terms);
    this.origin = origin;
    return result;
  }

  /** Adds rows three at a time without carrying, until two are left. */
  private sumOf(terms: readonly Word[], width: number): Word {
    const columns = Array.from({ length: width }, (_, bit) =>
      terms.map((term) => term[bit] ?? FALSE).filter((each) => each !== FALSE),
    );
    const carry = columns[0].length > 2 ? columns[0].pop()! : FALSE;
    const height = columns.reduce((most, column) => Math.max(most, column.length), 2);
    let rows = Array.from({ length: height }, (_, row): Word => columns.map((column) => column[row] ?? FALSE));
    while (rows.length > 2) {
      rows = rows.flatMap((row, index, all) => {
        if (index % 3 > 0) return [];
        return index + 2 < all.length ? this.compress(row, all[index + 1], all[index + 2]) : all.slice(index);
      });
    }
    const result = this.prefixAdder(rows[0], rows[1], carry).slice(0, -1);
    this.terms.set(result, terms);
    return result;
  }

  private compress(a: Word, b: Word, c: Word): Word[] {
    const differ = a.map((bit, index) => this.xor(bit, b[index]));
    const carry = (bit: number): Literal => this.or(this.and(a[bit], b[bit]), this.and(differ[bit], c[bit]));
    return [
      differ.map((bit, index) => this.xor(bit, c[index])),
      wordOf(a.length, (bit) => (bit > 0 ? carry(bit - 1) : FALSE)),
    ];
  }
}
