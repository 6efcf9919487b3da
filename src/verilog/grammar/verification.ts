// Code that describes no hardware. What only watches the design is dropped; what could drive it is `Unsupported`.
import type { Item, Statement, Unsupported } from '../syntax.js';
import type { TokenKind } from '../tokens.js';
import * as $ from './dsl.js';
import { expression, operand, parenthesised } from './expressions.js';
import { skipBlock, skipBrackets, skipRestOfBrackets, skipToSemicolon } from './lookahead.js';
import { endLabel, identifier, unsupported } from './names.js';
import { blockBody, statement } from './statements.js';

/** `assert [ property | final | #0 ] ( ... ) [ statement ] [ else statement ]` and its like. */
export const assertion = $.rule('assertion', (): Statement => {
  const from = $.here();
  $.take('an assertion');
  $.oneOf<unknown>(0, "'(' or 'property'", [
    () => ($.take('a verification block'), skipBrackets()),
    () => ($.accept(0, 'final'), $.after(1, '#', () => $.take('an integer')), $.take('('), skipRestOfBrackets()),
  ]);
  const passed = $.option(2, statement);
  // After `assert (a);` an `else` belongs to an enclosing `if`.
  const failed = $.option(
    3,
    () => ($.take('else'), statement()),
    () => passed?.kind !== 'empty',
  );
  if (!passed && !failed) $.take(';');
  return { kind: 'empty', span: $.spanFrom(from) };
});

export const testbenchStatement = $.rule('testbenchStatement', (): Unsupported => {
  const from = $.here();
  const what = $.oneOf(0, 'a statement', [
    () => {
      $.take('fork');
      const { name } = blockBody();
      $.take('a join', "a statement or 'join'");
      endLabel(0, name);
      return 'a fork block';
    },
    () => {
      const keyword = $.take('an override');
      operand();
      $.after(1, '=', expression);
      $.take(';');
      return `a procedural '${keyword}'`;
    },
    () => {
      $.take('wait');
      $.oneOf<unknown>(1, "'('", [parenthesised, () => $.take('fork')]);
      statement();
      return "'wait'";
    },
    () => ($.take('a trigger'), operand(), $.take(';'), 'an event trigger'),
    () => (
      $.take('##'),
      $.oneOf<unknown>(2, 'a number', [() => $.take('an integer'), identifier, parenthesised]),
      statement(),
      'a cycle delay'
    ),
    () => (
      $.take('randcase'),
      skipBlock('endcase', (ahead) => $.at('a case keyword', ahead) || $.at('randcase', ahead)),
      "'randcase'"
    ),
    () => ($.take('randsequence'), skipBlock('endsequence'), "'randsequence'"),
  ]);
  return unsupported(what, from);
});

const CLOSERS = {
  property: 'endproperty',
  sequence: 'endsequence',
  covergroup: 'endgroup',
  clocking: 'endclocking',
  checker: 'endchecker',
} as const;

/** Items that leave no node. Whatever they declare is an unknown name to the design. */
export const inertItem = $.choice<unknown>('inertItem', 'a module item', () => [
  () => $.take(';'),
  () => ($.take('an inert keyword'), skipToSemicolon(), $.take(';')),
  () => skipBlock(CLOSERS[$.take('a verification block')]),
  () => ($.take('class'), skipBlock('endclass', opensClass)),
]);

const opensClass = (ahead: number): boolean => $.peek(ahead) === 'class' && $.peek(ahead - 1) !== 'typedef';

export const verificationItem = $.choice<Item[]>('verificationItem', 'a module item', () => [
  () => (inertItem(), []),
  () => (assertion(), []),
  () => ($.take('final'), statement(), []),
  () => ($.take('specify'), skipBlock('endspecify'), []),
  () => (defaultItem(), []),
  () => (bind(), []),
  () => [testbenchUnit()],
  () => {
    const from = $.here();
    $.take('alias');
    skipToSemicolon();
    return [unsupported("'alias'", from)];
  },
]);

/** `default clocking` or `default disable iff`. */
const defaultItem = $.rule('defaultItem', (): void => {
  $.take('default');
  $.oneOf(0, "'clocking' or 'disable'", [
    () => ($.take('disable'), skipToSemicolon()),
    () => ($.take('clocking'), $.action(() => ($.peek(1) === ';' ? skipToSemicolon() : skipBlock('endclocking')))),
  ]);
});

export const bind = $.rule('bind', (): void => {
  const from = $.here();
  $.take('bind');
  skipToSemicolon();
  $.action(() => $.context.warn({ message: "'bind' is ignored", at: $.spanFrom(from) }));
});

const DECLARES_INTERFACE = new Set<TokenKind | undefined>(['a name', 'automatic', 'static']);
const opensInterface = (ahead: number): boolean =>
  $.peek(ahead) === 'interface' &&
  !['virtual', '(', ','].includes($.peek(ahead - 1)!) &&
  DECLARES_INTERFACE.has($.peek(ahead + 1));

/** An interface or a program. Its name is noted, so that a use of it can be told from a misspelt one. */
export const testbenchUnit = $.rule('testbenchUnit', (): Unsupported => {
  const from = $.here();
  const keyword = $.oneOf(0, 'an interface', [() => $.take('interface'), () => $.take('program')]);
  $.accept(0, 'a lifetime');
  const name = identifier();
  skipBlock(keyword === 'program' ? 'endprogram' : 'endinterface', keyword === 'program' ? undefined : opensInterface);
  $.action(() => $.context.interfaces.add(name.text));
  return unsupported(keyword === 'program' ? 'a program block' : 'an interface', from);
});

export const atInterfaceName = (): boolean =>
  $.context.interfaces.size > 0 && $.peek() === 'a name' && $.context.interfaces.has($.tokens().text($.here()));
