import { InputError } from '../../source/diagnostic.js';
import type { Assignment, Declarator, Expression, Statement, VariableDeclaration } from '../syntax.js';
import { assignmentOrCall } from './assignments.js';
import * as $ from './dsl.js';
import { expression, parenthesised } from './expressions.js';
import { atAnotherName, atLastBrackets, notAtPlainName } from './lookahead.js';
import { identifier, scopedName } from './names.js';
import { statement } from './statements.js';
import { dataType } from './types.js';

export const loop = $.rule('loop', (): Statement => {
  const from = $.here();
  return $.oneOf<Statement>(0, 'a loop', [
    forLoop,
    foreachLoop,
    () => ({ kind: $.take('while'), condition: parenthesised(), body: statement(), span: $.spanFrom(from) }),
    () => ({ kind: $.take('repeat'), count: parenthesised(), body: statement(), span: $.spanFrom(from) }),
    () => ({ kind: $.take('forever'), body: statement(), span: $.spanFrom(from) }),
    () => {
      $.take('do');
      const body = statement();
      $.take('while');
      const condition = parenthesised();
      $.take(';');
      return { kind: 'doWhile', condition, body, span: $.spanFrom(from) };
    },
  ]);
});

const forLoop = $.rule('forLoop', (): Statement => {
  const from = $.here();
  $.take('for');
  $.take('(');
  const start = $.option(0, () => $.list(0, forStart)) ?? [];
  $.take(';');
  const condition = $.option(1, expression);
  $.take(';');
  const steps = $.option(2, () => $.list(1, () => assignmentOrCall(false))) ?? [];
  $.take(')');
  return { kind: 'for', start, condition, steps, body: statement(), span: $.spanFrom(from) };
});

const forStart = $.choice<VariableDeclaration | Assignment>('forStart', 'an assignment', () => [
  { when: notAtPlainName, then: loopVariables },
  () => {
    const start = assignmentOrCall(false);
    return $.action(() => {
      if (start.kind !== 'assignment') throw new InputError('a loop must start with an assignment', start.span);
      return start;
    });
  },
]);

const loopVariables = $.rule('loopVariables', (): VariableDeclaration => {
  const from = $.here();
  $.accept(0, 'var');
  const type = dataType();
  const declarators = $.list(0, loopVariable, atAnotherName);
  return { kind: 'variable', constant: false, lifetime: 'automatic', type, declarators, span: $.spanFrom(from) };
});

const loopVariable = $.rule('loopVariable', (): Declarator => {
  const from = $.here();
  return { name: identifier(), unpacked: [], value: ($.take('='), expression()), span: $.spanFrom(from) };
});

const foreachLoop = $.rule('foreachLoop', (): Statement => {
  const from = $.here();
  $.take('foreach');
  $.take('(');
  const array = foreachArray();
  const variables = $.enclosed('[', () => $.list(0, () => $.option(0, identifier)), ']');
  $.take(')');
  return { kind: 'foreach', array, variables, body: statement(), span: $.spanFrom(from) };
});

const foreachArray = $.rule('foreachArray', (): Expression => {
  const from = $.here();
  let base: Expression = scopedName();
  const step = (): Expression =>
    $.oneOf<Expression>(0, 'a select', [
      () => ({ kind: 'member', base, member: ($.take('.'), identifier()), span: $.spanFrom(from) }),
      () => ({ kind: 'index', base, index: $.enclosed('[', expression, ']'), span: $.spanFrom(from) }),
    ]);
  $.repeat(
    0,
    () => (base = step()),
    () => !atLastBrackets(),
  );
  return base;
});
