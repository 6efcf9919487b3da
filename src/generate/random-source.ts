import { seeded } from '../source/seeded.js';

/** Seeded randomness. Only the main thread draws, so results do not depend on the number of workers. */
export class RandomSource {
  private next: () => number;
  private round = 0;

  constructor(private readonly seed: string) {
    this.next = seeded(seed);
  }

  /** Starts the next round of draws, or the given one. A round's number is all that a checkpoint needs of this. */
  startRound(round = this.round + 1): number {
    this.next = seeded(`${this.seed}/${round}`);
    return (this.round = round);
  }

  fraction(): number {
    return this.next();
  }

  below(count: number): number {
    return Math.floor(this.fraction() * count);
  }

  chance(probability: number): boolean {
    return this.fraction() < probability;
  }

  pick<T>(items: ArrayLike<T>): T {
    return items[this.below(items.length)];
  }

  /** An index, chosen in proportion to its weight. */
  roulette(weights: readonly number[]): number {
    let left = this.fraction() * weights.reduce((sum, weight) => sum + weight, 0);
    const index = weights.findIndex((weight) => (left -= weight) < 0);
    return index < 0 ? weights.length - 1 : index;
  }

  /** Up to `count` of the items, in their order. */
  sample(items: Int32Array, count: number): Int32Array {
    if (items.length <= count) return items;
    const chosen = new Int32Array(count);
    for (let index = 0, taken = 0; taken < count; index++) {
      if (this.below(items.length - index) < count - taken) chosen[taken++] = items[index];
    }
    return chosen;
  }
}
