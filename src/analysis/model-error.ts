import type { FaultModel } from '../faults/fault.js';

/** The worst error published for estimates without a netlist, in points. */
const PUBLISHED = 5.4;

/** How far, in points, an estimate from all of a model's faults may lie from the gate figure. */
export const modelError = (model: FaultModel): number => (model === 'gate' ? 0 : PUBLISHED);
