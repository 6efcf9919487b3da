import { bitCount } from '../circuit/circuit.js';
import { InputError } from '../source/diagnostic.js';
import { seeded } from '../source/seeded.js';
import { describeFields, type Field, fieldsOf } from './bits.js';
import type { CountedStimulus, Pins } from './stimulus.js';

/** Long enough for a reset to pass through a synchroniser. */
const RESET_CYCLES = 4;

export interface Reset {
  readonly name: string;
  /** The active level. */
  readonly level: 0 | 1;
  /** How long it is held. */
  readonly cycles?: number;
}

export interface RandomOptions {
  /** Not counting those of the reset. */
  readonly cycles: number;
  readonly seed: number;
  readonly reset?: Reset;
}

/** Holds the reset with all other inputs at 0, and then gives those random values. A longer run extends a shorter. */
export function randomStimulus(pins: Pins, { cycles, seed, reset }: RandomOptions): CountedStimulus {
  const field = reset && resetField(pins, reset.name);
  const resetCycles = reset ? (reset.cycles ?? RESET_CYCLES) : 0;
  const setReset = (vector: Uint8Array, active: boolean): Uint8Array =>
    field ? vector.fill(active ? reset.level : 1 - reset.level, field.offset, field.offset + field.width) : vector;
  return {
    cycles: resetCycles + cycles,
    *[Symbol.iterator]() {
      const random = seeded(seed);
      const vector = new Uint8Array(bitCount(pins.inputs));
      for (let cycle = 0; cycle < resetCycles; cycle++) yield setReset(vector, true);
      for (let cycle = 0; cycle < cycles; cycle++) {
        for (let bit = 0, word = 0; bit < vector.length; bit++, word >>>= 1) {
          if (bit % 32 === 0) word = random.int32();
          vector[bit] = word & 1;
        }
        yield setReset(vector, false);
      }
    },
  };
}

function resetField({ inputs, clocks }: Pins, name: string): Field {
  const fields = fieldsOf(inputs);
  const field = fields.find((one) => one.name === name);
  if (field) return field;
  const problem = clocks.includes(name) ? 'is a clock' : 'is not an input';
  throw new InputError(`the reset '${name}' ${problem}`, undefined, `Give --reset one of: ${describeFields(fields)}.`);
}
