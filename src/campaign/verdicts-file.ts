import { constants } from 'node:buffer';
import { gunzipSync, gzipSync } from 'node:zlib';
import type { Fault } from '../faults/fault.js';
import type { CountedDesign } from '../project/project.js';
import type { Settings } from '../project/settings.js';
import { STATUS_NAMES } from '../project/status.js';
import type { Test } from '../project/test.js';
import { InputError } from '../source/diagnostic.js';
import { SourceFile } from '../source/source-file.js';
import { COLUMN_TYPES, columnsOf, type Findings, findingsOf } from './columns.js';
import { digest, type Fingerprint } from './fingerprint.js';

export const VERDICTS_FILE = 'verdicts.json.gz';
const FORMAT = 1;

/** All of a design that results and reports use. */
export type ListedDesign = Omit<CountedDesign, 'circuit' | 'origins'>;

/** One test, and what it did to the faults. */
export interface TestVerdicts extends Pick<Test, 'name' | 'difference'> {
  readonly fingerprint?: Pick<Fingerprint, 'faults' | 'stimulus'>;
  readonly findings: Findings;
}

/** Enough to make every file of a result again, with no source at hand. */
export interface StoredVerdicts {
  readonly named: Pick<Settings, 'projectFile' | 'sources'>;
  readonly design: ListedDesign;
  /** The design was read back from faults.csv, so that its class sizes are not known. */
  readonly sketched?: boolean;
  readonly tests: readonly TestVerdicts[];
}

/** The fields that tie a file to its result.json, which another command or version may since have replaced. */
const markOf = (result: object): string =>
  digest(['model', 'cycles', 'faults', 'fingerprint', 'shard'].map((field) => Reflect.get(result, field)));

export function listedDesign(design: ListedDesign): ListedDesign {
  const fields = Object.entries(design).filter(([name]) => !['circuit', 'origins', 'names'].includes(name));
  return Object.fromEntries(fields) as ListedDesign;
}

/** An array a field, which is a tenth of the size of an object a fault. */
interface PackedFaults {
  readonly files: readonly Pick<SourceFile, 'path' | 'text'>[];
  /** File, start and end of each fault. */
  readonly spans: readonly number[];
  readonly fields: Readonly<Record<string, readonly unknown[]>>;
}

function packFaults(faults: readonly Fault[], withSources: boolean): PackedFaults {
  const numbers = new Map<SourceFile, number>();
  const names = new Set<keyof Fault>();
  const spans: number[] = [];
  for (const fault of faults) {
    for (const name in fault) names.add(name as keyof Fault);
    const { span } = fault;
    if (span && !numbers.has(span.file)) numbers.set(span.file, numbers.size);
    spans.push(span ? numbers.get(span.file)! : -1, span?.start ?? 0, span?.end ?? 0);
  }
  names.delete('span');
  names.delete('label');
  return {
    files: [...numbers.keys()].map(({ path, text }) => ({
      path,
      text: withSources ? text : text.replace(/[^\n]/g, ' '),
    })),
    spans,
    fields: Object.fromEntries([...names].map((name) => [name, faults.map((fault) => fault[name])])),
  };
}

function unpackFaults({ files, spans, fields }: PackedFaults): Fault[] {
  const sources = files.map(({ path, text }) => new SourceFile(path, text));
  const columns = Object.entries(fields);
  return Array.from({ length: spans.length / 3 }, (_, index) => {
    const [file, start, end] = spans.slice(index * 3, index * 3 + 3);
    const fault: Record<string, unknown> = { label: -1, span: sources[file]?.span(start, end) };
    for (const [name, values] of columns) fault[name] = values[index] ?? undefined;
    return fault as unknown as Fault;
  });
}

interface PackedColumn {
  readonly type: keyof typeof COLUMN_TYPES;
  readonly values: readonly number[];
}

function packFindings(findings: Findings): object {
  const columns = columnsOf(findings).map(([name, column]): [string, PackedColumn] => [
    name,
    { type: column[Symbol.toStringTag], values: Array.from<number>(column) },
  ]);
  return { ...findingsOf(findings), ...Object.fromEntries(columns) };
}

/** `statuses` are the writer's, whose numbering a later version need not share. */
function unpackFindings(packed: Record<string, PackedColumn | string | number>, statuses: readonly never[]): Findings {
  const fields = Object.entries(packed).map(([name, value]) => [
    name,
    typeof value === 'object' ? new COLUMN_TYPES[value.type](value.values) : value,
  ]);
  const findings: Findings = Object.fromEntries(fields);
  const own = statuses.map((name) => STATUS_NAMES.indexOf(name));
  if (own.includes(-1)) throw new RangeError('unknown status');
  return { ...findings, status: findings.status.map((status) => own[status]) };
}

/** Without sources, each is as many blanks, so that lines and columns stay. */
export function packVerdicts(verdicts: StoredVerdicts, result: object, withSources = true): Buffer {
  const { named, design, sketched, tests } = verdicts;
  const packed = {
    format: FORMAT,
    mark: markOf(result),
    statuses: STATUS_NAMES,
    named: { projectFile: named.projectFile, sources: named.sources },
    design: { ...listedDesign(design), faults: packFaults(design.faults, withSources) },
    sketched,
    tests: tests.map(({ name, difference, fingerprint, findings }) => ({
      name,
      difference: difference && { ...difference, at: undefined },
      fingerprint,
      findings: packFindings(findings),
    })),
  };
  return gzipSync(JSON.stringify(packed), { level: 1 });
}

/** Undefined where the file goes with another result. */
export function unpackVerdicts(bytes: Uint8Array, result: object, path: string): StoredVerdicts | undefined {
  let format: unknown;
  try {
    const packed = JSON.parse(gunzipSync(bytes, { maxOutputLength: constants.MAX_STRING_LENGTH }).toString());
    if ((format = packed.format) === FORMAT && packed.mark !== markOf(result)) return undefined;
    const { named, design, sketched, tests } = packed;
    const unpacked = {
      named,
      design: { ...design, faults: unpackFaults(design.faults) },
      sketched,
      tests: tests.map((test: { findings: never }) => ({
        ...test,
        findings: unpackFindings(test.findings, packed.statuses),
      })),
    };
    if (format === FORMAT) return unpacked;
  } catch {
    // The messages below cover it.
  }
  if (typeof format === 'number' && format > FORMAT) {
    throw new InputError(`these verdicts have format ${format}`, { path }, 'Merge them with a newer faultsmith.');
  }
  throw new InputError('these verdicts are damaged', { path }, 'Copy the result again, or grade it again.');
}
