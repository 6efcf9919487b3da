import { NOT_DETECTED } from '../engine/types.js';
import type { Grading } from '../project/grading.js';
import { Status } from '../project/status.js';

export const COLUMN_TYPES = { Int8Array, Uint8Array, Int16Array, Uint16Array, Int32Array, Uint32Array, Float64Array };

export type Column = InstanceType<(typeof COLUMN_TYPES)[keyof typeof COLUMN_TYPES]>;

/** A grading without its design, as plain data: its conditions, and every array that it has an entry a fault in. */
export type Findings = Omit<Grading, 'design'>;

export const columnsOf = (findings: Findings): [string, Column][] =>
  Object.entries<unknown>(findings).filter((entry): entry is [string, Column] => ArrayBuffer.isView(entry[1]));

/** Goes by the kind of each field, so that what a fault type or an observation adds is stored and merged too. */
export function findingsOf(grading: Findings): Findings {
  const isPlain = (value: unknown): boolean => ['string', 'number', 'boolean'].includes(typeof value);
  const plain = Object.entries(grading).filter(([, value]) => isPlain(value));
  return Object.fromEntries([...plain, ...columnsOf(grading)]) as Findings;
}

/** The same conditions, for `count` faults that are not simulated. */
export function blankLike(findings: Findings, count: number): Findings {
  const columns = columnsOf(findings).map(([name, column]) => {
    const blank = new COLUMN_TYPES[column[Symbol.toStringTag]](count);
    return [name, blank.fill(name === 'status' ? Status.NotSimulated : name.endsWith('At') ? NOT_DETECTED : 0)];
  });
  return { ...findingsOf(findings), ...Object.fromEntries(columns) };
}

/** Copies each fault that `from` has settled. `placeOf` gives its index in `into`, or -1 to leave it out. */
export function copySettled(from: Findings, into: Findings, placeOf = (index: number): number => index): void {
  const targets = new Map(columnsOf(into));
  const pairs = columnsOf(from).flatMap(([name, column]) => (targets.has(name) ? [[column, targets.get(name)!]] : []));
  for (let index = 0; index < from.status.length; index++) {
    const place = from.status[index] === Status.NotSimulated ? -1 : placeOf(index);
    if (place >= 0) for (const [source, target] of pairs) target[place] = source[index];
  }
}

export const settledCount = ({ status }: Findings): number =>
  status.reduce((count, value) => count + Number(value !== Status.NotSimulated), 0);
