import type { FaultedDesign, Instance } from '../faults/fault.js';
import type { Summary } from './summary.js';

/** All that report.html shows. It is embedded in the page as JSON. */
export interface PageData {
  readonly summary: Summary;
  readonly files: readonly PageFile[];
  readonly faultLists: readonly PageFaults[];
  readonly tests: readonly PageTest[];
  readonly search?: readonly SearchPoint[];
  readonly listing?: string;
}

export interface PageFile {
  readonly path: string;
  readonly text: string;
}

/** One model's faults, as parallel arrays: a tenth of the size of an object a fault. */
export interface PageFaults {
  readonly model: string;
  readonly type?: FaultedDesign['type'];
  readonly instances: readonly Instance[];
  readonly siteNames: readonly string[];
  readonly id: readonly number[];
  readonly instance: readonly number[];
  /** An index into `siteNames`. */
  readonly site: readonly number[];
  readonly bit: readonly number[];
  /** For an upset, its cycle. */
  readonly stuck: readonly number[];
  /** An index into the page's files, or -1. */
  readonly file: readonly number[];
  readonly line: readonly number[];
}

/** What one test did to one fault list. */
export interface PageRun {
  readonly status: readonly number[];
  readonly cycle: readonly number[];
}

export interface PageTest {
  readonly name: string;
  /** Indexed like the page's fault lists. */
  readonly runs: readonly PageRun[];
  readonly curves: readonly Curve[];
  readonly versus?: Versus;
}

export interface Curve {
  readonly name: string;
  /** Cycles run, and coverage after them. */
  readonly points: readonly (readonly [number, number])[];
}

/** Coverage per instance. The first series is the gate figure, true or estimated, and the rest are set against it. */
export interface Versus {
  readonly series: readonly string[];
  readonly rows: readonly { readonly instance: string; readonly values: readonly (number | null)[] }[];
}

export interface SearchPoint {
  readonly seconds: number;
  readonly coverage: number;
  readonly cycles: number;
}
