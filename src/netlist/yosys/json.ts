import { InputError } from '../../source/diagnostic.js';
import type { Library } from '../library-cell.js';
import { NET_0, NET_1, NET_X, Netlist, type OpenNetlist, type Recoding, type TopPort } from '../netlist.js';
import { yosysCells } from './cells.js';

/** A net's number, or a constant. */
type Bit = number | '0' | '1' | 'x' | 'z';

interface Vector {
  /** Least significant first. */
  readonly bits: readonly Bit[];
  readonly offset?: number;
  readonly upto?: number;
}

interface JsonModule {
  readonly attributes: { readonly top?: string };
  readonly ports: Record<string, Vector & Pick<TopPort, 'direction'>>;
  readonly cells: Record<string, { readonly type: string; readonly connections: Record<string, readonly Bit[]> }>;
  readonly netnames: Record<string, Vector & { readonly hide_name: number; readonly attributes: { init?: string } }>;
}

const CONSTANTS = { '0': NET_0, '1': NET_1, x: NET_X, z: NET_X };

function topOf(json: string): JsonModule {
  return Object.values<JsonModule>(JSON.parse(json).modules).find(({ attributes }) => attributes.top)!;
}

const indexOf = ({ bits, offset = 0, upto }: Vector, bit: number): number =>
  offset + (upto ? bits.length - 1 - bit : bit);

/**
 * The flat top module that `write_json` wrote. `beforeMapping` is the same with only its flip-flops mapped to a
 * library: it still has the nets that carry their initial values.
 */
export function readYosysJson(json: string, name: string, liberty: Library, beforeMapping?: string): OpenNetlist {
  const module = topOf(json);
  const library: Library = (cell) => yosysCells(cell) ?? liberty(cell);
  const netlist = new Netlist();
  netlist.instances.push({ path: name, module: name, parent: -1 });
  const nets = new Map<number, number>();
  const netOf = (bit: Bit, netName = `n${bit}`): number => {
    if (typeof bit === 'string') return CONSTANTS[bit];
    if (!nets.has(bit)) nets.set(bit, netlist.addNet(netName));
    return nets.get(bit)!;
  };
  for (const [wire, vector] of Object.entries(module.netnames).filter(([, { hide_name }]) => !hide_name)) {
    vector.bits.forEach((bit, position) => {
      const alias = vector.bits.length > 1 || vector.offset ? `${wire}[${indexOf(vector, position)}]` : wire;
      netlist.aliases.push([alias, netOf(bit, alias)]);
    });
  }

  const initial = initialValues(beforeMapping ? topOf(beforeMapping) : module, library);
  for (const [cellName, { type: typeName, connections }] of Object.entries(module.cells)) {
    const type = library(typeName)?.type;
    if (!type) throw new InputError(`synthesis left a '${typeName}' cell, which is not a gate`);
    const pinNets = type.pins.map((pin) =>
      connections[pin]?.length ? netOf(connections[pin][0]) : netlist.addNet(pin),
    );
    netlist.addCell(type, `${typeName.replace(/^\$_|_$/g, '')}_${netlist.cells.length}`, pinNets, 0, undefined);
    for (const [pin, value] of initial.get(cellName) ?? []) {
      netlist.initialValues.set(pinNets[type.pins.lastIndexOf(pin)], value);
    }
  }

  const ports = Object.entries(module.ports).map(([port, vector]) => ({
    name: port,
    direction: vector.direction,
    nets: vector.bits.map((bit) => netOf(bit)).reverse(),
    indices: vector.bits.map((_, bit) => indexOf(vector, bit)).reverse(),
  }));
  return { netlist, ports };
}

/** By cell: the initial value of each output that has one, directly or behind an inverter. */
function initialValues({ netnames, cells }: JsonModule, library: Library): Map<string, [string, 0 | 1][]> {
  const values = new Map<Bit, 0 | 1>();
  for (const { bits, attributes } of Object.values(netnames)) {
    [...(attributes.init ?? '')].reverse().forEach((digit, bit) => {
      if (digit === '0' || digit === '1') values.set(bits[bit], digit === '1' ? 1 : 0);
    });
  }
  for (const { type, connections } of Object.values(cells)) {
    const value = type === '$_NOT_' ? values.get(connections.Y[0]) : undefined;
    if (value !== undefined && !values.has(connections.A[0])) values.set(connections.A[0], value ? 0 : 1);
  }
  const stored = ({ type, connections }: JsonModule['cells'][string]): [string, 0 | 1][] => {
    const cell = library(type)?.type.function;
    const outputs = cell?.states.length ? cell.outputs.map((output) => output.name) : [];
    return outputs
      .filter((pin) => values.has(connections[pin]?.[0]))
      .map((pin) => [pin, values.get(connections[pin][0])!]);
  };
  return new Map(values.size > 0 ? Object.entries(cells).map(([cell, each]) => [cell, stored(each)]) : []);
}

/** What `synth -encfile` wrote. */
export function readRecodings(text: string): Recoding[] {
  return [...text.matchAll(/^\.fsm \S+ (\S+)\n((?:\.map .*\n)+)/gm)].map(([, name, maps]) => ({
    name,
    states: [...maps.matchAll(/\.map (\S+) (\S+)/g)].map(([, rtl, gates]) => ({ rtl, gates })),
  }));
}
