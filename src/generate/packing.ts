import { type Blueprint, blueprintOf, fragmentFrom } from './blueprint.js';
import type { Vocabulary } from './macros/expand.js';

/** A `T` that `structuredClone` can take, since its fragments are blueprints. */
export interface Packed<T> {
  readonly value: unknown;
  /** Never set: it only ties the type to what was packed. */
  readonly of?: T;
}

export const pack = <T>(value: T): Packed<T> => ({
  value: copy(value, (part) => {
    const blueprint = blueprintOf(part);
    return blueprint && { blueprint };
  }),
});

export const unpack = <T>({ value }: Packed<T>, vocabulary: Vocabulary): T =>
  copy(value, (part) => ('blueprint' in part ? fragmentFrom(vocabulary, part.blueprint as Blueprint) : undefined)) as T;

/** Copies arrays and plain objects, but for those that `replace` takes. What is shared stays shared. */
function copy(root: unknown, replace: (part: object) => object | undefined): unknown {
  const copies = new Map<object, object>();
  const inside = (part: object): object => {
    if (Array.isArray(part)) return part.map(visit);
    if (Object.getPrototypeOf(part) !== Object.prototype) return part;
    return Object.fromEntries(Object.entries(part).map(([key, item]) => [key, visit(item)]));
  };
  const visit = (part: unknown): unknown => {
    if (typeof part !== 'object' || part === null) return part;
    if (!copies.has(part)) copies.set(part, replace(part) ?? inside(part));
    return copies.get(part);
  };
  return visit(root);
}
