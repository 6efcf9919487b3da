import { describe, expect, test } from 'vitest';
import { randomDesign } from '../support/random-verilog.js';
import { missing } from '../support/tools.js';
import { judged } from './support.js';

const COUNT = Number(process.env.RANDOM_DESIGNS ?? 100);
const FIRST = Number(process.env.FIRST_DESIGN ?? 0);
const BATCH = 100;

describe.skipIf(missing('iverilog'))('random designs give the outputs that Icarus gives', () => {
  const starts = Array.from({ length: Math.ceil(COUNT / BATCH) }, (_, batch) => FIRST + batch * BATCH);
  test.each(starts)('from seed %i', (start) => {
    const count = Math.min(BATCH, FIRST + COUNT - start);
    const designs = Array.from({ length: count }, (_, index) => randomDesign(start + index));
    const results = judged(designs, { flags: ['-gstrict-expr-width'] });
    expect(results.filter(({ difference }) => difference)).toEqual([]);
    expect(results.reduce((sum, { known }) => sum + known, 0) / count).toBeGreaterThan(0.9);
  });
});
