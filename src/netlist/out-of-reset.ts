import { type Circuit, type Literal, nodeOf, not, Op } from '../circuit/circuit.js';
import { ONE } from './bdd.js';
import type { Netlist } from './netlist.js';

/**
 * The inputs and registers, as literals, that must be true to keep every clear and preset pin inactive. Behind a
 * chain of reset synchronisers, random patterns would otherwise show little but the reset state.
 */
export function outOfReset(netlist: Netlist, { op, a, b, c, registers }: Circuit): Literal[] {
  const levels = inactiveLevels(netlist);
  const required = new Set<Literal>();
  op.forEach((kind, node) => {
    const level = kind === Op.Site ? levels.get(netlist.pinNets[c[node]]) : undefined;
    if (level !== undefined) required.add(node * 2 + 1 - level);
  });
  for (const literal of required) {
    const node = nodeOf(literal);
    const inversion = literal & 1;
    if (op[node] === Op.Site) required.add(a[node] ^ inversion);
    else if (op[node] === Op.State) required.add(registers[a[node]].next ^ inversion);
    else if (op[node] === Op.And && !inversion) required.add(a[node]).add(b[node]);
  }
  const isLeaf = (literal: Literal): boolean => op[nodeOf(literal)] === Op.Input || op[nodeOf(literal)] === Op.State;
  return [...required].filter((literal) => isLeaf(literal) && !required.has(not(literal)));
}

/** By net on a clear or preset pin. */
function inactiveLevels({ cells, pinNets }: Netlist): Map<number, number> {
  const levels = new Map<number, number>();
  for (const { type, firstPin } of cells) {
    const cell = type.function;
    for (const { enable, triggers } of cell.states) {
      for (let pin = 0; triggers.length > 0 && pin < type.inputCount; pin++) {
        const active = [0, 1].find((level) => cell.cofactor(enable, cell.top(cell.input(pin)), level) === ONE);
        if (active !== undefined) levels.set(pinNets[firstPin + pin], 1 - active);
      }
    }
  }
  return levels;
}
