import { FALSE, type Literal, not, Op, TRUE, UNKNOWN } from '../circuit/circuit.js';
import { Network, type Storage } from '../circuit/network.js';
import type { CellLogic } from './cell-logic.js';
import { type Cell, INPUT_BIT, NET_0, NET_1, type Netlist } from './netlist.js';
import { NO_PIN, type Wiring } from './wiring.js';

const NOT_BUILT = -1;

enum Visit {
  New,
  Open,
  Done,
}

/**
 * Copies each cell's logic into a network, drivers first, so that only a loop or a bus needs a wire. A line gets a
 * site only where it represents a class of faults. That still leaves a site on every input of a gate that has
 * several, so the builder never folds two pins into one, and three-valued results are those of the gates.
 * The origin of a node is its cell.
 */
export function buildNetwork(netlist: Netlist, wiring: Wiring, classSizes: Int32Array): Network {
  return new NetworkBuilder(netlist, wiring, classSizes).build();
}

class NetworkBuilder {
  private readonly network = new Network();
  /** By net: its stem, or a wire that stands for it. */
  private readonly stems: Int32Array;
  /** By cell: the index of its first storage element. */
  private readonly firstStorage: Int32Array;
  /** By pin that drives a bus: its value and its enable. */
  private readonly busDrivers = new Map<number, [Literal, Literal]>();
  /** What the nodes of the cell that was last copied became. */
  private readonly copies: Literal[] = [FALSE, UNKNOWN];

  constructor(
    private readonly netlist: Netlist,
    private readonly wiring: Wiring,
    private readonly classSizes: Int32Array,
  ) {
    this.stems = new Int32Array(netlist.netNames.length).fill(NOT_BUILT);
    this.stems[NET_0] = FALSE;
    this.stems[NET_1] = TRUE;
    this.firstStorage = new Int32Array(netlist.cells.length);
  }

  build(): Network {
    const { network, netlist } = this;
    const { cells } = netlist;
    const visits = new Uint8Array(cells.length);
    const storing: number[] = [];
    cells.forEach((cell, index) => {
      network.originTable.push(cell);
      if (cell.type.function.states.length > 0) storing.push(index);
    });
    for (const port of netlist.inputs) {
      network.origin = port.cells[0];
      network.input(port.name, port.cells.length).forEach((bit, position) => {
        network.origin = port.cells[position];
        visits[network.origin] = Visit.Done;
        this.drive(cells[network.origin].firstPin, bit, TRUE);
      });
    }
    for (const index of storing) this.addStorage(index);
    this.addCells(visits);
    for (const index of storing) this.connectStorage(index);
    for (const port of netlist.outputs) {
      const bits = port.cells.map((index) => ((network.origin = index), this.read(cells[index].firstPin)));
      network.output(port.name, bits);
    }
    for (const [net, pins] of this.wiring.buses) this.resolve(net, pins);
    return network;
  }

  /** Depth first with a stack of its own, since a chain of gates may be of any length. */
  private addCells(visits: Uint8Array): void {
    const stack: number[] = [];
    for (let root = 0; root < visits.length; root++) {
      stack.push(root);
      while (stack.length > 0) {
        const index = stack[stack.length - 1];
        if (visits[index] === Visit.New) {
          visits[index] = Visit.Open;
          if (this.pushDrivers(index, visits, stack)) continue;
        }
        stack.pop();
        if (visits[index] === Visit.Open) this.addOutputs(index);
        visits[index] = Visit.Done;
      }
    }
  }

  private pushDrivers(index: number, visits: Uint8Array, stack: number[]): boolean {
    const { type, firstPin } = this.netlist.cells[index];
    const { drivers, pinCells } = this.wiring;
    const { reads } = type.drive;
    const depth = stack.length;
    for (let read = 0; read < reads.length; read++) {
      const driver = drivers[this.netlist.pinNets[firstPin + reads[read]]];
      if (driver !== NO_PIN && visits[pinCells[driver]] === Visit.New) stack.push(pinCells[driver]);
    }
    return stack.length > depth;
  }

  private addOutputs(index: number): void {
    const { type, firstPin } = this.netlist.cells[index];
    const { results } = type.drive;
    this.copy(index, type.drive);
    for (let result = 0; result < results.length; result += 2) {
      const pin = firstPin + type.inputCount + (result >> 1);
      this.drive(pin, this.copyOf(results[result]), this.copyOf(results[result + 1]));
    }
  }

  private addStorage(index: number): void {
    const cell = this.netlist.cells[index];
    const { states } = cell.type.function;
    this.network.origin = index;
    this.firstStorage[index] = this.network.storage.length;
    for (let state = 0; state < states.length; state++) {
      this.network.store(storageName(this.netlist, cell, state), this.initialValue(cell, state));
    }
  }

  private initialValue({ type, firstPin }: Cell, index: number): 0 | 1 | undefined {
    const { initialValues, pinNets } = this.netlist;
    const cell = type.function;
    const state = cell.states[index];
    for (let output = 0; initialValues.size > 0 && output < cell.outputs.length; output++) {
      const given = initialValues.get(pinNets[firstPin + type.inputCount + output]);
      if (given === undefined) continue;
      if (cell.outputs[output].value === state.value) return given;
      if (cell.outputs[output].value === cell.not(state.value)) return given ? 0 : 1;
    }
    return state.initial;
  }

  private connectStorage(index: number): void {
    const { update, function: cell } = this.netlist.cells[index].type;
    let result = 0;
    const next = (): Literal => this.copyOf(update.results[result++]);
    this.copy(index, update);
    cell.states.forEach(({ triggers }, state) => {
      const element = this.storageOf(index, state);
      const level = { enable: next(), data: next() };
      if (level.enable !== FALSE) element.level = level;
      element.triggers = triggers.map(() => ({ edge: next(), data: next(), asynchronous: false }));
    });
  }

  private storageOf(index: number, state: number): Storage {
    return this.network.storage[this.firstStorage[index] + state];
  }

  private copy(index: number, { steps }: CellLogic): void {
    const { network, copies } = this;
    const { firstPin } = this.netlist.cells[index];
    network.origin = index;
    for (let at = 0, node = 2; at < steps.length; at += 4, node++) {
      const op = steps[at];
      const a = steps[at + 1];
      const b = steps[at + 2];
      if (op === Op.Input) copies[node] = this.read(firstPin + a);
      else if (op === Op.And) copies[node] = network.and(this.copyOf(a), this.copyOf(b));
      else if (op === Op.State) copies[node] = this.storageOf(index, a).state;
      else if (op === Op.Xor) copies[node] = network.xor(this.copyOf(a), this.copyOf(b));
      else copies[node] = network.mux(this.copyOf(steps[at + 3]), this.copyOf(a), this.copyOf(b));
    }
  }

  private copyOf(literal: Literal): Literal {
    return this.copies[literal >> 1] ^ (literal & 1);
  }

  private read(pin: number): Literal {
    const net = this.netlist.pinNets[pin];
    if (this.stems[net] === NOT_BUILT) {
      this.stems[net] = this.wiring.drivers[net] === NO_PIN ? UNKNOWN : this.network.wire();
    }
    return this.site(pin, this.stems[net]);
  }

  private drive(pin: number, value: Literal, enable: Literal): void {
    const { buses } = this.wiring;
    const net = this.netlist.pinNets[pin];
    if (buses.size > 0 && buses.has(net)) this.busDrivers.set(pin, [value, enable]);
    else this.setStem(net, this.site(pin, value));
  }

  private setStem(net: number, stem: Literal): void {
    if (this.stems[net] !== NOT_BUILT) this.network.drive(this.stems[net], stem);
    this.stems[net] = stem;
  }

  /** Drivers that disagree give an unknown. Where none is enabled, an `inout` port supplies the value. */
  private resolve(net: number, pins: readonly number[]): void {
    const { network } = this;
    const { pinCells } = this.wiring;
    let value = UNKNOWN;
    let outside = UNKNOWN;
    let driven = FALSE;
    network.origin = pinCells[pins[0]];
    for (const pin of pins) {
      const [data, enable] = this.busDrivers.get(pin)!;
      if (this.netlist.cells[pinCells[pin]].type === INPUT_BIT) {
        outside = data;
        continue;
      }
      const agreed = network.mux(network.and(driven, network.xor(value, data)), UNKNOWN, data);
      value = driven === FALSE ? data : network.mux(enable, agreed, value);
      driven = network.or(driven, enable);
    }
    this.setStem(net, this.site(pins[0], network.mux(not(driven), outside, value)));
  }

  private site(pin: number, value: Literal): Literal {
    const hasFault = this.classSizes[pin * 2] + this.classSizes[pin * 2 + 1] > 0;
    return hasFault ? this.network.node(Op.Site, value, TRUE, pin) : value;
  }
}

export function storageName({ instances }: Netlist, { name, instance, type }: Cell, state: number): string {
  return `${instances[instance].path}.${name}${type.function.states.length > 1 ? `[${state}]` : ''}`;
}
