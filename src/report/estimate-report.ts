import type { Estimate } from '../analysis/estimate.js';
import { sum } from '../analysis/statistics.js';
import { coverageByModule, type Grading } from '../project/grading.js';
import type { Settings } from '../project/settings.js';
import type { Test } from '../project/test.js';
import { type Conditions, conditionsOf, conditionsText, factsOf, notesOf } from './conditions.js';
import { gradingCurve } from './grade-report.js';
import type { Report, ReportedTest } from './html.js';
import { columns, type Figure, formatCount, formatRange, plural, type Table } from './summary.js';

/** The JSON of `estimate`. */
export type EstimateResult = Conditions & Omit<Estimate, 'curve'>;

const WEIGHT_SOURCES: Record<Estimate['weights'], string> = {
  lowering: 'our own lowering',
  netlist: 'the netlist',
  areas: "the project's areas",
};

export function estimateResult(estimate: Estimate, grading: Grading, test: Test): EstimateResult {
  const result: EstimateResult & { curve?: unknown } = { ...conditionsOf(grading, test), ...estimate };
  delete result.curve;
  return result;
}

export function estimateFigure(estimate: Estimate, { design }: Grading, conditions: Conditions): Figure {
  const { confidence, samplingError, modelError, weights, model } = estimate;
  const sampled = sum(estimate.strata.map((stratum) => stratum.sampled));
  const simulated = `${sampled < design.faults.length ? `${formatCount(sampled)} of` : 'all'} ${plural(design.faults.length, 'fault')}`;
  return {
    label: 'Estimated gate coverage',
    percent: estimate.estimate,
    conditions: conditionsText({ ...conditions, model }),
    details: [
      `${formatRange(estimate)} at ${confidence}% confidence`,
      `Sampling error ±${samplingError.toFixed(2)}, model error ±${modelError.toFixed(2)} points`,
      `From ${simulated}, weighted by ${WEIGHT_SOURCES[weights]}`,
    ],
  };
}

function moduleTable({ modules }: Estimate): Table {
  return {
    title: 'Estimate per module',
    columns: columns({
      Instance: 'text',
      Module: 'text',
      Weight: 'share',
      Simulated: 'count',
      Detected: 'count',
      Estimate: 'percent',
    }),
    rows: modules.map((row) => [row.instance, row.module, 100 * row.weight, row.sampled, row.detected, row.estimate]),
  };
}

/** The charts of a test whose RTL coverage is known and whose gate coverage is estimated. */
export function estimatedTest(name: string, estimate: Estimate, grading: Grading): ReportedTest {
  const rtl = new Map(coverageByModule(grading).map(({ instance, coverage }) => [instance, coverage]));
  const rows = estimate.modules
    .toSorted((a, b) => b.weight - a.weight)
    .map((row) => ({ instance: row.instance, values: [row.estimate, rtl.get(row.instance) ?? null] }));
  return {
    name,
    gradings: [grading],
    curves: [gradingCurve(grading), { name: 'estimate', points: estimate.curve }],
    versus: { series: ['estimate', grading.design.model], rows },
  };
}

export function estimateReport(
  result: EstimateResult,
  estimate: Estimate,
  grading: Grading,
  settings: Settings,
): Report {
  return {
    summary: {
      title: `Estimated gate coverage of ${result.top}`,
      facts: factsOf(settings, result),
      figures: [estimateFigure(estimate, grading, result)],
      tables: [moduleTable(estimate)],
      notes: notesOf(result),
    },
    tests: [estimatedTest(result.stimulus, estimate, grading)],
  };
}
