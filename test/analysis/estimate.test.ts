import { describe, expect, test } from 'vitest';
import { estimateCoverage } from '../../src/analysis/estimate.js';
import { sampleFaults } from '../../src/analysis/sample.js';
import { moduleHalfWidth, studentT } from '../../src/analysis/statistics.js';
import { weightsOfAreas, weightsOfFaults } from '../../src/analysis/weights.js';
import { population } from './population.js';

const gateWeights = (...counts) =>
  weightsOfFaults(
    population(
      'gate',
      counts.map((count) => [count, 0]),
    ).design,
  );

describe("Thaker's published figures", () => {
  const { design, simulate } = population('variable', [
    [100, 91],
    [100, 39],
  ]);

  test('two modules give 65% unweighted and 53% weighted', () => {
    expect(estimateCoverage(design, gateWeights(1, 1), simulate).estimate).toBeCloseTo(65, 6);
    expect(estimateCoverage(design, gateWeights(150, 400), simulate).estimate).toBeCloseTo(53, 0);
  });

  test('the sampling error is 1.96 times the root of the sum of W²c(1 − c)/(r − 1)', () => {
    const result = estimateCoverage(design, gateWeights(150, 400), simulate);
    const variance = ((150 / 550) ** 2 * 0.91 * 0.09) / 99 + ((400 / 550) ** 2 * 0.39 * 0.61) / 99;
    expect(result.samplingError).toBeCloseTo(196 * Math.sqrt(variance), 6);
  });

  test.each([
    [390, 651, 0.054, 2.2],
    [390, 651, 0.495, 4.8],
    [24, 62, 0.208, 22.6],
  ])('%i faults that stand for %i, at coverage %f, give %f points', (sampled, gates, coverage, points) => {
    expect(100 * moduleHalfWidth(coverage, sampled, gates, 3)).toBeCloseTo(points, 1);
  });

  test.each([[[50, 0]], [[50, 50]], [[1, 1]]])('the error does not collapse for %j', (module) => {
    const { design, simulate } = population('variable', [module]);
    const { samplingError, low, high } = estimateCoverage(design, gateWeights(100), simulate);
    expect(samplingError).toBeGreaterThan(2);
    expect(0 <= low && low < high && high <= 100).toBe(true);
  });
});

describe('sampling', () => {
  const MIXED = [
    [2000, 1900],
    [1200, 500],
    [600, 600],
    [400, 20],
    ...Array.from({ length: 20 }, (_, index) => [20, index]),
  ];
  const HIGH = [
    [3000, 2950],
    [1000, 930],
    [500, 500],
  ];

  test.each([
    ['mixed strata', MIXED, { sample: 300 }],
    ['high coverage', HIGH, { sample: 400 }],
    ['a tiny sample', MIXED, { sample: 30 }],
    ['a margin', MIXED, { margin: 2.5 }],
  ])(
    'the interval covers at its stated rate: %s',
    (_, modules, sampling) => {
      const { design, simulate } = population('structural', modules);
      const weights = weightsOfFaults(design);
      const truth = estimateCoverage(design, weights, simulate).estimate;
      const runs = Array.from({ length: 400 }, (_, seed) =>
        estimateCoverage(design, weights, simulate, { ...sampling, seed }),
      );
      const rate =
        runs.filter(({ estimate, samplingError }) => Math.abs(estimate - truth) <= samplingError).length / runs.length;
      // Three standard deviations of a rate of 0.95 over 400 runs.
      expect(rate).toBeGreaterThan(0.917);
      expect(rate).toBeLessThan(0.995);
      expect(runs.reduce((sum, { estimate }) => sum + estimate, 0) / runs.length).toBeCloseTo(truth, 0);
    },
    60_000,
  );

  test("Student's t is that of the tables", () => {
    expect([3, 10, 30].map((freedom) => studentT(freedom).toFixed(2))).toEqual(['3.18', '2.23', '2.04']);
  });

  test('all structural faults leave no sampling error', () => {
    const { design, simulate } = population('structural', HIGH);
    const result = estimateCoverage(design, weightsOfFaults(design), simulate);
    expect(result.samplingError).toBe(0);
    expect(result.estimate).toBeCloseTo((100 * 4380) / 4500, 6);
    expect(result.curve.at(-1)[1]).toBeCloseTo(result.estimate, 6);
  });

  test('the interval covers sampling error and model error', () => {
    const { design, simulate } = population('structural', MIXED);
    const { estimate, low, high, samplingError, modelError } = estimateCoverage(
      design,
      weightsOfFaults(design),
      simulate,
      { sample: 500 },
    );
    expect(Math.min(samplingError, modelError)).toBeGreaterThan(1);
    for (const side of [high - estimate, estimate - low])
      expect(side).toBeCloseTo(Math.hypot(samplingError, modelError), 6);
  });

  test('a margin is met, and no fault is simulated twice', () => {
    const { design, simulate, simulated } = population('structural', [
      [5000, 2500],
      [5000, 3000],
    ]);
    expect(
      estimateCoverage(design, weightsOfFaults(design), simulate, { margin: 2 }).samplingError,
    ).toBeLessThanOrEqual(2);
    expect(new Set(simulated).size).toBe(simulated.length);
    expect(simulated.length).toBeLessThan(3000);
  });

  test('a sample has the size asked for, is proportional, and follows its seed', () => {
    const { design } = population('gate', [
      [3000, 0],
      [1000, 0],
    ]);
    const sample = sampleFaults(design, 100, 7);
    expect([new Set(sample).size, sample.filter((index) => index < 3000).length]).toEqual([100, 75]);
    expect(sampleFaults(design, 100, 7)).toEqual(sample);
    expect(sampleFaults(design, 100, 8)).not.toEqual(sample);
    expect([1, 9999].map((size) => sampleFaults(design, size, 7).length)).toEqual([1, 4000]);
  });
});

describe('areas', () => {
  const { design } = population('structural', [
    [10, 0],
    [30, 0],
    [50, 0],
  ]);

  test('cover the instances below that have none', () => {
    expect([...weightsOfAreas({ top: 8, 'top.u2': 5 }, design).amounts.values()]).toEqual([2, 6, 5]);
  });

  test('must name real instances, and all the logic', () => {
    expect(() => weightsOfAreas({ 'top.u3': 1 }, design)).toThrow('not an instance');
    expect(() => weightsOfAreas({ 'top.u1': 1 }, design)).toThrow("no area for 'top'");
  });
});
