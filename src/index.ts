// The library. Each function is the command of its name, and gives what that prints with --json.
import { call } from './api/call.js';
import type { CallOptions, CompactOptions, Design, DiagnoseOptions, EstimateOptions } from './api/options.js';
import type { FaultsOptions, GenerateOptions, GradeOptions } from './api/options.js';
import type { MergeResult } from './campaign/merge-result.js';
import type { CompactResult } from './report/compact-report.js';
import type { CompareResult } from './report/compare-report.js';
import type { DiagnoseResult } from './report/diagnose-report.js';
import type { EstimateResult } from './report/estimate-report.js';
import type { FaultsResult } from './report/faults-report.js';
import type { GenerateResult } from './report/generate-report.js';
import type { GradeResult } from './report/grade-result.js';

export { FaultsmithError } from './api/call.js';
export type { Design, Message, Progress } from './api/options.js';
export type {
  CallOptions,
  CompactOptions,
  DiagnoseOptions,
  EstimateOptions,
  FaultsOptions,
  GenerateOptions,
  GradeOptions,
};
export type { CompactResult, CompareResult, DiagnoseResult, EstimateResult, FaultsResult, GenerateResult, GradeResult };
export type { MergeResult };

/** Evolves a self-test program for a processor, and writes it to `out`. */
export const generate = (project: string, options: GenerateOptions): Promise<GenerateResult> =>
  call('generate', project, options);

/** Fault-simulates a test under one fault model. */
export const grade = (design: Design, options: GradeOptions): Promise<GradeResult> => call('grade', design, options);

/** Predicts a test's gate coverage from RTL alone. */
export const estimate = (design: Design, options: EstimateOptions): Promise<EstimateResult> =>
  call('estimate', design, options);

/** Sets RTL coverages, the estimate and true gate coverage side by side. */
export const compare = (design: Design, options: EstimateOptions): Promise<CompareResult> =>
  call('compare', design, options);

export const faults = (design: Design, options: FaultsOptions = {}): Promise<FaultsResult> =>
  call('faults', design, options);

/** Shortens a program, and keeps every fault that it detects. */
export const compact = (project: string, options: CompactOptions): Promise<CompactResult> =>
  call('compact', project, options);

/** Builds a program's fault dictionary, and ranks the suspects for a `response`. */
export const diagnose = (project: string, options: DiagnoseOptions): Promise<DiagnoseResult> =>
  call('diagnose', project, options);

/** Joins shards, or the results of several tests. Each is a folder that `out` named. */
export const merge = (results: readonly string[], options: CallOptions = {}): Promise<MergeResult> =>
  call('merge', results, options);
