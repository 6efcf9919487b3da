import { join } from 'node:path';
import type { Report } from '../report/html.js';
import { formatPercent, type Summary } from '../report/summary.js';
import { jsonText, print, tell, wantsColour } from './console.js';
import type { OutputFlags } from './options.js';
import { claimFolder, writeAtomically } from './output.js';

const CHECK_FAILED = 1;
const REPORT_FILES = ['result.json', 'faults.csv', 'lcov.info', 'report.html'];

export function claimReport({ out }: OutputFlags, inputs: readonly string[], products: readonly string[] = []): void {
  if (out !== undefined) claimFolder(out, [...REPORT_FILES, ...products], inputs);
}

export async function printSummary(summary: Summary): Promise<void> {
  print((await import('../report/terminal.js')).summaryText(summary, wantsColour()));
}

async function writeReport(out: string, result: object, report: Report): Promise<void> {
  const [{ faultsCsv }, { lcovTrace }, { reportHtml }] = await Promise.all([
    import('../report/csv.js'),
    import('../report/lcov.js'),
    import('../report/html.js'),
  ]);
  const [grading] = report.tests[0].gradings;
  writeAtomically(join(out, 'faults.csv'), faultsCsv(grading.design, grading));
  writeAtomically(join(out, 'lcov.info'), lcovTrace(grading));
  writeAtomically(join(out, 'report.html'), reportHtml(report));
  writeAtomically(join(out, 'result.json'), jsonText(result));
}

/** Prints a result and writes its files. The report is made only where something shows it. */
export async function publish(
  { json, out }: OutputFlags,
  result: object,
  makeReport: () => Report | Promise<Report>,
): Promise<void> {
  if (json) print(jsonText(result));
  if (json && out === undefined) return;
  const report = await makeReport();
  if (!json) await printSummary(report.summary);
  if (out === undefined) return;
  await writeReport(out, result, report);
  if (!json) print(`\nReport: ${join(out, 'report.html')}\n`);
}

export function checkCoverage({ minCoverage }: OutputFlags, what: string, coverage: number): void {
  // A figure that is equal on paper must not fail by the last bit of a sum.
  if (minCoverage === undefined || coverage >= minCoverage - 1e-9) return;
  tell(`faultsmith: the ${what}, ${formatPercent(coverage)}, is below --min-coverage ${minCoverage}`);
  process.exitCode = CHECK_FAILED;
}
