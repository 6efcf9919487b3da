import { describe, expect, test } from 'vitest';
import { missing } from '../support/tools.js';
import { DESIGNS, ICARUS_ONLY, VERILATOR_ONLY } from './designs.js';
import { crossCheck, MODELS, together } from './support.js';

function expectAgreement({ asOriginal, soundDifference, agreed, detected, unknown, disagreements }) {
  expect({ asOriginal, soundDifference, disagreements }).toEqual({
    asOriginal: true,
    soundDifference: -1,
    disagreements: [],
  });
  expect(detected).toBeGreaterThan(agreed / 3);
  expect(unknown).toBeLessThan(agreed / 5);
}

describe.skipIf(missing('iverilog')).each(MODELS)('in Icarus, %s faults act as in the engine', (model) => {
  test.each(Object.entries({ ...DESIGNS, ...ICARUS_ONLY }))('%s', (_, files) =>
    expectAgreement(crossCheck(files, model)),
  );
});

// A build takes seconds, so one model stands for both unless more is asked for.
describe.skipIf(missing('verilator')).each(process.env.INJECT_SAMPLE ? MODELS : MODELS.slice(0, 1))(
  'in Verilator, %s faults act as in the engine',
  (model) => {
    test('all the designs together', () => {
      const files = together({ ...DESIGNS, ...VERILATOR_ONLY });
      expectAgreement(crossCheck(files, model, { simulator: 'verilator', sample: 150 }));
    }, 900_000);
  },
);
