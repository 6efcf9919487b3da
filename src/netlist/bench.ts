import { type Circuit, Op } from '../circuit/circuit.js';
import type { Network } from '../circuit/network.js';
import type { NamedDesign } from '../faults/fault.js';
import { InputError } from '../source/diagnostic.js';
import { readSource } from '../source/read.js';
import { parseBench } from './bench-parser.js';
import { buildNetwork } from './build-network.js';
import { collapseFaults, listFaults, type SiteNamer } from './gate-faults.js';
import { netlistNames } from './line-names.js';
import { type Netlist, OUTPUT_BIT } from './netlist.js';
import { undrivenPins, type Wiring, wiringOf } from './wiring.js';

/** Reads an ISCAS `.bench` netlist. */
export function readBench(path: string): NamedDesign {
  const netlist = parseBench(readSource(path));
  const wiring = wiringOf(netlist);
  checkDefinitions(netlist, wiring);
  const classSizes = collapseFaults(netlist, wiring);
  return {
    model: 'gate',
    circuit: circuitOf(buildNetwork(netlist, wiring, classSizes)),
    instances: netlist.instances,
    origins: netlist.cells,
    faults: listFaults(netlist, classSizes, lineNamer(netlist)),
    names: netlistNames(netlist, wiring, lineNamer(netlist)),
  };
}

function checkDefinitions(netlist: Netlist, wiring: Wiring): void {
  const reject = (pin: number, problem: string, hint: string): never => {
    const { span } = netlist.cells[wiring.pinCells[pin]];
    throw new InputError(`net '${netlist.netNames[netlist.pinNets[pin]]}' is ${problem}`, span, hint);
  };
  for (const pins of wiring.buses.values()) reject(pins[1], 'defined twice', 'Remove one definition.');
  for (const pin of undrivenPins(netlist, wiring)) {
    reject(pin, 'never defined', 'Declare it as an INPUT, or add the gate that drives it. Is the file complete?');
  }
}

/** As HOPE names lines: a stem by its net, a branch as `from->to`. */
function lineNamer({ netNames, pinNets }: Netlist): SiteNamer {
  return ({ name, type, firstPin }, pin) => {
    if (pin >= type.inputCount) return name;
    return `${netNames[pinNets[firstPin + pin]]}->${type === OUTPUT_BIT ? `${name}_PO` : name}`;
  };
}

/** With no clock and its gates in order, the network is a circuit already. Only a loop leaves a wire in it. */
function circuitOf(network: Network): Circuit {
  const nodes = network.nodes();
  const wire = nodes.op.indexOf(Op.Wire);
  if (wire >= 0) {
    const { name, span } = network.originTable[nodes.origin[wire]];
    throw new InputError(`combinational loop through '${name}'`, span, 'Every loop needs a DFF.');
  }
  const registers = network.storage.map(({ name, state, initial, triggers }) => {
    return { name, state, next: triggers[0].data, initial };
  });
  return { ...nodes, inputs: network.inputs, outputs: network.outputs, registers, clocks: [] };
}
