import { claimMemory } from '../../source/exhaustion.js';
import { LIMITS } from '../../source/limits.js';
import type { Binary, Expression, NumberLiteral, Slice, Unary } from '../../verilog/syntax.js';
import { NET_0, NET_1, NET_X } from '../netlist.js';
import { notInNetlist, type Scope } from './scope.js';

/** Verilog's `z`. */
export const FLOATING = -1;
/** In a process, the value that its target had before. */
export const HELD = -2;

/** One bit of an expression: a net, or an operation. A `mux` has its select, then the values for 1 and for 0. */
export type Term = number | readonly ['not' | 'and' | 'or' | 'xor' | 'mux', ...Term[]];

const BYTES_A_TERM = 64;
const OPERATIONS = { '&': 'and', '|': 'or', '^': 'xor', '&&': 'and', '||': 'or' } as const;
const FILLS = { '0': NET_0, '1': NET_1, x: NET_X, z: FLOATING };

/** Splits expressions into bits, least significant first. It knows the operators of gates, and no arithmetic. */
export class TermReader {
  private depth = 0;

  constructor(readonly scope: Scope) {}

  /** Exactly `width` bits. */
  sized(expression: Expression, width: number): Term[] {
    const bits = this.bits(expression, width);
    return bits.length === width ? bits : Array.from({ length: width }, (_, bit) => bits[bit] ?? NET_0);
  }

  condition(expression: Expression): Term {
    return reduce('or', this.bits(expression));
  }

  equal(left: Expression, right: Expression): Term {
    const width = Math.max(this.bits(left).length, this.bits(right).length);
    const others = this.sized(right, width);
    return [
      'not',
      reduce(
        'or',
        this.sized(left, width).map((bit, index): Term => ['xor', bit, others[index]]),
      ),
    ];
  }

  targets(expression: Expression): number[] {
    const bits = this.bits(expression);
    if (bits.every((bit) => typeof bit === 'number' && bit > NET_X)) return bits as number[];
    throw notInNetlist('this target', expression.span);
  }

  /** `context` is the width that operands are extended to before an operator acts on them. */
  bits(expression: Expression, context = 0): Term[] {
    LIMITS.netlistDepth.check(++this.depth, expression.span);
    const bits = this.split(expression, context);
    this.scope.spend(bits.length, expression.span);
    claimMemory(BYTES_A_TERM * bits.length, expression.span);
    this.depth--;
    return bits;
  }

  private split(expression: Expression, context: number): Term[] {
    const { scope } = this;
    switch (expression.kind) {
      case 'name': {
        const parameter = scope.parameters.get(expression.name);
        return parameter ? this.bits(parameter, context) : scope.bits(expression.name, expression.span);
      }
      case 'index': {
        const index = scope.integer(expression.index);
        return scope.slice(vectorName(expression.base), index, index, expression.span);
      }
      case 'slice':
        return this.slice(expression);
      case 'number':
        return numberBits(expression, context);
      case 'fill':
        return Array<Term>(Math.max(1, context)).fill(FILLS[expression.bit]);
      case 'concatenation':
      case 'replication': {
        const bits = expression.parts.toReversed().flatMap((part) => this.bits(part));
        const count = expression.kind === 'replication' ? scope.integer(expression.count) : 1;
        if (count < 0) throw notInNetlist('a negative count', expression.span);
        LIMITS.vectorBits.check(count * bits.length, expression.span);
        return Array.from({ length: count * bits.length }, (_, bit) => bits[bit % bits.length]);
      }
      case 'unary':
        return this.unary(expression, context);
      case 'binary':
        return this.binary(expression, context);
      case 'conditional': {
        const select = this.condition(expression.condition);
        return this.pairs(expression.then, expression.otherwise, context, (high, low) => ['mux', select, high, low]);
      }
      default:
        throw notInNetlist('this expression', expression.span);
    }
  }

  private slice({ base, mode, left, right, span }: Slice): Term[] {
    const [from, size] = [this.scope.integer(left), this.scope.integer(right)];
    const to = mode === ':' ? size : mode === '+:' ? from + size - 1 : from - size + 1;
    return this.scope.slice(vectorName(base), from, to, span);
  }

  private unary({ operator, operand, span }: Unary, context: number): Term[] {
    if (operator === '!') return [['not', this.condition(operand)]];
    if (operator === '+' || operator === '-') throw notInNetlist('arithmetic', span);
    const bits = this.bits(operand, operator === '~' ? context : 0);
    if (operator === '~') {
      return Array.from({ length: Math.max(context, bits.length) }, (_, bit): Term =>
        bit < bits.length ? ['not', bits[bit]] : NET_1,
      );
    }
    const reduced = reduce(OPERATIONS[operator.at(-1) as '&' | '|' | '^'], bits);
    return [operator.length === 1 ? reduced : ['not', reduced]];
  }

  private binary({ operator, left, right, span }: Binary, context: number): Term[] {
    switch (operator) {
      case '&':
      case '|':
      case '^':
        return this.pairs(left, right, context, (a, b) => [OPERATIONS[operator], a, b]);
      case '~^':
        return this.pairs(left, right, context, (a, b) => ['not', ['xor', a, b]]);
      case '&&':
      case '||':
        return [[OPERATIONS[operator], this.condition(left), this.condition(right)]];
      case '==':
      case '===':
      case '!=':
      case '!==': {
        // Models guard against unknown values with `=== 1'bx`, which no 0 or 1 satisfies.
        const never =
          operator.length === 3 && [left, right].some((side) => side.kind === 'number' && (side.x | side.z) !== 0n);
        const same = never ? NET_0 : this.equal(left, right);
        return [operator[0] === '=' ? same : ['not', same]];
      }
      default:
        throw notInNetlist(`'${operator}'`, span);
    }
  }

  private pairs(left: Expression, right: Expression, context: number, combine: (a: Term, b: Term) => Term): Term[] {
    let first = this.bits(left, context);
    const second = this.bits(right, Math.max(context, first.length));
    if (second.length > Math.max(context, first.length)) first = this.bits(left, second.length);
    const length = Math.max(first.length, second.length);
    return Array.from({ length }, (_, bit) => combine(first[bit] ?? NET_0, second[bit] ?? NET_0));
  }
}

const reduce = (operation: 'and' | 'or' | 'xor', bits: Term[]): Term =>
  bits.length === 1 ? bits[0] : [operation, ...bits];

function vectorName(base: Expression): string {
  if (base.kind !== 'name') throw notInNetlist('an array', base.span);
  return base.name;
}

function numberBits({ width, sized, signed, value, x, z, span }: NumberLiteral, context: number): Term[] {
  LIMITS.vectorBits.check(width, span);
  const [ones, unknown, floating] = [value, x, z].map((bits) => bits.toString(2).padStart(width, '0'));
  const bits = Array.from({ length: width }, (_, bit): Term => {
    const digit = width - 1 - bit;
    return floating[digit] === '1' ? FLOATING : unknown[digit] === '1' ? NET_X : ones[digit] === '1' ? NET_1 : NET_0;
  });
  const top = bits[width - 1];
  if (signed || (!sized && top !== NET_1)) while (bits.length < context) bits.push(top);
  return bits;
}
