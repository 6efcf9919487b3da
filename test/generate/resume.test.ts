import { deserialize, serialize } from 'node:v8';
import { beforeAll, describe, expect, test } from 'vitest';
import { combinePrograms } from '../../src/generate/generate.js';
import { attach, smallProject } from '../processor/support.js';
import { gradeAfresh, search, SMALL_LACKS, SMALL_LIBRARY } from './support.js';

let core;
beforeAll(async () => {
  const files = { 'small.yaml': SMALL_LIBRARY };
  core = await attach(smallProject({ macros: 'small.yaml', lacks: SMALL_LACKS }, { files }), 'variable');
});

async function journalled(options) {
  const places = [];
  const journal = { offer: (take) => places.push(serialize(take())) };
  return { whole: await search(core, { ...options, journal }), places };
}

const from = (place, options) => search(core, { ...options, journal: { saved: place, offer: () => {} } });

describe('a saved search', () => {
  test.each([
    ['evolve', { evaluations: 400, maxCycles: 120 }],
    ['two-phase', { evaluations: 900, maxCycles: 300 }],
    ['random', { maxCycles: 150 }],
  ])('of %s goes on to the program of an uninterrupted one', async (strategy, budget) => {
    const { whole, places } = await journalled({ strategy, budget });
    expect(places.length).toBeGreaterThan(3);
    for (const index of [0, 2, places.length >> 1, places.length - 1]) {
      const { text, evaluations, detected } = whole;
      const resumed = await from(deserialize(places[index]), { strategy, budget });
      expect(resumed).toMatchObject({ text, evaluations, detected });
    }
  });

  test('has only the rest of its time', async () => {
    const { places } = await journalled({ budget: { evaluations: 100 } });
    const resumed = await from({ ...deserialize(places[1]), seconds: 3600 }, { budget: { seconds: 3600 } });
    expect(resumed).toMatchObject({ stopped: 'time', evaluations: 64 });
    expect(resumed.seconds).toBeGreaterThanOrEqual(3600);
  });
});

test.each([2000, 130])('programs combine into one that detects more than any, within %i cycles', async (maxCycles) => {
  const budget = { evaluations: 32, maxCycles };
  const programs = [];
  for (const seed of [1, 2, 3]) programs.push({ seed, ...(await search(core, { seed, budget })) });
  const options = { strategy: 'evolve', seed: 1, init: '0', jobs: 1, warn: core.warn, budget };
  const combined = await combinePrograms(core.design, core.processor, options, programs);
  const fresh = gradeAfresh(core, combined.text);
  expect(fresh.detected).toBe(combined.detected);
  expect(fresh.detected).toBeGreaterThan(Math.max(...programs.map(({ detected }) => detected)));
  expect(fresh.cycles).toBeLessThanOrEqual(maxCycles);
});
