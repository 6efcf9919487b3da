import { effectText, effectTitle, isUndetected, type Run } from './run.js';

/** Undetected faults that differ only in their bit. */
export interface Miss {
  readonly status: number;
  readonly instance: number;
  readonly count: number;
  /** Such as `sum[7:4,0] stuck at 1`. */
  readonly text: string;
}

export function faultsByLine(run: Run, file: number): Map<number, number[]> {
  const lines = new Map<number, number[]>();
  run.file.forEach((inFile, fault) => {
    if (inFile !== file) return;
    const faults = lines.get(run.line[fault]);
    if (faults) faults.push(fault);
    else lines.set(run.line[fault], [fault]);
  });
  return lines;
}

function bitRanges(bits: readonly number[]): string {
  const ranges: [number, number][] = [];
  for (const bit of [...new Set(bits)].sort((a, b) => b - a)) {
    const last = ranges.at(-1);
    if (last && last[1] === bit + 1) last[1] = bit;
    else ranges.push([bit, bit]);
  }
  return ranges.map(([high, low]) => (high === low ? high : `${high}:${low}`)).join(',');
}

/** What one line's faults leave undetected, the largest group first. */
export function misses(run: Run, faults: readonly number[]): Miss[] {
  const groups = new Map<string, number[]>();
  const vectors = new Set<number>();
  for (const fault of faults) {
    if (run.bit[fault] !== 0) vectors.add(run.site[fault]);
    if (!isUndetected(run.status[fault])) continue;
    const key = `${run.instance[fault]} ${run.site[fault]} ${run.stuck[fault]} ${run.status[fault]}`;
    const group = groups.get(key);
    if (group) group.push(fault);
    else groups.set(key, [fault]);
  }
  const describe = (group: number[]): Miss => {
    const [first] = group;
    const bits = vectors.has(run.site[first]) ? `[${bitRanges(group.map((fault) => run.bit[fault]))}]` : '';
    const text = `${run.siteNames[run.site[first]]}${bits} ${effectTitle(run).toLowerCase()} ${effectText(run, first)}`;
    return { status: run.status[first], instance: run.instance[first], count: group.length, text };
  };
  return [...groups.values()].map(describe).sort((a, b) => b.count - a.count);
}
