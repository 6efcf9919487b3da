import { InputError } from '../../source/diagnostic.js';
import type { Primitive, TableRow } from '../../verilog/syntax.js';
import { type Fn, ONE, ZERO } from '../bdd.js';
import { CellFunction } from '../cell-function.js';
import { applyStateTable, type StateRow } from '../state-table.js';

const EDGES: Record<string, string> = { r: '01', p: '01', f: '10', n: '10', '*': '??' };

/** Only the rows for 0 and 1 are read: what an unknown input gives follows from them. */
export function userPrimitive({ name, output, inputs, sequential, initial, rows }: Primitive): CellFunction {
  const pins = inputs.map(({ text }) => text);
  const cell = new CellFunction(name.text, pins, name.span);
  const state = sequential ? cell.addState() : undefined;
  const table = rows.flatMap((row) => readRow(cell, row, state?.value ?? cell.unknown));
  if (!state) {
    const value = table.reduceRight((rest, { condition, next }) => cell.mux(condition, next, rest), cell.unknown);
    return cell.addOutput(output.text, value);
  }
  applyStateTable(cell, state, table);
  if (initial?.kind === 'number' && initial.x === 0n) state.initial = initial.value ? 1 : 0;
  return cell.addOutput(output.text, state.value);
}

function readRow(cell: CellFunction, row: TableRow, stored: Fn): StateRow[] {
  if (row.inputs.length !== cell.inputs.length) {
    throw new InputError(`this row has ${row.inputs.length} inputs, not ${cell.inputs.length}`, row.span);
  }
  const matches = (symbol: string, signal: Fn): Fn =>
    symbol === '1' ? signal : symbol === '0' ? cell.not(signal) : symbol === 'x' ? ZERO : ONE;
  const symbols = row.inputs.map((symbol) => EDGES[symbol] ?? symbol);
  const levels = symbols.map((symbol, input) => (symbol.length === 1 ? matches(symbol, cell.input(input)) : ONE));
  const condition = cell.and(...levels, matches(row.state ?? '?', stored));
  const next = { '0': ZERO, '1': ONE, '-': stored }[row.output] ?? cell.unknown;
  const changing = symbols.findIndex((symbol) => symbol.length === 2);
  if (changing < 0) return [{ condition, next }];
  const [from, to] = symbols[changing];
  const edges = [cell.not(cell.input(changing)), cell.input(changing)];
  return edges
    .filter((_, level) => matches(from, 1 - level) === ONE && matches(to, level) === ONE)
    .map((edge) => ({ condition, edge, next }));
}
