import { InputError } from '../../source/diagnostic.js';
import type { Span } from '../../source/source-file.js';
import { didYouMean } from '../../source/suggest.js';
import type { Connection, Expression, GateType, Identifier, Instance } from '../../verilog/syntax.js';
import { type CellType, cellType } from '../cell-type.js';
import { type LibraryCell, supplyLevel } from '../library-cell.js';
import { NET_0, type Netlist } from '../netlist.js';
import { logicGate, threeStateGate } from '../primitives.js';
import type { GatePlacer } from './gate-placer.js';
import { indicesOf, notInNetlist, type Scope } from './scope.js';
import type { Term, TermReader } from './terms.js';

/** The module instance that is being filled. */
export interface Place {
  readonly netlist: Netlist;
  readonly placer: GatePlacer;
  readonly scope: Scope;
  readonly terms: TermReader;
}

/** An instance, or one of an array of `count`, numbered from the right. */
export interface Bound {
  readonly span: Span;
  readonly connections: readonly Connection[];
  readonly name: string | undefined;
  readonly position: number;
  readonly count: number;
}

export function copiesOf(instance: Instance, scope: Scope): Bound[] {
  const name = instance.name?.text;
  const { span } = instance;
  const connections = instance.readConnections?.() ?? instance.connections;
  if (instance.wildcard) throw notInNetlist("'.*'", instance.wildcard);
  if (instance.dimensions.length === 0) return [{ span, connections, name, position: 0, count: 1 }];
  if (instance.dimensions.length > 1) throw notInNetlist('this array', span);
  const indices = indicesOf(scope.bounds(instance.dimensions[0])).reverse();
  return indices.map((index, position) => ({
    span,
    connections,
    name: `${name}[${index}]`,
    position,
    count: indices.length,
  }));
}

/** The bits, least significant first, that an instance gives to a port of `width` bits. */
function share(value: Expression, width: number, { position, count }: Bound, { terms }: Place): Term[] {
  const bits = terms.bits(value, count === 1 ? width : 0);
  if (bits.length === width) return bits;
  if (bits.length === width * count) return bits.slice(position * width, (position + 1) * width);
  if (value.kind === 'number') return Array.from({ length: width }, (_, bit) => bits[bit] ?? NET_0);
  const hint = 'A netlist must connect each port with its own width.';
  throw new InputError(`this connection has ${bits.length} bits, but its port has ${width}`, value.span, hint);
}

/** The ports that an instance connects. `order` names them by position. */
export function connectionsOf(
  owner: string,
  order: readonly string[],
  widthOf: (port: string) => number | undefined,
  copy: Bound,
  place: Place,
): Map<string, Term[]> {
  const connected = new Map<string, Term[]>();
  copy.connections.forEach(({ name, value, span }, position) => {
    const port = name?.text ?? order.at(position);
    if (port === undefined) throw new InputError(`'${owner}' has only ${order.length} ports`, span);
    const width = widthOf(port);
    if (width === undefined) {
      if (supplyLevel(port) !== undefined) return;
      throw new InputError(`'${owner}' has no port '${port}'`, span, didYouMean(port, order));
    }
    if (connected.has(port)) throw new InputError(`port '${port}' is connected twice`, span);
    if (value) connected.set(port, share(value, width, copy, place));
  });
  return connected;
}

/** A cell without outputs, such as a filler or an antenna diode, is left out. */
export function addCell(
  typeName: Identifier,
  { type, ports }: LibraryCell,
  order: readonly string[] | undefined,
  copy: Bound,
  place: Place,
): void {
  const { scope, placer, netlist } = place;
  const { connections, span } = copy;
  if (type.pins.length === type.inputCount) return;
  if (!order && connections.length > 0 && !connections[0].name) {
    const hint = 'Connect its pins by name, or give its Verilog model too.';
    throw new InputError(`the order of the pins of '${typeName.text}' is not known`, span, hint);
  }
  const nets = new Array<number>(type.pins.length);
  const widthOf = (port: string): number | undefined => ports.get(port)?.length;
  const label = copy.name ?? typeName.text;
  for (const [port, bits] of connectionsOf(typeName.text, order ?? [...ports.keys()], widthOf, copy, place)) {
    ports.get(port)!.forEach((pins, index) => {
      const net = placer.netOf(bits[bits.length - 1 - index], label, scope, span);
      for (const pin of pins) nets[pin] = net;
    });
  }
  type.pins.forEach(
    (pin, index) => (nets[index] ??= nets[type.pins.indexOf(pin)] ?? scope.addHidden(`${label}/${pin}`, span)),
  );
  netlist.addCell(type, copy.name ?? scope.nameOf(nets.at(-1)!), nets, scope.instance, span);
}

const gateTypes = new Map<string, CellType>();

/** A gate without a name is named after the net that it drives. */
export function addGate(gate: GateType, copy: Bound, place: Place): void {
  const { scope, placer, netlist } = place;
  const { connections, span } = copy;
  const nets = connections.map(({ value }) => {
    if (!value) throw new InputError('a terminal of this gate is left open', span);
    return placer.netOf(share(value, 1, copy, place)[0], copy.name ?? gate, scope, span);
  });
  const outputs = nets.splice(0, gate === 'buf' || gate === 'not' ? nets.length - 1 : 1);
  const key = `${gate} ${nets.length}`;
  if (!gateTypes.has(key)) {
    const cell = logicGate(gate, nets.length, span) ?? threeStateGate(gate);
    if (!cell) throw notInNetlist(`'${gate}'`, span);
    gateTypes.set(key, cellType(cell));
  }
  const type = gateTypes.get(key)!;
  if (outputs.length === 0 || nets.length === 0 || nets.length !== type.inputCount) {
    throw new InputError(`'${gate}' cannot have ${connections.length} terminals`, span);
  }
  for (const output of outputs) {
    const name = (outputs.length === 1 && copy.name) || scope.nameOf(output);
    netlist.addCell(type, name, [...nets, output], scope.instance, span);
  }
}
