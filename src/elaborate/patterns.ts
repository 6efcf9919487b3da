// Assignment patterns and streaming concatenations, both of which become plain concatenations.
import { InputError } from '../source/diagnostic.js';
import { LIMITS } from '../source/limits.js';
import type * as Syntax from '../verilog/syntax.js';
import { constant } from './bits.js';
import { typeNamedBy } from './data-types.js';
import type { Expression } from './design.js';
import { countNodes } from './effort.js';
import { bindAssigned, bindInteger, bindOperand, withType } from './expressions.js';
import { rounded } from './real.js';
import { bitsOf } from './references.js';
import type { Scope } from './scope.js';
import { concatenationOf, selfSized } from './sizing.js';
import { indexAt, isUnpacked, sizeOf, type Type } from './types.js';
import { unsupported } from './unsupported.js';

/** A member or an element, with the key that names it. */
interface Place {
  readonly key: string | number;
  readonly type: Type;
}

export function bindPattern(node: Syntax.Pattern, scope: Scope, expected?: Type): Expression {
  const type = node.type ? typeNamedBy(node.type, scope) : expected;
  if (!type) throw new InputError('this assignment pattern has no type', node.span, "Write its type first: t'{...}.");
  if (type.kind === 'array') countNodes(LIMITS.elements.check(sizeOf(type), node.span), node.span);
  const places = placesOf(type);
  const parts = node.entries[0]?.key ? byKey(node, places, scope) : byPosition(node, places, scope);
  return withType(concatenationOf(parts, node.span), type);
}

/** Most significant first. */
function placesOf(type: Type): Place[] {
  if (type.kind === 'struct') return type.members.map(({ name, type }) => ({ key: name, type }));
  if (type.kind === 'bit') return [{ key: 0, type }];
  const size = sizeOf(type);
  return Array.from({ length: size }, (_, place) => ({ key: indexAt(type, size - 1 - place), type: type.element }));
}

/** An entry that fills many places is still one piece of text, and so one set of fault sites. */
function sharing(bind: (type: Type) => Expression): (type: Type) => Expression {
  const bound = new Map<Type, Expression>();
  return (type) => bound.get(type) ?? bound.set(type, bind(type)).get(type)!;
}

function byPosition({ entries, count, span }: Syntax.Pattern, places: Place[], scope: Scope): Expression[] {
  const given = entries.length * (count ? bindInteger(count, scope) : 1);
  if (given !== places.length) {
    throw new InputError(`this pattern has ${given} values, and its type needs ${places.length}`, span);
  }
  const values = entries.map(({ value }) => sharing((type) => bindAssigned(value, scope, type)));
  return places.map(({ type }, place) => values[place % values.length](type));
}

function byKey({ entries, span }: Syntax.Pattern, places: Place[], scope: Scope): Expression[] {
  const keys = new Set(places.map(({ key }) => key));
  const values = new Map<string | number, Syntax.Expression>();
  let fallback: ((type: Type) => Expression) | undefined;
  for (const { key, value } of entries) {
    if (key === 'default' || key === undefined) {
      fallback = defaultFiller(value, scope);
      continue;
    }
    if (key.kind === 'type') throw unsupported('a type as the key of a pattern', key.span, 'Name the members.');
    const name = key.kind === 'name' && typeof places[0].key === 'string' ? key.name : bindInteger(key, scope);
    if (!keys.has(name)) throw new InputError(`the pattern's type has no member or index '${name}'`, key.span);
    values.set(name, value);
  }
  return places.map(({ key, type }) => {
    const value = values.get(key);
    if (value) return bindAssigned(value, scope, type);
    if (fallback) return fallback(type);
    throw new InputError(`this pattern gives no value for '${key}'`, span, "Add it, or add 'default: ...'.");
  });
}

/** A default reaches down through unpacked dimensions, unless it is itself such an array. */
function defaultFiller(value: Syntax.Expression, scope: Scope): (type: Type) => Expression {
  const own = value.kind === 'pattern' ? undefined : bindOperand(value, scope);
  const fill = sharing((type): Expression => {
    const fits = !own || (own.kind !== 'real' && isUnpacked(own.type) && own.width === type.width);
    if (!isUnpacked(type) || fits) return bindAssigned(value, scope, type);
    return concatenationOf([fill(type.element)], value.span, sizeOf(type));
  });
  return fill;
}

export function bindStreaming(node: Syntax.Streaming, scope: Scope, expected?: Type): Expression {
  const { direction, size, span } = node;
  const operands = node.parts.map((part) => bindOperand(part, scope));
  const whole = concatenationOf(
    operands.map((part) => (part.kind === 'real' ? rounded(part) : selfSized(part))),
    span,
  );
  const slice = size ? (typeNamedBy(size, scope)?.width ?? bindInteger(size, scope)) : 1;
  if (slice < 1) throw new InputError(`a slice size must be positive, not ${slice}`, span);
  if (direction === '<<') countNodes(LIMITS.elements.check(Math.ceil(whole.width / slice), span), span);
  const parts: Expression[] = direction === '>>' ? [whole] : [];
  for (let low = 0; direction === '<<' && low < whole.width; low += slice) {
    parts.push(bitsOf(whole, low, Math.min(slice, whole.width - low), node));
  }
  // Unlike any other value, a stream fills a wider target from the left.
  const spare = (expected?.width ?? 0) - whole.width;
  if (spare > 0) parts.push(constant('0'.repeat(spare), false, span));
  const stream = concatenationOf(parts, span);
  return isUnpacked(expected) && spare >= 0 ? withType(stream, expected) : stream;
}
