import { type Fn, ZERO } from './bdd.js';
import type { CellFunction, CellState } from './cell-function.js';

/** A row of a sequential primitive, or of a Liberty `statetable`. */
export interface StateRow {
  /** What the row asks of the levels of the inputs and of the stored bit. */
  readonly condition: Fn;
  /** The function that must have just risen, where the row has an edge. */
  readonly edge?: Fn;
  readonly next: Fn;
}

/** Rows of levels win over rows with an edge, and otherwise the first row that matches wins. */
export function applyStateTable(cell: CellFunction, state: CellState, rows: readonly StateRow[]): void {
  const choose = (some: readonly StateRow[], otherwise: Fn): Fn =>
    some.reduceRight((rest, { condition, next }) => cell.mux(condition, next, rest), otherwise);
  const levels = rows.filter(({ edge }) => edge === undefined);
  const settled = choose(levels, state.value);
  cell.force(state, independentOf(cell, state, settled), cell.cofactor(settled, cell.top(state.value), 0));

  for (const edge of new Set(rows.flatMap((row) => row.edge ?? []))) {
    const level = edge === cell.variable(cell.top(edge)) ? 1 : 0;
    const next = choose([...levels, ...rows.filter((row) => row.edge === edge)], cell.unknown);
    const data = cell.cofactor(next, cell.top(edge), level);
    // An edge that can only hold the bit, or make it unknown as a timing violation does, is no clock.
    const holds = cell.exists(cell.not(cell.xor(data, state.value)), [cell.top(cell.unknown)]);
    const forced = cell.cofactor(state.enable, cell.top(edge), level);
    if (cell.not(cell.or(holds, forced)) !== ZERO) state.triggers.push({ edge, data });
  }
}

/** True where `next` does not depend on what is stored. */
export function independentOf(cell: CellFunction, state: CellState, next: Fn): Fn {
  const [low, high] = [0, 1].map((value) => cell.cofactor(next, cell.top(state.value), value));
  return cell.not(cell.exists(cell.xor(low, high), [cell.top(cell.unknown)]));
}
