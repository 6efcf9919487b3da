import { type Literal, not, Op, UNKNOWN } from '../circuit/circuit.js';
import { type Fn, ONE, ZERO } from './bdd.js';
import type { CellFunction } from './cell-function.js';

/**
 * Gates that compute some functions of a cell, to be copied for each instance. Literals are numbered as in a
 * circuit: the two constants, then one node a step.
 */
export interface CellLogic {
  /** Four numbers a step: an `Op` and its operands. `Input` names a pin of the cell, and `State` a bit of it. */
  readonly steps: Int32Array;
  readonly results: Int32Array;
  /** The input pins that it reads. */
  readonly reads: Int32Array;
}

/** Above this many variables, looking for the best split would take longer than it saves. */
const MAX_SEARCHED = 16;

/**
 * A function is only ever split into parts that share no variable, or by a multiplexer. Both are exact in three
 * values: a result is unknown only where the unknown inputs could really change it.
 */
export function cellLogic(cell: CellFunction, functions: readonly Fn[]): CellLogic {
  const steps: number[] = [];
  const reads: number[] = [];
  const literals = new Map<Fn, Literal>([ZERO, ONE].map((constant) => [constant, constant]));
  literals.set(cell.unknown, UNKNOWN);

  const step = (op: Op, a: number, b = 0, c = 0): Literal => (steps.push(op, a, b, c) / 4 + 1) * 2;

  function leaf(variable: number): Literal {
    if (variable > cell.inputs.length) return step(Op.State, variable - cell.inputs.length - 1);
    reads.push(variable - 1);
    return step(Op.Input, variable - 1);
  }

  function literalOf(f: Fn): Literal {
    const inverse = literals.get(cell.not(f));
    const literal = literals.get(f) ?? (inverse === undefined ? split(f) : not(inverse));
    literals.set(f, literal);
    return literal;
  }

  function split(f: Fn): Literal {
    const top = cell.variable(cell.top(f));
    if (f === top) return leaf(cell.top(f));
    if (f === cell.not(top)) return not(literalOf(top));
    for (const inverted of [0, 1]) {
      const parts = factors(cell, inverted ? cell.not(f) : f);
      if (parts) return step(Op.And, literalOf(parts[0]), literalOf(parts[1])) ^ inverted;
    }
    const variable = bestSelect(cell, f);
    const select = literalOf(cell.variable(variable));
    const [low, high] = [0, 1].map((value) => literalOf(cell.cofactor(f, variable, value)));
    return high === not(low) ? step(Op.Xor, select, low) : step(Op.Mux, high, low, select);
  }

  const results = Int32Array.from(functions, literalOf);
  return { steps: Int32Array.from(steps), results, reads: Int32Array.from(reads) };
}

/** Two functions without a common variable whose product is `f`. */
function factors(cell: CellFunction, f: Fn): [Fn, Fn] | undefined {
  const top = cell.top(f);
  const [low, high] = [cell.cofactor(f, top, 0), cell.cofactor(f, top, 1)];
  if (low === ZERO) return [cell.variable(top), high];
  if (high === ZERO) return [cell.not(cell.variable(top)), low];
  const support = cell.support(f);
  if (support.length > MAX_SEARCHED) return undefined;
  // Libraries name the pins of one factor alike, so they are neighbours.
  for (let cut = 1; cut < support.length; cut++) {
    const parts: [Fn, Fn] = [cell.exists(f, support.slice(cut)), cell.exists(f, support.slice(0, cut))];
    if (cell.and(...parts) === f) return parts;
  }
  return undefined;
}

/** The variable that leaves the smallest cofactors. */
function bestSelect(cell: CellFunction, f: Fn): number {
  const support = cell.support(f);
  if (support.length > MAX_SEARCHED) return support[0];
  const costs = support.map((variable) => {
    const [low, high] = [cell.cofactor(f, variable, 0), cell.cofactor(f, variable, 1)];
    return cell.support(low).length + (low === cell.not(high) ? 0 : cell.support(high).length);
  });
  return support[costs.indexOf(Math.min(...costs))];
}
