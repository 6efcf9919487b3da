import { InputError } from '../../source/diagnostic.js';
import { basedNumber, decimalNumber, stringValue } from '../literals.js';
import type { Expression, FillLiteral, Pattern, SystemCall, ValueRange } from '../syntax.js';
import type { TokenKind } from '../tokens.js';
import { connections } from './connections.js';
import * as $ from './dsl.js';
import { skipBrackets } from './lookahead.js';
import { classParameters, identifier, nameOf, scopedName, unsupported } from './names.js';
import { INCREMENT, OperatorStack } from './operator-stack.js';
import { keywordType } from './types.js';

const ENDS_EXPRESSION = new Set<TokenKind | undefined>([')', ']', '}', ',', ';']);
const STARTS_SUFFIX = new Set<TokenKind | undefined>(['[', '.', '(', "'", "'{", '#', 'with', '::', 'a based number']);

export const expression = (): Expression => $.action(loneLeaf) ?? operations();

/** A primary with its selects, members and calls: also what an assignment has on its left. */
export const operand = (): Expression => $.action(leaf) ?? suffixed();

const loneLeaf = (): Expression | undefined => (ENDS_EXPRESSION.has($.peek(1)) ? leaf() : undefined);

/** A shortcut past the rules for a plain name or integer, which is most of what a netlist holds. */
function leaf(): Expression | undefined {
  const kind = $.peek();
  if ((kind !== 'a name' && kind !== 'an integer') || STARTS_SUFFIX.has($.peek(1))) return undefined;
  if (kind === 'a name') return nameOf(identifier());
  const from = $.here();
  return decimalNumber($.takeText(kind), $.spanFrom(from));
}

/** `term { operation }`. The stack matches the parentheses and applies precedence. */
const operations = $.rule('operations', (): Expression => {
  const stack = new OperatorStack();
  term(stack);
  $.repeat(1, () => operation(stack), stack.continues);
  return $.action(() => stack.finish());
});

/** `{ unary operator | "(" } operand` */
function term(stack: OperatorStack): void {
  $.repeat(0, () => {
    const operator = $.take('a prefix');
    $.action(() => stack.prefix(operator));
  });
  const from = $.here();
  const value = operand();
  $.action(() => stack.operand(value, from));
}

const operation = $.rule('operation', (stack: OperatorStack): void => {
  $.oneOf(0, 'an operator', [
    () => {
      const operator = $.take('an operator');
      $.action(() => stack.infix(operator));
      term(stack);
    },
    () => {
      $.take(')');
      const inner = $.action(() => stack.close());
      const converted = $.option(0, () => cast(inner?.value, inner?.first));
      $.action(() => stack.operand(converted ?? inner.value, inner.first));
    },
    () => {
      const keyword = $.here();
      $.take('inside');
      const set = $.enclosed('{', () => $.list(1, valueOrRange), '}');
      $.action(() => stack.inside(set, keyword));
    },
    () => {
      $.take('an increment');
      $.action(() => stack.increment());
    },
  ]);
});

export const parenthesised = (): Expression => $.enclosed('(', expression, ')');

const suffixed = $.rule('suffixed', (): Expression => {
  const from = $.here();
  let value = primary();
  $.repeat(0, () => (value = suffix(value, from)));
  return value;
});

const primary = $.choice<Expression>('primary', 'an expression', () => [
  scopedName,
  number,
  otherLiteral,
  systemCall,
  braces,
  () => pattern(undefined, $.here()),
  signCast,
  typeAsValue,
  unmodelledPrimary,
]);

/** What may follow a `#` without parentheses. */
export const bareDelay = $.choice<Expression>('bareDelay', "'('", () => [
  scopedName,
  number,
  otherLiteral,
  unmodelledPrimary,
]);

const suffix = $.rule('suffix', (base: Expression, from: number): Expression => {
  return $.oneOf<Expression>(0, 'a select', [
    () => select(base, from),
    () => ($.take('.'), { kind: 'member', base, member: identifier(), span: $.spanFrom(from) }),
    () => call(base, from),
    () => cast(base, from),
    () => pattern(base, from),
    () => (classParameters(), unsupported('a class', from)),
    () => ($.take('with'), skipBrackets(), unsupported("a 'with' clause", from)),
  ]);
});

const number = $.rule('number', (): Expression => {
  const from = $.here();
  const based = (size?: string): Expression => {
    const text = $.takeText('a based number');
    return $.action(() => basedNumber(size, text, $.spanFrom(from)));
  };
  const integer = (): Expression => {
    const text = $.takeText('an integer');
    return $.option(0, () => based(text)) ?? decimalNumber(text, $.spanFrom(from));
  };
  return $.oneOf(0, 'a number', [integer, based]);
});

const otherLiteral = $.rule('otherLiteral', (): Expression => {
  const from = $.here();
  return $.oneOf<Expression>(0, 'a literal', [
    () => ({ kind: 'string', value: stringValue($.takeText('a string')), span: $.spanFrom(from) }),
    () => ({ kind: 'real', value: Number($.takeText('a real number').replaceAll('_', '')), span: $.spanFrom(from) }),
    () => {
      const bit = $.takeText('a fill literal').slice(1).toLowerCase() as FillLiteral['bit'];
      return { kind: 'fill', bit, span: $.spanFrom(from) };
    },
  ]);
});

const unmodelledPrimary = $.rule('unmodelledPrimary', (): Expression => {
  const from = $.here();
  const what = $.oneOf(0, 'an expression', [
    () => ($.take('a time'), 'a time value'),
    () => ($.take('$'), "'$' as a value"),
    () => ($.take('an increment'), operand(), INCREMENT),
  ]);
  return unsupported(what, from);
});

const typeAsValue = $.rule('typeAsValue', (): Expression => {
  const from = $.here();
  return { kind: 'type', type: keywordType(), span: $.spanFrom(from) };
});

export const systemCall = $.rule('systemCall', (): SystemCall => {
  const from = $.here();
  const name = $.takeText('a system name');
  const places = $.option(0, () => $.enclosed('(', () => $.list(0, () => $.option(1, systemArgument)), ')'));
  const args = $.action(() => (places ?? []).filter((place) => place !== undefined));
  return { kind: 'systemCall', name, args, span: $.spanFrom(from) };
});

const systemArgument = $.choice<Expression>('systemArgument', 'an expression', () => [
  expression,
  () => {
    const from = $.here();
    $.take('@');
    skipBrackets();
    return unsupported('a clocking event', from);
  },
]);

const select = $.rule('select', (base: Expression, from: number): Expression => {
  $.take('[');
  const left = expression();
  const range = $.option(0, () => ({ mode: $.take('a range separator'), right: expression() }));
  $.take(']');
  const span = $.spanFrom(from);
  if (!range) return { kind: 'index', base, index: left, span };
  return { kind: 'slice', base, mode: range.mode, left, right: range.right, span };
});

const call = $.rule('call', (callee: Expression, from: number): Expression => {
  const open = $.here();
  const args = connections();
  return $.action((): Expression => {
    if (callee.kind === 'name' || callee.kind === 'member')
      return { kind: 'call', callee, args: args.connections, span: $.spanFrom(from) };
    const allocation = callee.kind === 'index' && callee.base.kind === 'name' && callee.base.name === 'new';
    if (allocation || callee.kind === 'unsupported') return unsupported('a class or dynamic array', from);
    throw new InputError("expected an operator, found '('", $.tokens().span(open, open + 1));
  });
});

const cast = $.rule('cast', (to: Expression | 'signed' | 'unsigned', from: number): Expression => {
  $.take("'");
  return { kind: 'cast', to, operand: parenthesised(), span: $.spanFrom(from) };
});

const signCast = $.rule('signCast', (): Expression => {
  const from = $.here();
  return cast($.take('a signing'), from);
});

/** A concatenation, a replication or a stream. */
const braces = $.rule('braces', (): Expression => {
  const from = $.here();
  const parts = (number: number): Expression[] => $.enclosed('{', () => $.list(number, expression), '}');
  const closed = (): Expression['span'] => ($.take('}', "',' or '}'"), $.spanFrom(from));
  $.take('{');
  return $.oneOf<Expression>(0, 'an expression', [
    () => {
      const first = $.list(0, expression);
      const repeated = $.option(
        0,
        () => parts(1),
        () => first.length === 1,
      );
      if (repeated) return { kind: 'replication', count: first[0], parts: repeated, span: closed() };
      return { kind: 'concatenation', parts: first, span: closed() };
    },
    () => {
      const direction = $.take('a stream direction');
      const size = $.option(1, expression, () => $.peek() !== '{');
      return { kind: 'streaming', direction, size, parts: parts(2), span: closed() };
    },
    () => ({ kind: 'unsupported', what: 'an empty concatenation', span: closed() }),
  ]);
});

const pattern = $.rule('pattern', (type: Expression | undefined, from: number): Expression => {
  $.take("'{");
  const first = $.option(0, () => $.list(0, patternEntry));
  const counted = (): boolean => first?.length === 1 && !first[0].key;
  const repeated = $.option(1, () => $.enclosed('{', () => $.list(1, patternEntry), '}'), counted);
  $.take('}', "',' or '}'");
  return $.action((): Expression => {
    const span = $.spanFrom(from);
    const entries = repeated ?? first;
    if (!entries) return unsupported('an empty assignment pattern', from);
    if (entries.some((entry) => !entry.key !== !entries[0].key)) {
      throw new InputError('this pattern gives some values by key and others by position', span);
    }
    return { kind: 'pattern', type, count: repeated && first![0].value, entries, span };
  });
});

const patternEntry = $.choice<Pattern['entries'][number]>('patternEntry', 'an expression', () => [
  () => ({ key: $.take('default'), value: ($.take(':'), expression()) }),
  () => {
    const first = expression();
    const value = $.after(0, ':', expression);
    return value ? { key: first, value } : { value: first };
  },
]);

export const valueOrRange = $.choice<Expression | ValueRange>('valueOrRange', 'an expression', () => [
  expression,
  () => {
    const from = $.here();
    $.take('[');
    const low = bound();
    $.take(':');
    const high = bound();
    $.take(']');
    return { kind: 'valueRange', low, high, span: $.spanFrom(from) };
  },
]);

const bound = $.choice<Expression | undefined>('bound', 'an expression', () => [
  { when: () => $.peek() === '$', then: () => void $.take('$') },
  expression,
]);
