import { faultOn } from '../faults/collapse.js';
import { ONE, ZERO } from './bdd.js';
import type { CellFunction, CellState } from './cell-function.js';
import { type CellLogic, cellLogic } from './cell-logic.js';

/** A kind of cell, ready to be instantiated. */
export interface CellType {
  readonly function: CellFunction;
  /** The inputs, then the outputs. A bidirectional pin is among both. */
  readonly pins: readonly string[];
  readonly inputCount: number;
  /** Gives the value and the enable of each output. */
  readonly drive: CellLogic;
  /** Gives, for each stored bit, its enable and data, and then the edge and data of each trigger. */
  readonly update: CellLogic;
  /** Pairs of equivalent faults on its pins, the one nearer the output second. */
  readonly equivalences: Int32Array;
}

export function cellType(cell: CellFunction): CellType {
  for (const output of cell.outputs) {
    if (output.enable !== ONE) output.value = cell.simplify(output.value, output.enable);
  }
  for (const state of cell.states) normalise(cell, state);
  const driven = cell.outputs.flatMap(({ value, enable }) => [value, enable]);
  const stored = cell.states.flatMap((state) => [
    state.enable,
    state.data,
    ...state.triggers.flatMap(({ edge, data }) => [edge, data]),
  ]);
  return {
    function: cell,
    pins: [...cell.inputs, ...cell.outputs.map(({ name }) => name)],
    inputCount: cell.inputs.length,
    drive: cellLogic(cell, driven),
    update: cellLogic(cell, stored),
    equivalences: Int32Array.from(equivalences(cell)),
  };
}

/** Drops what cannot matter, which is where two descriptions of one cell differ. */
function normalise(cell: CellFunction, state: CellState): void {
  const free = cell.not(state.enable);
  state.data = cell.simplify(state.data, state.enable);
  state.triggers = state.triggers
    .filter(({ edge, data }) => edge !== ZERO && cell.and(free, cell.xor(data, state.value)) !== ZERO)
    .map(({ edge, data }) => ({ edge, data: cell.simplify(data, free) }));
}

/** Two faults are equivalent when they leave the cell with the same function. Nothing passes through storage. */
function equivalences(cell: CellFunction): number[] {
  const { inputs, outputs, states } = cell;
  if (states.length > 0 || outputs.length === 0 || outputs.some(({ enable }) => enable !== ONE)) return [];
  const byFunction = new Map<string, number>();
  if (outputs.length === 1) {
    for (const stuck of [ZERO, ONE]) byFunction.set(String(stuck), faultOn(inputs.length, stuck));
  }
  const pairs: number[] = [];
  for (let pin = 0; pin < inputs.length; pin++) {
    const faulty = [0, 1].map((stuck) => outputs.map(({ value }) => cell.cofactor(value, pin + 1, stuck)).join());
    if (faulty[0] === faulty[1]) continue;
    for (const stuck of [0, 1]) {
      const same = byFunction.get(faulty[stuck]);
      if (same === undefined) byFunction.set(faulty[stuck], faultOn(pin, stuck));
      else pairs.push(faultOn(pin, stuck), same);
    }
  }
  return pairs;
}
