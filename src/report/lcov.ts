import { resolve } from 'node:path';
import type { Grading } from '../project/grading.js';
import { Status } from '../project/status.js';

/** For each line, whether each of its faults was detected. */
type Lines = Map<number, boolean[]>;

const count = (values: readonly boolean[]): number => values.filter(Boolean).length;

function record(path: string, lines: Lines): string {
  const sorted = [...lines].sort(([a], [b]) => a - b);
  const faults = sorted.flatMap(([, outcomes]) => outcomes);
  return [
    'TN:',
    `SF:${path}`,
    ...sorted.flatMap(([line, outcomes]) => outcomes.map((hit, index) => `BRDA:${line},0,${index},${Number(hit)}`)),
    `BRF:${faults.length}`,
    `BRH:${count(faults)}`,
    ...sorted.map(([line, outcomes]) => `DA:${line},${count(outcomes)}`),
    `LF:${sorted.length}`,
    `LH:${sorted.filter(([, outcomes]) => outcomes.includes(true)).length}`,
    'end_of_record\n',
  ].join('\n');
}

/**
 * An LCOV tracefile. A line's hits are its detected faults, and each fault is a branch: so viewers show a line with
 * undetected faults as partly covered, and their branch coverage is the fault coverage.
 */
export function lcovTrace({ design, status }: Grading): string {
  const files = new Map<string, Lines>();
  design.faults.forEach(({ span }, index) => {
    if (!span || status[index] === Status.NotSimulated) return;
    const lines: Lines = files.get(span.file.path) ?? new Map();
    const { line } = span.file.position(span.start);
    const outcomes = lines.get(line) ?? [];
    outcomes.push(status[index] === Status.Detected);
    files.set(span.file.path, lines.set(line, outcomes));
  });
  return [...files].map(([path, lines]) => record(resolve(path), lines)).join('');
}
