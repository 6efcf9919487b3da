import { toCircuit } from '../circuit/to-circuit.js';
import type { FaultedDesign, NamedDesign } from '../faults/fault.js';
import type { Warn } from '../source/diagnostic.js';
import { Attribution } from './attribution.js';
import { buildNetwork } from './build-network.js';
import { collapseFaults, listFaults, pinName } from './gate-faults.js';
import { netlistNames } from './line-names.js';
import type { Netlist, OpenNetlist } from './netlist.js';
import { addOwnPorts, addPortsOf } from './ports.js';
import { undrivenPins, type Wiring, wiringOf } from './wiring.js';

export interface GateOptions {
  readonly clocks?: readonly string[];
  /** The RTL that the gates were made from, lowered without faults. The gates take its ports, clocks and instances. */
  readonly rtl?: FaultedDesign;
  readonly warn?: Warn;
}

/** `namesRegisters` gives each flip-flop the name of its RTL register, for gates that have no names of their own. */
export function gateDesign(open: OpenNetlist, { clocks, rtl, warn }: GateOptions, namesRegisters = false): NamedDesign {
  const { netlist } = open;
  if (rtl) addPortsOf(rtl.circuit, open, warn);
  else addOwnPorts(open);
  const wiring = wiringOf(netlist);
  warnOfUndriven(netlist, wiring, warn);
  const attribution = rtl && new Attribution(netlist, wiring, rtl);
  if (namesRegisters) attribution?.registers.nameCells();
  const classSizes = collapseFaults(netlist, wiring);
  const circuit = toCircuit(buildNetwork(netlist, wiring, classSizes), { clocks: rtl?.circuit.clocks ?? clocks, warn });
  const names = netlistNames(netlist, wiring, pinName, attribution?.registers);
  attribution?.apply(circuit);
  const faults = listFaults(netlist, classSizes, pinName);
  return { model: 'gate', circuit, instances: (rtl ?? netlist).instances, origins: netlist.cells, faults, names };
}

function warnOfUndriven(netlist: Netlist, wiring: Wiring, warn?: Warn): void {
  const pins = undrivenPins(netlist, wiring);
  if (pins.length === 0) return;
  const others = new Set(pins.map((pin) => netlist.pinNets[pin])).size - 1;
  warn?.({
    message: `nothing drives net '${netlist.netNames[netlist.pinNets[pins[0]]]}'${others > 0 ? `, or ${others} more` : ''}`,
    at: netlist.cells[wiring.pinCells[pins[0]]].span,
    hint: 'Such a net is unknown, which is 0 unless --init is x.',
  });
}
