import { FALSE, type Literal, not, Op, TRUE, UNKNOWN } from '../circuit/circuit.js';
import { Network, type Origin } from '../circuit/network.js';
import type { Bits } from '../elaborate/design.js';
import { lacksMemory, memoryError } from '../source/exhaustion.js';
import { LIMITS } from '../source/limits.js';
import type { Span } from '../source/source-file.js';

/** Least significant bit first. */
export type Word = readonly Literal[];

export function wordOf(width: number, bit: (index: number) => Literal): Literal[] {
  const word = new Array<Literal>(width);
  for (let index = 0; index < width; index++) word[index] = bit(index);
  return word;
}

const MAX_GATES = LIMITS.gates.most;

/** A network with what RTL needs besides gates: `z`, gates of many inputs, origins, and a limit on size. */
export class Builder extends Network {
  /** It reads as unknown. Only the resolution of a net tells it apart. */
  readonly z = this.wire();
  /** `z`, and the choices that may give it. They are kept unfolded, so that their enables can be worked out. */
  private readonly floating = new Set([this.z]);
  private instance = 0;
  private work = 0;
  private known = new Map<Span, number>();

  /** The nodes made from now on belong to this instance. */
  enter(instance: number): void {
    if (instance !== this.instance) this.known = new Map();
    this.instance = instance;
  }

  /** And they come from this text. */
  at(span: Span, kind: Origin['kind']): void {
    const origin = this.known.get(span);
    if (origin !== undefined && this.originTable[origin].kind === kind) this.origin = origin;
    else {
      this.from({ instance: this.instance, span, kind });
      this.known.set(span, this.origin);
    }
  }

  opOf(node: number): Op {
    return this.ops[node];
  }

  isConstant(value: Literal): boolean {
    return value <= not(UNKNOWN) || value === this.z;
  }

  floats(value: Literal): boolean {
    return this.floating.has(value);
  }

  constant(bits: Bits): Literal[] {
    return wordOf(bits.length, (index) => this.constantBit(bits, index));
  }

  constantBit(bits: Bits, index: number): Literal {
    const bit = bits[bits.length - 1 - index];
    return bit === '0' ? FALSE : bit === '1' ? TRUE : bit === 'z' ? this.z : UNKNOWN;
  }

  override mux(select: Literal, high: Literal, low: Literal): Literal {
    if (select <= TRUE || high === low || !(this.floats(high) || this.floats(low))) return super.mux(select, high, low);
    const choice = this.node(Op.Mux, high, low, select);
    this.floating.add(choice);
    return choice;
  }

  override site(label: number, value: Literal, executed?: Literal): Literal {
    const site = super.site(label, value, executed);
    if (this.floats(value)) this.floating.add(site);
    return site;
  }

  override node(op: Op, a?: number, b?: number, c?: number): Literal {
    if (this.count >= MAX_GATES) throw LIMITS.gates.error(this.originTable[this.origin]?.span, 'the circuit');
    // Wires and state elements have names and tables beside them.
    if (lacksMemory(op === Op.Wire || op === Op.State ? 512 : 16))
      throw memoryError(this.originTable[this.origin]?.span);
    return super.node(op, a, b, c);
  }

  /** Counts the bits that are computed, since those that fold or repeat take time and yet add no gates. */
  spend(bits: number, at: Span): void {
    LIMITS.designWork.check((this.work += bits), at);
  }

  all(terms: Word): Literal {
    return this.tree(terms, 0, terms.length, TRUE, this.and);
  }

  any(terms: Word): Literal {
    return this.tree(terms, 0, terms.length, FALSE, this.or);
  }

  parity(terms: Word): Literal {
    return this.tree(terms, 0, terms.length, FALSE, this.xor);
  }

  /** Always split alike, so that comparisons of one value with several constants share their halves. */
  private tree(
    terms: Word,
    from: number,
    to: number,
    empty: Literal,
    gate: (a: Literal, b: Literal) => Literal,
  ): Literal {
    if (to - from <= 1) return from < to ? terms[from] : empty;
    const middle = (from + to) >> 1;
    return gate.call(this, this.tree(terms, from, middle, empty, gate), this.tree(terms, middle, to, empty, gate));
  }
}
