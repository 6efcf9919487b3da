// The parts of structures and arrays, as the text selects them.
import { indexAt, isUnpacked, sizeOf, type Type } from '../elaborate/types.js';
import type { TokenSpan } from '../verilog/syntax.js';
import { inexpressible } from './addresses.js';
import { spelled } from './names.js';

export interface Part {
  /** A member's name or an element's index. */
  readonly key: string | number;
  readonly select: string;
  readonly type: Type;
  /** Of its least significant bit within the whole. */
  readonly offset: number;
}

/** Most significant first. */
export function partsOf(type: Type): Part[] {
  if (type.kind === 'bit') return [{ key: 0, select: '', type, offset: 0 }];
  if (type.kind === 'struct')
    return type.members.map((member) => ({ ...member, key: member.name, select: `.${spelled(member.name)}` }));
  return Array.from({ length: sizeOf(type) }, (_, place) => {
    const position = sizeOf(type) - 1 - place;
    const key = indexAt(type, position);
    return { key, select: `[${key}]`, type: type.element, offset: position * type.element.width };
  });
}

/** The largest parts that can be assigned a number, among the bits that are `wanted`. */
export function wordsOf(type: Type, wanted: (bit: number) => boolean = () => true): Omit<Part, 'key'>[] {
  const count = Array.from({ length: type.width }, (_, bit) => bit).filter(wanted).length;
  if (count === 0) return [];
  if (count === type.width && !isUnpacked(type)) return [{ select: '', type, offset: 0 }];
  return partsOf(type).flatMap(({ select, type: inner, offset }) =>
    wordsOf(inner, (bit) => wanted(offset + bit)).map((word) => ({
      ...word,
      select: select + word.select,
      offset: offset + word.offset,
    })),
  );
}

/** A whole array as a pattern of its words, since no operator takes an array. */
export function wordByWord(
  array: string,
  type: Type,
  buffered: (word: string, offset: number) => string,
  low = 0,
): string {
  if (!isUnpacked(type)) return buffered(array, low);
  const words = partsOf(type).map((part) => wordByWord(array + part.select, part.type, buffered, low + part.offset));
  return `'{${words.join(', ')}}`;
}

/** The type that all the copies of a place have, where its text has to be written out part by part. */
export function commonShape(types: readonly Type[], at: TokenSpan): Type {
  if (new Set(types.map((type) => JSON.stringify(type))).size === 1) return types[0];
  throw inexpressible('this array or pattern has several shapes', at, 'Take its parts one at a time, in a loop.');
}
