import type { RandomSource } from '../random-source.js';

/** What is left of an arm's record after each new trial of any arm. */
const MEMORY = 0.9995;

export interface BanditState {
  /** In the order of the arms. */
  readonly rewards: Float64Array;
  readonly trials: Float64Array;
  /** Later trials count for more, which is the same as forgetting earlier ones. */
  weight: number;
}

const sum = (values: Float64Array): number => values.reduce((total, value) => total + value, 0);

/** Chooses among arms in proportion to their recent reward for the effort spent, and never gives one up. */
export class Bandit<T> {
  private readonly efforts: number[];

  constructor(
    private readonly arms: readonly T[],
    effort: (arm: T) => number,
    readonly state: BanditState = {
      rewards: new Float64Array(arms.length),
      trials: new Float64Array(arms.length),
      weight: 1,
    },
  ) {
    this.efforts = arms.map(effort);
  }

  choose(random: RandomSource): T {
    const { rewards, trials, weight } = this.state;
    const mean = (sum(rewards) + 0.01 * weight) / (sum(trials) + weight);
    // An untried arm starts at twice the mean, and a fruitless one keeps a share of it.
    const prior = 4 * weight;
    const weights = this.efforts.map(
      (effort, arm) => ((rewards[arm] + 2 * mean * prior) / (trials[arm] + prior) + mean / 4) / effort,
    );
    return this.arms[random.roulette(weights)];
  }

  /** `reward` is from 0 to 1. */
  learn(arm: T, reward: number): void {
    const { state } = this;
    const index = this.arms.indexOf(arm);
    state.rewards[index] += reward * state.weight;
    state.trials[index] += state.weight;
    state.weight /= MEMORY;
    if (state.weight < 1e6) return;
    for (const record of [state.rewards, state.trials]) record.set(record.map((value) => value / state.weight));
    state.weight = 1;
  }
}
