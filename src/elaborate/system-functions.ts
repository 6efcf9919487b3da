import { InputError } from '../source/diagnostic.js';
import { LIMITS } from '../source/limits.js';
import type * as Syntax from '../verilog/syntax.js';
import { constant, integer, isKnown, toBigInt, unknown } from './bits.js';
import { typeNamedBy } from './data-types.js';
import type { Expression } from './design.js';
import { countNodes } from './effort.js';
import { bindInteger, bindOperand, bindSelf, constantOf, withSign } from './expressions.js';
import { type Real, real, REAL_FUNCTIONS, realValue, rounded } from './real.js';
import { bitsOf, typeOf } from './references.js';
import type { Scope } from './scope.js';
import { assigned, binaryOf, conditionalOf, resized, selfSized } from './sizing.js';
import { type Range, sizeOf, type Type } from './types.js';
import { unsupported } from './unsupported.js';

const RANGE_QUERIES: Record<string, (range: Range) => number> = {
  $left: ({ left }) => left,
  $right: ({ right }) => right,
  $low: ({ left, right }) => Math.min(left, right),
  $high: ({ left, right }) => Math.max(left, right),
  $size: sizeOf,
  $increment: ({ left, right }) => (left >= right ? 1 : -1),
};

export function bindSystemCall(node: Syntax.SystemCall, scope: Scope): Expression | Real {
  const { name, args, span } = node;
  const argument = (index = 0): Syntax.Expression => {
    if (index < args.length) return args[index];
    throw new InputError(`'${name}' needs ${index === 0 ? 'an argument' : 'more arguments'}`, span);
  };
  const number = (index = 0): number => realValue(bindOperand(argument(index), scope));
  if (name in REAL_FUNCTIONS) {
    const values = Array.from({ length: REAL_FUNCTIONS[name].length }, (_, index) => number(index));
    return real(REAL_FUNCTIONS[name](...values), span);
  }
  if (name in RANGE_QUERIES) {
    const range = dimensionsOf(typeOfOperand(argument(), scope))[args[1] ? bindInteger(args[1], scope) - 1 : 0];
    if (!range) throw new InputError('there is no such dimension', span);
    return integer(RANGE_QUERIES[name](range), span);
  }
  switch (name) {
    case '$signed':
    case '$unsigned':
      return withSign(bindSelf(argument(), scope), name === '$signed');
    case '$bits':
      return integer(typeOfOperand(argument(), scope).width, span);
    case '$dimensions':
      return integer(dimensionsOf(typeOfOperand(argument(), scope)).length, span);
    case '$rtoi':
      return assigned(rounded(real(Math.trunc(number()), span)), 32);
    case '$clog2':
      return ceilingLog(bindSelf(argument(), scope), node);
    case '$countones':
      return resized(countOnes(bindSelf(argument(), scope), node), 32, true);
    case '$onehot':
    case '$onehot0': {
      const ones = countOnes(bindSelf(argument(), scope), node);
      return binaryOf(name === '$onehot' ? '==' : '<=', ones, constant('1', false, span), span);
    }
    case '$test$plusargs':
    case '$value$plusargs':
      return integer(0, span);
    case '$isunknown': {
      const value = bindSelf(argument(), scope);
      return constant(value.kind === 'constant' && !isKnown(value.bits) ? '1' : '0', false, span);
    }
    default:
      throw unsupported(`'${name}' in hardware`, span);
  }
}

export function typeOfOperand(node: Syntax.Expression, scope: Scope): Type {
  const type = typeNamedBy(node, scope);
  if (type) return type;
  const value = bindOperand(node, scope);
  return typeOf(value.kind === 'real' ? rounded(value) : value);
}

/** Outermost first. */
export function dimensionsOf(type: Type, outermost = true): Range[] {
  if (type.kind === 'array') return [type, ...dimensionsOf(type.element, false)];
  return type.kind === 'struct' || outermost ? [{ left: type.width - 1, right: 0 }] : [];
}

function ceilingLog(value: Expression, { span }: Syntax.Node): Expression {
  if (value.kind === 'constant') {
    const { bits } = constantOf(value);
    if (!isKnown(bits)) return constant(unknown(32), true, span);
    const number = toBigInt(bits, false);
    return integer(number <= 1n ? 0 : (number - 1n).toString(2).length, span);
  }
  LIMITS.work.check(value.width ** 2, span);
  let result: Expression = integer(0, span);
  for (let bit = 0; bit < value.width; bit++) {
    const exceeds = binaryOf('>', withSign(value, false), constant('1'.padEnd(bit + 1, '0'), false, span), span);
    result = conditionalOf(exceeds, integer(bit + 1, span), result, span);
  }
  return withSign(selfSized(result), true);
}

/** A tree of adders, each just wide enough. */
function countOnes(value: Expression, node: Syntax.Node, low = 0, count = value.width): Expression {
  countNodes(2, node.span);
  if (count === 1) return bitsOf(value, low, 1, node);
  const half = count >> 1;
  const sum = binaryOf(
    '+',
    countOnes(value, node, low, half),
    countOnes(value, node, low + half, count - half),
    node.span,
  );
  return withSign(assigned(sum, count.toString(2).length), false);
}
