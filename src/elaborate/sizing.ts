// IEEE 1364 section 5.4 and 5.5. Expressions are first built at their own width; `sized` then hands the width and
// sign of the context down to the operands that take them, and folds what is constant.
import { LIMITS } from '../source/limits.js';
import type { Span } from '../source/source-file.js';
import type { UnaryOperator } from '../verilog/syntax.js';
import { constant, resize, truth } from './bits.js';
import type { Binary, BinaryOperator, Conditional, Expression, Label } from './design.js';
import { Interpreter } from './interpreter.js';
import { LOGIC } from './types.js';
import { operandsOf } from './walk.js';

const BOTH_FOLLOW = new Set(['+', '-', '*', '/', '%', '&', '|', '^', '~^']);
const LEFT_FOLLOWS = new Set(['<<', '>>', '<<<', '>>>', '**']);
const followsContext = (operator: UnaryOperator): boolean => operator === '+' || operator === '-' || operator === '~';

const leftFollows = (node: Expression): node is Binary =>
  node.kind === 'binary' && (BOTH_FOLLOW.has(node.operator) || LEFT_FOLLOWS.has(node.operator));

export function folded(node: Expression): Expression {
  if (node.kind === 'constant' || node.kind === 'read') return node;
  if (!operandsOf(node).every(({ kind }) => kind === 'constant')) return node;
  return { type: node.type, ...constant(new Interpreter().evaluate(node), node.signed, node.span) };
}

export function sized(node: Expression, width: number, signed: boolean): Expression {
  if (node.kind === 'constant') {
    if (width === node.width && signed === node.signed && !node.fills) return node;
    return constant(resize(node.bits, width, signed || node.fills === true), signed, node.span);
  }
  if (node.kind === 'unary' && followsContext(node.operator)) {
    return folded({ ...node, width, signed, operand: sized(node.operand, width, signed) });
  }
  if (leftFollows(node)) return sizedChain(node, width, signed);
  if (node.kind === 'conditional') return sizedChoice(node, width, signed);
  return width === node.width && signed === node.signed ? node : resized(node, width, signed, signed);
}

function sizedChain(last: Binary, width: number, signed: boolean): Expression {
  const chain = [last];
  for (let node = last.left; leftFollows(node); node = node.left) chain.push(node);
  return chain.reduceRight(
    (left, node) => {
      const right = BOTH_FOLLOW.has(node.operator) ? sized(node.right, width, signed) : node.right;
      return folded({ ...node, width, signed, left, right });
    },
    sized(chain[chain.length - 1].left, width, signed),
  );
}

function sizedChoice(first: Conditional, width: number, signed: boolean): Expression {
  const open: Conditional[] = [];
  let node: Expression = first;
  while (node.kind === 'conditional') {
    const decided: string = node.condition.kind === 'constant' ? truth(node.condition.bits) : 'x';
    if (decided === 'x') open.push(node);
    node = decided === '1' ? node.then : node.otherwise;
  }
  return open.reduceRight(
    (otherwise, arm) => folded({ ...arm, width, signed, then: sized(arm.then, width, signed), otherwise }),
    sized(node, width, signed),
  );
}

export const selfSized = (node: Expression): Expression => sized(node, node.width, node.signed);

/** Of an operand that is already sized. No context reaches through the result. */
export function resized(operand: Expression, width: number, signed: boolean, signExtends = false): Expression {
  return folded({ kind: 'resize', operand, width, signed, signExtends, span: operand.span });
}

/** The value that an assignment to `width` bits writes. */
export function assigned(node: Expression, width: number): Expression {
  const value = sized(node, Math.max(width, node.width), node.signed);
  return value.width === width ? value : resized(value, width, value.signed);
}

export function unaryOf(operator: UnaryOperator, operand: Expression, span: Span): Expression {
  const { width, signed } = followsContext(operator) ? operand : LOGIC;
  if (followsContext(operator)) return { kind: 'unary', operator, operand, width, signed, span };
  return folded({ kind: 'unary', operator, operand: selfSized(operand), width, signed, span });
}

export function binaryOf(operator: BinaryOperator, left: Expression, right: Expression, span: Span): Expression {
  const [width, signed] = [Math.max(left.width, right.width), left.signed && right.signed];
  const node = { kind: 'binary', operator, left, right, width, signed, span } as const;
  if (BOTH_FOLLOW.has(operator)) return node;
  if (LEFT_FOLLOWS.has(operator)) return { ...node, right: selfSized(right), width: left.width, signed: left.signed };
  const logical = operator === '&&' || operator === '||';
  [left, right] = [left, right].map((operand) => (logical ? selfSized(operand) : sized(operand, width, signed)));
  const deciding = operator === '&&' ? '0' : '1';
  if (logical && [left, right].some((operand) => operand.kind === 'constant' && truth(operand.bits) === deciding)) {
    return constant(deciding, false, span);
  }
  return folded({ ...node, left, right, width: 1, signed: false });
}

export function conditionalOf(condition: Expression, then: Expression, otherwise: Expression, span: Span): Expression {
  const [width, signed] = [Math.max(then.width, otherwise.width), then.signed && otherwise.signed];
  const type = then.width === otherwise.width ? (then.type ?? otherwise.type) : undefined;
  return { kind: 'conditional', condition: selfSized(condition), then, otherwise, width, signed, span, type };
}

/** Of parts that are already sized. */
export function concatenationOf(parts: readonly Expression[], span: Span, count = 1): Expression {
  const width = LIMITS.arrayBits.check(count * parts.reduce((sum, part) => sum + part.width, 0), span);
  return folded({ kind: 'concatenation', parts, count, width, signed: false, span });
}

/** A subject and all its labels are compared at one width, and as signed only if all are. */
export function sizedTogether(
  subject: Expression,
  groups: readonly (readonly Label[])[],
): { subject: Expression; groups: Label[][] } {
  const all = [
    subject,
    ...groups.flat().flatMap((label) => (label.kind === 'range' ? [label.low, label.high] : label)),
  ];
  const width = all.reduce((widest, node) => Math.max(widest, node?.width ?? 0), 0);
  const signed = all.every((node) => node?.signed ?? true);
  const fit = (node: Expression): Expression => sized(node, width, signed);
  const fitLabel = (label: Label): Label =>
    label.kind === 'range'
      ? { ...label, low: label.low && fit(label.low), high: label.high && fit(label.high) }
      : fit(label);
  return { subject: fit(subject), groups: groups.map((labels) => labels.map(fitLabel)) };
}
