import type { MessagePort } from 'node:worker_threads';
import type { Kernel, Layout } from './kernel.js';

/** The shared words by which a simulator and its workers keep step. */
export enum Control {
  /** The kernel's place in the fault queue. */
  Cursor = 0,
  /** Counts windows. Workers sleep on it. It is a cache line away from the cursor. */
  Window = 16,
  /** The number of the window that workers may still join, or 0. */
  Open,
  Busy,
  Failed,
  Faults,
  Address,
  Length,
  Cycle,
  Size,
}

export interface WorkerSetup {
  readonly module: WebAssembly.Module;
  readonly memory: WebAssembly.Memory;
  readonly layout: Layout;
  /** Gets a message when the thread has started, and closes when it ends, however that happens. */
  readonly lifeline: MessagePort;
}

export interface WatchSetup {
  readonly lifelines: readonly MessagePort[];
  readonly control: Int32Array;
}

export function runShare(kernel: Kernel, control: Int32Array): void {
  kernel.runFaults(
    control[Control.Faults],
    control[Control.Address],
    control[Control.Length],
    control[Control.Cycle],
    control[Control.Window],
  );
}

/** Windows follow each other within microseconds, which is less than it takes to be woken. False on a time-out. */
export function waitWhile(control: Int32Array, index: Control, value: number, timeout = Infinity): boolean {
  for (let spin = 0; spin < 5000; spin++) if (Atomics.load(control, index) !== value) return true;
  return Atomics.wait(control, index, value, timeout) !== 'timed-out';
}
