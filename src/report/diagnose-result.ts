import { diagnosability, membersOf, UNDETECTED } from '../diagnose/classes.js';
import type { Dictionary } from '../diagnose/dictionary.js';
import type { Diagnosis } from '../diagnose/rank.js';
import { type Response, wordText } from '../diagnose/response.js';
import { type Ending, endingOf } from '../diagnose/syndrome.js';
import { addressOf, spaceOf } from '../diagnose/words.js';
import type { FaultedDesign } from '../faults/fault.js';
import { hex } from '../isa/image.js';
import type { Processor } from '../processor/processor.js';
import { percent } from '../project/grading.js';
import { type FaultRecord, faultRecord } from './fault-record.js';

/** How well a program tells modules apart; docs/diagnose.md describes each field. */
export interface DictionaryResult {
  readonly faults: { readonly total: number; readonly detected: number; readonly diagnosable: number };
  readonly coverage: number;
  readonly diagnosable: number;
  readonly classes: {
    readonly total: number;
    readonly single: number;
    readonly traps: number;
    readonly medianSuspects: number;
  };
  readonly modules: readonly {
    readonly instance: string;
    readonly module: string;
    readonly total: number;
    readonly detected: number;
    readonly diagnosed: number;
    /** Null where nothing is detected. */
    readonly diagnosable: number | null;
  }[];
  readonly confusions: readonly { readonly instances: string[]; readonly classes: number; readonly faults: number }[];
}

export interface Suspect extends FaultRecord {
  /** Faults that fit equally well share a rank. */
  readonly rank: number;
  readonly exact: boolean;
  readonly outcome: Ending;
  readonly explained: number;
  readonly differences: number;
}

export interface ResponseResult {
  readonly verdict: Diagnosis['verdict'];
  readonly response: {
    readonly file: string;
    readonly outcome: Ending | null;
    readonly words: number;
    readonly complete: boolean;
    readonly wrong: readonly Readonly<Record<'space' | 'address' | 'expected' | 'observed', string>>[];
    readonly hidden: number;
  };
  readonly suspectModules: readonly { readonly instance: string; readonly suspects: number; readonly share: number }[];
  readonly suspects: readonly Suspect[];
}

export function dictionaryResult(design: FaultedDesign, { classOf, syndromes }: Dictionary): DictionaryResult {
  const { total, detected, diagnosable, classes, unique, medianSuspects, ...parts } = diagnosability(design, classOf);
  return {
    faults: { total, detected, diagnosable },
    coverage: percent(detected, total),
    diagnosable: percent(diagnosable, detected),
    classes: {
      total: classes,
      single: unique,
      traps: syndromes.filter((syndrome) => endingOf(syndrome) === 'trap').length,
      medianSuspects,
    },
    modules: parts.instances.flatMap(({ total, detected, diagnosable: diagnosed }, index) => {
      const { path: instance, module } = design.instances[index];
      const share = detected > 0 ? percent(diagnosed, detected) : null;
      return total > 0 ? { instance, module, total, detected, diagnosed, diagnosable: share } : [];
    }),
    confusions: parts.confusions.map(({ instances, ...counts }) => ({
      instances: instances.map((index) => design.instances[index].path),
      ...counts,
    })),
  };
}

export function responseResult(
  design: FaultedDesign,
  processor: Processor,
  file: string,
  { ending, values, complete }: Response,
  { verdict, wrong, fits, hidden }: Diagnosis,
): ResponseResult {
  const exact = verdict === 'match';
  const found = fits.flatMap((fit) => fit.faults.map((index) => ({ fit, fault: design.faults[index] })));
  // A collapsed fault stands for several places that could be broken.
  const modules = design.instances.map(({ path }) => ({ instance: path, suspects: 0, weight: 0 }));
  for (const { fault } of found) {
    modules[fault.instance].suspects++;
    modules[fault.instance].weight += fault.classSize ?? 1;
  }
  const whole = modules.reduce((sum, { weight }) => sum + weight, 0);
  found.sort(
    ({ fit, fault }, other) =>
      fit.rank - other.fit.rank ||
      modules[other.fault.instance].weight - modules[fault.instance].weight ||
      (other.fault.classSize ?? 1) - (fault.classSize ?? 1) ||
      fault.id - other.fault.id,
  );
  const words = wrong.map(({ key, expected, observed }) => ({
    space: processor.board.spaces[spaceOf(key)].name,
    address: hex(addressOf(key)),
    expected: wordText(expected, processor),
    observed: wordText(observed, processor),
  }));
  return {
    verdict,
    response: { file, outcome: ending ?? null, words: values.size, complete, wrong: words, hidden },
    suspectModules: modules
      .filter(({ suspects }) => suspects > 0)
      .sort((a, b) => b.weight - a.weight)
      .map(({ instance, suspects, weight }) => ({ instance, suspects, share: percent(weight, whole) })),
    suspects: found.map(({ fit: { rank, ending, explained, differences }, fault }) => ({
      ...faultRecord(design, fault),
      ...{ rank, exact, outcome: ending, explained, differences },
    })),
  };
}

export const CLASSES_FILE = 'classes.csv';

/** It has a row for each of faults.csv. */
export function classesCsv({ faults }: FaultedDesign, { classOf, syndromes }: Dictionary): string {
  const classes = membersOf(classOf).map((members, number) => {
    if (number === UNDETECTED) return ',masked,,';
    const ending = endingOf(syndromes[number]);
    const modules = new Set(members.map((fault) => faults[fault].instance)).size;
    return `${number},${ending === 'end' ? 'wrong' : ending},${members.length},${modules}`;
  });
  return `id,class,outcome,faults,modules\n${faults.map(({ id }, fault) => `${id},${classes[classOf[fault]]}\n`).join('')}`;
}
