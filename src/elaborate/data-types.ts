import { InputError } from '../source/diagnostic.js';
import { LIMITS } from '../source/limits.js';
import type * as Syntax from '../verilog/syntax.js';
import { binary, constant, resize } from './bits.js';
import type { Bits } from './design.js';
import { bindAssigned, bindInteger, constantOf } from './expressions.js';
import type { Scope } from './scope.js';
import { arrayOf, BIT, indexAt, LOGIC, type Range, sizeOf, type Type, vector } from './types.js';
import { unsupported } from './unsupported.js';

const INT = vector(32, true, BIT);

const KEYWORDS: Record<Syntax.IntegerType['keyword'], Type> = {
  reg: LOGIC,
  logic: LOGIC,
  bit: BIT,
  byte: vector(8, true, BIT),
  shortint: vector(16, true, BIT),
  int: INT,
  longint: vector(64, true, BIT),
  integer: vector(32, true),
  time: vector(64),
};

export function bindType(node: Syntax.DataType, scope: Scope, unpacked: readonly Syntax.Dimension[] = []): Type {
  if (node.kind === 'unsupported') throw unsupported(node.what, node.span);
  if (node.kind === 'realType' || node.kind === 'stringType') {
    throw unsupported(`a ${node.kind === 'realType' ? 'real' : 'string'} that is not a parameter`, node.span);
  }
  LIMITS.dimensions.check(node.packed.length + unpacked.length, node.span);
  const wrap = (packed: boolean) => (element: Type, dimension: Syntax.Dimension) => {
    const array = arrayOf(element, bindRange(dimension, scope), packed);
    (packed ? LIMITS.vectorBits : LIMITS.arrayBits).check(array.width, dimension.span);
    return array;
  };
  const word = node.packed.reduceRight(wrap(true), baseType(node, scope));
  const signing = 'signing' in node ? node.signing : undefined;
  return unpacked.reduceRight(wrap(false), signing ? { ...word, signed: signing === 'signed' } : word);
}

function baseType(node: Extract<Syntax.DataType, { packed: unknown }>, scope: Scope): Type {
  switch (node.kind) {
    case 'implicit':
      return LOGIC;
    case 'integer':
      return KEYWORDS[node.keyword];
    case 'named': {
      const meaning = scope.lookup(node.name, node.span, node.package);
      if (meaning.kind !== 'type') throw new InputError(`'${node.name}' is not a type`, node.span);
      return meaning.type;
    }
    case 'enum': {
      const enumerators = enumeratorsOf(node, scope).map(({ name }) => enumeratorValue(name, scope));
      return { ...enumBase(node, scope), enumerators };
    }
    default:
      return bindStruct(node, scope);
  }
}

export function bindRange(node: Syntax.Dimension, scope: Scope): Range {
  if (node.kind === 'unsupported') throw unsupported(node.what, node.span);
  if (node.kind === 'range') return { left: bindInteger(node.left, scope), right: bindInteger(node.right, scope) };
  const size = bindInteger(node.size, scope);
  if (size < 1) throw new InputError(`the size of an array must be positive, not ${size}`, node.span);
  return { left: 0, right: size - 1 };
}

function bindStruct(node: Syntax.StructType, scope: Scope): Type {
  const fields = node.members.flatMap(({ type, declarators }) =>
    declarators.map(({ name, unpacked, value }) => {
      if (value) throw unsupported('a default value for a member', value.span, 'Initialise the variable instead.');
      return { name: name.text, type: bindType(type, scope, unpacked) };
    }),
  );
  const isUnion = node.kind === 'union';
  if (isUnion && fields.some(({ type }) => type.width !== fields[0].type.width)) {
    throw new InputError('the members of a union must all have the same width', node.span);
  }
  const width = isUnion ? fields[0].type.width : fields.reduce((sum, { type }) => sum + type.width, 0);
  let offset = LIMITS.vectorBits.check(width, node.span);
  const members = fields.map((field) => ({ ...field, offset: isUnion ? 0 : (offset -= field.type.width) }));
  return { kind: 'struct', members, width, signed: false, twoState: fields.every(({ type }) => type.twoState) };
}

/** The type that an expression names, if it names one. */
export function typeNamedBy(node: Syntax.Expression, scope: Scope): Type | undefined {
  if (node.kind === 'type') return bindType(node.type, scope);
  const meaning = node.kind === 'name' ? scope.lookup(node.name, node.span, node.package) : undefined;
  return meaning?.kind === 'type' ? meaning.type : undefined;
}

const enumBase = ({ base }: Syntax.EnumType, scope: Scope): Type => (base ? bindType(base, scope) : INT);

function enumeratorValue({ text, span }: Syntax.Identifier, scope: Scope): Bits {
  const meaning = scope.lookup(text, span);
  if (meaning.kind === 'value' && meaning.value.kind === 'constant') return meaning.value.bits;
  throw unsupported('an enumeration outside a declaration', span, 'Give it a name with typedef.');
}

function enumeratorsOf(node: Syntax.EnumType, scope: Scope): { name: Syntax.Identifier; value?: Syntax.Expression }[] {
  return node.members.flatMap(({ name, range, value }) => {
    if (!range) return { name, value };
    const bounds = bindRange(range, scope);
    const size = LIMITS.rangeSize.check(sizeOf(bounds), range.span);
    return Array.from({ length: size }, (_, place) => ({
      name: { ...name, text: name.text + indexAt(bounds, size - 1 - place) },
      value: place === 0 ? value : undefined,
    }));
  });
}

/** The members of an enumeration are names of the scope in which the type is written. */
export function declareEnumerators(node: Syntax.DataType, scope: Scope): void {
  if (node.kind === 'struct' || node.kind === 'union') {
    for (const { type } of node.members) declareEnumerators(type, scope);
  }
  if (node.kind !== 'enum') return;
  enumeratorsOf(node, scope).forEach(({ name, value }, place, all) =>
    scope.declare(name, () => {
      const type = enumBase(node, scope);
      let bits = resize('0', type.width, false);
      if (value) bits = constantOf(bindAssigned(value, scope, type)).bits;
      else if (place > 0) {
        bits = binary('+', enumeratorValue(all[place - 1].name, scope), resize('1', type.width, false), false, false);
      }
      return { kind: 'value', value: { ...constant(bits, type.signed, name.span), type } };
    }),
  );
}
