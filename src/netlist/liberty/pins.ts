import { InputError } from '../../source/diagnostic.js';
import { LIMITS } from '../../source/limits.js';
import { type Attribute, type Group, groupsOf, valueOf } from './parse.js';

export interface Pin {
  readonly name: string;
  readonly group: Group;
  /** Its own, and those of its bus or bundle. */
  readonly attributes: Map<string, Attribute>;
  /** Its place in its bus or bundle, which picks the bit of any other that its function names. */
  readonly member: number;
}

export interface CellPins {
  readonly pins: Map<string, Pin>;
  /** By port: its pins, most significant first. */
  readonly ports: Map<string, string[]>;
  /** By bus or bundle: its pins, in the order of `Pin.member`. */
  readonly members: Map<string, string[]>;
}

export function pinsOf(cell: Group, library: Group): CellPins {
  const found: CellPins = { pins: new Map(), ports: new Map(), members: new Map() };
  const add = (name: string, group: Group, member: number): void =>
    void found.pins.set(name, { name, group, member, attributes: new Map(group.attributes) });

  for (const group of cell.groups) {
    const [name] = group.values;
    if (group.kind === 'pin' || group.kind === 'pg_pin') {
      for (const pin of group.values) found.ports.set(pin, [pin]);
      if (group.kind === 'pin') for (const pin of group.values) add(pin, group, 0);
    } else if (group.kind === 'bus') {
      const indices = busIndices(group, [...groupsOf(cell, 'type'), ...groupsOf(library, 'type')]);
      const bits = (order: number[]): string[] => order.map((index) => `${name}[${index}]`);
      found.ports.set(name, bits(indices));
      found.members.set(name, bits(indices.toSorted((a, b) => a - b)));
    } else if (group.kind === 'bundle') {
      found.members.set(name, [...(group.attributes.get('members')?.values ?? [])]);
      for (const pin of found.members.get(name)!) found.ports.set(pin, [pin]);
    }
    if (group.kind !== 'bus' && group.kind !== 'bundle') continue;
    found.members.get(name)!.forEach((pin, member) => add(pin, group, member));
    for (const inner of groupsOf(group, 'pin')) refine(found.pins, inner);
  }
  return found;
}

/** A `pin` group within a bus or bundle adds to some of its members. */
function refine(pins: Map<string, Pin>, group: Group): void {
  const names = group.values.flatMap((name) => {
    const [, bus, from, to] = /^(.*)\[(\d+):(\d+)\]$/.exec(name) ?? [];
    return bus ? span(Number(from), Number(to), group).map((index) => `${bus}[${index}]`) : [name];
  });
  for (const name of names) {
    const pin = pins.get(name);
    if (!pin) throw new InputError(`'${name}' is not a member of this bus or bundle`, group.span);
    for (const [key, attribute] of group.attributes) pin.attributes.set(key, attribute);
  }
}

function busIndices(bus: Group, types: Group[]): number[] {
  const type = types.find(({ values }) => values[0] === valueOf(bus, 'bus_type'));
  if (!type) throw new InputError(`the bus_type of '${bus.values[0]}' is not defined`, bus.span);
  const last = Number(valueOf(type, 'bit_width') ?? 1) - 1;
  const [from, to] = valueOf(type, 'downto') === 'true' ? [last, 0] : [0, last];
  return span(Number(valueOf(type, 'bit_from') ?? from), Number(valueOf(type, 'bit_to') ?? to), type);
}

function span(from: number, to: number, group: Group): number[] {
  const length = Math.abs(to - from) + 1;
  if (!Number.isInteger(length)) throw new InputError('cannot read the range of this bus', group.span);
  LIMITS.busBits.check(length, group.span);
  return Array.from({ length }, (_, offset) => (from < to ? from + offset : from - offset));
}
