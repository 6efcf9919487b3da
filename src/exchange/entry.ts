import type { FaultType } from '../faults/fault.js';
import type { Span } from '../source/source-file.js';

export const LIST_FORMATS = ['csv', 'hope', 'z01x'] as const;
export type ListFormat = (typeof LIST_FORMATS)[number];

/** One fault as a list names it. */
export interface Entry {
  readonly at: Span;
  /** A CSV row may have only an id. */
  readonly name?: string;
  /** Ours. Among faults of one name, it tells which is meant. */
  readonly id?: number;
  /** Where the list says. */
  readonly type?: FaultType;
  readonly stuck?: 0 | 1;
  readonly cycle?: number;
  /** The further columns of a CSV row. */
  readonly place?: {
    readonly instance?: string;
    readonly bit?: number;
    readonly line?: number;
    readonly column?: number;
  };
  /** The list has it as an equivalent of the entry before. */
  readonly follows?: boolean;
}
