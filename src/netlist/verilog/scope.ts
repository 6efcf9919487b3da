import { InputError } from '../../source/diagnostic.js';
import { LIMITS } from '../../source/limits.js';
import type { Span } from '../../source/source-file.js';
import type { DataType, Dimension, Expression, Identifier } from '../../verilog/syntax.js';
import type { Nets } from './nets.js';

/** In bits. A narrow value takes as long as a wider one. */
const LEAST_COST = 8;

export function notInNetlist(what: string, span: Span): InputError {
  return new InputError(`${what} is not supported in a netlist or a cell model`, span, 'Grade RTL as RTL.');
}

export interface Bounds {
  readonly left: number;
  readonly right: number;
}

export const widthOf = ({ left, right }: Bounds): number => Math.abs(left - right) + 1;

/** From left to right. */
export const indicesOf = (bounds: Bounds): number[] =>
  Array.from({ length: widthOf(bounds) }, (_, offset) => bounds.left + (bounds.left < bounds.right ? offset : -offset));

/** The nets of a vector are consecutive, from its right bit. */
interface Vector extends Bounds {
  readonly first: number;
}

/** The names of one instance of a module. Bits come least significant first. */
export class Scope {
  readonly parameters = new Map<string, Expression>();
  /** A scalar is just its net. */
  private readonly signals = new Map<string, number | Vector>();
  private work = 0;

  constructor(
    private readonly nets: Nets,
    readonly instance: number,
    /** What comes before the names of its nets. */
    readonly prefix: string,
    private readonly allowsImplicit: boolean,
  ) {}

  /** Starts the count of work afresh. */
  nextStatement(): void {
    this.work = 0;
  }

  /** Parameters, comparisons and blocking assignments can each double the work at every level. */
  spend(bits: number, at: Span): void {
    LIMITS.work.check((this.work += Math.max(bits, LEAST_COST)), at);
  }

  /** A port may be declared again, as a wire or a reg. */
  declare({ text, span }: Identifier, type: DataType): void {
    if (type.kind !== 'implicit' && type.kind !== 'integer') throw notInNetlist('this type', type.span);
    if (type.packed.length > 1) throw notInNetlist('an array', span);
    const bounds = type.packed.length > 0 ? this.bounds(type.packed[0]) : undefined;
    if (this.signals.has(text)) {
      if (!bounds || widthOf(bounds) === this.bits(text, span).length) return;
      throw new InputError(`'${text}' is declared again with another width`, span);
    }
    if (!bounds) return void this.signals.set(text, this.nets.add(this.prefix + text, span));
    const bits = indicesOf(bounds).reverse();
    const [first] = bits.map((index) => this.nets.add(`${this.prefix}${text}[${index}]`, span));
    this.signals.set(text, { ...bounds, first });
  }

  bits(name: string, span: Span): number[] {
    let signal = this.signals.get(name);
    if (signal === undefined) {
      if (!this.allowsImplicit) throw new InputError(`'${name}' is not declared`, span);
      this.signals.set(name, (signal = this.nets.add(this.prefix + name, span)));
    }
    if (typeof signal === 'number') return [signal];
    const { first } = signal;
    return Array.from({ length: widthOf(signal) }, (_, offset) => first + offset);
  }

  /** A net that no name refers to. */
  addHidden(name: string, span: Span): number {
    return this.nets.add(this.prefix + name, span);
  }

  nameOf(net: number): string {
    return this.nets.nameOf(net).slice(this.prefix.length);
  }

  /** Undefined for a scalar. */
  boundsOf(name: string): Bounds | undefined {
    const signal = this.signals.get(name);
    return typeof signal === 'object' ? signal : undefined;
  }

  /** The bits from one index to another, in whichever order they are given. */
  slice(name: string, from: number, to: number, span: Span): number[] {
    const vector = this.signals.get(name);
    if (typeof vector !== 'object') {
      throw new InputError(`'${name}' is ${vector === undefined ? 'not declared' : 'not a vector'}`, span);
    }
    const { left, right, first } = vector;
    const netAt = (index: number): number => {
      if ((index - left) * (index - right) <= 0) return first + Math.abs(index - right);
      throw new InputError(`'${name}[${left}:${right}]' has no bit ${index}`, span);
    };
    const low = Math.min(netAt(from), netAt(to));
    return from === to ? [low] : Array.from({ length: Math.abs(from - to) + 1 }, (_, offset) => low + offset);
  }

  bounds(dimension: Dimension): Bounds {
    if (dimension.kind !== 'range') throw notInNetlist('this dimension', dimension.span);
    const bounds = { left: this.integer(dimension.left), right: this.integer(dimension.right) };
    LIMITS.vectorBits.check(widthOf(bounds), dimension.span);
    return bounds;
  }

  integer(expression: Expression, depth = 0): number {
    LIMITS.netlistDepth.check(depth, expression.span);
    this.spend(1, expression.span);
    const of = (operand: Expression): number => this.integer(operand, depth + 1);
    if (expression.kind === 'number' && (expression.x | expression.z) === 0n) return Number(expression.value);
    if (expression.kind === 'name' && this.parameters.has(expression.name))
      return of(this.parameters.get(expression.name)!);
    if (expression.kind === 'unary' && expression.operator === '-') return -of(expression.operand);
    if (expression.kind === 'binary') {
      if (expression.operator === '+') return of(expression.left) + of(expression.right);
      if (expression.operator === '-') return of(expression.left) - of(expression.right);
      if (expression.operator === '*') return of(expression.left) * of(expression.right);
    }
    throw notInNetlist('an index that is not a plain constant', expression.span);
  }
}
