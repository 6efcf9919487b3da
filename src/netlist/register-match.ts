import type { Circuit } from '../circuit/circuit.js';
import type { FaultedDesign } from '../faults/fault.js';
import { storageName } from './build-network.js';
import { below, fullName, keyOf } from './names.js';
import type { Netlist } from './netlist.js';
import type { Correspondence } from './signatures.js';
import { NO_PIN, type Wiring } from './wiring.js';

/** Finds the RTL's registers among the gates. A flip-flop keeps its register's name, on itself or on its output. */
export class RegisterMatch {
  /** By cell: the RTL register that it is, or for a recoded state machine one of those that it replaces. */
  readonly byCell = new Map<number, number>();
  /** By cell: its name in the RTL's terms. */
  private readonly names = new Map<number, string>();
  /** By `keyOf` a name. */
  private readonly flipFlops = new Map<string, number>();
  private readonly registers: ReadonlyMap<string, number>;
  /** By RTL register: its cell, or -1. Synthesis gives equal registers one cell. */
  private readonly cells: number[];

  constructor(
    private readonly netlist: Netlist,
    { drivers, pinCells }: Wiring,
    rtl: FaultedDesign,
  ) {
    const { cells, netNames, aliases, recodings } = netlist;
    const names = rtl.circuit.registers.map(({ name }) => below(rtl.instances[0].path, name));
    this.registers = new Map(names.map((name, register) => [keyOf(name), register]));
    const isFlipFlop = (cell: number): boolean => cells[cell].type.function.states.length === 1;
    const addNet = (name: string, net: number): void => {
      const cell = drivers[net] === NO_PIN ? undefined : pinCells[drivers[net]];
      if (cell !== undefined && isFlipFlop(cell)) this.flipFlops.set(keyOf(name), cell);
    };
    for (const [name, net] of aliases) addNet(name, net);
    netNames.forEach(addNet);
    cells.forEach((cell, index) => isFlipFlop(index) && this.flipFlops.set(keyOf(fullName(netlist, cell)), index));

    this.cells = names.map((name) => this.flipFlops.get(keyOf(name)) ?? -1);
    names.forEach((name, register) => this.match(name, register));
    for (const { name, states } of recodings) {
      const register = this.digits(name, states[0].rtl, this.registers).find((each) => each >= 0);
      if (register !== undefined) [...states[0].gates].forEach((_, bit) => this.match(`${name}[${bit}]`, register));
    }
  }

  rtlName(cell: number): string | undefined {
    return this.names.get(cell);
  }

  /** For gates that have no names of their own. */
  nameCells(): void {
    for (const [cell, name] of this.names) this.netlist.cells[cell].name = name;
  }

  /** `gates` is the netlist's circuit. */
  correspondence(gates: Circuit): Correspondence {
    const { netlist } = this;
    const byName = new Map(gates.registers.map(({ name }, register) => [name, register]));
    const registerOf = (cell: number): number =>
      cell < 0 ? -1 : (byName.get(storageName(netlist, netlist.cells[cell], 0)) ?? -1);
    const machines = netlist.recodings.map(({ name, states }) => ({
      rtl: this.digits(name, states[0].rtl, this.registers),
      gates: this.digits(name, states[0].gates, this.flipFlops).map(registerOf),
      states,
    }));
    const recoded = new Set(machines.flatMap((machine) => machine.gates));
    const partners = Int32Array.from(this.cells.map(registerOf), (each) => (recoded.has(each) ? -1 : each));
    return { partners, machines };
  }

  private match(name: string, register: number): void {
    const cell = this.flipFlops.get(keyOf(name));
    if (cell === undefined || this.byCell.has(cell)) return;
    this.byCell.set(cell, register);
    this.names.set(cell, name);
  }

  /** What `among` has for each digit of a vector's `code`, or -1. */
  private digits(name: string, code: string, among: ReadonlyMap<string, number>): number[] {
    return [...code].map((_, digit) => among.get(keyOf(`${name}[${code.length - 1 - digit}]`)) ?? -1);
  }
}
