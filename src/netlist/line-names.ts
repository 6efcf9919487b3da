import { type FaultClasses, faultOn } from '../faults/collapse.js';
import type { Line, Names } from '../faults/fault.js';
import { classesOf, type SiteNamer } from './gate-faults.js';
import { fullName } from './names.js';
import { type Cell, INPUT_BIT, type Netlist, OUTPUT_BIT } from './netlist.js';
import type { RegisterMatch } from './register-match.js';
import type { Wiring } from './wiring.js';

/** Names that a tool made up, such as `_123_`, `$auto$ff$12` and `U45`. */
const MADE_UP = /(?:^|[./])(?:_\d+_|\$.*|[Ug]\d+)$/;

/** A delay passes unchanged only through a buffer or an inverter: a pin both of whose faults are its output's. */
function throughBuffers(equivalences: Int32Array): Int32Array {
  const merged = equivalences.filter((_, index) => index % 2 === 0);
  return equivalences.filter((_, index) => merged.includes(equivalences[index & ~1] ^ 1));
}

/** Call it while the cells still have the netlist's own names, before they move into the RTL's instances. */
export function netlistNames(netlist: Netlist, wiring: Wiring, siteOf: SiteNamer, registers?: RegisterMatch): Names {
  const own = registers ? netlist.cells.map((cell) => ({ ...cell })) : netlist.cells;
  let lines: Line[] | undefined;
  return {
    lines: () => (lines ??= linesOf(netlist, wiring, siteOf, own)),
    register(cell) {
      const { firstPin, type } = own[cell];
      const name = fullName(netlist, own[cell]);
      const output = netlist.netNames[netlist.pinNets[firstPin + type.inputCount]];
      return registers?.rtlName(cell) ?? (MADE_UP.test(name) ? output : name);
    },
  };
}

function linesOf(netlist: Netlist, wiring: Wiring, siteOf: SiteNamer, own: readonly Cell[]): Line[] {
  const { cells, pinNets, netNames, portBits } = netlist;
  const { classes, lines } = classesOf(netlist, wiring);
  const delays = classesOf(netlist, wiring, throughBuffers).classes;
  const representatives = (of: FaultClasses, line: number): number[] =>
    [0, 1].map((stuck) => of.representative(faultOn(line, stuck)));

  return cells.flatMap((cell, index) => {
    const { instance, firstPin, type } = cell;
    const isPort = type === INPUT_BIT || type === OUTPUT_BIT;
    const bit = portBits.get(index);
    const name = fullName(netlist, own[index]) + (bit === undefined ? '' : `[${bit}]`);
    const hasOutput = type.pins.length > type.inputCount;
    const target = hasOutput ? netNames[pinNets[firstPin + type.inputCount]] : `${name}${isPort ? '_PO' : ''}`;
    return type.pins.map((pinName, place): Line => {
      const pin = firstPin + place;
      const net = netNames[pinNets[pin]];
      return {
        instance,
        site: siteOf(cell, place),
        bit: bit ?? 0,
        path: isPort ? name : `${name}.${pinName}`,
        nets: place < type.inputCount ? `${net}->${target}` : net,
        isAlias: lines[pin] !== pin,
        label: lines[pin],
        stuckAt: representatives(classes, lines[pin]),
        transition: representatives(delays, lines[pin]),
      };
    });
  });
}
