import { createHash } from 'node:crypto';
import type { FaultedDesign } from '../faults/fault.js';
import { SOUND, type Syndrome } from './syndrome.js';

/** The class of the faults that leave what the sound core leaves. */
export const UNDETECTED = 0;

/** Numbers syndromes in the order in which they first appear. */
export class SyndromeTable {
  readonly syndromes: Syndrome[] = [];
  private readonly numbers = new Map<string, number>();

  constructor() {
    this.classOf(SOUND);
  }

  classOf(syndrome: Syndrome): number {
    const hash = createHash('sha256').update(syndrome).digest('binary');
    if (!this.numbers.has(hash)) this.numbers.set(hash, this.syndromes.push(syndrome) - 1);
    return this.numbers.get(hash)!;
  }
}

/** The faults of each class, as ascending indices. */
export function membersOf(classOf: Int32Array): number[][] {
  const count = classOf.reduce((most, number) => Math.max(most, number), UNDETECTED) + 1;
  const members = Array.from({ length: count }, (): number[] => []);
  classOf.forEach((number, fault) => members[number].push(fault));
  return members;
}

export interface Resolution {
  readonly total: number;
  readonly detected: number;
  /** Detected faults whose whole class lies in one instance. */
  readonly diagnosable: number;
}

export interface Confusion {
  /** Indices into the design's instances, ascending. */
  readonly instances: readonly number[];
  readonly classes: number;
  readonly faults: number;
}

export interface Diagnosability extends Resolution {
  /** Of detected faults. */
  readonly classes: number;
  /** Detected faults that share their syndrome with no other. */
  readonly unique: number;
  /** The size of the class of the median detected fault. */
  readonly medianSuspects: number;
  /** Indexed like the design's instances, each with its own faults only. */
  readonly instances: readonly Resolution[];
  /** The sets of instances that classes span, those with the most faults first. */
  readonly confusions: readonly Confusion[];
}

export function diagnosability(
  { faults, instances }: Pick<FaultedDesign, 'faults' | 'instances'>,
  classOf: Int32Array,
): Diagnosability {
  const rows = instances.map(() => ({ total: 0, detected: 0, diagnosable: 0 }));
  const confusions = new Map<string, Confusion>();
  const sizes: number[] = [];
  membersOf(classOf).forEach((members, number) => {
    const spanned = [...new Set(members.map((fault) => faults[fault].instance))].sort((a, b) => a - b);
    for (const fault of members) {
      const row = rows[faults[fault].instance];
      row.total++;
      if (number === UNDETECTED) continue;
      row.detected++;
      if (spanned.length === 1) row.diagnosable++;
      sizes.push(members.length);
    }
    if (number === UNDETECTED || spanned.length < 2) return;
    const { classes, faults: count } = confusions.get(spanned.join()) ?? { classes: 0, faults: 0 };
    confusions.set(spanned.join(), { instances: spanned, classes: classes + 1, faults: count + members.length });
  });
  return {
    total: faults.length,
    detected: sizes.length,
    diagnosable: rows.reduce((sum, row) => sum + row.diagnosable, 0),
    classes: new Set(classOf.filter((number) => number !== UNDETECTED)).size,
    unique: sizes.filter((size) => size === 1).length,
    medianSuspects: sizes.sort((a, b) => a - b)[sizes.length >> 1] ?? 0,
    instances: rows,
    confusions: [...confusions.values()].sort((a, b) => b.faults - a.faults),
  };
}
