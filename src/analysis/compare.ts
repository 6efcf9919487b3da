import { NOT_DETECTED } from '../engine/types.js';
import type { FaultedDesign } from '../faults/fault.js';
import { coverageCurve, type Curve } from './curve.js';
import type { Estimate } from './estimate.js';
import { correlation, sum } from './statistics.js';

export type RtlModel = 'variable' | 'statement' | 'structural';
type ByRtlModel<T> = Readonly<Record<RtlModel, T>>;

/** What a test did to all of `design.faults`. */
export interface Run {
  readonly design: FaultedDesign;
  readonly cycles: number;
  readonly detectedAt: Int32Array;
}

export interface TestRuns extends ByRtlModel<Run> {
  readonly gate: Run;
  readonly estimate: Estimate;
}

/** Coverages are percentages. An error is the estimate less the gate figure, in points. */
export interface Comparison {
  readonly rtl: ByRtlModel<number>;
  readonly estimate: number;
  readonly low: number;
  readonly high: number;
  readonly gate: number;
  readonly error: number;
  /** Whether the interval holds the gate figure. */
  readonly held: boolean;
  /** Of each coverage with the gate figure: from module to module, and along the curves. */
  readonly correlation: { readonly modules: Correlations; readonly cycles: Correlations };
  readonly modules: readonly ModuleComparison[];
  readonly curves: Readonly<Record<Series | 'gate', Curve>>;
}

type Series = RtlModel | 'estimate';
/** Null where there are too few different values. */
export type Correlations = Readonly<Record<Series, number | null>>;

/** A figure is null where the instance has no such faults. */
export interface ModuleComparison extends ByRtlModel<number | null> {
  readonly instance: string;
  readonly module: string;
  readonly gateFaults: number;
  readonly estimate: number | null;
  readonly gate: number | null;
  readonly error: number | null;
}

/** Several tests of one design, taken together. */
export interface Agreement {
  readonly tests: number;
  readonly meanAbsoluteError: number;
  readonly worstError: number;
  /** The number of tests whose interval held. */
  readonly held: number;
  /** From test to test. */
  readonly correlation: Correlations;
}

const byRtlModel = <T>(make: (model: RtlModel) => T): ByRtlModel<T> => ({
  variable: make('variable'),
  statement: make('statement'),
  structural: make('structural'),
});

export function compareCoverage(runs: TestRuns): Comparison {
  const { estimate, low, high, curve } = runs.estimate;
  const gate = coverageOf(runs.gate);
  const modules = compareModules(runs);
  const curveOf = ({ detectedAt, cycles }: Run): Curve => coverageCurve(detectedAt, cycles);
  const curves = { ...byRtlModel((model) => curveOf(runs[model])), estimate: curve, gate: curveOf(runs.gate) };
  const points = curves.gate.map(([, covered], index) => ({
    ...byRtlModel((model) => curves[model].at(index)?.[1] ?? null),
    estimate: curve.at(index)?.[1] ?? null,
    gate: covered,
  }));
  return {
    rtl: byRtlModel((model) => coverageOf(runs[model])),
    estimate,
    low,
    high,
    gate,
    error: estimate - gate,
    held: low <= gate && gate <= high,
    correlation: { modules: correlations(modules), cycles: correlations(points) },
    modules,
    curves,
  };
}

export function summariseComparisons(comparisons: readonly Comparison[]): Agreement {
  const errors = comparisons.map(({ error }) => Math.abs(error));
  return {
    tests: comparisons.length,
    meanAbsoluteError: sum(errors) / errors.length,
    worstError: Math.max(...errors),
    held: comparisons.filter(({ held }) => held).length,
    correlation: correlations(comparisons.map(({ rtl, estimate, gate }) => ({ ...rtl, estimate, gate }))),
  };
}

function coverageOf({ detectedAt }: Run): number {
  return (100 * detectedAt.filter((cycle) => cycle !== NOT_DETECTED).length) / Math.max(1, detectedAt.length);
}

function correlations(rows: readonly Readonly<Record<Series | 'gate', number | null>>[]): Correlations {
  const withGate = (series: Series): number | null =>
    correlation(
      rows.flatMap(({ gate, [series]: value }) => (gate === null || value === null ? [] : [[value, gate] as const])),
    );
  return { ...byRtlModel(withGate), estimate: withGate('estimate') };
}

function compareModules(runs: TestRuns): ModuleComparison[] {
  const rtl = byRtlModel((model) => countByInstance(runs[model]));
  const gates = countByInstance(runs.gate);
  const estimates = new Map(runs.estimate.modules.map(({ instance, estimate }) => [instance, estimate]));
  const modules = new Map(
    [...runs.variable.design.instances, ...runs.gate.design.instances].map(({ path, module }) => [path, module]),
  );
  const percent = (count?: Count): number | null => (count ? (100 * count.detected) / count.total : null);
  return [...modules]
    .filter(([instance]) => [gates, ...Object.values(rtl)].some((counts) => counts.has(instance)))
    .map(([instance, module]) => {
      const [estimate, gate] = [estimates.get(instance) ?? null, percent(gates.get(instance))];
      return {
        instance,
        module,
        gateFaults: gates.get(instance)?.total ?? 0,
        ...byRtlModel((model) => percent(rtl[model].get(instance))),
        estimate,
        gate,
        error: estimate === null || gate === null ? null : estimate - gate,
      };
    });
}

interface Count {
  total: number;
  detected: number;
}

function countByInstance({ design, detectedAt }: Run): Map<string, Count> {
  const counts = design.instances.map(() => ({ total: 0, detected: 0 }));
  design.faults.forEach(({ instance }, index) => {
    counts[instance].total++;
    if (detectedAt[index] !== NOT_DETECTED) counts[instance].detected++;
  });
  return new Map(
    design.instances.flatMap(({ path }, index) => (counts[index].total > 0 ? [[path, counts[index]]] : [])),
  );
}
