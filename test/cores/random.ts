import { seeded } from '../../src/source/seeded.js';

/** Seeded choices for the program generators. */
export function choices(seed) {
  const random = seeded(seed);
  const below = (limit) => Math.floor(random() * limit);
  return {
    below,
    chance: (probability) => random() < probability,
    pick: (items) => items[below(items.length)],
    shuffled: (items) =>
      items
        .map((item) => ({ item, key: random() }))
        .sort((a, b) => a.key - b.key)
        .map(({ item }) => item),
  };
}

export const times = (count, make) => Array.from({ length: count }, (_, index) => make(index));

/** `CORE_SEEDS=200 npx vitest run test/cores` searches further. */
export const SEEDS = times(Number(process.env.CORE_SEEDS ?? 2), (index) => index + 1);
