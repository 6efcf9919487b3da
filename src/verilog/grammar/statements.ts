import { InputError } from '../../source/diagnostic.js';
import { LIMITS } from '../../source/limits.js';
import type * as Syntax from '../syntax.js';
import type { Expression, Identifier, Qualifier, Statement } from '../syntax.js';
import { assignmentOrCall } from './assignments.js';
import { blockDeclaration } from './declarations.js';
import * as $ from './dsl.js';
import { expression, operand, parenthesised, valueOrRange } from './expressions.js';
import { atLabel, atNamedType, notAtPlainName } from './lookahead.js';
import { loop } from './loops.js';
import { endLabel, identifier, unsupported } from './names.js';
import { delay, eventControl } from './timing.js';
import { assertion, testbenchStatement } from './verification.js';

export const statement = $.choice<Statement>('statement', 'a statement', () => [
  simpleOrLabelled,
  () => block(undefined),
  () => conditional(undefined),
  () => caseStatement(undefined),
  qualified,
  loop,
  timed,
  jump,
  empty,
  assertion,
  testbenchStatement,
]);

const simpleOrLabelled = $.rule('simpleOrLabelled', (): Statement => {
  $.action(rejectDeclaration);
  return $.oneOf<Statement>(0, 'a statement', [{ when: atLabel, then: labelled }, () => assignmentOrCall(true)]);
});

function rejectDeclaration(): void {
  if ($.at('an integer type') || (atNamedType() && $.peek(1) !== '#')) {
    const span = $.tokens().span($.here(), $.here() + 1);
    throw new InputError(
      'expected a statement, found a declaration',
      span,
      "Move it to the top of the block, or add a missing ';' or 'end'.",
    );
  }
}

/** A label names the block after it; on any other statement it is a block of its own. */
const labelled = $.rule('labelled', (): Statement => {
  const from = $.here();
  const name = identifier();
  $.take(':');
  return $.oneOf<Statement>(0, 'a statement', [
    { preferred: () => block(name) },
    () => ({ kind: 'block', name, declarations: [], statements: [statement()], span: $.spanFrom(from) }),
  ]);
});

const block = $.rule('block', (label: Identifier | undefined): Statement => {
  const from = $.here();
  $.take('begin');
  const { name = label, declarations, statements } = blockBody();
  $.take('end', "a statement or 'end'");
  endLabel(0, name);
  return { kind: 'block', name, declarations, statements, span: $.spanFrom(from) };
});

/** What stands between `begin` and `end`, or `fork` and `join`. */
export function blockBody(): Pick<Syntax.Block, 'name' | 'declarations' | 'statements'> {
  const name = $.after(9, ':', identifier);
  const declarations = $.many(8, blockDeclaration, notAtPlainName).flat();
  return { name, declarations, statements: $.many(9, statement) };
}

const qualified = $.rule('qualified', (): Statement => {
  const qualifier = $.take('a qualifier');
  return $.oneOf(0, "'if' or 'case'", [() => conditional(qualifier), () => caseStatement(qualifier)]);
});

const conditional = $.rule('conditional', (qualifier: Qualifier | undefined): Statement => {
  const from = $.here() - (qualifier ? 1 : 0);
  const { branches, otherwise } = ifChain(statement);
  return { kind: 'if', qualifier, branches, otherwise, span: $.spanFrom(from) };
});

/** `if (c) body { else if (c) body } [ else body ]`, as a statement or in a generate construct. */
export function ifChain<T>(body: () => T): { branches: { condition: Expression; body: T }[]; otherwise?: T } {
  const branch = (): { condition: Expression; body: T } => ({
    condition: ($.take('if'), parenthesised()),
    body: body(),
  });
  const first = branch();
  let count = 1;
  const another = (): typeof first => {
    $.take('else');
    if (++count > LIMITS.chain.most) throw LIMITS.chain.error($.lastSpan());
    return branch();
  };
  const rest = $.many(0, another, () => $.peek(1) === 'if');
  return { branches: [first, ...rest], otherwise: $.after(0, 'else', body) };
}

const caseStatement = $.rule('caseStatement', (qualifier: Qualifier | undefined): Statement => {
  const from = $.here() - (qualifier ? 1 : 0);
  const keyword = $.take('a case keyword');
  const subject = parenthesised();
  const match = $.accept(1, 'inside') ?? keyword;
  const { items, otherwise } = caseItems(valueOrRange, statement);
  $.action(() => {
    const range = match !== 'inside' && items.flatMap(({ labels }) => labels).find(({ kind }) => kind === 'valueRange');
    if (range) throw new InputError("a range needs 'case (...) inside'", range.span);
  });
  return { kind: 'case', qualifier, match, subject, items, otherwise, span: $.spanFrom(from) };
});

interface CaseItems<Label, Body> {
  readonly items: { labels: Label[]; body: Body; span: Syntax.TokenSpan }[];
  otherwise?: Body;
}

/** `{ label { , label } : body | default [ : ] body } endcase`, as a statement or in a generate construct. */
export function caseItems<Label, Body>(label: () => Label, body: () => Body): CaseItems<Label, Body> {
  const found: CaseItems<Label, Body> = { items: [] };
  const labelledItem = (): void => {
    const from = $.here();
    const labels = $.list(1, label);
    $.take(':');
    found.items.push({ labels, body: body(), span: $.spanFrom(from) });
  };
  const defaultItem = (): void => {
    const from = $.here();
    $.take('default');
    if (found.otherwise) throw new InputError("this case has a second 'default'", $.spanFrom(from), 'Remove one.');
    $.accept(0, ':');
    found.otherwise = body();
  };
  $.repeat(0, () => $.oneOf(0, 'a case item', [labelledItem, defaultItem]));
  $.take('endcase', "a case item or 'endcase'");
  return found;
}

const timed = $.rule('timed', (): Statement => {
  const from = $.here();
  return $.oneOf<Statement>(0, 'a statement', [
    () => ({ kind: 'eventControl', events: eventControl(), body: statement(), span: $.spanFrom(from) }),
    () => (delay(), { kind: 'delay', body: statement(), span: $.spanFrom(from) }),
  ]);
});

const jump = $.rule('jump', (): Statement => {
  const from = $.here();
  const ended = (): Syntax.TokenSpan => ($.take(';'), $.spanFrom(from));
  const disable = (): Statement =>
    $.oneOf<Statement>(1, 'a name', [
      () => ({ kind: 'disable', target: operand(), span: ended() }),
      () => ($.take('fork'), $.take(';'), unsupported("'disable fork'", from)),
    ]);
  return $.oneOf<Statement>(0, 'a statement', [
    () => ({ kind: $.take('a jump'), span: ended() }),
    () => ({ kind: $.take('return'), value: $.option(0, expression), span: ended() }),
    () => ($.take('disable'), disable()),
  ]);
});

const empty = $.rule('empty', (): Statement => {
  const from = $.here();
  $.take(';');
  return { kind: 'empty', span: $.spanFrom(from) };
});
