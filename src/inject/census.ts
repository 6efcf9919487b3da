import type { Assignment, Call, Design, Expression, Process, Reference } from '../elaborate/design.js';
import type { Statement, Subroutine } from '../elaborate/design.js';
import { childrenOf } from '../elaborate/walk.js';

/** All the hardware of a design, whether or not it has sites. `initial` blocks and what is constant are not in it. */
export interface Census {
  readonly reads: Set<Reference>;
  readonly assignments: Set<Assignment>;
  readonly calls: Set<Call>;
  readonly subroutines: Set<Subroutine>;
  readonly processes: Process[];
}

/** What some statements and expressions hold, with all that they call. */
export function censusOf(roots: readonly (Statement | Expression)[], processes: Process[] = []): Census {
  const census: Census = {
    reads: new Set(),
    assignments: new Set(),
    calls: new Set(),
    subroutines: new Set(),
    processes,
  };
  // Expressions share operands, as the gates of an array do.
  const seen = new Set(roots);
  for (const node of seen) {
    if (node.kind === 'read') census.reads.add(node.reference);
    if (node.kind === 'assignment') census.assignments.add(node);
    if (node.kind === 'call') {
      census.calls.add(node);
      census.subroutines.add(node.subroutine);
      seen.add(node.subroutine.body);
    }
    for (const child of childrenOf(node)) seen.add(child);
  }
  return census;
}

export function designCensus({ instances }: Design): Census {
  const items = instances.flatMap((instance) => instance.items);
  const roots = items.flatMap((item): (Statement | Expression)[] => {
    if (item.kind === 'process') return [...item.edges.map(({ signal }) => signal), item.body];
    return item.kind === 'assignment' ? [item] : item.kind === 'input' ? [item.value] : [];
  });
  return censusOf(
    roots,
    items.filter((item) => item.kind === 'process'),
  );
}
