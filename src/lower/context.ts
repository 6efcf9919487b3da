import type { sparingly } from '../elaborate/warnings.js';
import type { Probe } from '../faults/probe.js';
import type { Builder } from './builder.js';
import type { Latches } from './latches.js';
import type { Nets } from './nets.js';
import type { Tautologies } from './tautology.js';

/** What one lowering of a design shares among its processes. */
export interface Context {
  readonly net: Builder;
  readonly nets: Nets;
  readonly probe: Probe;
  readonly latches: Latches;
  readonly tautologies: Tautologies;
  readonly warn: ReturnType<typeof sparingly>;
}
