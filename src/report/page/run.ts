import { Status, STATUS_NAMES } from '../../project/status.js';
import type { PageFaults, PageRun } from '../page-data.js';

/** The fault list and outcome that the reader has picked. */
export interface Run extends PageFaults, PageRun {}

/** Faults counted by `Status`. */
export type Tally = number[];

export const emptyTally = (): Tally => STATUS_NAMES.map(() => 0);

export const simulated = (tally: Tally): number =>
  tally.reduce((sum, count) => sum + count) - tally[Status.NotSimulated];

export const coverageOf = (tally: Tally): number => (100 * tally[Status.Detected]) / (simulated(tally) || 1);

export const isUndetected = (status: number): boolean => status !== Status.Detected && status !== Status.NotSimulated;

/** One tally a group. A fault of group -1 is left out. */
export function tallyBy(run: Run, groupOf: readonly number[], groups: number): Tally[] {
  const tallies = Array.from({ length: groups }, emptyTally);
  groupOf.forEach((group, fault) => group >= 0 && tallies[group][run.status[fault]]++);
  return tallies;
}

export function sumTallies(tallies: readonly Tally[]): Tally {
  return tallies.reduce((sum, tally) => sum.map((count, status) => count + tally[status]), emptyTally());
}

/** The heading of a fault's `stuck`, and its value there. */
export const effectTitle = ({ type }: Run): string => (type === 'seu' ? 'Upset in' : type ? 'Slow to' : 'Stuck at');
export const effectText = ({ type, stuck }: Run, fault: number): string =>
  type === 'transition' ? ['rise', 'fall'][stuck[fault]] : String(stuck[fault]);

export const baseName = (path: string): string => path.replace(/^.*[\\/]/, '');

/** Every path starts with the top's name, which is left out to save room. */
export const shortPath = (path: string): string => path.slice(path.indexOf('.') + 1);
