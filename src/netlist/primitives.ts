import type { Span } from '../source/source-file.js';
import type { Fn } from './bdd.js';
import { CellFunction } from './cell-function.js';

type Combine = (cell: CellFunction, inputs: Fn[]) => Fn;

const and: Combine = (cell, inputs) => cell.and(...inputs);
const or: Combine = (cell, inputs) => cell.or(...inputs);
const xor: Combine = (cell, inputs) => cell.xor(...inputs);
const inverted =
  (combine: Combine): Combine =>
  (cell, inputs) =>
    cell.not(combine(cell, inputs));

const GATES = new Map<string, Combine>([
  ['and', and],
  ['nand', inverted(and)],
  ['or', or],
  ['nor', inverted(or)],
  ['xor', xor],
  ['xnor', inverted(xor)],
  ['buf', and],
  ['not', inverted(and)],
]);

/** The logic gate that Verilog calls `name`, with pins `A1`, `A2`, ... and `Y`. */
export function logicGate(name: string, inputCount: number, at: Span): CellFunction | undefined {
  const combine = GATES.get(name);
  if (!combine) return undefined;
  const pins = Array.from({ length: inputCount }, (_, index) => `A${index + 1}`);
  const cell = new CellFunction(name, pins, at);
  const inputs = pins.map((_, index) => cell.input(index));
  return cell.addOutput('Y', combine(cell, inputs));
}

/** The three-state gate that Verilog calls `name`, with pins `A`, `E` and `Y`. A switch counts as a buffer. */
export function threeStateGate(name: string): CellFunction | undefined {
  if (!/^((buf|not)if[01]|r?[np]mos)$/.test(name)) return undefined;
  const cell = new CellFunction(name, ['A', 'E']);
  const [data, control] = [cell.pin('A'), cell.pin('E')];
  return cell.addOutput(
    'Y',
    name.startsWith('not') ? cell.not(data) : data,
    /1|nmos/.test(name) ? control : cell.not(control),
  );
}
