import { InputError } from '../../source/diagnostic.js';
import type { CallStatement, CompoundOperator, Expression, Increment, Statement, TokenSpan } from '../syntax.js';
import * as $ from './dsl.js';
import { expression, operand, parenthesised } from './expressions.js';
import { delay, eventControl } from './timing.js';

const operatorOf = (increment: string): Increment['operator'] => (increment === '++' ? '+' : '-');

/** In the head of a `for` it is not `terminated` by a semicolon. */
export const assignmentOrCall = $.rule('assignmentOrCall', (terminated: boolean): Statement => {
  const from = $.here();
  const ended = (): TokenSpan => (terminated && $.take(';'), $.spanFrom(from));
  const assignment = (target: Expression): Statement => {
    const symbol = $.take('an assignment operator');
    const waits = $.option(0, assignmentTiming);
    const value = expression();
    if (waits) return { kind: 'unsupported', what: 'an event control inside an assignment', span: ended() };
    const operator = symbol === '=' || symbol === '<=' ? undefined : (symbol.slice(0, -1) as CompoundOperator);
    return { kind: 'assignment', blocking: symbol !== '<=', target, operator, value, span: ended() };
  };
  const afterOperand = (target: Expression): Statement =>
    $.oneOf<Statement>(1, "'=' or '<='", [
      () => assignment(target),
      () => ({ kind: 'increment', target, operator: operatorOf($.take('an increment')), span: ended() }),
      () => $.action(() => callStatement(target, ended)),
    ]);
  return $.oneOf<Statement>(0, 'a statement', [
    {
      preferred: () => ({
        kind: 'increment',
        operator: operatorOf($.take('an increment')),
        target: operand(),
        span: ended(),
      }),
    },
    () => {
      $.take('void');
      $.take("'");
      const call = parenthesised();
      return $.action(() => callStatement(call, ended));
    },
    () => afterOperand(operand()),
  ]);
});

function callStatement(value: Expression, ended: () => TokenSpan): Statement {
  const statement = (call: CallStatement['call']): Statement => ({ kind: 'callStatement', call, span: ended() });
  if (value.kind === 'call' || value.kind === 'systemCall') return statement(value);
  if (value.kind === 'unsupported') return { ...value, span: ended() };
  if ($.peek() !== ';' && $.peek() !== ')') throw $.expected("'=' or '<='");
  if (value.kind === 'name' || value.kind === 'member')
    return statement({ kind: 'call', callee: value, args: [], span: value.span });
  throw new InputError('expected a statement, found an expression', value.span);
}

/** Says whether the assignment waits for an event; a delay is dropped. */
const assignmentTiming = $.choice<boolean>('assignmentTiming', 'a delay', () => [
  () => (delay(), false),
  () => ($.after(0, 'repeat', parenthesised), eventControl(), true),
]);
