import { nodeOf } from '../circuit/circuit.js';
import { seeded } from '../source/seeded.js';
import type { Fault, NamedDesign } from './fault.js';

/** These registers remember an edge signal's last level for the simulator. They are not hardware. */
const EDGE_MEMORY = / \((?:clock|reset)\)$/;
const INDEXED = /^(.+)\[(-?\d+)\]$/;
/** Synthesis tools also write `count_reg[3]` as `count_reg_3_`. */
const FLATTENED = /^(.*[^_].*)_(\d+)_$/;

/** The default sample gives a register of one bit this many upsets, as far as these bounds on the whole allow. */
const UPSETS_A_BIT = 30;
const FEWEST_UPSETS = 10_000;
const MOST_UPSETS = 200_000;

/** What a list of upsets was drawn from: each bit of these registers, in each cycle. */
export interface Population {
  readonly cycles: number;
  readonly registers: readonly { readonly instance: number; readonly name: string; readonly bits: number }[];
}

/** An upset in cycle 0 for each flip-flop and latch. `upsetIn` moves one to another cycle. */
export function upsetDesign(design: NamedDesign): NamedDesign {
  const { circuit, origins, instances, model, names } = design;
  const top = instances[0].path;
  const faults: Fault[] = [];
  circuit.registers.forEach(({ name: own, state }, register) => {
    if (EDGE_MEMORY.test(own)) return;
    const origin = circuit.origin[nodeOf(state)];
    const { instance = 0, span } = origins[origin] ?? {};
    const path = names?.register ? `${top}.${names.register(origin)}` : own;
    const above = [instances[instance].path, top].find((start) => path.startsWith(`${start}.`));
    const name = above === undefined ? path : path.slice(above.length + 1);
    const [, site = name, bit = '0'] = INDEXED.exec(name) ?? (model === 'gate' ? FLATTENED.exec(name) : null) ?? [];
    const upset = { register, cycle: 0 };
    faults.push({ id: faults.length, instance, site, bit: Number(bit), stuck: 0, label: -1, span, upset });
  });
  return { ...design, type: 'seu', faults };
}

/** `bits` counts all of the design's, so that an id depends on nothing that narrows a list, nor on the test. */
export const upsetIn = (first: Fault, cycle: number, bits: number): Fault => ({
  ...first,
  id: cycle * bits + first.id,
  upset: { register: first.upset!.register, cycle },
});

/** The words of an array are one register. */
export const registerName = ({ site }: Fault): string => site.replace(/(?<=.)(?:\[-?\d+\]|_\d+_)+(?= \(|$)/, '');

export function populationOf(bits: readonly Fault[], cycles: number): Population {
  const registers = new Map<string, { instance: number; name: string; bits: number }>();
  for (const bit of bits) {
    const [instance, name] = [bit.instance, registerName(bit)];
    const key = `${instance} ${name}`;
    registers.set(key, { instance, name, bits: (registers.get(key)?.bits ?? 0) + 1 });
  }
  return { cycles, registers: [...registers.values()] };
}

export const defaultSample = (bits: number): number =>
  Math.min(MOST_UPSETS, Math.max(FEWEST_UPSETS, UPSETS_A_BIT * bits));

/** Floyd's method: `count` different numbers below `limit`, each set as likely as any other. */
function distinctBelow(limit: number, count: number, random: () => number): Set<number> {
  const drawn = new Set<number>();
  for (let top = limit - count; top < limit; top++) {
    const number = Math.floor(random() * (top + 1));
    drawn.add(drawn.has(number) ? top : number);
  }
  return drawn;
}

/**
 * A sample, in the order of its ids; or every upset, where there are no more. Each has the same chance to be in it, and
 * the bits share it as evenly as they can.
 */
export function sampleUpsets(
  bits: readonly Fault[],
  allBits: number,
  cycles: number,
  { size, seed }: { readonly size: number; readonly seed: number },
): Fault[] {
  const random = seeded(seed);
  const total = Math.min(size, bits.length * cycles);
  const favoured = distinctBelow(bits.length, total % bits.length, random);
  const upsets = bits.flatMap((bit, index) => {
    const count = Math.floor(total / bits.length) + Number(favoured.has(index));
    return Array.from(distinctBelow(cycles, count, random), (cycle) => upsetIn(bit, cycle, allBits));
  });
  return upsets.sort((a, b) => a.id - b.id);
}
