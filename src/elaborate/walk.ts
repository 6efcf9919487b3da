import { LIMITS } from '../source/limits.js';
import type { Expression, Label, Loop, Reference, Repeat, Statement, Step, Subroutine, Target } from './design.js';

const indicesOf = (steps: readonly Step[]): Expression[] => steps.flatMap(({ index }) => index ?? []);
const targetIndices = (target: Target): Expression[] => target.flatMap(({ steps }) => indicesOf(steps));

const labelParts = (labels: readonly Label[]): Expression[] =>
  labels.flatMap((label) => (label.kind === 'range' ? [label.low ?? [], label.high ?? []].flat() : label));

export function operandsOf(node: Expression): readonly Expression[] {
  switch (node.kind) {
    case 'constant':
      return [];
    case 'read':
      return indicesOf(node.reference.steps);
    case 'select':
      return [node.operand, ...indicesOf(node.steps)];
    case 'resize':
    case 'unary':
      return [node.operand];
    case 'binary':
      return [node.left, node.right];
    case 'conditional':
      return [node.condition, node.then, node.otherwise];
    case 'concatenation':
      return node.parts;
    case 'inside':
      return [node.subject, ...labelParts(node.labels)];
    case 'call':
      return node.args.flatMap(({ value, target = [] }) => [...(value ? [value] : []), ...targetIndices(target)]);
  }
}

export function childrenOf(node: Statement | Expression): readonly (Statement | Expression)[] {
  switch (node.kind) {
    case 'block':
      return node.statements;
    case 'assignment':
      return [...targetIndices(node.target), node.value];
    case 'if':
      return [...node.branches.flatMap(({ condition, body }) => [condition, body]), node.otherwise];
    case 'case':
      return [node.subject, ...node.items.flatMap(({ labels, body }) => [...labelParts(labels), body]), node.otherwise];
    case 'loop':
      return [node.condition, node.body, node.step];
    case 'repeat':
      return [node.count, node.body];
    case 'invoke':
      return [node.call];
    case 'jump':
    case 'clear':
    case 'loadMemory':
      return [];
    default:
      return operandsOf(node);
  }
}

export interface Uses {
  readonly reads: Reference[];
  readonly writes: Reference[];
  /** Those of the writes that are made with `=`. */
  readonly blockingWrites: Reference[];
  readonly calls: Subroutine[];
}

/** What a piece of text reads, writes and calls, in no particular order. It does not look into what it calls. */
export function usesOf(root: Statement | Expression): Uses {
  const uses: Uses = { reads: [], writes: [], blockingWrites: [], calls: [] };
  const pending = [root];
  for (let node = pending.pop(), count = 0; node; node = pending.pop()) {
    // Some operators share an operand, which so counts many times over at each level.
    if (++count > LIMITS.designNodes.most && 'span' in node) throw LIMITS.designNodes.error(node.span);
    if (node.kind === 'read') uses.reads.push(node.reference);
    if (node.kind === 'assignment') uses.writes.push(...node.target);
    if (node.kind === 'assignment' && node.blocking) uses.blockingWrites.push(...node.target);
    if (node.kind === 'call') {
      uses.calls.push(node.subroutine);
      uses.writes.push(...node.args.flatMap(({ target = [] }) => target));
    }
    for (const child of childrenOf(node)) pending.push(child);
  }
  return uses;
}

/** The same, with all that the subroutines which it calls read and write. */
export function deepUsesOf(root: Statement | Expression): Omit<Uses, 'blockingWrites'> {
  const all = [usesOf(root)];
  const called = new Set(all[0].calls);
  for (const { body } of called) {
    all.push(usesOf(body));
    for (const subroutine of all.at(-1)!.calls) called.add(subroutine);
  }
  return { reads: all.flatMap(({ reads }) => reads), writes: all.flatMap(({ writes }) => writes), calls: [...called] };
}

/** The loop's body has no say in how often it runs. */
export function steersItself(node: Loop | Repeat): boolean {
  if (node.kind === 'repeat') return true;
  const written = new Set(deepUsesOf(node.body).writes.map(({ signal }) => signal));
  return [node.condition, node.step].every((part) =>
    deepUsesOf(part).reads.every(({ signal }) => !written.has(signal)),
  );
}
