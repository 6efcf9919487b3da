import type { Warn } from '../source/diagnostic.js';
import { type Circuit, TRUE } from './circuit.js';
import { flatten } from './flatten.js';
import { findClocks } from './infer-clocks.js';
import { reportingLoops } from './loop.js';
import type { Network, Storage } from './network.js';
import { schedule } from './schedule.js';
import { sweep } from './sweep.js';
import { unroll } from './unroll.js';

export interface ClockOptions {
  /** The input ports that tick, all together. They are inferred where none is named. */
  readonly clocks?: readonly string[];
  readonly warn?: Warn;
}

/**
 * Makes the circuit whose one step is one cycle: apply the inputs with the clock low, settle, sample the outputs,
 * raise the clock, lower it. In a network without a clock, an `edge` of `TRUE` on every flip-flop means every cycle.
 */
export function toCircuit(network: Network, { clocks: named = [], warn }: ClockOptions = {}): Circuit {
  if (named.length === 0 && network.storage.every(takesEveryCycle)) {
    return reportingLoops(network, () => sweep(implicitlyClocked(network)));
  }
  const clocks = findClocks(network, named, warn);
  const flat = flatten(network, clocks);
  return sweep(unroll(flat, schedule(flat, warn), clocks));
}

const takesEveryCycle = ({ triggers, level }: Storage): boolean =>
  !level &&
  triggers.length === 1 &&
  triggers[0].edge === TRUE &&
  !triggers[0].asynchronous &&
  triggers[0].enable === undefined;

function implicitlyClocked(network: Network): Circuit {
  const { inputs, outputs, storage } = network;
  const registers = storage.map(({ name, state, initial, triggers }) => ({
    name,
    state,
    next: triggers[0].data,
    initial,
  }));
  return { ...network.nodes(), inputs, outputs, registers, clocks: [] };
}
