import { type Circuit, nodeOf, Op } from '../circuit/circuit.js';
import type { Origin } from '../circuit/network.js';
import type { FaultedDesign } from '../faults/fault.js';
import { below, fullName, keyOf, wordsOf } from './names.js';
import { type Cell, INPUT_BIT, type Netlist, OUTPUT_BIT } from './netlist.js';
import { outOfReset } from './out-of-reset.js';
import { RegisterMatch } from './register-match.js';
import { signatures } from './signatures.js';
import { NO_PIN, type Wiring } from './wiring.js';

const isPort = ({ type }: Cell): boolean => type === INPUT_BIT || type === OUTPUT_BIT;

/** Finds the RTL instance and source line of each gate, without changing the gates. */
export class Attribution {
  readonly registers: RegisterMatch;
  private readonly origins: (Origin | undefined)[];
  /** By RTL instance: its path without the top. */
  private readonly paths: string[];

  constructor(
    private readonly netlist: Netlist,
    private readonly wiring: Wiring,
    private readonly rtl: FaultedDesign,
  ) {
    this.origins = netlist.cells.map(() => undefined);
    this.paths = rtl.instances.map(({ path }, index) => (index === 0 ? '' : below(rtl.instances[0].path, path)));
    this.registers = new RegisterMatch(netlist, wiring, rtl);
  }

  /** Moves each cell into its RTL instance. `gates` is the netlist's circuit. */
  apply(gates: Circuit): void {
    const { netlist, rtl, origins } = this;
    for (const [cell, register] of this.registers.byCell)
      origins[cell] = this.originOf(nodeOf(rtl.circuit.registers[register].state));
    this.matchSignals(gates);
    netlist.outputs.forEach(({ cells }, port) => {
      cells.forEach((cell, bit) => (origins[cell] = this.originOf(nodeOf(rtl.circuit.outputs[port].bits[bit]))));
    });
    this.followNames();
    this.spreadBack();
    netlist.cells.forEach((cell, index) => {
      if (isPort(cell)) return;
      const instance = origins[index]?.instance ?? 0;
      cell.name = below(this.paths[instance], fullName(this.netlist, cell));
      cell.instance = instance;
      cell.span ??= origins[index]?.span;
    });
  }

  private originOf(node: number): Origin | undefined {
    return this.rtl.origins[this.rtl.circuit.origin[node]];
  }

  /** A gate whose output behaves like a signal of the RTL comes from where that signal does. */
  private matchSignals(gates: Circuit): void {
    const { netlist, wiring, origins } = this;
    const rtl = this.rtl.circuit;
    const [ours, theirs] = signatures(gates, rtl, this.registers.correspondence(gates), outOfReset(netlist, gates));
    const nodes = new Map<number, number>();
    theirs.forEach((signature, node) => signature !== 0 && !nodes.has(signature) && nodes.set(signature, node));
    gates.op.forEach((op, node) => {
      const same = op === Op.Site ? nodes.get(ours[node]) : undefined;
      if (same === undefined || rtl.op[same] === Op.Input) return;
      const driver = wiring.drivers[netlist.pinNets[gates.c[node]]];
      if (driver !== NO_PIN) origins[wiring.pinCells[driver]] ??= this.originOf(same);
    });
  }

  /** The netlist's own hierarchy, and paths in the names of a flattened one, overrule everything else. */
  private followNames(): void {
    const { cells, instances } = this.netlist;
    const byKey = new Map(this.paths.map((path, instance) => [keyOf(path), instance]));
    cells.forEach((cell, index) => {
      if (isPort(cell)) return;
      // An assignment is named after a net, which may be another instance's name for it.
      const words = wordsOf(
        fullName(this.netlist, cell.type.function.name === 'expression' ? { ...cell, name: 'gate' } : cell),
      );
      do words.pop();
      while (words.length > 0 && !byKey.has(words.join('_')));
      if (words.length === 0 && instances.length === 1) return;
      const instance = byKey.get(words.join('_')) ?? 0;
      if (this.origins[index]?.instance !== instance) this.origins[index] = { instance };
    });
  }

  /** Any other gate is part of the logic that computes the nearest known signal after it. */
  private spreadBack(): void {
    const { cells, pinNets } = this.netlist;
    const { drivers, pinCells, buses } = this.wiring;
    const { origins } = this;
    const queue = cells.flatMap((_, index) => (origins[index] ? [index] : []));
    for (const index of queue) {
      const { firstPin, type } = cells[index];
      for (const net of pinNets.slice(firstPin, firstPin + type.inputCount)) {
        for (const driver of buses.get(net) ?? [drivers[net]]) {
          if (driver === NO_PIN || origins[pinCells[driver]]) continue;
          origins[pinCells[driver]] = origins[index];
          queue.push(pinCells[driver]);
        }
      }
    }
  }
}
