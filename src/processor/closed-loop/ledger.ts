import type { Desk, Work } from './pool.js';
import { Outcome } from './rules.js';

export enum Counter {
  Taken,
  Finished,
  Detected,
  /** Changes for as long as any thread is at work. */
  Pulse,
  Size,
}

export const UNFINISHED = 255;

/** What the threads of one run share. The arrays are indexed like the departures. */
export interface Ledger {
  readonly counters: Int32Array;
  readonly outcomes: Uint8Array;
}

export function openLedger(count: number): Ledger {
  return {
    counters: new Int32Array(new SharedArrayBuffer(4 * Counter.Size)),
    outcomes: new Uint8Array(new SharedArrayBuffer(count)).fill(UNFINISHED),
  };
}

export type KeepSyndrome = (index: number, syndrome: Float64Array) => void;

/** A desk that takes from the common queue. A syndrome is kept before its run counts as finished. */
export function deskAt({ counters, outcomes }: Ledger, { rules }: Work, keep: KeepSyndrome | undefined): Desk {
  return {
    take(count) {
      const first = Atomics.add(counters, Counter.Taken, count);
      return Array.from({ length: Math.min(count, outcomes.length - first) }, (_, index) => first + index);
    },
    finish({ index, outcome, memory }) {
      keep?.(index, memory.syndrome(rules.watched));
      if (Atomics.exchange(outcomes, index, outcome!) !== UNFINISHED) return;
      Atomics.add(counters, Counter.Detected, Number(outcome !== Outcome.Masked));
      Atomics.add(counters, Counter.Finished, 1);
    },
    pulse: () => void Atomics.add(counters, Counter.Pulse, 1),
  };
}
