import { CONFIDENCE, DEVIATIONS, stratifiedMean } from '../analysis/statistics.js';
import { countByStatus, coverageByModule, type Grading, type ModuleCoverage, percent } from '../project/grading.js';
import { Status } from '../project/status.js';
import type { Test } from '../project/test.js';
import { type Conditions, conditionsOf } from './conditions.js';
import { type MemoryResult, memoryResult } from './memory-report.js';
import { type UpsetResult, upsetResult } from './upset-result.js';

/** The JSON of `grade`; docs/results.md describes each field. */
export interface GradeResult extends Conditions, Partial<MemoryResult> {
  readonly faults: Counts;
  readonly coverage: number;
  readonly testCoverage: number;
  readonly undetected: { readonly notExecuted: number; readonly notExcited: number; readonly notObserved: number };
  readonly uncollapsed?: { readonly total: number; readonly detected: number; readonly coverage: number };
  readonly sample?: SampleInterval;
  readonly modules: readonly ModuleCoverage[];
  readonly seu?: UpsetResult;
}

/** Faults outside a sample are in no count. */
interface Counts {
  readonly total: number;
  readonly detected: number;
  readonly potential: number;
  readonly untestable: number;
}

interface SampleInterval {
  readonly population: number;
  readonly low: number;
  readonly high: number;
  readonly confidence: number;
}

/** As for a simple random sample, which a proportional stratified one is at least as precise as. */
function sampleInterval({ total, detected }: Counts, population: number): SampleInterval {
  const tally = { weight: 1, sampled: total, coverage: detected / total, unseen: 1 - total / population };
  const { mean, deviation } = stratifiedMean([tally]);
  const [low, high] = [Math.max(0, mean - DEVIATIONS * deviation), Math.min(1, mean + DEVIATIONS * deviation)];
  return { population, low: 100 * low, high: 100 * high, confidence: CONFIDENCE };
}

function countsOf(byStatus: Int32Array): Counts {
  return {
    total: byStatus.reduce((sum, count) => sum + count) - byStatus[Status.NotSimulated],
    detected: byStatus[Status.Detected],
    potential: byStatus[Status.Potential],
    untestable: byStatus[Status.Untestable],
  };
}

export function gradeResult(grading: Grading, test: Test): GradeResult {
  const { model, type, faults: all } = grading.design;
  const { listed, uncollapsed } = countByStatus(grading);
  const faults = countsOf(listed);
  const { total, detected } = countsOf(uncollapsed);
  return {
    ...conditionsOf(grading, test),
    faults,
    coverage: percent(faults.detected, faults.total),
    testCoverage: percent(faults.detected, faults.total - faults.untestable),
    undetected: {
      notExecuted: listed[Status.NotExecuted],
      notExcited: listed[Status.NotExcited],
      notObserved: listed[Status.NotObserved],
    },
    uncollapsed:
      model === 'gate' && type !== 'seu' ? { total, detected, coverage: percent(detected, total) } : undefined,
    sample: faults.total < all.length ? sampleInterval(faults, all.length) : undefined,
    modules: coverageByModule(grading),
    ...memoryResult(grading),
    seu: upsetResult(grading),
  };
}
