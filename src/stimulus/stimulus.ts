import type { Circuit } from '../circuit/circuit.js';

/**
 * One vector a cycle, one byte an input bit (0, 1 or `X`), in the order of the circuit's inputs. Each iteration
 * starts again at cycle 0. A source may reuse its array, so that memory does not grow with the number of cycles.
 */
export type Stimulus = Iterable<Uint8Array>;

/** A stimulus that has been read through once, so that its errors come before any long work. */
export interface CountedStimulus extends Stimulus {
  readonly cycles: number;
}

/** What a stimulus needs to know of a design. */
export type Pins = Pick<Circuit, 'inputs' | 'outputs' | 'clocks' | 'registers'>;

export const portNames = ({ inputs, outputs }: Pins): string[] => [...inputs, ...outputs].map(({ name }) => name);

/** The fault-free design, as the engine's `Machine` offers it. */
export interface Model {
  readonly inputs: Uint8Array;
  readonly outputs: Uint8Array;
  settle(): void;
  tick(): void;
}

export function counted(read: () => Iterator<Uint8Array>): CountedStimulus {
  let cycles = 0;
  for (const vectors = read(); !vectors.next().done;) cycles++;
  return { cycles, [Symbol.iterator]: read };
}
