import type { DataType, Dimension, EnumMember, ImplicitType, StructType } from '../syntax.js';
import { declarator } from './declarations.js';
import * as $ from './dsl.js';
import { expression } from './expressions.js';
import { notAtPlainName, skipBrackets } from './lookahead.js';
import { classParameters, identifier, scopedName, unsupported } from './names.js';

export const dataType = $.choice<DataType>('dataType', 'a type', () => [keywordType, namedType, virtualInterface]);

/** A type, or only a signing and ranges, or nothing. */
export const dataTypeOrImplicit = $.rule('dataTypeOrImplicit', (): DataType => {
  return $.oneOf<DataType>(0, 'a type', [
    { when: () => !$.at('a signing') && notAtPlainName(), then: dataType },
    implicitType,
  ]);
});

export const keywordType = $.choice<DataType>('keywordType', 'a type', () => [
  integerType,
  enumType,
  structType,
  simpleType,
]);

function implicitType(): ImplicitType {
  const from = $.here();
  return { kind: 'implicit', signing: $.accept(9, 'a signing'), packed: $.many(9, dimension), span: $.spanFrom(from) };
}

const integerType = $.rule('integerType', (): DataType => {
  const from = $.here();
  const keyword = $.take('an integer type');
  const signing = $.accept(0, 'a signing');
  return { kind: 'integer', keyword, signing, packed: $.many(0, dimension), span: $.spanFrom(from) };
});

const simpleType = $.rule('simpleType', (): DataType => {
  const from = $.here();
  return $.oneOf<DataType>(0, 'a type', [
    () => ($.take('a real type'), { kind: 'realType', span: $.spanFrom(from) }),
    () => ($.take('string'), { kind: 'stringType', span: $.spanFrom(from) }),
    () => unsupported(`the type '${$.take('an opaque type')}'`, from),
    () => ($.take('type'), skipBrackets(), unsupported("the 'type' operator", from)),
  ]);
});

const namedType = $.rule('namedType', (): DataType => {
  const from = $.here();
  const name = scopedName();
  const isClass = $.option(0, () => (classParameters(), true));
  const packed = $.many(0, dimension);
  if (isClass || name.kind === 'unsupported') return unsupported('a class', from);
  return { kind: 'named', name: name.name, package: name.package, packed, span: $.spanFrom(from) };
});

const virtualInterface = $.rule('virtualInterface', (): DataType => {
  const from = $.here();
  $.take('virtual');
  $.accept(0, 'interface');
  namedType();
  $.after(1, '.', identifier);
  return unsupported('an interface', from);
});

const enumType = $.rule('enumType', (): DataType => {
  const from = $.here();
  $.take('enum');
  const base = $.option(0, dataType);
  $.take('{');
  const members = $.list(0, enumMember);
  $.take('}', "',' or '}'");
  return { kind: 'enum', base, members, packed: $.many(1, dimension), span: $.spanFrom(from) };
});

const enumMember = $.rule('enumMember', (): EnumMember => {
  const from = $.here();
  const name = identifier();
  return { name, range: $.option(0, dimension), value: $.after(1, '=', expression), span: $.spanFrom(from) };
});

const structType = $.rule('structType', (): DataType => {
  const from = $.here();
  const kind = $.take('an aggregate');
  const isPacked = $.accept(0, 'packed') !== undefined;
  const signing = $.accept(1, 'a signing');
  $.take('{');
  const members = [structMember(), ...$.many(0, structMember)];
  $.take('}', "a member or '}'");
  return { kind, isPacked, signing, members, packed: $.many(1, dimension), span: $.spanFrom(from) };
});

const atRandom = (): boolean => $.peek() === 'a name' && /^randc?$/.test($.tokens().text($.here()));

const structMember = $.rule('structMember', (): StructType['members'][number] => {
  $.option(0, identifier, atRandom);
  const member = { type: dataType(), declarators: $.list(0, declarator) };
  $.take(';');
  return member;
});

export const dimension = $.rule('dimension', (): Dimension => {
  const from = $.here();
  $.take('[');
  $.option(0, () => $.take('*'));
  const left = $.option(1, expression);
  const right = $.after(2, ':', expression);
  $.take(']');
  const span = $.spanFrom(from);
  if (!left || left.kind === 'type' || left.kind === 'unsupported') {
    return unsupported('a queue, dynamic or associative array', from);
  }
  return right ? { kind: 'range', left, right, span } : { kind: 'size', size: left, span };
});
