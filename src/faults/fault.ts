import type { Circuit } from '../circuit/circuit.js';
import type { Origin } from '../circuit/network.js';
import type { Span } from '../source/source-file.js';

export type FaultModel = 'variable' | 'statement' | 'structural' | 'gate';

export const FAULT_TYPES = ['stuck-at', 'transition', 'seu'] as const;
export type FaultType = (typeof FAULT_TYPES)[number];

export interface Instance {
  /** Dotted, from the top module's name. */
  readonly path: string;
  readonly module: string;
  /** An index into the instances, or -1 for the top. */
  readonly parent: number;
}

/** All that an engine needs to know of a fault. The faults of one list are of one type. */
export interface EngineFault {
  /** The label of the circuit's site nodes that the fault holds. */
  readonly label: number;
  readonly stuck: 0 | 1;
  /** A transition fault: each site node is stuck only in a cycle after one in which its input had the stuck value. */
  readonly slow?: true;
  /** A single-event upset, which has no site: the register is inverted as the cycle begins. */
  readonly upset?: { readonly register: number; readonly cycle: number };
}

/** Light enough to send to a worker. */
export const engineFault = ({ label, stuck, slow, upset }: EngineFault): EngineFault => ({ label, stuck, slow, upset });

export interface Fault extends EngineFault {
  /** The same in every command for the same sources and model, whatever is excluded or sampled. */
  readonly id: number;
  readonly instance: number;
  /** What the user calls the place: a variable, a net or a pin. */
  readonly site: string;
  readonly bit: number;
  readonly span?: Span;
  /** How many equivalent faults it stands for, itself included, in a collapsed list. */
  readonly classSize?: number;
  /** The kind of logic that a structural fault lies in. */
  readonly kind?: Origin['kind'];
}

/** What every front end produces. */
export interface FaultedDesign {
  readonly model: FaultModel;
  /** Stuck-at where there is none. */
  readonly type?: Exclude<FaultType, 'stuck-at'>;
  readonly circuit: Circuit;
  readonly instances: readonly Instance[];
  readonly origins: readonly Origin[];
  readonly faults: readonly Fault[];
}

/** One name of a stem or a fan-out branch, in a model whose list is collapsed. */
export interface Line extends Pick<Fault, 'instance' | 'site' | 'bit' | 'label'> {
  /** From below the top and dotted, in a netlist's own hierarchy. */
  readonly path: string;
  /** By its nets: `net` for a stem, and `from->to` for a branch. */
  readonly nets: string;
  /** The pin of a net's only reader is a second name of the stem. */
  readonly isAlias: boolean;
  /** By stuck value: the fault that represents its class, as `faultOn` numbers it. */
  readonly stuckAt: readonly number[];
  readonly transition: readonly number[];
}

/** What a collapsed list leaves out. Few runs need it, so it is worked out on demand. */
export interface Names {
  lines(): readonly Line[];
  /** What the RTL called the flip-flop that has this origin, from below the top. */
  register?(origin: number): string;
}

export interface NamedDesign extends FaultedDesign {
  readonly names?: Names;
}
