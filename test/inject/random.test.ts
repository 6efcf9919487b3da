import { describe, expect, test } from 'vitest';
import { randomDesign } from '../support/random-verilog.js';
import { missing } from '../support/tools.js';
import { crossCheck, MODELS } from './support.js';

const COUNT = Number(process.env.RANDOM_DESIGNS ?? 3);
const FIRST = Number(process.env.FIRST_DESIGN ?? 0);

describe.skipIf(missing('iverilog')).each(MODELS)(
  'the %s faults of random designs act in Icarus as in the engine',
  (model) => {
    test(
      `${COUNT} designs`,
      () => {
        const results = Array.from({ length: COUNT }, (_, index) => {
          const { top, text } = randomDesign(FIRST + index, { unknowns: false });
          return {
            top,
            ...crossCheck({ 'random.v': text }, model, { top, sample: 8, cycles: 12, flags: ['-gstrict-expr-width'] }),
          };
        });
        const sum = (field) => results.reduce((total, result) => total + result[field], 0);
        if (process.env.RANDOM_DESIGNS)
          console.log(
            model,
            ['agreed', 'detected', 'unknown'].map((field) => `${field} ${sum(field)}`),
          );
        expect(
          results.filter((each) => !each.asOriginal || each.soundDifference >= 0 || each.disagreements.length > 0),
        ).toEqual([]);
        expect(sum('detected')).toBeGreaterThan(COUNT);
        expect(sum('unknown')).toBeLessThan(sum('agreed') / 10);
      },
      COUNT * 60_000,
    );
  },
);
