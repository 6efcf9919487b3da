import Papa from 'papaparse';
import type { FaultedDesign } from '../faults/fault.js';
import type { Grading } from '../project/grading.js';
import { Status, STATUS_NAMES } from '../project/status.js';
import { faultRecord } from './fault-record.js';

const FIELDS = ['id', 'instance', 'site', 'bit', 'stuck', 'file', 'line', 'column', 'status', 'cycle'];
const FURTHER_FIELDS = { transition: ['fault'], seu: ['fault', 'upset'] };

export function csvText(fields: string[], data: readonly object[]): string {
  // A spreadsheet would run a name such as `=a+b` as a formula.
  const text = Papa.unparse({ fields, data: [...data] }, { newline: '\n', escapeFormulae: /^[=+\-@\t\r]/ });
  return `${text.trimEnd()}\n`;
}

/** faults.csv. Without a grading, the status and the cycle are empty. */
export function faultsCsv(design: FaultedDesign, grading?: Grading): string {
  const names: string[] = [...STATUS_NAMES];
  if (design.type === 'seu') names[Status.Detected] = 'failing';
  const data = design.faults.map((fault, index) => ({
    ...faultRecord(design, fault),
    status: grading && names[grading.status[index]],
    cycle: grading?.status[index] === Status.Detected ? grading.detectedAt[index] : null,
  }));
  return csvText([...FIELDS, ...(design.type ? FURTHER_FIELDS[design.type] : [])], data);
}
