import type { Fault, FaultType, NamedDesign } from '../faults/fault.js';
import { InputError, type Warn } from '../source/diagnostic.js';
import { readSource } from '../source/read.js';
import type { SourceFile } from '../source/source-file.js';
import { Catalogue } from './catalogue.js';
import type { Entry, ListFormat } from './entry.js';
import { findHeader, readCsv } from './read-csv.js';
import { readHope } from './read-hope.js';
import { readZ01x } from './read-z01x.js';
import { Resolver } from './resolve.js';

export interface FaultList {
  readonly file: SourceFile;
  readonly format: ListFormat;
  readonly entries: readonly Entry[];
}

const TYPE_NAMES: Record<FaultType, string> = {
  'stuck-at': 'a stuck-at fault',
  transition: 'a transition fault',
  seu: 'an upset',
};

function parse(file: SourceFile): Omit<FaultList, 'file'> {
  if (/\bFault(?:List|Generate)(?:\s+\w+)?\s*\{/.test(file.text)) return { format: 'z01x', entries: readZ01x(file) };
  const header = findHeader(file);
  if (header) return { format: 'csv', entries: readCsv(file, header) };
  if (!/\.[ct]sv$/i.test(file.path) || /\/[01]\s*$/m.test(file.text))
    return { format: 'hope', entries: readHope(file) };
  throw new InputError("no column is named 'id' or 'site'", file.span(0), "'faultsmith faults' writes such a file.");
}

/** Reads a list in whichever form it has. It needs no design, so that a bad list shows before a long synthesis. */
export function readFaultList(path: string, type: FaultType): FaultList {
  const file = readSource(path);
  const { format, entries } = parse(file);
  if (entries.length === 0) throw new InputError('the list names no fault', { path });
  const other = entries.find((entry) => (entry.type ?? type) !== type);
  if (other) {
    const hint = `Add --fault ${other.type}. One run grades faults of one type.`;
    throw new InputError(`this is ${TYPE_NAMES[other.type!]}, not ${TYPE_NAMES[type]}`, other.at, hint);
  }
  if (format === 'hope' && type === 'seu') {
    throw new InputError("HOPE's form cannot name an upset", entries[0].at, 'Give a CSV or a Z01X list.');
  }
  return { file, format, entries };
}

export interface ListOptions {
  /** The design's instance in the paths of a Z01X list. */
  readonly scope?: string;
  /** The length of the test, for upsets. */
  readonly cycles?: number;
  readonly warn: Warn;
}

/** The faults that a list names, each once and in the order of their ids. The design has all of its faults. */
export function listedFaults(
  list: FaultList,
  design: NamedDesign,
  options: ListOptions,
): { faults: Fault[]; scope?: string } {
  const resolver = new Resolver(new Catalogue(design), list, options);
  const faults = new Map(resolver.all().map((fault) => [fault.id, fault]));
  return { faults: [...faults.values()].sort((a, b) => a.id - b.id), scope: resolver.scope };
}
