import { closeSync, openSync, readSync } from 'node:fs';
import { InputError } from '../source/diagnostic.js';
import { fileError } from '../source/read.js';
import type { Stimulus } from '../stimulus/stimulus.js';

const BLOCK_BYTES = 1 << 18;

/** Two bits an input, since one may be unknown. A design without inputs still takes a byte a cycle. */
const bytesPerCycle = (width: number): number => Math.max(1, Math.ceil(width / 4));
const blockLength = (stride: number): number => stride * Math.ceil(BLOCK_BYTES / stride);

/** The vectors, in pieces to write to a file. Tasks then need neither the user's files nor Icarus. */
export function* packStimulus(stimulus: Stimulus, width: number): Generator<Uint8Array> {
  const stride = bytesPerCycle(width);
  let block = new Uint8Array(blockLength(stride));
  let filled = 0;
  for (const vector of stimulus) {
    for (let bit = 0; bit < width; bit++) block[filled + (bit >> 2)] |= vector[bit] << ((bit & 3) * 2);
    if ((filled += stride) < block.length) continue;
    yield block;
    [block, filled] = [new Uint8Array(block.length), 0];
  }
  yield block.subarray(0, filled);
}

export function packedStimulus(path: string, width: number, cycles: number): Stimulus {
  const stride = bytesPerCycle(width);
  const reading = <T>(action: () => T): T => {
    try {
      return action();
    } catch (error) {
      throw fileError('read', path, error);
    }
  };
  return {
    *[Symbol.iterator]() {
      const [vector, block] = [new Uint8Array(width), new Uint8Array(blockLength(stride))];
      const file = reading(() => openSync(path, 'r'));
      try {
        for (let cycle = 0; cycle < cycles;) {
          const length = reading(() => readSync(file, block, 0, block.length, cycle * stride));
          if (length < stride) throw new InputError('this recorded stimulus is cut short', { path });
          for (let at = 0; at + stride <= length; at += stride, cycle++) {
            for (let bit = 0; bit < width; bit++) vector[bit] = (block[at + (bit >> 2)] >> ((bit & 3) * 2)) & 3;
            yield vector;
          }
        }
      } finally {
        closeSync(file);
      }
    },
  };
}
