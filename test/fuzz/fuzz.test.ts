import { expect, it } from 'vitest';
import { InputError } from '../../src/source/diagnostic.js';
import { scratch } from '../support/tools.js';
import { fuzz, samplesOf } from './fuzz.js';
import { TARGETS } from './targets.js';

/** Of the inputs that bench/fuzz.ts tries. */
const PART = 1 / 50;

it.each(TARGETS)('mutants of $name give a result or a located error', async (target) => {
  const { accepted, refused, failures } = await fuzz(target, scratch(), 0, target.share * PART);
  expect(failures).toEqual([]);
  expect(accepted).toBeGreaterThan(0);
  expect(refused).toBeGreaterThan(0);
});

it.each([new TypeError('a crash'), new InputError('no place')])('counts %s as a failure', async (error) => {
  const read = (path, warn, input) => {
    if (input === 2) throw error;
  };
  const target = { name: 'broken', prepare: () => ({ samples: samplesOf({ 'a.txt': 'a b' }), read }) };
  expect((await fuzz(target, scratch(), 1, 3)).failures).toMatchObject([{ input: 2 }]);
});
