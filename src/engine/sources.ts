// A transition fault remembers the last value at each of its sites. The kernel knows that value by its source, a node
// of the gate table; a snapshot knows it by the site node, so that it holds for every circuit that has those nodes.
import { nodeOf, Op, TRUE } from '../circuit/circuit.js';
import type { GateTable } from './gate-table.js';
import type { TwoValued } from './two-valued.js';

/**
 * Where a value passes through one label twice with no gate between, each pass is late by itself. A buffer between
 * them gives the second a source of its own. The buffers come last, so every other node keeps its number.
 */
export function withRepeatsBuffered(source: TwoValued): TwoValued {
  const { op, c } = source;
  const repeats: number[] = [];
  for (let site = 0; site < op.length; site++) {
    if (op[site] !== Op.Site) continue;
    let above = nodeOf(source.a[site]);
    while (op[above] === Op.Site && c[above] !== c[site]) above = nodeOf(source.a[above]);
    if (op[above] === Op.Site) repeats.push(site);
  }
  if (repeats.length === 0) return source;
  const longer = (array: ArrayLike<number>, filler: number): Int32Array => {
    const result = new Int32Array(op.length + repeats.length).fill(filler);
    result.set(array);
    return result;
  };
  const a = longer(source.a, 0);
  repeats.forEach((site, index) => {
    a[op.length + index] = a[site];
    a[site] = (op.length + index) * 2;
  });
  const others = { b: longer(source.b, TRUE), c: longer(c, 0), origin: longer(source.origin, -1) };
  return { ...source, ...others, op: Uint8Array.from(longer(op, Op.And)), a };
}

export class Sources {
  private readonly sites: number[] = [];
  private readonly byLabel = new Map<number, number[]>();
  private readonly literals: Int32Array;
  private readonly registers: number;

  constructor({ op, c, next }: TwoValued, { literals }: GateTable) {
    this.literals = literals;
    this.registers = next.length;
    for (let node = 0; node < op.length; node++) {
      if (op[node] !== Op.Site) continue;
      this.sites.push(node);
      if (!this.byLabel.get(c[node])?.push(node)) this.byLabel.set(c[node], [node]);
    }
  }

  sitesOf(label: number): readonly number[] {
    return this.byLabel.get(label) ?? [];
  }

  /** From a value a source to a value a site node. */
  valuesAtSites(atSources: Uint8Array): Uint8Array {
    const { sites, literals } = this;
    const values = new Uint8Array((sites.at(-1) ?? -1) + 1);
    for (const site of sites) values[site] = atSources[literals[site] >> 1] ^ (literals[site] & 1);
    return values;
  }

  setSources(atSources: Uint8Array, atSites: Uint8Array): void {
    const { sites, literals } = this;
    for (const site of sites) atSources[literals[site] >> 1] = atSites[site] ^ (literals[site] & 1);
  }

  /** What stands in a snapshot for a source in a fault's list of wrong registers. */
  sitesAt(entry: number, label: number): number[] {
    const { registers, literals } = this;
    const sites = this.sitesOf(label).filter((site) => literals[site] >> 1 === entry - registers);
    return sites.map((site) => registers + site);
  }

  /** What stands in that list for one of a snapshot's differences. */
  entryOf(entry: number): number {
    const { registers, literals } = this;
    return entry < registers ? entry : registers + (literals[entry - registers] >> 1);
  }
}
