import { type Circuit, type Port, X } from '../circuit/circuit.js';
import { Machine } from '../engine/machine.js';
import type { Reset } from '../stimulus/random.js';
import { checkReset, type NamedReset } from './settings.js';

/** Long enough for a reset to pass through a synchroniser. */
const PROBE_CYCLES = 6;

export const looksLikeReset = ({ name, bits }: Port): boolean =>
  bits.length === 1 && /(?<!bu|fi|wo)rst|reset|^(res|clr|clear|por)(_?[nbil])?$/i.test(name);
const looksActiveLow = (name: string): boolean => /^n_?r|(rst|reset|res|clr|clear|por|_)[nbl](_?i|_in)?$/i.test(name);

/** How many registers one input forces to a known value, at level 0 and at level 1, whatever all else does. */
function forcingProbe(circuit: Circuit): (name: string) => number[] {
  const registers = circuit.registers.map((register) => ({ ...register, initial: undefined }));
  const machine = new Machine({ ...circuit, registers }, 'x');
  const unknown = machine.save();
  const names = circuit.inputs.flatMap(({ name, bits }) => bits.map(() => name));
  return (name) =>
    [0, 1].map((level) => {
      machine.restore(unknown);
      machine.inputs.set(names.map((each) => (each === name ? level : X)));
      for (let cycle = 0; cycle < PROBE_CYCLES; cycle++) machine.tick();
      return registers.filter((_, index) => machine.register(index) !== X).length;
    });
}

/** The level that forces more registers. Only where the design does not show it does the name decide. */
function activeLevel(name: string, [low, high]: readonly number[]): 0 | 1 {
  return low > high || (low === high && looksActiveLow(name)) ? 0 : 1;
}

export function resolveReset(reset: NamedReset, circuit: Circuit): Reset {
  checkReset(reset, circuit);
  const { name, level, cycles } = reset;
  return { name, level: level ?? activeLevel(name, forcingProbe(circuit)(name)), cycles };
}

/** The one-bit input that acts as a reset: one with such a name, or else one that forces most of the registers. */
export function findReset(circuit: Circuit): Reset | undefined {
  const names = circuit.inputs.filter(({ bits }) => bits.length === 1).map(({ name }) => name);
  if (circuit.registers.length === 0) return undefined;
  const probe = forcingProbe(circuit);
  const named = circuit.inputs.filter(looksLikeReset).map(({ name }) => name);
  const [best] = (named.length > 0 ? named : names)
    .map((name) => ({ name, forced: probe(name) }))
    .map(({ name, forced }) => ({ name, level: activeLevel(name, forced), effect: Math.abs(forced[0] - forced[1]) }))
    .filter(({ effect }) => named.length > 0 || effect > circuit.registers.length / 2)
    .sort((first, second) => second.effect - first.effect);
  return best && { name: best.name, level: best.level };
}
