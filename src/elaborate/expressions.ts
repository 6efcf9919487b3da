import { InputError } from '../source/diagnostic.js';
import { LIMITS } from '../source/limits.js';
import type { Span } from '../source/source-file.js';
import type * as Syntax from '../verilog/syntax.js';
import { constant, fromBigInt, fromText, toNumber, truth } from './bits.js';
import { typeNamedBy } from './data-types.js';
import type { Constant, Expression, Label } from './design.js';
import { countNodes } from './effort.js';
import { Interpreter } from './interpreter.js';
import { bindPattern, bindStreaming } from './patterns.js';
import { type Real, real, realBinary, realValue, rounded } from './real.js';
import { bindName, typeOf } from './references.js';
import type { Scope } from './scope.js';
import { assigned, binaryOf, concatenationOf, conditionalOf, folded, resized } from './sizing.js';
import { selfSized, sizedTogether, unaryOf } from './sizing.js';
import { bindFunctionCall } from './subroutines.js';
import { bindSystemCall } from './system-functions.js';
import { isUnpacked, type Type, wordOf } from './types.js';
import { unsupported } from './unsupported.js';

/** Gives an expression at its own width, which no context has sized yet. `expected` types assignment patterns. */
export function bindOperand(node: Syntax.Expression, scope: Scope, expected?: Type): Expression | Real {
  const { span } = node;
  countNodes(1, span);
  switch (node.kind) {
    case 'number':
      return bindNumber(node);
    case 'fill':
      return { fills: true, ...constant(node.bit, false, span) };
    case 'real':
      return real(node.value, span);
    case 'string':
      return constant(fromText(node.value), false, span);
    case 'name':
    case 'member':
    case 'index':
    case 'slice':
      return bindName(node, scope);
    case 'unary':
      return bindUnary(node, scope);
    case 'binary':
      return bindBinaryChain(node, scope);
    case 'conditional':
      return bindConditional(node, scope, expected);
    case 'inside':
      return insideOf(bind(node.subject, scope), bindLabels(node.set, scope), span);
    case 'concatenation':
    case 'replication':
      return bindConcatenation(node, scope, expected);
    case 'streaming':
      return bindStreaming(node, scope, expected);
    case 'call':
      return bindFunctionCall(node, scope);
    case 'systemCall':
      return bindSystemCall(node, scope);
    case 'cast':
      return bindCast(node, scope);
    case 'pattern':
      return bindPattern(node, scope, expected);
    case 'type':
      throw new InputError('this is a type, where a value is needed', span);
    case 'unsupported':
      throw unsupported(node.what, span);
  }
}

const integral = (operand: Expression | Real): Expression => (operand.kind === 'real' ? rounded(operand) : operand);

/** The same, for the places that take a vector only. */
export function bind(node: Syntax.Expression, scope: Scope): Expression {
  return packed(integral(bindOperand(node, scope)));
}

function packed(value: Expression): Expression {
  if (isUnpacked(value.type)) throw new InputError('a whole array cannot be used here', value.span, 'Give an index.');
  if (value.width > 0) return value;
  throw new InputError('this has no bits', value.span, 'A replication by 0 may only be part of a wider concatenation.');
}

export const bindSelf = (node: Syntax.Expression, scope: Scope): Expression => selfSized(bind(node, scope));

/** The value that assigning `node` to something of `type` writes. */
export function bindAssigned(node: Syntax.Expression, scope: Scope, type: Type): Expression {
  const value = integral(bindOperand(node, scope, type));
  if (!isUnpacked(type)) return assigned(packed(value), type.width);
  checkSameArray(value.type, type, node.span);
  return selfSized(value);
}

export function checkSameArray(given: Type | undefined, wanted: Type, at: Span): void {
  if (isUnpacked(given) && given.width === wanted.width && wordOf(given).width === wordOf(wanted).width) return;
  const word = wordOf(wanted).width;
  throw new InputError(`an array of ${wanted.width / word} words of ${word} bits is needed here`, at);
}

export function constantOf(value: Expression): Constant {
  if (value.kind === 'constant') return value;
  return { type: value.type, ...constant(new Interpreter().evaluate(value), value.signed, value.span) };
}

export function bindInteger(node: Syntax.Expression, scope: Scope, hint?: string): number {
  const value = bindSelf(node, scope);
  if (hint && value.kind !== 'constant') throw new InputError('this is not a constant', node.span, hint);
  const { bits, signed } = constantOf(value);
  // Simulators take bounds and counts as integers, so an unsigned `WIDTH - 1` may be -1.
  const result = toNumber(bits, signed || bits.length === 32);
  if (Number.isNaN(result)) throw new InputError('this constant has x or z bits, where a number is needed', node.span);
  if (!Number.isSafeInteger(result)) throw new InputError('this constant is too large', node.span);
  return result;
}

export function bindCondition(node: Syntax.Expression, scope: Scope): Expression {
  const value = bindOperand(node, scope);
  return value.kind === 'real' ? constant(value.value ? '1' : '0', false, node.span) : selfSized(packed(value));
}

function bindNumber({ width, sized, signed, value, x, z, span }: Syntax.NumberLiteral): Constant {
  let bits = fromBigInt(value, LIMITS.vectorBits.check(width, span));
  if (x || z) {
    const [xs, zs] = [fromBigInt(x, width), fromBigInt(z, width)];
    bits = Array.from(bits, (bit, index) => (xs[index] === '1' ? 'x' : zs[index] === '1' ? 'z' : bit)).join('');
  }
  return { fills: !sized && bits[0] > '1', ...constant(bits, signed, span) };
}

function bindUnary({ operator, operand, span }: Syntax.Unary, scope: Scope): Expression | Real {
  const value = bindOperand(operand, scope);
  if (value.kind !== 'real') return unaryOf(operator, packed(value), span);
  if (operator === '+' || operator === '-' || operator === '!') {
    return realBinary(operator === '!' ? '==' : operator, 0, value.value, span);
  }
  throw new InputError(`'${operator}' cannot take a real operand`, span);
}

/** A loop, because generated code chains thousands of operators. */
function bindBinaryChain(last: Syntax.Binary, scope: Scope): Expression | Real {
  const chain = [last];
  for (let node = last.left; node.kind === 'binary'; node = node.left) chain.push(node);
  return chain.reduceRight(
    (left, { operator, right, span }) => bindBinary(operator, left, right, scope, span),
    bindOperand(chain[chain.length - 1].left, scope),
  );
}

export function bindBinary(
  operator: Syntax.BinaryOperator,
  left: Expression | Real,
  rightSyntax: Syntax.Expression,
  scope: Scope,
  span: Span,
): Expression | Real {
  const equality = operator[0] === '=' || operator[0] === '!';
  const right = bindOperand(rightSyntax, scope, equality && left.kind !== 'real' ? left.type : undefined);
  if (left.kind === 'real' || right.kind === 'real')
    return realBinary(operator, realValue(left), realValue(right), span);
  if (operator === '==?' || operator === '!=?') {
    const matches = insideOf(packed(left), [packed(right)], span);
    return operator === '==?' ? matches : unaryOf('!', matches, span);
  }
  if (equality && isUnpacked(left.type)) checkSameArray(right.type, left.type, right.span);
  else [left, right].forEach(packed);
  return binaryOf(operator, left, right, span);
}

function bindConditional(first: Syntax.Conditional, scope: Scope, expected?: Type): Expression | Real {
  const arms = [];
  let node: Syntax.Expression = first;
  for (; node.kind === 'conditional'; node = node.otherwise) {
    const [condition, then] = [bindCondition(node.condition, scope), bindOperand(node.then, scope, expected)];
    arms.push({ condition, then, span: node.span });
  }
  return arms.reduceRight(
    (otherwise, { condition, then, span }) => {
      if (condition.kind !== 'constant' || (then.kind !== 'real' && otherwise.kind !== 'real')) {
        return conditionalOf(condition, integral(then), integral(otherwise), span);
      }
      return real(realValue(truth(condition.bits) === '1' ? then : otherwise), span);
    },
    bindOperand(node, scope, expected),
  );
}

export function bindLabels(labels: readonly (Syntax.Expression | Syntax.ValueRange)[], scope: Scope): Label[] {
  return labels.map((label) =>
    label.kind === 'valueRange'
      ? { kind: 'range', low: label.low && bind(label.low, scope), high: label.high && bind(label.high, scope) }
      : bind(label, scope),
  );
}

function insideOf(value: Expression, labels: readonly Label[], span: Span): Expression {
  const { subject, groups } = sizedTogether(value, [labels]);
  return folded({ kind: 'inside', subject, labels: groups[0], width: 1, signed: false, span });
}

function bindConcatenation(node: Syntax.Concatenation | Syntax.Replication, scope: Scope, expected?: Type): Expression {
  if (node.kind === 'concatenation' && isUnpacked(expected)) {
    const entries = node.parts.map((value) => ({ value }));
    return bindPattern({ kind: 'pattern', entries, span: node.span }, scope, expected);
  }
  const count = node.kind === 'replication' ? bindInteger(node.count, scope) : 1;
  if (count < 0) throw new InputError(`a replication count cannot be negative, and this is ${count}`, node.span);
  if (count === 0) return constant('', false, node.span);
  const operands = node.parts.map((part) => integral(bindOperand(part, scope)));
  const parts = operands.filter(({ width }) => width > 0).map((part) => selfSized(packed(part)));
  LIMITS.vectorBits.check(count * parts.reduce((sum, part) => sum + part.width, 0), node.span);
  return concatenationOf(parts, node.span, count);
}

function bindCast({ to, operand }: Syntax.Cast, scope: Scope): Expression | Real {
  if (typeof to === 'string') return withSign(bindSelf(operand, scope), to === 'signed');
  if (to.kind === 'type' && to.type.kind === 'realType') return real(realValue(bindOperand(operand, scope)), to.span);
  const type = typeNamedBy(to, scope);
  if (type) return withType(bindCastOperand(operand, scope, type), type);
  const width = LIMITS.vectorBits.check(bindInteger(to, scope), to.span);
  if (width < 1) throw new InputError(`the width of a cast must be positive, not ${width}`, to.span);
  const value = bind(operand, scope);
  return withSign(assigned(value, width), value.signed);
}

/** A cast may also turn an array into a vector of the same bits, or back. */
function bindCastOperand(node: Syntax.Expression, scope: Scope, type: Type): Expression {
  const value = integral(bindOperand(node, scope, node.kind === 'concatenation' ? undefined : type));
  if ((isUnpacked(type) || isUnpacked(typeOf(value))) && value.width !== type.width) {
    throw new InputError(`this has ${value.width} bits, and the type it is cast to has ${type.width}`, node.span);
  }
  return assigned(value, type.width);
}

export const withSign = (value: Expression, signed: boolean): Expression => resized(value, value.width, signed);

export const withType = (value: Expression, type: Type): Expression => ({ ...withSign(value, type.signed), type });
