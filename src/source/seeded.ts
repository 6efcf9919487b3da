import seedrandom from 'seedrandom';

/** seedrandom repeats a short key, so without a terminator 1 and 11 would be one seed. */
export const seeded = (seed: number | string): seedrandom.PRNG => seedrandom(`${seed}\0`);
