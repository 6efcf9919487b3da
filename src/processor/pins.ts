import { type Logic, X } from '../circuit/circuit.js';
import type { Cell } from './memory.js';

/** A bit of the core's or the adapter's ports: its index times two, plus one on the adapter. */
export type Pin = number;

/** Outputs to read, least significant first. */
export interface Source {
  readonly pins: readonly Pin[];
  readonly inverted: boolean;
}

/** Inputs to drive, least significant first. The core and the adapter may both take each bit. */
export interface Sink {
  readonly pins: readonly (readonly Pin[])[];
  readonly inverted: boolean;
}

/** What `Pins.number` gives where a bit is unknown. */
export const UNKNOWN_NUMBER = -1;

const invert = (value: number, inverted: boolean): Logic => (inverted && value !== X ? value ^ 1 : value) as Logic;

/** Reads and drives the ports of the core and its adapter. */
export class Pins {
  /** For the core and the adapter: whether an input changed since the flag was last cleared. */
  readonly stale: boolean[];

  constructor(private readonly machines: readonly { inputs: Uint8Array; outputs: Uint8Array }[]) {
    this.stale = machines.map(() => true);
  }

  bit(source: Source, index = 0): Logic {
    const pin = source.pins[index];
    return invert(this.machines[pin & 1].outputs[pin >> 1], source.inverted);
  }

  number(source: Source): number {
    let value = 0;
    for (let index = source.pins.length - 1; index >= 0; index--) {
      const bit = this.bit(source, index);
      if (bit === X) return UNKNOWN_NUMBER;
      value = value * 2 + bit;
    }
    return value;
  }

  cell(source: Source, lane: number): Cell {
    let cell = 0;
    for (let index = 0; index < 8; index++) {
      const bit = this.bit(source, lane * 8 + index);
      cell |= (bit === X ? 0x100 : bit) << index;
    }
    return cell;
  }

  drive(sink: Sink, index: number, value: Logic): void {
    const level = invert(value, sink.inverted);
    for (const pin of sink.pins[index]) {
      const { inputs } = this.machines[pin & 1];
      if (inputs[pin >> 1] === level) continue;
      inputs[pin >> 1] = level;
      this.stale[pin & 1] = true;
    }
  }

  driveCell(sink: Sink, lane: number, cell: Cell): void {
    for (let index = 0; index < 8; index++) {
      this.drive(sink, lane * 8 + index, (cell >> index) & 0x100 ? X : (((cell >> index) & 1) as Logic));
    }
  }
}
