import { InputError } from '../../source/diagnostic.js';
import { LIMITS } from '../../source/limits.js';
import type { Span } from '../../source/source-file.js';
import { type Fn, ONE, ZERO } from '../bdd.js';
import { CellFunction, type CellState } from '../cell-function.js';
import { type LibraryCell, libraryCell, standardise, supplyLevel } from '../library-cell.js';
import { type Cell, NET_0, NET_1, NET_X, type OpenNetlist, type TopPort } from '../netlist.js';

const bitNames = ({ name, nets, indices }: TopPort): string[] =>
  nets.map((_, position) => (nets.length > 1 ? `${name}[${indices?.[position] ?? position}]` : name));

/** Makes the gates of a Verilog model into one cell, so that faults sit on its pins alone. */
export function fuse(name: string, model: OpenNetlist, span: Span): LibraryCell {
  const ports = new Map(model.ports.map((port) => [port.name, bitNames(port)]));
  return libraryCell(standardise(new Fusion(name, model, span).cell), ports);
}

class Fusion {
  readonly cell: CellFunction;
  /** By net. It is undefined while the net is being worked out. */
  private readonly values = new Map<number, Fn | undefined>();
  private readonly drivers = new Map<number, { part: Cell; output: number }[]>();
  private readonly states = new Map<Cell, CellState[]>();
  private depth = 0;

  constructor(
    name: string,
    private readonly model: OpenNetlist,
    private readonly span: Span,
  ) {
    const bits = model.ports.flatMap((port) => bitNames(port).map((pin, at) => ({ ...port, pin, net: port.nets[at] })));
    const read = bits.filter(({ direction }) => direction !== 'output');
    const inputs = read.filter(({ pin }) => supplyLevel(pin) === undefined).map(({ pin }) => pin);
    const cell = (this.cell = new CellFunction(name, inputs.sort(), span));
    this.values.set(NET_0, ZERO).set(NET_1, ONE).set(NET_X, cell.unknown);
    for (const { pin, net } of read) if (net > NET_X) this.values.set(net, supplyLevel(pin) ?? cell.pin(pin));
    for (const part of model.netlist.cells) this.register(part);
    for (const part of this.states.keys()) this.connectStates(part);
    for (const { pin, net, direction } of bits) {
      if (direction === 'input') continue;
      if (this.drivers.has(net)) cell.addOutput(pin, ...this.driven(net));
      else if (direction === 'output') cell.addOutput(pin, this.undrivenOutput(pin, net));
    }
  }

  private register(part: Cell): void {
    const { outputs, states } = part.type.function;
    outputs.forEach((_, output) => {
      const net = this.model.netlist.pinNets[part.firstPin + part.type.inputCount + output];
      this.drivers.set(net, [...(this.drivers.get(net) ?? []), { part, output }]);
    });
    this.states.set(
      part,
      states.map(() => this.cell.addState()),
    );
  }

  private connectStates(part: Cell): void {
    const { initialValues, pinNets } = this.model.netlist;
    part.type.function.states.forEach(({ initial, triggers, enable, data }, index) => {
      const state = this.states.get(part)![index];
      state.initial = initialValues.get(pinNets[part.firstPin + part.type.inputCount]) ?? initial;
      this.cell.force(state, this.within(part, enable), this.within(part, data));
      state.triggers = triggers
        .map((trigger) => ({ edge: this.within(part, trigger.edge), data: this.within(part, trigger.data) }))
        .filter(({ edge }, trigger) => edge !== ONE || triggers[trigger].edge === ONE);
    });
  }

  /** Such an output is sound only where it is wired to an input or a constant. */
  private undrivenOutput(pin: string, net: number): Fn {
    const value = this.values.get(net);
    if (value !== undefined && (value !== this.cell.unknown || net === NET_X)) return value;
    const hint = 'Give its Liberty file with --liberty, or a complete Verilog model.';
    throw new InputError(`nothing drives output '${pin}' of cell '${this.cell.name}'`, this.span, hint);
  }

  /** One of a part's functions, in terms of the whole cell. */
  private within(part: Cell, f: Fn): Fn {
    const { type, firstPin } = part;
    return this.cell.compose(type.function, f, (variable) => {
      if (variable === 0) return this.cell.unknown;
      if (variable > type.inputCount) return this.states.get(part)![variable - type.inputCount - 1].value;
      return this.valueOf(this.model.netlist.pinNets[firstPin + variable - 1], part);
    });
  }

  private valueOf(net: number, reader: Cell): Fn {
    if (!this.values.has(net)) {
      LIMITS.netlistDepth.check(++this.depth, this.span);
      this.values.set(net, undefined);
      const [value, enable] = this.driven(net);
      this.values.set(net, this.cell.mux(enable, value, this.cell.unknown));
      this.depth--;
    }
    const value = this.values.get(net);
    if (value !== undefined) return value;
    const hint = 'Model storage with a sequential primitive or an always block, or give a Liberty file.';
    throw new InputError(`combinational loop in the model of cell '${this.cell.name}'`, reader.span, hint);
  }

  /** The value of a net's drivers, and whether any is enabled. */
  private driven(net: number): [Fn, Fn] {
    const { cell } = this;
    let [ones, zeros] = [ZERO, ZERO];
    for (const { part, output } of this.drivers.get(net) ?? []) {
      const pin = part.type.function.outputs[output];
      const [value, enable] = [this.within(part, pin.value), this.within(part, pin.enable)];
      [ones, zeros] = [cell.or(ones, cell.and(enable, value)), cell.or(zeros, cell.and(enable, cell.not(value)))];
    }
    return [cell.mux(cell.and(ones, zeros), cell.unknown, ones), cell.or(ones, zeros)];
  }
}
