import type { Grading } from '../project/grading.js';
import type { Settings } from '../project/settings.js';
import { type Conditions, conditionsText, factsOf, notesOf } from './conditions.js';
import type { DictionaryResult, ResponseResult } from './diagnose-result.js';
import type { FaultRecord } from './fault-record.js';
import { gradingCurve } from './grade-report.js';
import type { Report } from './html.js';
import { columns, type Figure, formatCount, formatPercent, plural, type Summary, type Table } from './summary.js';

/** The JSON of `diagnose`. Without a response it has no suspects. */
export interface DiagnoseResult extends Conditions, DictionaryResult, Partial<ResponseResult> {
  readonly timeout: number;
  readonly traps: 'stop' | 'continue';
  /** The number of faults that a sample was drawn from. */
  readonly population?: number;
  readonly suspects: ResponseResult['suspects'];
}

const SHOWN = { suspects: 30, words: 8, confusions: 8, names: 4 };

export const faultText = ({ site, bit, stuck, fault }: Pick<FaultRecord, 'site' | 'bit' | 'stuck' | 'fault'>): string =>
  `${site}[${bit}] ${fault ?? `stuck at ${stuck}`}`;

export function diagnosableFigure(result: Conditions & DictionaryResult): Figure {
  const { faults, classes, coverage } = result;
  const details = [
    `${formatCount(faults.diagnosable)} of ${plural(faults.detected, 'detected fault')} share their response with no other module`,
    `Detected: ${formatPercent(coverage)} of ${plural(faults.total, 'fault')}`,
    `${plural(classes.total, 'different response')}; the median fault's has ${plural(classes.medianSuspects, 'suspect')}`,
  ];
  return { label: 'Diagnosable', percent: result.diagnosable, conditions: conditionsText(result), details };
}

export function diagnosableTable({ modules }: DictionaryResult): Table {
  return {
    title: 'Diagnosable per module',
    columns: columns({ Instance: 'text', Faults: 'count', Detected: 'count', Diagnosed: 'count', Share: 'percent' }),
    rows: modules.map((row) => [row.instance, row.total, row.detected, row.diagnosed, row.diagnosable]),
  };
}

function confusionTables({ confusions, top }: DiagnoseResult): Table[] {
  const rows = confusions.slice(0, SHOWN.confusions).map(({ instances, classes, faults }) => {
    const names = instances.slice(0, SHOWN.names).map((path) => (path === top ? path : path.slice(top.length + 1)));
    const more = instances.length > SHOWN.names ? ` and ${instances.length - SHOWN.names} more` : '';
    return [names.join(', ') + more, faults, classes];
  });
  const title = 'Modules most often confused';
  return rows.length > 0
    ? [{ title, columns: columns({ Instances: 'text', Faults: 'count', Responses: 'count' }), rows }]
    : [];
}

const firstOf = (title: string, count: number, shown: number): string =>
  count > shown ? `${title}: the first ${shown} of ${formatCount(count)}; --json gives all` : title;

function responseTables({ verdict, response: { wrong }, suspects, suspectModules }: ResponseResult): Table[] {
  const exact = verdict === 'match';
  const fit = exact ? [] : columns({ Outcome: 'text', Explains: 'count', 'Differs in': 'count' });
  const tables: Table[] = [
    {
      title: firstOf('Wrong words', wrong.length, SHOWN.words),
      columns: columns({ Space: 'text', Address: 'text', Expected: 'text', Observed: 'text' }),
      rows: wrong.slice(0, SHOWN.words).map((word) => [word.space, word.address, word.expected, word.observed]),
    },
    {
      title: firstOf(exact ? 'Suspects' : 'Nearest faults', suspects.length, SHOWN.suspects),
      columns: [...columns({ Id: 'text', Instance: 'text', Fault: 'text', Source: 'text' }), ...fit],
      rows: suspects
        .slice(0, SHOWN.suspects)
        .map(({ id, instance, file, line, outcome, explained, differences, ...fault }) => [
          ...[String(id), instance, faultText(fault), file && `${file}:${line}`],
          ...(exact ? [] : [outcome, explained, differences]),
        ]),
    },
    {
      title: exact ? 'Suspect modules' : 'Modules of the nearest faults',
      columns: columns({ Instance: 'text', Faults: 'count', Share: 'share' }),
      rows: suspectModules.map(({ instance, suspects, share }) => [instance, suspects, share]),
    },
  ];
  return tables.filter(({ rows }) => rows.length > 0).map((table) => ({ ...table, headline: true }));
}

function verdictNotes(result: DiagnoseResult & ResponseResult): string[] {
  const { verdict, response, suspects, suspectModules: modules, model, faults, timeout } = result;
  if (verdict === 'sound') {
    const undetected = `${plural(faults.total - faults.detected, 'undetected fault')}`;
    const hidden =
      response.hidden > 0 ? `, and ${formatCount(response.hidden)} that show only in what it leaves out,` : '';
    return [`The response is that of the sound core. ${undetected}${hidden} would give it too.`];
  }
  if (verdict === 'match') {
    const where = modules.length === 1 ? modules[0].instance : plural(modules.length, 'module');
    return [`The response is that of ${plural(suspects.length, `${model} fault`)}, in ${where}.`];
  }
  const explains = suspects.some(({ explained }) => explained > 0) || response.wrong.length === 0;
  return [
    `The response matches no modelled fault.${suspects.length > 0 ? ' The nearest are listed.' : ''}`,
    ...(explains || suspects.length === 0
      ? []
      : ['None of them gives any of the wrong values, so their order says little.']),
    ...(response.outcome === 'hang'
      ? [
          `What a hung run leaves may depend on when it is stopped: after ${plural(timeout, 'cycle')} here, or --timeout.`,
        ]
      : []),
    ...(result.traps === 'stop' && result.classes.traps > 0 && response.outcome !== 'trap'
      ? ['If the chip goes on after an unexpected trap, add --traps continue.']
      : []),
    `The cause may be several faults, one that the ${model} model lacks, or a run under other conditions.`,
  ];
}

function responseFact({ file, outcome, words, complete, wrong }: ResponseResult['response']): string {
  const memory = complete ? 'all memory' : plural(words, 'word');
  return `${file}: outcome ${outcome ?? 'unknown'}, ${memory}, ${formatCount(wrong.length)} wrong`;
}

const hasResponse = (result: DiagnoseResult): result is DiagnoseResult & ResponseResult => !!result.response;

/** A `brief` summary of a response leaves out the dictionary's own figures. */
export function diagnoseSummary(result: DiagnoseResult, settings: Settings, brief: boolean): Summary {
  const { population, faults, timeout } = result;
  const answered = hasResponse(result);
  const whole = !(answered && brief);
  const sample = `The dictionary holds ${formatCount(faults.total)} of ${plural(population ?? 0, 'fault')}.`;
  const partial = 'Faults that it lacks cannot be suspects, and the diagnosable share is too high without them.';
  return {
    title: `${answered ? 'Diagnosis' : 'Fault dictionary'} of ${result.top}`,
    facts: [
      ...factsOf(settings, result),
      ['Time-out', plural(timeout, 'cycle')],
      ...(answered
        ? [['Faults', conditionsText(result)] as const, ['Response', responseFact(result.response)] as const]
        : []),
    ],
    figures: whole ? [diagnosableFigure(result)] : [],
    tables: [
      ...(answered ? responseTables(result) : []),
      ...(whole ? [diagnosableTable(result), ...confusionTables(result)] : []),
    ],
    notes: [
      ...notesOf(result),
      ...(population ? [sample] : []),
      ...(population || result.exclusion ? [partial] : []),
      ...(answered ? verdictNotes(result) : []),
    ],
  };
}

export const diagnoseReport = (result: DiagnoseResult, grading: Grading, settings: Settings): Report => ({
  summary: diagnoseSummary(result, settings, false),
  tests: [{ name: result.stimulus, gradings: [grading], curves: [gradingCurve(grading)] }],
});
