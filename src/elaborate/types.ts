/** Every value is a flat vector. The left end of a range, and the first member of a structure, is most significant. */
export type Type = BitType | ArrayType | StructType;

interface Shape {
  readonly width: number;
  readonly signed: boolean;
  /** `bit`, `int` and their like, which start at 0 and hold no `x`. */
  readonly twoState: boolean;
  /** For an enumeration, the values of its members in order. */
  readonly enumerators?: readonly string[];
}

export interface BitType extends Shape {
  readonly kind: 'bit';
}

export interface Range {
  readonly left: number;
  readonly right: number;
}

export interface ArrayType extends Shape, Range {
  readonly kind: 'array';
  readonly packed: boolean;
  readonly element: Type;
}

/** A structure or a union. */
export interface StructType extends Shape {
  readonly kind: 'struct';
  readonly members: readonly { readonly name: string; readonly type: Type; readonly offset: number }[];
}

export const LOGIC: Type = { kind: 'bit', width: 1, signed: false, twoState: false };
export const BIT: Type = { ...LOGIC, twoState: true };

export const sizeOf = ({ left, right }: Range): number => Math.abs(left - right) + 1;

/** The index of the element that lies `position` places from the least significant end. */
export const indexAt = ({ left, right }: Range, position: number): number =>
  left >= right ? right + position : right - position;

export function arrayOf(element: Type, { left, right }: Range, packed: boolean): ArrayType {
  const width = element.width * sizeOf({ left, right });
  return { kind: 'array', packed, element, left, right, width, signed: false, twoState: element.twoState };
}

export function vector(width: number, signed = false, element = LOGIC): Type {
  return { ...arrayOf(element, { left: width - 1, right: 0 }, true), signed };
}

export const INTEGER = vector(32, true);

export const isUnpacked = (type: Type | undefined): type is ArrayType & { packed: false } =>
  type?.kind === 'array' && !type.packed;

/** What is left of a type without its unpacked dimensions. */
export const wordOf = (type: Type): Type => (isUnpacked(type) ? wordOf(type.element) : type);

/** How the user would select bit `offset` of a value: `.field[2]` and bit 7. A scalar has no bit number. */
export function describeBit(type: Type, offset: number): { suffix: string; bit?: number } {
  if (type.kind === 'bit') return { suffix: '' };
  if (type.kind === 'struct') {
    const member = type.members.find((each) => offset >= each.offset && offset < each.offset + each.type.width)!;
    const inner = describeBit(member.type, offset - member.offset);
    return { ...inner, suffix: `.${member.name}${inner.suffix}` };
  }
  const index = indexAt(type, Math.floor(offset / type.element.width));
  if (type.element.kind === 'bit' && type.packed) return { suffix: '', bit: index };
  const inner = describeBit(type.element, offset % type.element.width);
  return { ...inner, suffix: `[${index}]${inner.suffix}` };
}
