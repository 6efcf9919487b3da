import { expect, test } from 'vitest';
import { compareCoverage, summariseComparisons } from '../../src/analysis/compare.js';
import { estimateCoverage } from '../../src/analysis/estimate.js';
import { weightsOfFaults } from '../../src/analysis/weights.js';
import { population } from './population.js';

function compared(structuralModules, gateModules) {
  const structural = population('structural', structuralModules);
  return compareCoverage({
    variable: population('variable', [
      [10, 1],
      [10, 5],
      [20, 20],
    ]),
    statement: population('statement', [
      [10, 10],
      [0, 0],
      [10, 10],
    ]),
    structural,
    gate: population('gate', gateModules),
    estimate: estimateCoverage(structural.design, weightsOfFaults(structural.design), structural.simulate),
  });
}

const near = compared(
  [
    [100, 90],
    [100, 50],
    [200, 22],
  ],
  [
    [100, 90],
    [100, 50],
    [200, 20],
  ],
);
const far = compared(
  [
    [100, 100],
    [100, 100],
    [200, 160],
  ],
  [
    [100, 90],
    [100, 90],
    [200, 100],
  ],
);

test('sets the models beside the gates, in total and by module', () => {
  expect(near).toMatchObject({ rtl: { variable: 65, statement: 100, structural: 40.5 }, gate: 40, held: true });
  expect(near.error).toBeCloseTo(0.5, 6);
  expect(near.modules[1]).toMatchObject({
    instance: 'top.u1',
    gateFaults: 100,
    variable: 50,
    statement: null,
    gate: 50,
  });
  expect(near.correlation.modules.variable).toBeCloseTo(-0.9979, 3);
  expect(near.correlation.modules.statement).toBeNull();
  expect(near.curves.gate.at(0)).toEqual([0, 0]);
  expect(near.curves.gate.find(([cycles]) => cycles === 10)[1]).toBeCloseTo(7.5, 6);
});

test('sums up several tests', () => {
  const { tests, held, meanAbsoluteError, worstError, correlation } = summariseComparisons([near, far]);
  expect([tests, held, far.held]).toEqual([2, 1, false]);
  expect([meanAbsoluteError, worstError, correlation.estimate].map((value) => +value.toFixed(6))).toEqual([
    10.25, 20, 1,
  ]);
});
