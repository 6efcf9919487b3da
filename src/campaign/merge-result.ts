import { type Grading, percent } from '../project/grading.js';
import { NO_SETTINGS } from '../project/settings.js';
import { Status } from '../project/status.js';
import type { Test } from '../project/test.js';
import { type Conditions, differenceNotes, differenceOf } from '../report/conditions.js';
import { gradeReport, gradingCurve } from '../report/grade-report.js';
import { gradeResult, type GradeResult } from '../report/grade-result.js';
import type { Report } from '../report/html.js';
import { columns, type Table } from '../report/summary.js';
import { type Findings, settledCount } from './columns.js';
import { digest, type Fingerprint } from './fingerprint.js';
import type { Merged } from './merge.js';

/** One test's part in a joint coverage. Both percentages are of all the faults that count. */
interface TestShare extends Pick<Conditions, 'stimulus' | 'cycles' | 'difference'> {
  readonly simulated: number;
  readonly detected: number;
  readonly coverage: number;
  /** The faults that no other test detects. */
  readonly unique: number;
  readonly uniqueCoverage: number;
}

export interface MergeResult extends GradeResult {
  readonly fingerprint?: Fingerprint;
  readonly tests?: readonly TestShare[];
}

/** Results and reports read nothing of a design's circuit. */
export const gradingOf = ({ design }: Merged, findings: Findings): Grading => ({ ...findings, design }) as Grading;

function sharesOf({ tests, findings: all }: Merged): TestShare[] {
  const total = settledCount(all);
  const detections = new Int32Array(all.status.length);
  for (const { findings } of tests) {
    findings.status.forEach((status, index) => (detections[index] += Number(status === Status.Detected)));
  }
  return tests.map((test) => {
    const { cycles, status } = test.findings;
    const own = detections.filter((_, index) => status[index] === Status.Detected);
    const unique = own.filter((count) => count === 1).length;
    return {
      stimulus: test.name,
      cycles,
      difference: differenceOf(test),
      simulated: settledCount(test.findings),
      detected: own.length,
      coverage: percent(own.length, total),
      unique,
      uniqueCoverage: percent(unique, total),
    };
  });
}

function fingerprintOf({ fingerprint, header, tests }: Merged): Fingerprint | undefined {
  if (tests.length === 1 || !fingerprint) return header.fingerprint;
  const stimulus = digest(tests.map(({ fingerprint, name }) => fingerprint?.stimulus ?? name));
  const faults = header.fingerprint?.faults ?? digest(header.faults.total);
  return { sources: fingerprint.sources, circuit: fingerprint.circuit, faults, stimulus };
}

/** For one test, exactly what `grade` gives without shards. */
export function mergeResult(merged: Merged): MergeResult {
  const { tests, findings, sketched, header } = merged;
  const isJoint = tests.length > 1;
  const test = isJoint ? { name: tests.map(({ name }) => name).join(' + ') } : tests[0];
  const result = gradeResult(gradingOf(merged, findings), test as Test);
  const stated = isJoint ? undefined : header.uncollapsed;
  return {
    ...result,
    uncollapsed: sketched
      ? stated && { ...stated, coverage: percent(stated.detected, stated.total) }
      : result.uncollapsed,
    fingerprint: fingerprintOf(merged),
    tests: isJoint ? sharesOf(merged) : undefined,
  };
}

function shareTable(tests: readonly TestShare[]): Table {
  return {
    title: 'Coverage per test',
    headline: true,
    columns: columns({
      Test: 'text',
      Cycles: 'count',
      Detected: 'count',
      Coverage: 'percent',
      'By it alone': 'count',
      'Unique share': 'share',
    }),
    rows: tests.map((test) => [
      test.stimulus,
      test.cycles,
      test.detected,
      test.coverage,
      test.unique,
      test.uniqueCoverage,
    ]),
  };
}

export function mergeReport(result: MergeResult, merged: Merged): Report {
  const report = gradeReport(result, gradingOf(merged, merged.findings), { ...NO_SETTINGS, ...merged.named });
  const { summary } = report;
  const { tests, faults } = result;
  if (!tests) return report;
  const notes = tests.flatMap((test) => [
    ...differenceNotes({ ...result, ...test, difference: test.difference }),
    ...(test.simulated < faults.total ? [`${test.stimulus} was graded only on some faults, and may detect more.`] : []),
  ]);
  return {
    summary: {
      ...summary,
      title: `Joint coverage of ${tests.length} tests of ${result.top}`,
      facts: summary.facts.filter(([label]) => label !== 'Stimulus'),
      tables: [shareTable(tests), ...summary.tables],
      notes: [...summary.notes, ...notes],
    },
    tests: [
      { ...report.tests[0], name: 'All tests' },
      ...merged.tests.map(({ name, findings }) => {
        const grading = gradingOf(merged, findings);
        return { name, gradings: [grading], curves: [gradingCurve(grading)] };
      }),
    ],
  };
}
