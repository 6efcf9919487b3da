import { InputError } from '../../source/diagnostic.js';
import { type Fn, ONE, ZERO } from '../bdd.js';
import type { CellFunction, CellState } from '../cell-function.js';
import { applyStateTable, type StateRow } from '../state-table.js';
import type { Group } from './parse.js';

export const wordsOf = (text = ''): string[] => text.split(/[\s\\]+/).filter(Boolean);

/** Gives each of `nodes` its column of the table. */
export function readStatetable(cell: CellFunction, group: Group, inputs: Fn[], nodes: CellState[]): void {
  const table = group.attributes.get('table');
  if (!table) throw new InputError("this statetable has no 'table'", group.span);
  const signals = [...inputs, ...nodes.map(({ value }) => value)];
  const rows = table.values[0]
    .split(',')
    .filter((row) => wordsOf(row).length > 0)
    .flatMap(bothHalves);
  const malformed = (row: string[]): InputError => new InputError(`cannot read the row '${row.join(' ')}'`, table.span);

  function stateRow(row: string[], node: number): StateRow[] {
    const nexts: Record<string, Fn> = { L: ZERO, H: ONE, N: nodes[node].value, X: cell.unknown, '-': cell.unknown };
    const symbol = row[signals.length + node];
    if (row.length !== signals.length + nodes.length || !/^[LHNX-]$/.test(symbol)) throw malformed(row);
    let condition = ONE;
    let edge: Fn | undefined;
    for (const [column, signal] of signals.entries()) {
      const entry = row[column];
      if (entry === 'H' || entry === 'L') condition = cell.and(condition, entry === 'H' ? signal : cell.not(signal));
      else if (entry === 'R' || entry === 'F') edge = entry === 'R' ? signal : cell.not(signal);
      else if (entry === '~R' || entry === '~F') {
        if (symbol === 'N') return [];
      } else if (entry !== '-') throw malformed(row);
    }
    return [{ condition, edge, next: nexts[symbol] }];
  }

  nodes.forEach((state, node) =>
    applyStateTable(
      cell,
      state,
      rows.flatMap((row) => stateRow(row, node)),
    ),
  );
}

/** A row with entries like `L/H` stands for two rows. */
function bothHalves(text: string): string[][] {
  const row = wordsOf(text.replaceAll(':', ' '));
  return text.includes('/') ? [0, -1].map((half) => row.map((entry) => entry.split('/').at(half)!)) : [row];
}
