import type * as Syntax from '../verilog/syntax.js';

export type AnyNode = Syntax.Item | Syntax.Statement | Syntax.Expression;

/** Every node with a kind at or below `root`, in no particular order. It uses no recursion, as chains can be long. */
export function* nodesIn(root: object): Generator<AnyNode> {
  const pending = [root];
  for (let next = pending.pop(); next; next = pending.pop()) {
    if ('kind' in next) yield next as AnyNode;
    for (const [field, value] of Object.entries(next) as [string, unknown][]) {
      if (value && typeof value === 'object' && field !== 'span' && field !== 'wildcard') pending.push(value);
    }
  }
}

/** The declarations of a node that opens a scope. */
export function declarationsOf(node: AnyNode): readonly (Syntax.Item | Syntax.Statement)[] {
  if (node.kind === 'generateBlock') return node.items;
  if (node.kind === 'for') return node.start;
  return 'declarations' in node ? node.declarations : [];
}

export const declaratorsOf = (node: AnyNode): readonly { readonly name: Syntax.Identifier }[] =>
  'declarators' in node ? node.declarators : [];
