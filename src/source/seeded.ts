import seedrandom from 'seedrandom';

/** Fractions from 0 up to 1. seedrandom repeats a short key, so without a terminator 1 and 11 would be one seed. */
export const seeded = (seed: number | string): (() => number) => seedrandom(`${seed}\0`);
