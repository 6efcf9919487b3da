import { describe, expect, test } from 'vitest';
import { missing } from '../support/tools.js';
import { DESIGNS, ICARUS_ONLY, VERILATOR_ONLY } from './designs.js';
import { crossCheck, MODELS, together } from './support.js';

const THOROUGH = Boolean(process.env.INJECT_SAMPLE);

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

// A build takes seconds, so one model and some designs stand for all, unless more is asked for.
describe.skipIf(missing('verilator')).each(THOROUGH ? MODELS : MODELS.slice(0, 1))(
  'in Verilator, %s faults act as in the engine',
  (model) => {
    test('the designs together', () => {
      const { expressions, clocking, gates } = DESIGNS;
      const files = together({ ...(THOROUGH ? DESIGNS : { expressions, clocking, gates }), ...VERILATOR_ONLY });
      expectAgreement(crossCheck(files, model, { simulator: 'verilator', sample: 60 }));
    }, 900_000);
  },
);
