import type { RandomSource } from '../random-source.js';

/** What is left of an arm's record after each new trial of any arm. */
const MEMORY = 0.9995;

/** Chooses among arms in proportion to their recent reward for the effort spent, and never gives one up. */
export class Bandit<T> {
  private readonly records: Map<T, { reward: number; trials: number }>;
  /** Later trials count for more, which is the same as forgetting earlier ones. */
  private weight = 1;

  constructor(
    private readonly arms: readonly T[],
    private readonly effort: (arm: T) => number = () => 1,
  ) {
    this.records = new Map(arms.map((arm) => [arm, { reward: 0, trials: 0 }]));
  }

  choose(random: RandomSource): T {
    const records = [...this.records.values()];
    const total = (key: 'reward' | 'trials'): number => records.reduce((sum, record) => sum + record[key], 0);
    const mean = (total('reward') + 0.01 * this.weight) / (total('trials') + this.weight);
    // An untried arm starts at twice the mean, and a fruitless one keeps a share of it.
    const prior = 4 * this.weight;
    const weights = records.map(
      ({ reward, trials }, index) =>
        ((reward + 2 * mean * prior) / (trials + prior) + mean / 4) / this.effort(this.arms[index]),
    );
    return this.arms[random.roulette(weights)];
  }

  /** `reward` is from 0 to 1. */
  learn(arm: T, reward: number): void {
    const record = this.records.get(arm)!;
    record.reward += reward * this.weight;
    record.trials += this.weight;
    this.weight /= MEMORY;
    if (this.weight < 1e6) return;
    for (const other of this.records.values())
      [other.reward, other.trials] = [other.reward / this.weight, other.trials / this.weight];
    this.weight = 1;
  }
}
