import { InputError } from '../../source/diagnostic.js';
import type { GenerateBlock, Identifier, Item, NetAssignment } from '../syntax.js';
import { assignmentOrCall } from './assignments.js';
import { blockDeclaration, netDeclaration, portDeclaration } from './declarations.js';
import * as $ from './dsl.js';
import { expression, operand, parenthesised, systemCall } from './expressions.js';
import { gateInstantiation, instantiation } from './instances.js';
import { atLabel, atNamedVariable } from './lookahead.js';
import { endLabel, identifier } from './names.js';
import { caseItems, ifChain, statement } from './statements.js';
import { subroutine } from './subroutines.js';
import { delay, driveStrength } from './timing.js';
import { assertion, verificationItem } from './verification.js';

export function items(number: number): Item[] {
  return $.many(number, item).flat();
}

const item = $.choice<Item[]>('item', 'a module item', () => [
  { preferred: namedItem },
  blockDeclaration,
  () => [portDeclaration()],
  () => [netDeclaration()],
  () => [subroutine()],
  () => [gateInstantiation()],
  () => [continuousAssign()],
  () => [keywordItem()],
  () => [generateConstruct()],
  () => [generateBlock(undefined)],
  generateRegion,
  verificationItem,
]);

/** A name starts an instance, a label, or a variable of a user's type. */
const namedItem = $.choice<Item[]>('namedItem', 'a module item', () => [
  { when: atLabel, then: labelledItem },
  { when: () => !atNamedVariable(), then: () => [instantiation()] },
  blockDeclaration,
]);

const labelledItem = $.rule('labelledItem', (): Item[] => {
  const label = identifier();
  $.take(':');
  return $.oneOf<Item[]>(0, "an assertion or 'begin'", [() => (assertion(), []), () => [generateBlock(label)]]);
});

const continuousAssign = $.rule('continuousAssign', (): Item => {
  const from = $.here();
  $.take('assign');
  const weak = $.option(0, driveStrength);
  $.option(1, delay);
  const assignments = netAssignments();
  return weak ?? { kind: 'continuousAssign', assignments, span: $.spanFrom(from) };
});

const netAssignments = $.rule('netAssignments', (): NetAssignment[] => {
  const assignments = $.list(0, () => {
    const from = $.here();
    return { target: operand(), value: ($.take('='), expression()), span: $.spanFrom(from) };
  });
  $.take(';');
  return assignments;
});

const keywordItem = $.rule('keywordItem', (): Item => {
  const from = $.here();
  return $.oneOf<Item>(0, 'a module item', [
    () => ({ kind: 'process', keyword: $.take('a process keyword'), body: statement(), span: $.spanFrom(from) }),
    () => ({ kind: $.take('defparam'), assignments: netAssignments(), span: $.spanFrom(from) }),
    () => ({ kind: $.take('genvar'), names: $.list(0, identifier), span: ($.take(';'), $.spanFrom(from)) }),
    () => {
      const { name, args } = systemCall();
      $.take(';');
      return { kind: 'elaborationTask', name, args, span: $.spanFrom(from) };
    },
  ]);
});

const generateRegion = $.rule('generateRegion', (): Item[] => {
  $.take('generate');
  const inner = items(0);
  $.take('endgenerate', "a module item or 'endgenerate'");
  return inner;
});

const generateConstruct = $.choice<Item>('generateConstruct', 'a module item', () => [
  generateIf,
  generateCase,
  generateFor,
]);

const generateIf = $.rule('generateIf', (): Item => {
  const from = $.here();
  return { kind: 'generateIf', ...ifChain(generateBody), span: $.spanFrom(from) };
});

const generateCase = $.rule('generateCase', (): Item => {
  const from = $.here();
  $.take('case');
  return {
    kind: 'generateCase',
    subject: parenthesised(),
    ...caseItems(expression, generateBody),
    span: $.spanFrom(from),
  };
});

const generateFor = $.rule('generateFor', (): Item => {
  const from = $.here();
  $.take('for');
  $.take('(');
  const declares = $.accept(0, 'genvar') !== undefined;
  const variable = identifier();
  const start = $.enclosed('=', expression, ';');
  const condition = expression();
  const step = $.enclosed(';', () => assignmentOrCall(false), ')');
  const body = generateBody();
  return $.action(() => {
    if (step.kind !== 'assignment' && step.kind !== 'increment')
      throw new InputError('expected an assignment', step.span);
    return { kind: 'generateFor', variable, declares, start, condition, step, body, span: $.spanFrom(from) };
  });
});

const generateBody = $.rule('generateBody', (): GenerateBlock => {
  const from = $.here();
  const written = $.action(() => $.peek() === 'begin' || (atLabel() && $.peek(2) === 'begin'));
  const inner = item();
  if (written) return inner[0] as GenerateBlock;
  return { kind: 'generateBlock', bare: true, items: inner, span: $.spanFrom(from) };
});

const generateBlock = $.rule('generateBlock', (label: Identifier | undefined): GenerateBlock => {
  const from = $.here();
  $.take('begin');
  const name = $.after(0, ':', identifier) ?? label;
  const inner = items(0);
  $.take('end', "a module item or 'end'");
  endLabel(1, name);
  return { kind: 'generateBlock', name, bare: false, items: inner, span: $.spanFrom(from) };
});
