import type { CountedDesign } from '../project/project.js';
import type { Settings } from '../project/settings.js';
import { type Conditions, designFact, exclusionNotes, FORMAT, listNotes } from './conditions.js';
import { type FaultRecord, faultRecord } from './fault-record.js';
import { columns, formatCount, type Summary } from './summary.js';

/** The JSON of `faults`. */
export interface FaultsResult extends Pick<Conditions, 'format' | 'top' | 'model' | 'fault' | 'exclusion' | 'listed'> {
  readonly faults: { readonly total: number };
  readonly uncollapsed?: { readonly total: number };
  readonly sample?: { readonly population: number };
  readonly modules: readonly { readonly instance: string; readonly module: string; readonly total: number }[];
  readonly list: readonly FaultRecord[];
}

/** `population` is the number of faults that the design's are a sample of. */
export function faultsResult(design: CountedDesign, population = design.faults.length): FaultsResult {
  const { model, type, instances, faults, exclusion, listed } = design;
  const modules = instances.map(({ path, module }) => ({ instance: path, module, total: 0 }));
  for (const { instance } of faults) modules[instance].total++;
  return {
    format: FORMAT,
    top: instances[0].path,
    model,
    fault: type,
    exclusion,
    listed,
    faults: { total: faults.length },
    uncollapsed:
      model === 'gate' && type !== 'seu'
        ? { total: faults.reduce((sum, { classSize = 1 }) => sum + classSize, 0) }
        : undefined,
    sample: faults.length < population ? { population } : undefined,
    modules: modules.filter(({ total }) => total > 0),
    list: faults.map((fault) => faultRecord(design, fault)),
  };
}

export function faultsSummary(result: FaultsResult, settings: Settings): Summary {
  const { top, model, fault, faults, uncollapsed, sample, modules } = result;
  const count = [
    formatCount(faults.total),
    ...(sample ? [`sampled from ${formatCount(sample.population)}`] : []),
    ...(uncollapsed ? [`standing for ${formatCount(uncollapsed.total)} uncollapsed`] : []),
  ];
  const table = {
    title: 'Faults per module',
    columns: columns({ Instance: 'text', Module: 'text', Faults: 'count' }),
    rows: modules.map(({ instance, module, total }) => [instance, module, total]),
  };
  return {
    title: `Faults of ${top}`,
    facts: [designFact(settings), ['Model', fault ? `${model}, ${fault}` : model], ['Faults', count.join(', ')]],
    figures: [],
    tables: [table],
    notes: [...exclusionNotes(result), ...listNotes(result)],
  };
}
