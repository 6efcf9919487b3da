import { expect, it } from 'vitest';
import { seeded } from '../../src/source/seeded.js';

it('gives each seed a stream of its own, also where one seed repeats another', () => {
  const seeds = [1, 11, 111, 12, 1212];
  expect(new Set(seeds.map((seed) => seeded(seed)())).size).toBe(seeds.length);
  expect(seeded(11)()).toBe(seeded('11')());
});
