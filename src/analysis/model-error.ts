import type { FaultModel } from '../faults/fault.js';

/** In points. bench/estimate.ts fits them, so that 95% of its cases lie inside. */
const SCALES: Record<FaultModel, number> = { structural: 3.3, variable: 52, statement: 46, gate: 0 };

/** Errors are largest at half coverage, as they are for any proportion, but redundant gates leave some at 100%. */
export const errorShape = (coverage: number): number => Math.sqrt(0.1 + 0.9 * (coverage / 50) * (2 - coverage / 50));

/** How far, in points, an estimate from all of a model's faults may lie from the gate figure. */
export const modelError = (model: FaultModel, coverage: number): number => SCALES[model] * errorShape(coverage);
