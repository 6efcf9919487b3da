import { FALSE, type Literal, nodeOf, not, Op, TRUE, UNKNOWN } from '../circuit/circuit.js';
import { fanOuts } from '../circuit/fan-out.js';
import type { Flat } from '../circuit/flatten.js';
import { findClocks } from '../circuit/infer-clocks.js';
import { lean } from '../circuit/lean.js';
import { Network, type Origin, type Storage } from '../circuit/network.js';
import { type ClockOptions, toCircuit } from '../circuit/to-circuit.js';
import { FaultClasses, faultOn } from './collapse.js';
import type { Fault, Instance, Line, NamedDesign } from './fault.js';
import { findUntestable, Untestable } from './untestable.js';

const GATE_NAMES: Partial<Record<Op, string>> = { [Op.And]: 'and', [Op.Xor]: 'xor', [Op.Mux]: 'mux' };
/** In place of a pin's name. */
const PORT = '';

/** The structural model: collapsed gate faults on a lean copy of `network`, which is a lowering without sites. */
export function structuralDesign(
  network: Network,
  instances: readonly Instance[],
  options: ClockOptions = {},
): NamedDesign {
  const clocks = findClocks(network, options.clocks ?? [], options.warn);
  const origins = network.originTable;
  const { sited, lines, classes } = new SitePlacer(lean(network));
  const circuit = toCircuit(sited, { clocks, warn: options.warn });

  const collapsed = listFaults(lines, classes, origins);
  // A three-valued proof holds for every power-up value, so the list does not depend on it.
  const proofs = findUntestable(circuit, collapsed, 'x');
  // Synthesis removes logic that can have no effect, but it keeps every port.
  const faults = collapsed.filter(({ label }, index) => proofs[index] === Untestable.No || lines[label].pin === PORT);
  faults.forEach((fault, id) => (fault.id = id));
  return {
    model: 'structural',
    circuit,
    instances,
    origins,
    faults,
    names: { lines: () => nameLines(lines, classes, origins) },
  };
}

const siteOf = ({ cell, pin }: Pin): string => (pin === PORT ? cell : `${cell}/${pin}`);

/** Inverters are no gates here, so no two transition faults are equivalent. */
function nameLines(lines: readonly Pin[], classes: FaultClasses, origins: readonly Origin[]): Line[] {
  return lines.map((line, label) => {
    const [site, own] = [siteOf(line), [faultOn(label, 0), faultOn(label, 1)]];
    const place = { instance: origins[line.origin]?.instance ?? 0, site, bit: 0, label, isAlias: false };
    const stuckAt = own.map((fault) => classes.representative(fault));
    return { ...place, path: site.replace(/\/(?=\w$)/, '.'), nets: site, stuckAt, transition: own };
  });
}

function listFaults(
  lines: readonly Pin[],
  { sizes }: FaultClasses,
  origins: readonly Origin[],
): (Fault & { id: number })[] {
  const faults: Fault[] = [];
  lines.forEach((line, label) => {
    const { instance = 0, span, kind = 'logic' }: Partial<Origin> = origins[line.origin] ?? {};
    const site = siteOf(line);
    for (const stuck of [0, 1] as const) {
      const classSize = sizes[faultOn(label, stuck)];
      if (classSize > 0)
        faults.push({ id: faults.length, instance, site, bit: 0, stuck, label, span, classSize, kind });
    }
  });
  return faults;
}

/** A stem or a fan-out branch, named by the pin that drives or reads it. Its index is its label. */
interface Pin {
  readonly cell: string;
  readonly pin: string;
  readonly origin: number;
}

/** Copies a network with a site on each stem and fan-out branch, and finds which of their faults are equivalent. */
class SitePlacer {
  readonly sited: Network;
  readonly lines: Pin[] = [];
  readonly classes: FaultClasses;
  private readonly readers: Int32Array;
  /** By node: the site on its stem. */
  private readonly stems: Int32Array;
  /** By site node: its label. */
  private readonly labels: Int32Array;

  constructor(private readonly flat: Flat) {
    const { op, origin } = flat.nodes;
    this.readers = fanOuts(flat);
    const mostLines = this.readers.reduce((sum, count) => sum + count + 1, 0);
    const sited = (this.sited = new Network(mostLines + op.length));
    this.labels = new Int32Array(mostLines + op.length);
    this.stems = new Int32Array(op.length);
    this.classes = new FaultClasses(mostLines);
    for (const { name, bits } of flat.inputs) {
      sited.origin = origin[nodeOf(bits[0])];
      sited
        .input(name, bits.length)
        .forEach((bit, index) => this.stem(nodeOf(bits[index]), bit, bitName(name, bits, index), PORT));
    }
    const kept = flat.storage.filter(({ state }) => this.readers[nodeOf(state)] > 0);
    for (const { name, state, initial } of kept) {
      sited.origin = origin[nodeOf(state)];
      this.stem(nodeOf(state), sited.store(name, initial).state, name, 'Q');
    }
    for (let node = 0; node < op.length; node++) if (op[node] > Op.State && this.readers[node] > 0) this.addGate(node);
    kept.forEach((element, index) => this.connect(element, sited.storage[index]));
    for (const { name, bits } of flat.outputs) {
      sited.output(
        name,
        bits.map((bit, index) => {
          sited.origin = origin[nodeOf(bit)];
          const port = bitName(name, bits, index);
          return op[nodeOf(bit)] === Op.Constant ? this.line(bit, port, PORT) : this.read(bit, port, PORT);
        }),
      );
    }
  }

  private addGate(node: number): void {
    const { op, a, b, c, origin } = this.flat.nodes;
    const name = `${GATE_NAMES[op[node] as Op]}${node}`;
    this.sited.origin = origin[node];
    const operands = [this.read(a[node], name, 'A'), this.read(b[node], name, 'B')];
    const gate = this.sited.node(op[node], operands[0], operands[1], this.read(c[node], name, 'S'));
    this.stem(node, gate, name, 'Y');
    if (op[node] !== Op.And) return;
    for (const operand of operands) {
      if (operand <= not(UNKNOWN)) continue;
      this.classes.merge(faultOn(this.labels[nodeOf(operand)], operand & 1), faultOn(this.lines.length - 1, 0));
    }
  }

  private connect({ name, state, triggers, level }: Storage, copy: Storage): void {
    this.sited.origin = this.flat.nodes.origin[nodeOf(state)];
    const clocks = new Map(
      [...new Set(triggers.map(({ edge }) => edge))].map((edge) => [edge, this.read(edge, name, 'C')]),
    );
    const control = (data: Literal): string => (data === FALSE ? 'R' : data === TRUE ? 'S' : 'E');
    copy.triggers = triggers.map(({ edge, enable = TRUE, data, asynchronous }) => ({
      edge: clocks.get(edge)!,
      enable: this.read(enable, name, control(data)),
      data: this.read(data, name, 'D'),
      asynchronous,
    }));
    copy.level = level && {
      enable: this.read(level.enable, name, control(level.data)),
      data: this.read(level.data, name, 'D'),
    };
  }

  private stem(node: number, value: Literal, cell: string, pin: string): void {
    this.stems[node] = this.line(value, cell, pin);
  }

  private read(literal: Literal, cell: string, pin: string): Literal {
    const node = nodeOf(literal);
    if (this.flat.nodes.op[node] === Op.Constant) return literal;
    return (this.readers[node] > 1 ? this.line(this.stems[node], cell, pin) : this.stems[node]) ^ (literal & 1);
  }

  private line(value: Literal, cell: string, pin: string): Literal {
    const label = this.lines.push({ cell, pin, origin: this.sited.origin }) - 1;
    const site = this.sited.node(Op.Site, value, TRUE, label);
    this.classes.addLine(label);
    this.labels[nodeOf(site)] = label;
    return site;
  }
}

const bitName = (name: string, bits: readonly Literal[], index: number): string =>
  bits.length > 1 ? `${name}[${bits.length - 1 - index}]` : name;
