import type { PowerUp } from '../circuit/circuit.js';
import type { FaultModel } from '../faults/fault.js';
import type { Grading } from '../project/grading.js';
import type { CountedDesign } from '../project/project.js';
import type { Settings } from '../project/settings.js';
import type { Observe, Test } from '../project/test.js';
import { formatCount, plural, type Summary } from './summary.js';

/** The `format` of every JSON result. */
export const FORMAT = 1;

const FILES_NAMED = 3;

/** What a figure was measured on and how: the fields that every result begins with. */
export interface Conditions {
  readonly format: typeof FORMAT;
  readonly top: string;
  readonly stimulus: string;
  readonly model: FaultModel;
  /** Stuck-at where there is none. */
  readonly fault?: CountedDesign['type'];
  readonly observe: Observe;
  readonly init: PowerUp;
  readonly cycles: number;
  readonly exclusion?: CountedDesign['exclusion'];
  readonly listed?: CountedDesign['listed'];
  readonly difference?: RecordedDifference;
}

interface RecordedDifference {
  readonly cycle: number;
  readonly port: string;
  readonly recorded: string;
  readonly simulated: string;
}

export function differenceOf({ difference }: Pick<Test, 'difference'>): RecordedDifference | undefined {
  if (!difference) return undefined;
  const { cycle, port, recorded, simulated } = difference;
  return { cycle, port, recorded, simulated };
}

export function conditionsOf({ design, init, cycles, outcomes }: Grading, test: Test): Conditions {
  const { model, type, instances, exclusion, listed } = design;
  const [top, stimulus] = [instances[0].path, test.name];
  return {
    format: FORMAT,
    top,
    stimulus,
    model,
    fault: type,
    observe: outcomes ? 'memory' : 'bus',
    init,
    cycles,
    exclusion,
    listed,
    difference: differenceOf(test),
  };
}

const TYPE_WORDS = { transition: 'transition faults, ', seu: 'single-event upsets, ' };

export const conditionsText = ({
  model,
  fault,
  observe,
  init,
}: Omit<Conditions, 'model'> & Partial<Conditions>): string =>
  `${model ? `${model} model, ` : ''}${fault ? TYPE_WORDS[fault] : ''}${observe} observation, power-up ${init}`;

export function designFact({ projectFile, sources }: Settings): [string, string] {
  const more = sources.length > FILES_NAMED ? ` and ${sources.length - FILES_NAMED} more` : '';
  return ['Design', projectFile ?? sources.slice(0, FILES_NAMED).join(', ') + more];
}

export function factsOf(settings: Settings, { stimulus, cycles }: Omit<Conditions, 'model'>): Summary['facts'] {
  return [designFact(settings), ['Stimulus', stimulus], ['Cycles', formatCount(cycles)]];
}

export function exclusionNotes({ model, exclusion }: Pick<Conditions, 'model' | 'exclusion'>): string[] {
  if (!exclusion) return [];
  const { include, exclude, faults } = exclusion;
  const rules = [
    ...(include.length > 0 ? [`outside ${include.join(', ')}`] : []),
    ...(exclude.length > 0 ? [`inside ${exclude.join(', ')}`] : []),
  ];
  return [`Excluded: ${plural(faults, `${model} fault`)} ${rules.join(' or ')}.`];
}

export function listNotes({ listed }: Pick<Conditions, 'listed'>): string[] {
  if (!listed) return [];
  const { file, scope, faults } = listed;
  const within = scope === undefined ? '' : `, with the top module at ${scope}`;
  return [`Only the faults listed in ${file} count${within}. That leaves out ${plural(faults, 'fault')}.`];
}

export function differenceNotes({ stimulus, difference }: Omit<Conditions, 'model'>): string[] {
  if (!difference) return [];
  const { cycle, port, recorded, simulated } = difference;
  const what = `in cycle ${cycle}, '${port}' was recorded as ${recorded} but is ${simulated} here`;
  return [`The replay of ${stimulus} differs from the recording: ${what}. The figures are for the replay.`];
}

export const notesOf = (conditions: Conditions): string[] => [
  ...exclusionNotes(conditions),
  ...listNotes(conditions),
  ...differenceNotes(conditions),
];
