import { InputError } from '../source/diagnostic.js';
import type * as Syntax from '../verilog/syntax.js';
import { integer, toNumber, truth } from './bits.js';
import type { Expression } from './design.js';
import { bind, bindAssigned, bindBinary, bindCondition, bindLabels, constantOf } from './expressions.js';
import { rounded } from './real.js';
import type { Scope } from './scope.js';
import { assigned, binaryOf, sizedTogether } from './sizing.js';
import { INTEGER } from './types.js';

export type Construct = Syntax.GenerateBlock | Syntax.GenerateIf | Syntax.GenerateCase | Syntax.GenerateFor;

export const isConstruct = (item: Syntax.Item): item is Construct => item.kind.startsWith('generate');

/** Calls `enter` for each block that a generate construct makes. Unnamed blocks are called `genblk` and `number`. */
export function expand(
  node: Construct,
  number: number,
  scope: Scope,
  enter: (items: readonly Syntax.Item[], scope: Scope) => void,
): void {
  const block = node.kind === 'generateFor' ? node.body : chosen(node, scope);
  if (!block) return;
  let unnamed = `genblk${number}`;
  while (scope.declares(unnamed)) unnamed = unnamed.replace('genblk', 'genblk0');
  const name = block.name ?? { text: unnamed, span: block.span };
  if (node.kind !== 'generateFor') {
    const inner = scope.block(name.text);
    scope.declare(name, () => ({ kind: 'block', scope: inner }));
    return enter(block.items, inner);
  }
  const scopes = new Map<number, Scope>();
  scope.declare(name, () => ({ kind: 'blocks', scopes }));
  for (const value of passes(node, scope)) {
    if (scopes.has(value))
      throw new InputError(`this loop gives '${node.variable.text}' the value ${value} twice`, node.step.span);
    const genvars = [...scope.region.genvars, { name: node.variable.text, value }];
    scopes.set(value, withGenvar(node, value, scope).block(`${name.text}[${value}]`, { ...scope.region, genvars }));
  }
  for (const inner of scopes.values()) enter(block.items, inner);
}

const holds = (condition: Expression): boolean => truth(constantOf(condition).bits) === '1';

function chosen(node: Exclude<Construct, Syntax.GenerateFor>, scope: Scope): Syntax.GenerateBlock | undefined {
  if (node.kind === 'generateBlock') return node;
  const arm =
    node.kind === 'generateIf'
      ? node.branches.find(({ condition }) => holds(bindCondition(condition, scope)))
      : matchingItem(node, scope);
  const block = arm?.body ?? node.otherwise;
  // A conditional that is the whole of a branch, without `begin`, adds no scope.
  const [only] = block?.bare ? block.items : [];
  return only?.kind === 'generateIf' || only?.kind === 'generateCase' ? chosen(only, scope) : block;
}

function matchingItem(node: Syntax.GenerateCase, scope: Scope): Syntax.GenerateCase['items'][number] | undefined {
  const labels = node.items.map((item) => bindLabels(item.labels, scope));
  const { subject, groups } = sizedTogether(bind(node.subject, scope), labels);
  const { bits } = constantOf(subject);
  return node.items.find((_, place) =>
    groups[place].some((label) => label.kind !== 'range' && constantOf(label).bits === bits),
  );
}

function withGenvar({ variable }: Syntax.GenerateFor, value: number, outer: Scope): Scope {
  const scope = outer.block();
  scope.declare(variable, () => ({ kind: 'value', value: integer(value, variable.span) }));
  return scope;
}

function* passes(node: Syntax.GenerateFor, outer: Scope): Generator<number> {
  const { variable, step } = node;
  if (step.target.kind !== 'name' || step.target.name !== variable.text) {
    throw new InputError(`the step of this loop must assign '${variable.text}'`, step.span);
  }
  for (let next = bindAssigned(node.start, outer, INTEGER); ;) {
    const value = toNumber(constantOf(next).bits, true);
    if (Number.isNaN(value)) throw new InputError(`'${variable.text}' would be x`, next.span);
    const scope = withGenvar(node, value, outer);
    if (!holds(bindCondition(node.condition, scope))) return;
    outer.elaboration.countScope(node.condition.span);
    yield value;
    next = stepped(step, integer(value, step.span), scope);
  }
}

function stepped(step: Syntax.GenerateFor['step'], old: Expression, scope: Scope): Expression {
  if (step.kind === 'increment') return assigned(binaryOf(step.operator, old, integer(1, step.span), step.span), 32);
  if (!step.operator) return bindAssigned(step.value, scope, INTEGER);
  const value = bindBinary(step.operator, old, step.value, scope, step.span);
  return assigned(value.kind === 'real' ? rounded(value) : value, 32);
}
