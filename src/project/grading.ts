import type { PowerUp } from '../circuit/circuit.js';
import type { CountedDesign } from './project.js';
import { Status, STATUS_NAMES } from './status.js';

/** What one test did to a design's faults. The arrays are indexed like `design.faults`. */
export interface Grading {
  readonly design: CountedDesign;
  readonly init: PowerUp;
  readonly cycles: number;
  readonly status: Uint8Array;
  readonly detectedAt: Int32Array;
  /** These three are present where only memory is observed. */
  readonly outcomes?: Uint8Array;
  readonly onBus?: Uint8Array;
  readonly timeout?: number;
}

export interface ModuleCoverage {
  readonly instance: string;
  readonly module: string;
  readonly total: number;
  readonly detected: number;
  readonly coverage: number;
}

export const percent = (part: number, whole: number): number => (whole === 0 ? 0 : (100 * part) / whole);

/** Both are indexed by `Status`. An uncollapsed count includes the faults that each one stands for. */
export function countByStatus({ design, status }: Grading): { listed: Int32Array; uncollapsed: Int32Array } {
  const listed = new Int32Array(STATUS_NAMES.length);
  const uncollapsed = new Int32Array(STATUS_NAMES.length);
  for (let index = 0; index < status.length; index++) {
    listed[status[index]]++;
    uncollapsed[status[index]] += design.faults[index].classSize ?? 1;
  }
  return { listed, uncollapsed };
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
