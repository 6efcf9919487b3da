import { readFileSync } from 'node:fs';
import { packagePath } from '../source/package-path.js';

/** Cycles in a window: the lanes of one SIMD word. */
export const WINDOW_CYCLES = 128;

/** The functions that kernel/index.ts exports. Each is described where it is defined. */
export interface Kernel {
  runFaultFree(window: number, length: number, state: number, start: number, end: number): void;
  watchSites(window: number, length: number, sites: number, count: number, seen: number): number;
  recordBefore(window: number, length: number, last: number, atPowerUp: boolean): void;
  traceObservability(window: number, length: number): void;
  runFaults(count: number, window: number, length: number, cycle: number, windowNumber: number): void;
  measurePeak(window: number, length: number, cycle: number, windowNumber: number): number;
  dropDetected(count: number): number;
  runProgram(start: number, end: number, words: number): void;
  openBatch(count: number): void;
  writeProgram(start: number, end: number, pins: number, target: number): number;
  closeBatch(count: number): void;
  clockBatch(): void;
}

/** Values for the globals of kernel/layout.ts, by name. */
export type Layout = Readonly<Record<string, number>>;

let compiled: WebAssembly.Module | undefined;

export function kernelModule(): WebAssembly.Module {
  return (compiled ??= new WebAssembly.Module(readFileSync(packagePath('dist', 'kernel.wasm'))));
}

export function instantiate(module: WebAssembly.Module, memory: WebAssembly.Memory, layout: Layout = {}): Kernel {
  const { exports } = new WebAssembly.Instance(module, { env: { memory } });
  for (const [name, value] of Object.entries(layout)) (exports[name] as WebAssembly.Global).value = value;
  return exports as unknown as Kernel;
}
