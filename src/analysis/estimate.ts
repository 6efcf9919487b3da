import { NOT_DETECTED, type Verdicts } from '../engine/types.js';
import type { FaultedDesign, FaultModel } from '../faults/fault.js';
import { coverageCurve, type Curve } from './curve.js';
import { modelError } from './model-error.js';
import { allocate, type Seed, shuffleStrata, stratify, type Stratum } from './sample.js';
import { CONFIDENCE, DEVIATIONS, moduleHalfWidth, stratifiedMean, studentT, sum, type Tally } from './statistics.js';
import { faultShares, type Weights } from './weights.js';

const FIRST_SAMPLE = 200;

/** With neither `sample` nor `margin`, every fault is simulated. With both, `sample` is the most to simulate. */
export interface Sampling {
  readonly sample?: number;
  /** Sample until the sampling error is at most this many points, or no fault is left. */
  readonly margin?: number;
  readonly seed?: Seed;
}

/** Runs the test from power-up on these ascending indices into the faults, and answers in their order. */
export type Simulate = (faults: Int32Array) => Pick<Verdicts, 'cycles' | 'detectedAt'>;

/** Coverages are percentages, and errors are half-widths in points. */
export interface Estimate {
  readonly model: FaultModel;
  readonly weights: Weights['source'];
  readonly cycles: number;
  readonly estimate: number;
  readonly low: number;
  readonly high: number;
  readonly confidence: number;
  /** The two are independent, so the interval's half-width is the root of the sum of their squares. */
  readonly samplingError: number;
  readonly modelError: number;
  readonly strata: readonly StratumResult[];
  readonly modules: readonly ModuleEstimate[];
  readonly curve: Curve;
}

export interface StratumResult {
  readonly name: string;
  /** The weights add up to 1. */
  readonly weight: number;
  readonly faults: number;
  readonly sampled: number;
  readonly detected: number;
}

export interface ModuleEstimate {
  readonly instance: string;
  readonly module: string;
  readonly weight: number;
  readonly sampled: number;
  readonly detected: number;
  /** Both are null where the sample holds no fault of the instance. */
  readonly estimate: number | null;
  readonly samplingError: number | null;
}

/** Predicts gate coverage from `design.faults`, which holds only the faults that count. */
export function estimateCoverage(
  design: FaultedDesign,
  weights: Weights,
  simulate: Simulate,
  sampling: Sampling = {},
): Estimate {
  const survey = new Survey(design, weights, simulate, sampling);
  const { mean, error } = survey.result();
  const estimate = Math.min(100, 100 * mean);
  const model = modelError(design.model, estimate);
  const halfWidth = Math.hypot(error, model);
  return {
    model: design.model,
    weights: weights.source,
    cycles: survey.cycles,
    estimate,
    low: Math.max(0, estimate - halfWidth),
    high: Math.min(100, estimate + halfWidth),
    confidence: CONFIDENCE,
    samplingError: error,
    modelError: model,
    strata: survey.strataResults(),
    modules: survey.modules(),
    curve: survey.curve(),
  };
}

/** A stratified sample that grows until it is large or precise enough. */
class Survey {
  cycles = 0;
  private readonly shares: Float64Array;
  private readonly strata: Stratum[];
  /** For each stratum, the faults simulated so far. */
  private samples: number[][];
  private readonly detectedAt: Int32Array;
  /** In Thaker's method the RTL faults are themselves a sample, of the gate faults, so all of them leave an error. */
  private readonly standIn: boolean;

  constructor(
    private readonly design: FaultedDesign,
    private readonly weights: Weights,
    private readonly simulate: Simulate,
    { sample = Infinity, margin, seed = 1 }: Sampling,
  ) {
    this.standIn = design.model === 'variable' || design.model === 'statement';
    this.shares = faultShares(design, weights);
    this.detectedAt = new Int32Array(design.faults.length).fill(NOT_DETECTED);
    const strata = stratify(design, this.shares);
    const all = sum(strata.map(({ faults }) => faults.length));
    const most = Math.min(sample, all);
    // Start with what a coverage of 90% needs: each further batch costs another fault-free run.
    let size =
      margin === undefined
        ? most
        : Math.min(most, Math.max(FIRST_SAMPLE, Math.ceil(((DEVIATIONS * 30) / margin) ** 2)));
    this.strata = size < all ? shuffleStrata(strata, size, seed) : strata;
    this.samples = this.strata.map(() => []);
    for (this.growTo(size); size < most && this.result().error > margin!; this.growTo(size)) {
      size = Math.min(most, Math.ceil(1.1 * size * (this.result().error / margin!) ** 2));
    }
  }

  result(): { mean: number; error: number } {
    const { mean, deviation, freedom } = stratifiedMean(
      this.strata.map((stratum, index) => this.tally(stratum, this.samples[index])),
    );
    // A small sample misjudges its own variance. Of all the faults, the published figure stands.
    const drawn = this.strata.some(({ faults }, index) => this.samples[index].length < faults.length);
    return { mean, error: 100 * (drawn ? studentT(freedom) : DEVIATIONS) * deviation };
  }

  strataResults(): StratumResult[] {
    return this.strata.map(({ name, weight, faults }, index) => ({
      name,
      weight,
      faults: faults.length,
      sampled: this.samples[index].length,
      detected: this.detected(this.samples[index]).length,
    }));
  }

  modules(): ModuleEstimate[] {
    const { instances, faults } = this.design;
    const standsFor = this.sampleShares();
    const members = instances.map((): number[] => []);
    faults.forEach(({ instance }, fault) => this.shares[fault] > 0 && members[instance].push(fault));
    return instances.flatMap(({ path, module }, index) => {
      if (members[index].length === 0) return [];
      const sample = members[index].filter((fault) => standsFor[fault] > 0);
      const detected = this.detected(sample);
      const coverage = total(standsFor, detected) / total(standsFor, sample);
      const gateFaults = this.weights.source === 'areas' ? Infinity : this.weights.amounts.get(path)!;
      const population = this.standIn ? gateFaults : members[index].length;
      return {
        instance: path,
        module,
        weight: total(this.shares, members[index]),
        sampled: sample.length,
        detected: detected.length,
        estimate: sample.length > 0 ? 100 * coverage : null,
        samplingError:
          sample.length > 0 ? 100 * moduleHalfWidth(coverage, sample.length, population, DEVIATIONS) : null,
      };
    });
  }

  curve(): Curve {
    return coverageCurve(this.detectedAt, this.cycles, this.sampleShares());
  }

  private growTo(size: number): void {
    const samples = allocate(this.strata, size).map((count, index) => this.strata[index].faults.slice(0, count));
    const added = Int32Array.from(samples.flatMap((sample, index) => sample.slice(this.samples[index].length))).sort();
    const { cycles, detectedAt } = this.simulate(added);
    added.forEach((fault, index) => (this.detectedAt[fault] = detectedAt[index]));
    this.cycles = cycles;
    this.samples = samples;
  }

  private tally({ weight, faults }: Stratum, sample: readonly number[]): Tally {
    const share = total(this.shares, sample);
    return {
      weight,
      sampled: share ** 2 / sum(sample.map((fault) => this.shares[fault] ** 2)),
      coverage: total(this.shares, this.detected(sample)) / share,
      unseen: this.standIn ? 1 : 1 - sample.length / faults.length,
    };
  }

  /** The share of the whole that each simulated fault stands for. */
  private sampleShares(): Float64Array {
    const standsFor = new Float64Array(this.shares.length);
    this.samples.forEach((sample, index) => {
      const scale = this.strata[index].weight / total(this.shares, sample);
      for (const fault of sample) standsFor[fault] = this.shares[fault] * scale;
    });
    return standsFor;
  }

  private detected(faults: readonly number[]): number[] {
    return faults.filter((fault) => this.detectedAt[fault] !== NOT_DETECTED);
  }
}

const total = (shares: Float64Array, faults: readonly number[]): number => sum(faults.map((fault) => shares[fault]));
