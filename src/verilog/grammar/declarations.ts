import { InputError } from '../../source/diagnostic.js';
import type * as Syntax from '../syntax.js';
import type { Declaration, Declarator, VariableDeclaration } from '../syntax.js';
import * as $ from './dsl.js';
import { expression } from './expressions.js';
import { atAnotherName, skipToSemicolon } from './lookahead.js';
import { identifier } from './names.js';
import { delay, driveStrength } from './timing.js';
import { dataType, dataTypeOrImplicit, dimension } from './types.js';

export type Parameter = Syntax.ParameterDeclaration | Syntax.TypeParameterDeclaration;

export const declarator = $.rule('declarator', (): Declarator => {
  const from = $.here();
  const name = identifier();
  const unpacked = $.many(0, dimension);
  const value = $.after(0, '=', expression);
  return { name, unpacked, value, span: $.here() === from + 1 ? name.span : $.spanFrom(from) };
});

/** The names up to a semicolon. */
function declarators(): Declarator[] {
  const names = $.list(0, declarator);
  $.take(';');
  return names;
}

/** What may be declared anywhere, in a block too. */
export const blockDeclaration = $.choice<Declaration[]>('blockDeclaration', 'a declaration', () => [
  () => [variableDeclaration()],
  () => [parameterDeclaration()],
  typedef,
  importDeclaration,
]);

export const portDeclaration = $.rule('portDeclaration', (): Declaration => {
  const from = $.here();
  const direction = $.take('a direction');
  const netType = $.accept(0, 'a net type');
  const variable = $.accept(1, 'var') !== undefined;
  const type = dataTypeOrImplicit();
  return { kind: 'port', direction, netType, variable, type, declarators: declarators(), span: $.spanFrom(from) };
});

export const netDeclaration = $.rule('netDeclaration', (): Declaration => {
  const from = $.here();
  const netType = $.take('a net type');
  const weak = $.option(0, driveStrength);
  $.accept(1, 'a net option');
  const type = dataTypeOrImplicit();
  $.option(2, delay);
  const names = declarators();
  return weak ?? { kind: 'net', netType, type, declarators: names, span: $.spanFrom(from) };
});

export const variableDeclaration = $.rule('variableDeclaration', (): VariableDeclaration => {
  const from = $.here();
  const constant = $.accept(0, 'const') !== undefined;
  let lifetime: Syntax.Lifetime | undefined;
  const type = $.oneOf(0, 'a type', [
    () => ($.take('var'), (lifetime = $.accept(1, 'a lifetime')), dataTypeOrImplicit()),
    () => ((lifetime = $.accept(2, 'a lifetime')), dataType()),
  ]);
  return { kind: 'variable', constant, lifetime, type, declarators: declarators(), span: $.spanFrom(from) };
});

const parameterDeclaration = $.rule('parameterDeclaration', (): Declaration => {
  const from = $.here();
  const declaration = parameterBody($.take('a parameter keyword') !== 'parameter', from);
  $.take(';');
  return $.action(() => {
    const lacking = declaration.declarators.find((one) => !('unpacked' in one ? one.value : one.type));
    if (lacking) throw new InputError(`parameter '${lacking.name.text}' needs a value`, lacking.name.span);
    return { ...declaration, span: $.spanFrom(from) };
  });
});

/** What follows the keyword, here and in a `#(...)` list. */
export const parameterBody = $.rule('parameterBody', (local: boolean, from: number): Parameter => {
  return $.oneOf<Parameter>(0, 'a name', [
    {
      when: () => $.peek(1) !== '(',
      then: () => {
        $.take('type');
        return {
          kind: 'typeParameter',
          local,
          declarators: $.list(0, typeAssignment, atAnotherName),
          span: $.spanFrom(from),
        };
      },
    },
    () => {
      const type = dataTypeOrImplicit();
      return {
        kind: 'parameter',
        local,
        type,
        declarators: $.list(1, declarator, atAnotherName),
        span: $.spanFrom(from),
      };
    },
  ]);
});

const typeAssignment = $.rule('typeAssignment', () => ({ name: identifier(), type: $.after(0, '=', dataType) }));

/** `typedef t;` and `typedef class c;` only announce a name. */
const atForwardType = (): boolean =>
  $.peek(1) === ';' ||
  $.peek() === 'class' ||
  $.peek() === 'interface' ||
  ($.peek(2) === ';' && ($.at('an aggregate') || $.at('enum')));

const typedef = $.rule('typedef', (): Declaration[] => {
  const from = $.here();
  $.take('typedef');
  if ($.action(atForwardType)) skipToSemicolon();
  const declared = $.option(0, () => ({ type: dataType(), name: identifier(), unpacked: $.many(0, dimension) }));
  $.take(';');
  return declared ? [{ kind: 'typedef', ...declared, span: $.spanFrom(from) }] : [];
});

export const importDeclaration = $.rule('importDeclaration', (): Syntax.Import[] => {
  $.take('import');
  const imports = $.oneOf(0, 'the name of a package', [
    () => $.list(0, importItem),
    // A function from C is an unknown name wherever it is called.
    () => ($.take('a string'), skipToSemicolon(), []),
  ]);
  $.take(';');
  return imports;
});

const importItem = $.rule('importItem', (): Syntax.Import => {
  const from = $.here();
  const source = identifier();
  $.take('::');
  const name = $.oneOf(0, "a name or '*'", [identifier, () => void $.take('*')]);
  return { kind: 'import', package: source, name, span: $.spanFrom(from) };
});
