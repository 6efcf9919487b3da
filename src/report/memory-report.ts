import { Outcome, OUTCOME_NAMES } from '../processor/closed-loop/rules.js';
import { coverageByModule, type Grading, percent } from '../project/grading.js';
import { Status } from '../project/status.js';
import { type Conditions, conditionsText } from './conditions.js';
import { columns, type Figure, formatCount, plural, type Table } from './summary.js';

/** The fields that a result has under memory observation; docs/memory.md describes each. */
export interface MemoryResult {
  readonly timeout: number;
  readonly outcomes: Readonly<Record<(typeof OUTCOME_NAMES)[number], number>>;
  readonly bus: {
    readonly detected: number;
    readonly coverage: number;
    /** Detected on the bus, and masked in memory. */
    readonly aliased: number;
    readonly modules: readonly { readonly instance: string; readonly detected: number; readonly coverage: number }[];
  };
}

export function memoryResult(grading: Grading): MemoryResult | undefined {
  const { status, outcomes, onBus, timeout } = grading;
  if (!outcomes || !onBus || timeout === undefined) return undefined;
  const counts = OUTCOME_NAMES.map(() => 0);
  let [total, detected, aliased] = [0, 0, 0];
  for (let fault = 0; fault < status.length; fault++) {
    if (status[fault] === Status.NotSimulated) continue;
    total++;
    counts[outcomes[fault]]++;
    detected += onBus[fault];
    if (outcomes[fault] === Outcome.Masked) aliased += onBus[fault];
  }
  const busStatus = status.map((own, fault) => {
    if (own === Status.NotSimulated) return own;
    return onBus[fault] ? Status.Detected : Status.NotObserved;
  });
  const modules = coverageByModule({ ...grading, status: busStatus });
  return {
    timeout,
    outcomes: {
      wrong: counts[Outcome.Wrong],
      hang: counts[Outcome.Hang],
      trap: counts[Outcome.Trap],
      masked: counts[Outcome.Masked],
    },
    bus: {
      ...{ detected, coverage: percent(detected, total), aliased },
      modules: modules.map(({ instance, detected, coverage }) => ({ instance, detected, coverage })),
    },
  };
}

export function outcomeDetails({ outcomes, timeout }: Partial<MemoryResult>): string[] {
  if (!outcomes) return [];
  const { wrong, hang, trap } = outcomes;
  const kinds = [plural(wrong, 'wrong result'), plural(hang, 'hang'), plural(trap, 'unexpected trap')];
  return [`${kinds.join(', ')}; time-out after ${plural(timeout!, 'cycle')}`];
}

/** What a tester on the pins would get from the same program. */
export function busFigures(result: Conditions & Partial<MemoryResult>): Figure[] {
  const { bus } = result;
  if (!bus) return [];
  const conditions = conditionsText({ ...result, observe: 'bus' });
  const details = [
    `${formatCount(bus.detected)} detected, of which ${formatCount(bus.aliased)} leave no trace in memory`,
  ];
  return [{ label: 'On the bus', percent: bus.coverage, conditions, details }];
}

export function withBusColumn(table: Table, { bus }: Partial<MemoryResult>): Table {
  if (!bus) return table;
  return {
    ...table,
    columns: [...table.columns, ...columns({ 'On the bus': 'percent' })],
    rows: table.rows.map((row, index) => [...row, bus.modules[index].coverage]),
  };
}

/** outcomes.csv, which has a row for each of faults.csv. */
export function outcomesCsv({ design, status, outcomes, onBus }: Grading): string | undefined {
  if (!outcomes || !onBus) return undefined;
  const rows = design.faults.map(({ id }, fault) => {
    if (status[fault] === Status.NotSimulated) return `${id},,\n`;
    return `${id},${OUTCOME_NAMES[outcomes[fault]]},${onBus[fault] ? 'detected' : 'undetected'}\n`;
  });
  return `id,outcome,bus\n${rows.join('')}`;
}
