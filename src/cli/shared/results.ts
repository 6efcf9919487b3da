import { rmSync } from 'node:fs';
import { join } from 'node:path';
import { statOf } from '../../campaign/atomic.js';
import type { Report } from '../../report/html.js';
import { formatPercent, type Summary } from '../../report/summary.js';
import { readBytes } from '../../source/read.js';
import { jsonText, print, tell, wantsColour } from './console.js';
import type { OutputFlags } from './options.js';
import { checkNotUsers, claimFolder, type OutputFile, writeTogether } from './output.js';

const CHECK_FAILED = 1;
export const REPORT_FILES = ['result.json', 'faults.csv', 'outcomes.csv', 'registers.csv', 'lcov.info', 'report.html'];
/** Only some runs write these. One that an earlier run left, known by its first bytes, must not pass for the new run's. */
const OPTIONAL_FILES = [
  ['outcomes.csv', 'id,outcome,bus\n'],
  ['registers.csv', 'instance,register,bits,upsets,'],
  ['verdicts.json.gz', '\x1f\x8b'],
];

const startsWith = (path: string, start: string): boolean =>
  statOf(path)?.isFile() === true && readBytes(path).toString('latin1', 0, start.length) === start;

export function claimReport({ out }: OutputFlags, inputs: readonly string[], products: readonly string[] = []): void {
  if (out === undefined) return;
  claimFolder(out, [...REPORT_FILES, ...products], inputs);
  for (const name of products) checkNotUsers(join(out, name));
}

export async function printSummary(summary: Summary): Promise<void> {
  print((await import('../../report/terminal.js')).summaryText(summary, wantsColour()));
}

async function reportFiles(out: string, result: object, report: Report): Promise<OutputFile[]> {
  const [{ faultsCsv }, { lcovTrace }, { reportHtml }, { outcomesCsv }, { registersCsv }] = await Promise.all([
    import('../../report/csv.js'),
    import('../../report/lcov.js'),
    import('../../report/html.js'),
    import('../../report/memory-report.js'),
    import('../../report/upset-report.js'),
  ]);
  const [grading] = report.tests[0].gradings;
  const tables = Object.entries({ 'outcomes.csv': outcomesCsv(grading), 'registers.csv': registersCsv(grading) });
  return [
    ...tables.flatMap(([name, content]) => (content === undefined ? [] : { path: join(out, name), content })),
    { path: join(out, 'faults.csv'), content: faultsCsv(grading.design, grading) },
    { path: join(out, 'lcov.info'), content: lcovTrace(grading) },
    { path: join(out, 'report.html'), content: reportHtml(report) },
    // Last, so that whoever waits for it finds the others in place.
    { path: join(out, 'result.json'), content: jsonText(result) },
  ];
}

/** Prints a result and writes its files, `products` in one set with them. The report is made only where it is shown. */
export async function publish(
  { json, out }: OutputFlags,
  result: object,
  makeReport: () => Report | Promise<Report>,
  products: readonly OutputFile[] = [],
): Promise<void> {
  if (json) print(jsonText(result));
  if (json && out === undefined) return writeTogether(products);
  const report = await makeReport();
  if (!json) await printSummary(report.summary);
  if (out === undefined) return writeTogether(products);
  const files = [...products, ...(await reportFiles(out, result, report))];
  const stale = OPTIONAL_FILES.filter(([name, start]) => {
    const path = join(out, name);
    return !files.some((file) => file.path === path) && startsWith(path, start);
  });
  writeTogether(files);
  for (const [name] of stale) rmSync(join(out, name), { force: true });
  if (!json) print(`\nReport: ${join(out, 'report.html')}\n`);
}

export function checkCoverage({ minCoverage }: OutputFlags, what: string, coverage: number): void {
  // A figure that is equal on paper must not fail by the last bit of a sum.
  if (minCoverage === undefined || coverage >= minCoverage - 1e-9) return;
  tell(`faultsmith: the ${what}, ${formatPercent(coverage)}, is below --min-coverage ${minCoverage}`);
  process.exitCode = CHECK_FAILED;
}
