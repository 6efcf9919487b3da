import { InputError } from '../source/diagnostic.js';
import type { Network } from './network.js';

const NETS_SHOWN = 12;

/** Marks of a depth-first walk, in place of a node's result. To meet an open node again is to have found a loop. */
export const UNSEEN = -1;
export const OPEN = -2;

/** `nodes` read one another in a ring. */
export class LoopFound extends Error {
  constructor(readonly nodes: readonly number[]) {
    super('combinational loop');
  }
}

/** Turns a loop that `walk` finds among the nodes of `network` into an error for the user. */
export function reportingLoops<T>(network: Network, walk: () => T): T {
  try {
    return walk();
  } catch (error) {
    throw error instanceof LoopFound ? loopError(network, error.nodes) : error;
  }
}

function loopError(network: Network, ring: readonly number[]): InputError {
  const { origin } = network.nodes();
  const origins = ring.toReversed().flatMap((node) => network.originTable[origin[node]] ?? []);
  const nets = [...new Set(origins.flatMap(({ name }) => name ?? []))];
  const shown = nets.length > NETS_SHOWN ? [...nets.slice(0, NETS_SHOWN), '...'] : nets;
  const located = origins.filter(({ span }) => span);
  return new InputError(
    `combinational loop${nets.length > 0 ? `: ${[...shown, nets[0]].join(' -> ')}` : ''}`,
    (located.find(({ name }) => name === undefined) ?? located[0])?.span,
    'Break the loop with a register, or write the storage as a latch.',
  );
}
