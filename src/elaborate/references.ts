// Names with their selects: `lane[2].queue[i].data[7:4]`.
import { InputError } from '../source/diagnostic.js';
import { LIMITS } from '../source/limits.js';
import type { Span } from '../source/source-file.js';
import { didYouMean } from '../source/suggest.js';
import type * as Syntax from '../verilog/syntax.js';
import { toNumber } from './bits.js';
import type { Expression, Reference, Signal, Step, Target } from './design.js';
import { bindInteger, bindSelf } from './expressions.js';
import type { Real } from './real.js';
import type { Meaning, Scope } from './scope.js';
import { folded } from './sizing.js';
import { bindCall } from './subroutines.js';
import { type ArrayType, arrayOf, isUnpacked, sizeOf, type Type, vector } from './types.js';
import { unsupported } from './unsupported.js';

interface Selection {
  readonly kind: 'selection';
  readonly root: Signal | Expression;
  readonly steps: readonly Step[];
  readonly type: Type;
}

const isSignal = (root: Signal | Expression): root is Signal => 'firstBit' in root;
export const typeOf = (value: Expression): Type => value.type ?? vector(value.width, value.signed);

export function resolve(node: Syntax.Expression, scope: Scope): Meaning | Selection {
  if (node.kind === 'name') return scope.lookup(node.name, node.span, node.package);
  if (node.kind !== 'member' && node.kind !== 'index' && node.kind !== 'slice') return whole(bindSelf(node, scope));
  const base = resolve(node.base, scope);
  if (base.kind === 'instance') {
    throw unsupported('a name that reaches into another instance', node.span, 'Bring the signal out through a port.');
  }
  if (base.kind === 'block' && node.kind === 'member') return base.scope.member(node.member.text, node.member.span);
  if (base.kind === 'blocks' && node.kind === 'index') {
    const index = bindInteger(node.index, scope);
    const block = base.scopes.get(index);
    if (!block) throw new InputError(`the generate loop has no block ${index}`, node.span);
    return { kind: 'block', scope: block };
  }
  const from = selectionOf(base, node.base, scope);
  const { step, type } = node.kind === 'member' ? memberStep(node, from.type) : arrayStep(node, from.type, scope);
  return { ...from, steps: [...from.steps, step], type };
}

const whole = (root: Signal | Expression): Selection => ({
  kind: 'selection',
  root,
  steps: [],
  type: isSignal(root) ? root.type : typeOf(root),
});

const NO_VALUE: Record<string, string> = {
  type: 'this is a type, where a value is needed',
  genvar: 'a genvar has a value only inside its generate loop',
  value: 'a real value has no bits to select',
};

function selectionOf(meaning: Meaning | Selection, node: Syntax.Expression, scope: Scope): Selection {
  if (meaning.kind === 'selection') return meaning;
  if (meaning.kind === 'signal') return whole(meaning.signal);
  if (meaning.kind === 'value' && meaning.value.kind !== 'real') return whole(meaning.value);
  if (meaning.kind === 'subroutine') return whole(bindCall(meaning.subroutine, [], node, scope));
  throw new InputError(NO_VALUE[meaning.kind] ?? 'this names a block or an instance, which has no value', node.span);
}

function memberStep(syntax: Syntax.Member, from: Type): { step: Step; type: Type } {
  const { text, span } = syntax.member;
  const members = from.kind === 'struct' ? from.members : [];
  const member = members.find(({ name }) => name === text);
  if (!member) {
    const names = members.map(({ name }) => name);
    throw new InputError(`there is no member '${text}' here`, span, didYouMean(text, names));
  }
  const { offset: bias, type } = member;
  const step = { direction: 1, bias, stride: 1, size: from.width, count: type.width, unpacked: false } as const;
  return { step: { ...step, from, syntax }, type };
}

function arrayStep(syntax: Syntax.Index | Syntax.Slice, from: Type, scope: Scope): { step: Step; type: Type } {
  const array = from.kind === 'array' ? from : (vector(from.width) as ArrayType);
  const direction = array.left >= array.right ? 1 : -1;
  const { index, count, below } =
    syntax.kind === 'index'
      ? { index: bindSelf(syntax.index, scope), count: 1, below: 0 }
      : sliceOf(syntax, array, scope);
  const stride = array.element.width;
  (array.packed ? LIMITS.vectorBits : LIMITS.arrayBits).check(count * stride, syntax.span);
  const known = index.kind === 'constant' ? direction * toNumber(index.bits, index.signed) : 0;
  const size = sizeOf(array);
  // Whatever lies wholly outside, an unknown index included, is put just past the end.
  let bias = known - direction * array.right - below;
  if (index.kind === 'constant' && !(bias > -count && bias < size)) bias = size;
  const variable = index.kind === 'constant' ? undefined : index;
  const step: Step = { index: variable, direction, bias, stride, size, count, unpacked: !array.packed, from, syntax };
  const range = array.packed ? { left: count - 1, right: 0 } : { left: 0, right: count - 1 };
  return { step, type: syntax.kind === 'index' ? array.element : arrayOf(array.element, range, array.packed) };
}

/** `below` is how many of the elements taken are less significant than the one at `index`. */
function sliceOf(
  node: Syntax.Slice,
  array: ArrayType,
  scope: Scope,
): { index: Expression; count: number; below: number } {
  const descending = array.left >= array.right;
  const right = bindInteger(node.right, scope);
  if (node.mode === ':') {
    const left = bindInteger(node.left, scope, "Where a part select's position varies, write it as [base +: width].");
    if (left !== right && left > right !== descending && sizeOf(array) > 1) {
      throw new InputError(
        `[${left}:${right}] runs against the declared range [${array.left}:${array.right}]`,
        node.span,
      );
    }
    return { index: bindSelf(node.right, scope), count: sizeOf({ left, right }), below: 0 };
  }
  if (right < 1) throw new InputError(`the width of a part select must be positive, not ${right}`, node.right.span);
  return {
    index: bindSelf(node.left, scope),
    count: right,
    below: (node.mode === '+:') === descending ? 0 : right - 1,
  };
}

export function readOf(reference: Reference): Expression {
  const { type, syntax } = reference;
  return { kind: 'read', reference, width: type.width, signed: type.signed, span: syntax.span, type };
}

export function bindName(syntax: Syntax.Expression, scope: Scope): Expression | Real {
  const meaning = resolve(syntax, scope);
  if (meaning.kind === 'value') return { ...meaning.value, span: syntax.span };
  const { root, steps, type } = selectionOf(meaning, syntax, scope);
  if (isSignal(root)) return readOf({ signal: root, steps, type, region: scope.region, syntax });
  if (steps.length === 0) return root;
  return folded({
    kind: 'select',
    operand: root,
    steps,
    width: type.width,
    signed: type.signed,
    span: syntax.span,
    type,
  });
}

/** `count` bits of a sized value, upwards from bit `bias`. */
export function bitsOf(operand: Expression, bias: number, count: number, syntax: Syntax.Node): Expression {
  const from = vector(operand.width);
  const step = { direction: 1, bias, stride: 1, size: from.width, count, unpacked: false, from, syntax } as Step;
  return folded({ kind: 'select', operand, steps: [step], width: count, signed: false, span: operand.span });
}

export function bindTarget(syntax: Syntax.Expression, scope: Scope, how: 'continuous' | 'procedural'): Target {
  if (syntax.kind === 'concatenation') return syntax.parts.flatMap((part) => bindTarget(part, scope, how));
  const meaning = resolve(syntax, scope);
  const selection = meaning.kind === 'signal' ? whole(meaning.signal) : meaning;
  if (selection.kind !== 'selection' || !isSignal(selection.root)) {
    throw new InputError('only a net or a variable can be assigned', syntax.span);
  }
  const { root: signal, steps, type } = selection;
  checkDriver(signal, how, syntax.span);
  const variable = steps.find(({ index }) => index)?.index;
  if (how === 'continuous' && variable) {
    throw new InputError('what is driven continuously needs a constant index', variable.span, 'Use an always block.');
  }
  if (how === 'continuous') signal.assigned = true;
  return [{ signal, steps, type, region: scope.region, syntax }];
}

function checkDriver({ name, kind, direction }: Signal, how: 'continuous' | 'procedural', at: Span): void {
  if (direction === 'input' && kind !== 'local') {
    throw new InputError(`input '${name}' is driven inside its module`, at, "Declare it as an 'output' or an 'inout'.");
  }
  if (how === 'procedural' && kind === 'net') {
    throw new InputError(`'${name}' is a net, which a process cannot assign`, at, "Declare it as a 'reg' or 'logic'.");
  }
}

/** The type that a value must take to be assigned to a target. */
export function targetType(target: Target): Type {
  const array = target.length > 1 && target.find(({ type }) => isUnpacked(type));
  if (array) throw new InputError('an array cannot be part of a concatenation', array.syntax.span);
  return target.length === 1 ? target[0].type : vector(target.reduce((sum, { type }) => sum + type.width, 0));
}
