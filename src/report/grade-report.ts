import { coverageCurve } from '../analysis/curve.js';
import type { Grading } from '../project/grading.js';
import type { Settings } from '../project/settings.js';
import { Status } from '../project/status.js';
import { conditionsText, factsOf, notesOf } from './conditions.js';
import type { GradeResult } from './grade-result.js';
import type { Report } from './html.js';
import { busFigures, outcomeDetails, withBusColumn } from './memory-report.js';
import type { Curve } from './page-data.js';
import { columns, type Figure, formatCount, formatPercent, formatRange, plural, type Table } from './summary.js';
import { upsetSummary } from './upset-report.js';

function undetectedText({ faults, undetected }: GradeResult): string[] {
  const causes = Object.entries({
    'not executed': undetected.notExecuted,
    'not excited': undetected.notExcited,
    'not observed': undetected.notObserved,
    'potentially detected': faults.potential,
    untestable: faults.untestable,
  }).filter(([, count]) => count > 0);
  const text = causes.map(([cause, count]) => `${formatCount(count)} ${cause}`).join(', ');
  return text ? [`Undetected: ${text}`] : [];
}

export function coverageFigure(result: GradeResult): Figure {
  const { model, faults, coverage, testCoverage, uncollapsed, sample } = result;
  const noun = `${sample ? 'sampled ' : ''}${uncollapsed ? 'collapsed ' : ''}fault`;
  const details = [
    `${formatCount(faults.detected)} of ${plural(faults.total, noun)} detected`,
    ...outcomeDetails(result),
    ...undetectedText(result),
  ];
  if (faults.untestable > 0) details.push(`Test coverage, without the untestable: ${formatPercent(testCoverage)}`);
  if (uncollapsed) {
    const counts = `${formatCount(uncollapsed.detected)} of ${formatCount(uncollapsed.total)}`;
    details.push(`Uncollapsed: ${formatPercent(uncollapsed.coverage)}, ${counts}`);
  }
  if (sample) {
    details.push(
      `All ${plural(sample.population, 'fault')}: ${formatRange(sample)} at ${sample.confidence}% confidence`,
    );
  }
  const label = model === 'gate' ? 'Gate coverage' : 'RTL coverage';
  return { label, percent: coverage, conditions: conditionsText(result), details };
}

export function moduleTable(result: GradeResult): Table {
  const table = {
    title: 'Coverage per module',
    columns: columns({ Instance: 'text', Module: 'text', Faults: 'count', Detected: 'count', Coverage: 'percent' }),
    rows: result.modules.map(({ instance, module, total, detected, coverage }) => [
      instance,
      module,
      total,
      detected,
      coverage,
    ]),
  };
  return withBusColumn(table, result);
}

export function gradingCurve({ design, status, detectedAt, cycles }: Grading): Curve {
  const simulated = detectedAt.filter((_, fault) => status[fault] !== Status.NotSimulated);
  return { name: design.model, points: coverageCurve(simulated, cycles) };
}

export function gradeReport(result: GradeResult, grading: Grading, settings: Settings): Report {
  return {
    summary: {
      title: `Fault coverage of ${result.top}`,
      facts: factsOf(settings, result),
      figures: [coverageFigure(result), ...busFigures(result)],
      tables: [moduleTable(result)],
      notes: notesOf(result),
      ...upsetSummary(result),
    },
    tests: [{ name: result.stimulus, gradings: [grading], curves: [gradingCurve(grading)] }],
  };
}
