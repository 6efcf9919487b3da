import type { PowerUp } from '../circuit/circuit.js';
import type { Fault } from '../faults/fault.js';
import type { CountedDesign } from './project.js';
import { Status } from './status.js';

/** What one test did to a design's faults. The arrays are indexed like `design.faults`. */
export interface Grading {
  readonly design: CountedDesign;
  readonly init: PowerUp;
  readonly cycles: number;
  readonly status: Uint8Array;
  readonly detectedAt: Int32Array;
}

/** Faults outside the sample are in no count. */
export interface Counts {
  total: number;
  detected: number;
  potential: number;
  untestable: number;
}

export interface ModuleCoverage {
  readonly instance: string;
  readonly module: string;
  readonly total: number;
  readonly detected: number;
  readonly coverage: number;
}

export const percent = (part: number, whole: number): number => (whole === 0 ? 0 : (100 * part) / whole);

/** Indexed by `Status`. */
export function countByStatus({ design, status }: Grading, weight: (fault: Fault) => number = () => 1): number[] {
  const counts = new Array<number>(Status.NotSimulated + 1).fill(0);
  for (let index = 0; index < status.length; index++) counts[status[index]] += weight(design.faults[index]);
  return counts;
}

export function countFaults(grading: Grading, weight?: (fault: Fault) => number): Counts {
  const counts = countByStatus(grading, weight);
  return {
    total: counts.reduce((sum, count) => sum + count) - counts[Status.NotSimulated],
    detected: counts[Status.Detected],
    potential: counts[Status.Potential],
    untestable: counts[Status.Untestable],
  };
}

/** Each instance with its own faults only, so that the rows add up to the whole. */
export function coverageByModule({ design, status }: Grading): ModuleCoverage[] {
  const totals = new Int32Array(design.instances.length);
  const detected = new Int32Array(design.instances.length);
  for (let index = 0; index < status.length; index++) {
    const { instance } = design.faults[index];
    if (status[index] !== Status.NotSimulated) totals[instance]++;
    if (status[index] === Status.Detected) detected[instance]++;
  }
  return design.instances
    .map(({ path, module }, index) => ({
      instance: path,
      module,
      total: totals[index],
      detected: detected[index],
      coverage: percent(detected[index], totals[index]),
    }))
    .filter(({ total }) => total > 0);
}
