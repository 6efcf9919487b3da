import Papa from 'papaparse';
import type { FaultedDesign } from '../faults/fault.js';
import type { Grading } from '../project/grading.js';
import { Status, STATUS_NAMES } from '../project/status.js';
import { faultRecord } from './fault-record.js';

const FIELDS = ['id', 'instance', 'site', 'bit', 'stuck', 'file', 'line', 'column', 'status', 'cycle'];

/** faults.csv. Without a grading, the last two columns are empty. */
export function faultsCsv(design: FaultedDesign, grading?: Grading): string {
  const data = design.faults.map((fault, index) => ({
    ...faultRecord(design, fault),
    status: grading && STATUS_NAMES[grading.status[index]],
    cycle: grading?.status[index] === Status.Detected ? grading.detectedAt[index] : null,
  }));
  // A spreadsheet would run a name such as `=a+b` as a formula.
  const text = Papa.unparse({ fields: FIELDS, data }, { newline: '\n', escapeFormulae: /^[=+\-@\t\r]/ });
  return `${text.trimEnd()}\n`;
}
