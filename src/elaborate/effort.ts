// What one elaboration has cost so far. Constants are folded where no scope is at hand, so the count is not kept in
// `Elaboration`. That is safe, since elaboration never yields.
import { claimMemory } from '../source/exhaustion.js';
import { LIMITS } from '../source/limits.js';
import type { Span } from '../source/source-file.js';

const BYTES_A_NODE = 256;

let [bits, nodes] = [0, 0];

export function withOwnEffort<T>(work: () => T): T {
  const outer = [bits, nodes];
  bits = nodes = 0;
  try {
    return work();
  } finally {
    [bits, nodes] = outer;
  }
}

export function countBits(count: number, at: Span): void {
  LIMITS.designWork.check((bits += count), at);
  claimMemory(count, at);
}

export function countNodes(count: number, at: Span): void {
  LIMITS.designNodes.check((nodes += count), at);
  claimMemory(count * BYTES_A_NODE, at);
}
