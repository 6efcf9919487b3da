import type { Origin } from '../circuit/network.js';
import type { Instance } from '../faults/fault.js';
import type { Span } from '../source/source-file.js';
import { CellFunction } from './cell-function.js';
import { type CellType, cellType } from './cell-type.js';

/** The first three nets are constants. Nothing drives them, so each pin on one is a line of its own. */
export const NET_0 = 0;
export const NET_1 = 1;
export const NET_X = 2;

/** Each bit of a port is a cell with one pin, so that ports need no rules of their own. */
const inputBit = new CellFunction('input', []);
export const INPUT_BIT = cellType(inputBit.addOutput('', inputBit.unknown));
export const OUTPUT_BIT = cellType(new CellFunction('output', ['']));

export interface Cell extends Origin {
  readonly type: CellType;
  /** Within its instance. */
  name: string;
  instance: number;
  span: Span | undefined;
  /** Its pins are numbered from here on, in the order of its type's. */
  readonly firstPin: number;
}

export interface NetlistPort {
  readonly name: string;
  /** A cell for each bit, most significant first. */
  readonly cells: readonly number[];
}

/** A port of the top module, before it is made into cells. Its bits come most significant first. */
export interface TopPort {
  readonly name: string;
  readonly direction: 'input' | 'output' | 'inout';
  readonly nets: readonly number[];
  readonly indices?: readonly number[];
  readonly span?: Span;
}

/** A state machine that synthesis gave other codes. Each code is a string of digits, most significant first. */
export interface Recoding {
  /** Of its register, in the RTL and in the gates. */
  readonly name: string;
  readonly states: readonly { readonly rtl: string; readonly gates: string }[];
}

/** Gates whose ports are still to be put in order. */
export interface OpenNetlist {
  readonly netlist: Netlist;
  readonly ports: readonly TopPort[];
}

/** Flat gates, as every reader produces them. */
export class Netlist {
  readonly netNames: string[] = ["1'b0", "1'b1", "1'bx"];
  readonly cells: Cell[] = [];
  /** By pin: its net. */
  readonly pinNets: number[] = [];
  readonly inputs: NetlistPort[] = [];
  readonly outputs: NetlistPort[] = [];
  readonly instances: Instance[] = [];
  /** By cell: the index that a port's bit is declared with, where it is not 0. */
  readonly portBits = new Map<number, number>();
  /** By net: the value that the flip-flop or latch that drives it starts with. */
  readonly initialValues = new Map<number, 0 | 1>();

  /** Further names of nets, which help to find the RTL's registers. */
  readonly aliases: [name: string, net: number][] = [];

  readonly recodings: Recoding[] = [];

  addNet(name: string): number {
    return this.netNames.push(name) - 1;
  }

  /** `nets` has one net for each of the type's pins. */
  addCell(type: CellType, name: string, nets: readonly number[], instance: number, span: Span | undefined): number {
    const firstPin = this.pinNets.length;
    for (let pin = 0; pin < nets.length; pin++) this.pinNets.push(nets[pin]);
    return this.cells.push({ type, name, instance, span, firstPin }) - 1;
  }

  addPort(side: 'input' | 'output', { name, nets, indices, span }: Omit<TopPort, 'direction'>): void {
    const cells = nets.map((net) => this.addCell(side === 'input' ? INPUT_BIT : OUTPUT_BIT, name, [net], 0, span));
    indices?.forEach((index, position) => this.portBits.set(cells[position], index));
    (side === 'input' ? this.inputs : this.outputs).push({ name, cells });
  }
}
