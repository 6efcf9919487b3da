import type { FaultedDesign } from '../faults/fault.js';
import type { Grading } from '../project/grading.js';
import { packagePath } from '../source/package-path.js';
import { readSource } from '../source/read.js';
import type { Curve, PageData, PageFaults, PageFile, SearchPoint, Versus } from './page-data.js';
import type { Summary } from './summary.js';

export interface ReportedTest {
  readonly name: string;
  /** One a model, in the same order for every test. The first is the one that faults.csv and the LCOV file hold. */
  readonly gradings: readonly Grading[];
  readonly curves: readonly Curve[];
  readonly versus?: Versus;
}

export interface Report {
  readonly summary: Summary;
  readonly tests: readonly ReportedTest[];
  readonly search?: readonly SearchPoint[];
  readonly listing?: string;
}

/** Numbers things by name, in the order in which they first appear. */
class Numbering<T> {
  readonly items: T[] = [];
  private readonly numbers = new Map<string, number>();

  of(name: string, item: T): number {
    if (!this.numbers.has(name)) this.numbers.set(name, this.items.push(item) - 1);
    return this.numbers.get(name)!;
  }
}

function pageFaults({ model, type, instances, faults }: FaultedDesign, files: Numbering<PageFile>): PageFaults {
  const sites = new Numbering<string>();
  return {
    model,
    type,
    instances: instances.map(({ path, module, parent }) => ({ path, module, parent })),
    siteNames: sites.items,
    id: faults.map(({ id }) => id),
    instance: faults.map(({ instance }) => instance),
    site: faults.map(({ site }) => sites.of(site, site)),
    bit: faults.map(({ bit }) => bit),
    stuck: faults.map(({ stuck, upset }) => upset?.cycle ?? stuck),
    file: faults.map(({ span }) => (span ? files.of(span.file.path, span.file) : -1)),
    line: faults.map(({ span }) => span?.file.position(span.start).line ?? 0),
  };
}

function pageData({ tests, ...rest }: Report): PageData {
  const files = new Numbering<PageFile>();
  const faultLists = tests[0].gradings.map(({ design }) => pageFaults(design, files));
  return {
    ...rest,
    faultLists,
    files: files.items.map(({ path, text }) => ({ path, text })),
    tests: tests.map(({ gradings, ...test }) => ({
      ...test,
      runs: gradings.map(({ status, detectedAt }) => ({ status: Array.from(status), cycle: Array.from(detectedAt) })),
    })),
  };
}

const escapeHtml = (text: string): string => text.replace(/[&<>]/g, (character) => `&#${character.charCodeAt(0)};`);

const built = (name: string): string => readSource(packagePath('dist', name)).text;

/** report.html: one file that needs no network, and whose policy forbids it any. */
export function reportHtml(report: Report): string {
  // With no `<` in it, nothing that a user wrote can end the script element.
  const data = JSON.stringify(pageData(report)).replaceAll('<', '\\u003c');
  return `<!doctype html>
<html lang="en">
<head>
<meta charset="utf-8">
<meta name="viewport" content="width=device-width, initial-scale=1">
<meta http-equiv="Content-Security-Policy" content="default-src 'none'; script-src 'unsafe-inline'; style-src 'unsafe-inline'; img-src data:">
<link rel="icon" href="data:,">
<title>${escapeHtml(report.summary.title)}</title>
<style>${built('report-page.css')}</style>
</head>
<body>
<noscript>This report needs JavaScript. Its figures are also in result.json and faults.csv.</noscript>
<script type="application/json" id="data">${data}</script>
<script>${built('report-page.js')}</script>
</body>
</html>
`;
}
