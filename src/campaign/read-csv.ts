import Papa from 'papaparse';
import { NOT_DETECTED } from '../engine/types.js';
import type { Fault, Instance } from '../faults/fault.js';
import { Status, STATUS_NAMES } from '../project/status.js';
import { InputError } from '../source/diagnostic.js';
import { readSource } from '../source/read.js';
import { settledCount } from './columns.js';
import { MOST_BLANKS, spansOf } from './read-spans.js';
import type { Header } from './read-result.js';
import type { ListedDesign, StoredVerdicts, TestVerdicts } from './verdicts-file.js';

const FIELDS = ['id', 'instance', 'site', 'bit', 'stuck', 'file', 'line', 'column', 'status', 'cycle'] as const;
type Row = Record<(typeof FIELDS)[number], string>;

const WHOLE = /^\d{1,15}$/;

const statusOf = (row: Row): number => (STATUS_NAMES as readonly string[]).indexOf(row.status.toLowerCase());

function wrongField(row: Row, cycles: number): string | undefined {
  const numbers = ['id' as const, ...(row.file ? (['line', 'column'] as const) : [])];
  return (
    FIELDS.find((name) => row[name] === undefined) ??
    numbers.find((name) => !WHOLE.test(row[name]) || (name !== 'id' && (+row[name] < 1 || +row[name] > MOST_BLANKS))) ??
    (/^-?\d+$/.test(row.bit) ? undefined : 'bit') ??
    (/^[01]$/.test(row.stuck) ? undefined : 'stuck') ??
    (statusOf(row) >= 0 ? undefined : 'status') ??
    (statusOf(row) !== Status.Detected || (WHOLE.test(row.cycle) && +row.cycle < cycles) ? undefined : 'cycle')
  );
}

function readRows(path: string, cycles: number): Row[] {
  const source = readSource(path);
  const { data, meta } = Papa.parse<Row>(source.text, {
    header: true,
    // A spreadsheet may add columns without names, of which the parser would complain by itself.
    transformHeader: (name, index) => name.trim().toLowerCase() || `column ${index}`,
    transform: (text) => text.trim().replace(/^'(?=[=+\-@])/, ''),
  });
  const lacking = FIELDS.find((name) => !meta.fields?.includes(name));
  if (lacking) throw new InputError(`there is no column '${lacking}'`, { path, line: 1, lineText: source.lineText(1) });
  const ids = new Set<string>();
  const rows = data.filter((row, index) => {
    if (Object.values(row).every((text) => text === '')) return false;
    const wrong = wrongField(row, cycles);
    if (!wrong && ids.size < ids.add(row.id).size) return true;
    const message = wrong ? `the '${wrong}' of this fault is missing or wrong` : `fault ${row.id} is listed twice`;
    throw new InputError(message, { path, line: index + 2, lineText: source.lineText(index + 2) });
  });
  return rows.sort((a, b) => Number(a.id) - Number(b.id));
}

/** Those that the result lists come first, in its order. The CSV does not name the modules of the rest. */
function instancesOf(rows: readonly Row[], { top, modules }: Header): Instance[] {
  const named = new Map(modules.map(({ instance, module }) => [instance, module]));
  const paths = [...new Set([top, ...named.keys(), ...rows.map(({ instance }) => instance)])];
  const places = new Map(paths.map((path, index) => [path, index]));
  const above = (path: string): number => {
    const shorter = path.slice(0, Math.max(0, path.lastIndexOf('.')));
    return places.get(shorter) ?? (shorter ? above(shorter) : 0);
  };
  return paths.map((path, index) => ({ path, module: named.get(path) ?? '', parent: index === 0 ? -1 : above(path) }));
}

/** For a result that has no file of verdicts, as those of the first release. */
export function verdictsFromCsv(path: string, header: Header, name: string): StoredVerdicts {
  const rows = readRows(path, header.cycles);
  const { model, init, cycles, faults: counts, fingerprint, stimulus, exclusion, listed, difference, sample } = header;
  const status = Uint8Array.from(rows, statusOf);
  const detectedAt = Int32Array.from(rows, (row) => (statusOf(row) === Status.Detected ? +row.cycle : NOT_DETECTED));
  const findings = { init, cycles, status, detectedAt };
  const population = sample?.population ?? (header.shard ? rows.length : counts.total);
  const detected = status.filter((value) => value === Status.Detected).length;
  if (settledCount(findings) !== counts.total || detected !== counts.detected || rows.length !== population) {
    const found = `${detected} of ${settledCount(findings)} faults detected, not ${counts.detected} of ${counts.total}`;
    throw new InputError(`this does not go with its result.json: it has ${found}`, { path }, 'Grade the test again.');
  }
  const instances = instancesOf(rows, header);
  const places = new Map(instances.map(({ path }, index) => [path, index]));
  const spans = spansOf(rows, path);
  const faults = rows.map(({ id, instance, site, bit, stuck }, index): Fault => {
    const place = { instance: places.get(instance)!, site, bit: Number(bit), span: spans[index] };
    return { id: Number(id), ...place, stuck: stuck === '1' ? 1 : 0, label: -1 };
  });
  return {
    named: { sources: [`that of ${name}`] },
    design: { model, instances, faults, exclusion, listed } as ListedDesign,
    sketched: true,
    tests: [{ name: stimulus, difference, fingerprint, findings } as TestVerdicts],
  };
}
