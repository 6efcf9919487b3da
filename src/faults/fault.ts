import type { Circuit } from '../circuit/circuit.js';
import type { Origin } from '../circuit/network.js';
import type { Span } from '../source/source-file.js';

export type FaultModel = 'variable' | 'statement' | 'structural' | 'gate';

export interface Instance {
  /** Dotted, from the top module's name. */
  readonly path: string;
  readonly module: string;
  /** An index into the instances, or -1 for the top. */
  readonly parent: number;
}

/** One bit stuck at one value. */
export interface Fault {
  /** The same in every command for the same sources and model, whatever is excluded or sampled. */
  readonly id: number;
  readonly instance: number;
  /** What the user calls the place: a variable, a net or a pin. */
  readonly site: string;
  readonly bit: number;
  readonly stuck: 0 | 1;
  /** The label of the circuit's site nodes that the fault holds. */
  readonly label: number;
  readonly span?: Span;
  /** How many equivalent faults it stands for, itself included, in a collapsed list. */
  readonly classSize?: number;
  /** The kind of logic that a structural fault lies in. */
  readonly kind?: Origin['kind'];
}

/** What every front end produces. */
export interface FaultedDesign {
  readonly model: FaultModel;
  readonly circuit: Circuit;
  readonly instances: readonly Instance[];
  readonly origins: readonly Origin[];
  readonly faults: readonly Fault[];
}
