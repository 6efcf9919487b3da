import { FaultClasses, faultOn } from '../faults/collapse.js';
import type { Fault } from '../faults/fault.js';
import type { Cell, Netlist } from './netlist.js';
import { NO_PIN, type Wiring } from './wiring.js';

/**
 * A line is a stem or a fan-out branch, and is labelled by a pin: a stem by its driver, a branch by its reader.
 * `lines` has each pin's label. `valid` picks the pairs that hold among a cell's equivalences.
 */
export function classesOf(
  { cells, pinNets }: Netlist,
  { drivers, fanOuts, buses }: Wiring,
  valid = (all: Int32Array): Int32Array => all,
): { classes: FaultClasses; lines: Int32Array } {
  const classes = new FaultClasses(pinNets.length);
  const lines = new Int32Array(pinNets.length);

  cells.forEach(({ type, firstPin }) => {
    for (let index = 0; index < type.pins.length; index++) {
      const pin = firstPin + index;
      const net = pinNets[pin];
      const isBranch = index < type.inputCount && (fanOuts[net] > 1 || drivers[net] === NO_PIN);
      lines[pin] = isBranch ? pin : drivers[net];
      if (lines[pin] === pin) classes.addLine(pin);
    }
  });

  cells.forEach(({ type, firstPin }) => {
    const equivalences = valid(type.equivalences);
    // One driver of several does not decide a bus.
    if (buses.size > 0 && buses.has(pinNets[firstPin + type.inputCount])) return;
    for (let index = 0; index < equivalences.length; index += 2) {
      const from = equivalences[index];
      const to = equivalences[index + 1];
      classes.merge(faultOn(lines[firstPin + (from >> 1)], from & 1), faultOn(lines[firstPin + (to >> 1)], to & 1));
    }
  });
  return { classes, lines };
}

/** By `faultOn(pin, stuck)`: the size of the class that the fault represents, or 0. */
export const collapseFaults = (netlist: Netlist, wiring: Wiring): Int32Array =>
  classesOf(netlist, wiring).classes.sizes;

/** What the user calls the line at a cell's pin, which is counted within the cell. */
export type SiteNamer = (cell: Cell, pin: number) => string;

/** `cell/pin`, or the name of a port. */
export const pinName: SiteNamer = ({ name, type }, pin) => (type.pins[pin] ? `${name}/${type.pins[pin]}` : name);

export function listFaults({ cells, portBits }: Netlist, classSizes: Int32Array, nameOf: SiteNamer): Fault[] {
  const faults: Fault[] = [];
  cells.forEach((cell, index) => {
    const { instance, span, firstPin, type } = cell;
    const bit = type.pins.length === 1 ? (portBits.get(index) ?? 0) : 0;
    for (let pin = 0; pin < type.pins.length; pin++) {
      const label = firstPin + pin;
      const zeros = classSizes[label * 2];
      const ones = classSizes[label * 2 + 1];
      if (zeros + ones === 0) continue;
      const site = nameOf(cell, pin);
      if (zeros > 0) faults.push({ id: faults.length, instance, site, bit, stuck: 0, label, span, classSize: zeros });
      if (ones > 0) faults.push({ id: faults.length, instance, site, bit, stuck: 1, label, span, classSize: ones });
    }
  });
  return faults;
}
