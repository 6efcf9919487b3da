import { hex } from '../isa/image.js';
import { rangeText } from '../library/limits.js';
import type { LibraryFacts } from '../library/manifest.js';
import type { GenerateResult } from './generate-report.js';
import type { GradeResult } from './grade-result.js';
import type { Report } from './html.js';
import { columns, plural, type Table } from './summary.js';

/** The contents of manifest.json: the library, and the joint figure with the conditions that it holds under. */
export function manifestOf(library: LibraryFacts, result: GradeResult & Partial<GenerateResult>): object {
  const { format, top, model, observe, init, exclusion, faults, coverage, sample } = result;
  const { estimate, low, high, confidence } = result;
  const { routines, ...whole } = library;
  return {
    ...{ format, top, ...whole },
    ...{ model, observe, init, exclusion, faults, coverage, sample },
    ...{ estimate, low, high, confidence },
    routines,
  };
}

function routineTable({ routines }: LibraryFacts): Table {
  return {
    title: 'Routines',
    columns: columns({
      ...{ Routine: 'text', Signature: 'text', Cycles: 'count', Bytes: 'count', Stack: 'count' },
      ...{ Alone: 'percent', 'New faults': 'count' },
    } as const),
    rows: routines.map(({ name, signature, cycles, bytes, stack, coverage, added }) => [
      ...[name, hex(signature), cycles, bytes, stack],
      ...[coverage, added],
    ]),
  };
}

function limitsText({ limits }: LibraryFacts): string {
  const { routineCycles, ram = [], reserved = [], forbidden = [], traps, relocatable } = limits;
  const some = (what: string, items: readonly unknown[]): string[] =>
    items.length > 0 ? [`${what} ${items.join(' ')}`] : [];
  return [
    ...(routineCycles === undefined ? [] : [`${plural(routineCycles, 'cycle')} a routine`]),
    ...some('RAM', [ram].flat().map(rangeText)),
    ...some('reserved', [reserved].flat()),
    ...some('forbidden', [forbidden].flat()),
    traps ? 'traps allowed' : 'no traps',
    relocatable ? 'relocatable' : 'at a fixed address',
  ].join(', ');
}

/** The report of a library's caller, made into that of the library. */
export function libraryReport(report: Report, library: LibraryFacts, top: string, file: string): Report {
  const { summary } = report;
  const size = [
    plural(library.routines.length, 'routine'),
    plural(library.bytes, 'byte'),
    plural(library.cycles, 'cycle'),
  ];
  return {
    ...report,
    summary: {
      ...summary,
      title: `Self-test library for ${top}`,
      facts: [
        ...summary.facts.filter(([label]) => label === 'Design'),
        ['Library', `${file}: ${size.join(', ')}`],
        ['Limits', `${limitsText(library)}; all checked by running it`],
        ...summary.facts.filter(([label]) => label === 'Search'),
      ],
      tables: [routineTable(library), ...summary.tables],
      notes: [
        `A fault counts only if a caller sees a wrong signature, a hang or a trap. The library lay at ${hex(library.address)}.`,
        ...summary.notes,
      ],
    },
  };
}
