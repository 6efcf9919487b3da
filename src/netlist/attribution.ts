import { type Circuit, nodeOf, Op } from '../circuit/circuit.js';
import type { Origin } from '../circuit/network.js';
import type { FaultedDesign } from '../faults/fault.js';
import { storageName } from './build-network.js';
import { type Cell, INPUT_BIT, type Netlist, OUTPUT_BIT } from './netlist.js';
import { signatures } from './signatures.js';
import { NO_PIN, type Wiring } from './wiring.js';

/** Tools spell one name in many ways: `u1.count[3]`, `u1/count_reg[3]`, `u1_count_reg_3_`. */
const wordsOf = (name: string): string[] => name.split(/[^A-Za-z0-9]+/).filter((word) => word && word !== 'reg');
const keyOf = (name: string): string => wordsOf(name).join('_');

const isPort = ({ type }: Cell): boolean => type === INPUT_BIT || type === OUTPUT_BIT;

/** `name` without `path` and the separator after it, where it starts with them. */
const below = (path: string, name: string): string =>
  path && name.startsWith(path) && /[./]/.test(name[path.length]) ? name.slice(path.length + 1) : name;

/** Finds the RTL instance and source line of each gate, without changing the gates. */
export class Attribution {
  /** By cell: the RTL register that it is. */
  readonly registers = new Map<number, number>();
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
    this.matchRegisters();
  }

  /** The name of an RTL register, from below the top. */
  registerName(register: number): string {
    return below(this.rtl.instances[0].path, this.rtl.circuit.registers[register].name);
  }

  /** Moves each cell into its RTL instance. `gates` is the netlist's circuit. */
  apply(gates: Circuit): void {
    const { netlist, rtl, origins } = this;
    for (const [cell, register] of this.registers)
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
      cell.name = below(this.paths[instance], this.fullName(cell));
      cell.instance = instance;
      cell.span ??= origins[index]?.span;
    });
  }

  private fullName({ instance, name }: Cell): string {
    const { instances } = this.netlist;
    return below(instances[0].path, `${instances[instance].path}.${name}`);
  }

  private originOf(node: number): Origin | undefined {
    return this.rtl.origins[this.rtl.circuit.origin[node]];
  }

  /** A flip-flop keeps its register's name, on itself or on its output. */
  private matchRegisters(): void {
    const { cells, netNames, aliases } = this.netlist;
    const { drivers, pinCells } = this.wiring;
    const byKey = new Map(
      this.rtl.circuit.registers.map((_, register) => [keyOf(this.registerName(register)), register]),
    );
    const match = (cell: number, name: string): void => {
      if (cells[cell].type.function.states.length !== 1 || this.registers.has(cell)) return;
      const register = byKey.get(keyOf(name));
      if (register !== undefined) this.registers.set(cell, register);
    };
    const matchNet = (name: string, net: number): unknown =>
      drivers[net] !== NO_PIN && match(pinCells[drivers[net]], name);
    cells.forEach((cell, index) => match(index, this.fullName(cell)));
    netNames.forEach(matchNet);
    for (const [name, net] of aliases) matchNet(name, net);
  }

  /** A gate whose output behaves like a signal of the RTL comes from where that signal does. */
  private matchSignals(gates: Circuit): void {
    const { netlist, wiring, origins } = this;
    const rtl = this.rtl.circuit;
    const byName = new Map(
      [...this.registers].map(([cell, each]) => [storageName(netlist, netlist.cells[cell], 0), each]),
    );
    const partners = Int32Array.from(gates.registers, ({ name }) => byName.get(name) ?? -1);
    const [ours, theirs] = signatures(gates, rtl, partners);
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
      const words = wordsOf(this.fullName(cell.type.function.name === 'expression' ? { ...cell, name: 'gate' } : cell));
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
