import { InputError } from '../source/diagnostic.js';
import { ONE } from './bdd.js';
import { type Cell, INPUT_BIT, NET_X, type Netlist } from './netlist.js';

export const NO_PIN = -1;

/** Who drives and who reads each net. */
export interface Wiring {
  /** By pin: its cell. */
  readonly pinCells: Int32Array;
  /** By net: the first pin that drives it, or `NO_PIN`. */
  readonly drivers: Int32Array;
  /** By net: how many pins read it. */
  readonly fanOuts: Int32Array;
  /** The nets that have a three-state driver or several drivers, with the pins of all of them. */
  readonly buses: ReadonlyMap<number, readonly number[]>;
}

export function wiringOf(netlist: Netlist): Wiring {
  const { cells, pinNets, netNames } = netlist;
  const pinCells = new Int32Array(pinNets.length);
  const drivers = new Int32Array(netNames.length).fill(NO_PIN);
  const fanOuts = new Int32Array(netNames.length);
  const buses = new Map<number, number[]>();

  function connect({ type, firstPin, span, name }: Cell, index: number): void {
    const firstOutput = firstPin + type.inputCount;
    for (let pin = firstPin; pin < firstOutput; pin++) {
      pinCells[pin] = index;
      fanOuts[pinNets[pin]]++;
    }
    for (let pin = firstOutput; pin < firstPin + type.pins.length; pin++) {
      const net = pinNets[pin];
      if (net <= NET_X) throw new InputError(`'${name}' drives a net that is tied to ${netNames[net]}`, span);
      pinCells[pin] = index;
      if (drivers[net] === NO_PIN) {
        drivers[net] = pin;
        if (type.function.outputs[pin - firstOutput].enable !== ONE) buses.set(net, [pin]);
      } else if (buses.has(net)) buses.get(net)!.push(pin);
      else buses.set(net, [drivers[net], pin]);
    }
  }

  cells.forEach(connect);
  for (const pins of buses.values()) rejectContention(netlist, pins, pinCells);
  return { pinCells, drivers, fanOuts, buses };
}

function rejectContention(netlist: Netlist, pins: readonly number[], pinCells: Int32Array): void {
  const { cells, pinNets, netNames, outputs } = netlist;
  const always = pins.filter((pin) => {
    const { type, firstPin, name } = cells[pinCells[pin]];
    if (type === INPUT_BIT) return !outputs.some((port) => port.name === name);
    return type.function.outputs[pin - firstPin - type.inputCount].enable === ONE;
  });
  if (always.length < 2) return;
  const [first, second] = always.map((pin) => cells[pinCells[pin]]);
  throw new InputError(
    `net '${netNames[pinNets[pins[0]]]}' is driven by both '${first.name}' and '${second.name}'`,
    second.span,
    'Only three-state outputs may share a net.',
  );
}

/** The pins that read a net which nothing drives. */
export function undrivenPins({ pinNets }: Netlist, { drivers }: Wiring): number[] {
  const pins: number[] = [];
  if (drivers.indexOf(NO_PIN, NET_X + 1) < 0) return pins;
  pinNets.forEach((net, pin) => net > NET_X && drivers[net] === NO_PIN && pins.push(pin));
  return pins;
}
