import type { Circuit, Port } from '../circuit/circuit.js';
import { InputError, type Warn } from '../source/diagnostic.js';
import { didYouMean } from '../source/suggest.js';
import { ZERO } from './bdd.js';
import { CellFunction } from './cell-function.js';
import { cellType } from './cell-type.js';
import { supplyLevel } from './library-cell.js';
import type { OpenNetlist } from './netlist.js';

const SAME_DESIGN = 'The netlist must be of the same top module as the RTL, with the same parameters.';

export function addOwnPorts({ netlist, ports }: OpenNetlist): void {
  const connected = ports.filter(({ nets }) => nets.length > 0);
  for (const port of connected) if (port.direction !== 'output') netlist.addPort('input', port);
  for (const port of connected) if (port.direction !== 'input') netlist.addPort('output', port);
}

/** Gives the gates the ports of their RTL, in its order, so that any stimulus runs on both. */
export function addPortsOf(rtl: Circuit, { netlist, ports }: OpenNetlist, warn?: Warn): void {
  const byName = new Map(ports.map((port) => [port.name, port]));
  const unused = new Set(ports);
  const add = (side: 'input' | 'output', name: string, width?: number): void => {
    const port = byName.get(name);
    if (!port) {
      throw new InputError(
        `the netlist has no port '${name}'`,
        ports.at(0)?.span,
        didYouMean(name, byName.keys()) ?? SAME_DESIGN,
      );
    }
    if ((port.direction !== side && port.direction !== 'inout') || port.nets.length !== (width ?? port.nets.length)) {
      throw new InputError(`port '${name}' is an ${side} of ${width ?? 1} bits in the RTL`, port.span, SAME_DESIGN);
    }
    netlist.addPort(side, port);
    unused.delete(port);
  };
  const addAll = (side: 'input' | 'output', some: readonly Port[]): void =>
    some.forEach(({ name, bits }) => add(side, name, bits.length));
  for (const clock of rtl.clocks) add('input', clock);
  addAll('input', rtl.inputs);
  addAll('output', rtl.outputs);

  // Scan insertion and layout add ports.
  for (const { name, direction, nets, span } of unused) {
    const supply = supplyLevel(name);
    const isHeld = direction === 'input' || (direction === 'inout' && supply !== undefined);
    const tie = cellType(new CellFunction('tie', []).addOutput('Y', supply ?? ZERO));
    if (isHeld) for (const net of nets) netlist.addCell(tie, name, [net], 0, span);
    if (supply === undefined) {
      warn?.({ message: `the RTL has no port '${name}', so it is ${isHeld ? 'held at 0' : 'not observed'}`, at: span });
    }
  }
}
