import { type Agreement, type Comparison, compareCoverage, type Correlations } from '../analysis/compare.js';
import { type RtlModel, summariseComparisons } from '../analysis/compare.js';
import type { Estimate } from '../analysis/estimate.js';
import type { Grading } from '../project/grading.js';
import type { Settings } from '../project/settings.js';
import type { Test } from '../project/test.js';
import { type Conditions, conditionsOf, conditionsText, designFact, differenceNotes } from './conditions.js';
import { exclusionNotes, factsOf } from './conditions.js';
import { estimateFigure } from './estimate-report.js';
import { coverageFigure } from './grade-report.js';
import { gradeResult } from './grade-result.js';
import type { Report, ReportedTest } from './html.js';
import { columns, type Figure, formatPoints, formatRange, type Summary, type Table } from './summary.js';

/** One test, under every model. */
export interface TestOutcome extends Record<RtlModel | 'gate', Grading> {
  readonly test: Test;
  readonly estimate: Estimate;
}

type TestResult = Omit<Conditions, 'model'> &
  Comparison &
  Pick<Estimate, 'confidence' | 'samplingError' | 'modelError'>;

/** The JSON of `compare`: that of its first test, and with several tests, each of them and their agreement. */
export interface CompareResult extends TestResult {
  readonly tests?: readonly TestResult[];
  readonly agreement?: Agreement;
}

const RTL_MODELS = ['variable', 'statement', 'structural'] as const;
const COVERAGES = {
  Variable: 'percent',
  Statement: 'percent',
  Structural: 'percent',
  Estimate: 'percent',
  Gate: 'percent',
  Error: 'points',
} as const;

function testResult(outcome: TestOutcome): TestResult {
  const { confidence, samplingError, modelError } = outcome.estimate;
  const conditions = { ...conditionsOf(outcome.gate, outcome.test), model: undefined };
  return { ...conditions, confidence, samplingError, modelError, ...compareCoverage(outcome) };
}

export function compareResult(outcomes: readonly TestOutcome[]): CompareResult {
  const tests = outcomes.map(testResult);
  return tests.length === 1 ? tests[0] : { ...tests[0], tests, agreement: summariseComparisons(tests) };
}

function figures(outcome: TestOutcome, { error, held }: TestResult): Figure[] {
  const { test, estimate } = outcome;
  const rtl = RTL_MODELS.map((model) => {
    const figure = coverageFigure(gradeResult(outcome[model], test));
    return { ...figure, details: figure.details.slice(0, 1) };
  });
  const estimated = estimateFigure(estimate, outcome[estimate.model], conditionsOf(outcome.gate, test));
  const verdict = `Error ${formatPoints(error)} points; the interval ${held ? 'held' : 'missed'}`;
  const details = [...estimated.details.slice(0, 2), verdict];
  return [...rtl, { ...estimated, details }, coverageFigure(gradeResult(outcome.gate, test))];
}

function moduleTable({ modules }: TestResult, title: string): Table {
  return {
    title,
    columns: columns({ Instance: 'text', 'Gate faults': 'count', ...COVERAGES }),
    rows: modules.map((row) => [
      row.instance,
      row.gateFaults,
      ...RTL_MODELS.map((model) => row[model]),
      row.estimate,
      row.gate,
      row.error,
    ]),
  };
}

function correlationTable(rows: Readonly<Record<string, Correlations>>): Table {
  return {
    title: 'Correlation with gate coverage',
    columns: columns({ Across: 'text', Variable: 'ratio', Statement: 'ratio', Structural: 'ratio', Estimate: 'ratio' }),
    rows: Object.entries(rows).map(([across, row]) => [across, ...RTL_MODELS.map((model) => row[model]), row.estimate]),
  };
}

function testTable(tests: readonly TestResult[]): Table {
  return {
    title: 'Coverage per test',
    columns: columns({ Test: 'text', Cycles: 'count', ...COVERAGES, Interval: 'text' }),
    rows: tests.map((test) => [
      ...[test.stimulus, test.cycles, ...RTL_MODELS.map((model) => test.rtl[model])],
      ...[test.estimate, test.gate, test.error, `${test.held ? 'held' : 'missed'}: ${formatRange(test)}`],
    ]),
  };
}

type Content = Pick<Summary, 'facts' | 'figures' | 'tables'>;

function oneTest(outcome: TestOutcome, result: TestResult, settings: Settings): Content {
  return {
    facts: factsOf(settings, result),
    figures: figures(outcome, result),
    tables: [moduleTable(result, 'Coverage per module'), correlationTable(result.correlation)],
  };
}

function severalTests(tests: readonly TestResult[], agreement: Agreement, settings: Settings): Content {
  const { meanAbsoluteError, worstError, held, correlation } = agreement;
  return {
    facts: [
      designFact(settings),
      ['Conditions', conditionsText(tests[0])],
      ['Error of the estimate', `${meanAbsoluteError.toFixed(2)} points on average, ${worstError.toFixed(2)} at worst`],
      ['Intervals that held', `${held} of ${tests.length}`],
    ],
    figures: [],
    tables: [
      ...tests.map((test) => moduleTable(test, `Coverage per module: ${test.stimulus}`)),
      { ...correlationTable({ tests: correlation }), headline: true },
      { ...testTable(tests), headline: true },
    ],
  };
}

function reportedTest(outcome: TestOutcome, { stimulus, curves, modules }: TestResult): ReportedTest {
  const series = ['gate', 'estimate', ...RTL_MODELS] as const;
  const rows = modules
    .toSorted((a, b) => b.gateFaults - a.gateFaults)
    .map((row) => ({ instance: row.instance, values: series.map((name) => row[name]) }));
  return {
    name: stimulus,
    gradings: [outcome.gate, ...RTL_MODELS.map((model) => outcome[model])],
    curves: series.map((name) => ({ name, points: curves[name] })),
    versus: { series, rows },
  };
}

export function compareReport(result: CompareResult, outcomes: readonly TestOutcome[], settings: Settings): Report {
  const { tests = [result], agreement } = result;
  const content = agreement ? severalTests(tests, agreement, settings) : oneTest(outcomes[0], result, settings);
  const notes = [...exclusionNotes(outcomes[0].gate.design), ...tests.flatMap(differenceNotes)];
  return {
    summary: { title: `RTL and gate coverage of ${result.top}`, ...content, notes },
    tests: outcomes.map((outcome, index) => reportedTest(outcome, tests[index])),
  };
}
