import { InputError } from '../source/diagnostic.js';
import type * as Syntax from '../verilog/syntax.js';
import { constant, integer } from './bits.js';
import { declareAll, wholeSignal } from './declarations.js';
import type { Expression, Loop, Signal, Statement } from './design.js';
import { bindCondition, bindSelf } from './expressions.js';
import { readOf } from './references.js';
import type { Scope } from './scope.js';
import { assigned, binaryOf } from './sizing.js';
import { bindStatement, type Context, NOTHING, startVariables } from './statements.js';
import { dimensionsOf, typeOfOperand } from './system-functions.js';
import { INTEGER, type Range } from './types.js';
import { usesOf } from './walk.js';

type LoopSyntax = Syntax.For | Syntax.Foreach | Syntax.While | Syntax.Repeat | Syntax.Forever;

const sequence = (statements: Statement[]): Statement => ({ kind: 'block', statements });

export function bindLoop(node: LoopSyntax, outer: Context): Statement {
  const scope = outer.scope.block();
  const [exit, next] = [{ used: false }, { used: false }];
  const context = { ...outer, scope, break: exit, continue: next };
  const body = (): Statement => ({ kind: 'block', statements: [bindStatement(node.body, context)], exit: next });
  return { kind: 'block', statements: loopStatements(node, context, body), exit };
}

/** The body is bound last, once the head has declared its variables. */
function loopStatements(node: LoopSyntax, context: Context, body: () => Statement): Statement[] {
  const { scope } = context;
  const { span } = node;
  const test = (condition?: Syntax.Expression): Expression =>
    condition ? bindCondition(condition, scope) : constant('1', false, span);
  switch (node.kind) {
    case 'for': {
      const start = node.start.flatMap((each) => {
        if (each.kind !== 'variable') return bindStatement(each, context);
        const declarations = [{ ...each, lifetime: 'automatic' as const }];
        declareAll(declarations, scope);
        return startVariables(declarations, scope);
      });
      const step = sequence(node.steps.map((each) => bindStatement(each, context)));
      return [...start, loopOf({ condition: test(node.condition), testsFirst: true, body: body(), step, span })];
    }
    case 'foreach':
      return foreachStatements(node, scope, body);
    case 'repeat': {
      const count = bindSelf(node.count, scope);
      steering(count);
      return [{ kind: 'repeat', count, body: body(), span }];
    }
    default: {
      const condition = test(node.kind === 'forever' ? undefined : node.condition);
      return [loopOf({ condition, testsFirst: node.kind !== 'doWhile', body: body(), step: NOTHING, span })];
    }
  }
}

function steering(condition: Expression): Signal[] {
  const signals = usesOf(condition).reads.map(({ signal }) => signal);
  for (const signal of signals) signal.steersLoop = true;
  return signals;
}

function loopOf(loop: Omit<Loop, 'kind' | 'counters'>): Loop {
  const written = (statement: Statement): Signal[] => usesOf(statement).writes.map(({ signal }) => signal);
  const tested = steering(loop.condition);
  const stepped = written(loop.step);
  const counters = stepped.length > 0 ? stepped : written(loop.body).filter((signal) => tested.includes(signal));
  return { kind: 'loop', ...loop, counters };
}

function foreachStatements(node: Syntax.Foreach, scope: Scope, body: () => Statement): Statement[] {
  const ranges = dimensionsOf(typeOfOperand(node.array, scope));
  const counted = node.variables.flatMap((declared, place) => {
    if (!declared) return [];
    if (place >= ranges.length) throw new InputError('the array has no dimension for this variable', declared.span);
    const name = scope.prefix + declared.text;
    const signal = scope.elaboration.addSignal({ name, kind: 'local', type: INTEGER, region: scope.region, declared });
    scope.subroutine?.locals.push(signal);
    scope.declare(declared, () => ({ kind: 'signal', signal }));
    return { signal, range: ranges[place] };
  });
  return [counted.reduceRight((inner, { signal, range }) => countThrough(signal, range, inner, scope), body())];
}

function countThrough(signal: Signal, { left, right }: Range, body: Statement, scope: Scope): Statement {
  const { span } = signal.declared;
  const counter = (): Expression => readOf(wholeSignal(signal, scope));
  const set = (value: Expression): Statement => ({
    kind: 'assignment',
    target: [wholeSignal(signal, scope)],
    value: assigned(value, INTEGER.width),
    blocking: true,
    region: scope.region,
    syntax: { name: signal.declared, unpacked: [], span },
  });
  const condition = binaryOf(left <= right ? '<=' : '>=', counter(), integer(right, span), span);
  const step = set(binaryOf(left <= right ? '+' : '-', counter(), integer(1, span), span));
  return sequence([set(integer(left, span)), loopOf({ condition, testsFirst: true, body, step, span })]);
}
