import type { Size } from '../budget.js';
import type { Draft } from '../draft.js';
import { Reach } from '../scorer.js';
import type { Result, Search } from '../search.js';
import type { Stepper } from '../stepping.js';
import { Breeder, type BreederState, type Genome, type Parents } from './breeder.js';
import { prune, rotate } from './rebuild.js';

/** Fixed, so that the search does not depend on the number of threads. */
const GENERATION = 32;
const SAMPLE = 3000;
const POOL = 300;

/** Candidates accepted from each generation: at first, and at least once room has become scarce. */
const FIRST_PACE = 10;
const LAST_PACE = 0.25;
/** An acceptance sets the price to this share of its value, and generations without one lower it ever faster. */
const DISCOUNT = 0.7;

/** Until then the search's own effort is scarcer than room, so each acceptance also costs this share of the budget. */
const EFFORT = 0.002;

/**
 * A hang gives no verdict, and takes the whole time-out to grade. Making this share of all faults hang halves a value,
 * so a jump through a register waits until what it relies on has been checked.
 */
const HANGS = 0.0003;

/** A draft is pruned when it is this far over its limits, and never passes the slack. */
const OVERFULL = 1.1;
const SLACK = 1.5;
/** Generations without a gain after which a draft that is over its limits at all is pruned. */
const MAX_IDLE = 30;

/** A candidate that detected something. Fragments are mostly self-contained, so that stays true as the program grows. */
interface Individual {
  readonly genome: Genome;
  readonly detects: Int32Array;
  readonly hung?: Int32Array;
  readonly size: Size;
  /** How many survivors each fault of its sample stood for. */
  readonly scale: number;
}

/** A candidate that took a fault furthest, and how many have done so. */
interface Lead {
  genome: Genome;
  readonly reach: Reach;
  count: number;
}

/** How selective the search is just now. */
interface Market {
  pace: number;
  /** The acceptances that the pace allows just now. */
  credit: number;
  /** The least value that is accepted. It keeps weak candidates out while strong ones are still being found. */
  price: number;
  /** Generations since the last gain. */
  idle: number;
  secondsToMakeRoom: number;
}

interface State {
  readonly draft: Draft;
  readonly pool: Individual[];
  /** By fault. */
  readonly leads: [number, Lead][];
  readonly market: Market;
  readonly breeder: BreederState;
}

export const evolve = (search: Search, state?: State): Stepper<State> => new Evolution(search, state);

class Evolution implements Stepper<State> {
  private draft: Draft;
  private readonly alive: Uint8Array;
  /** The most valuable first. */
  private pool: Individual[];
  private readonly leads: Map<number, Lead>;
  private readonly breeder: Breeder;
  private readonly market: Market;

  constructor(
    private readonly search: Search,
    state?: State,
  ) {
    search.slack = SLACK;
    this.draft = state?.draft ?? search.best;
    this.alive = new Uint8Array(search.bench.total);
    for (const fault of this.draft.alive) this.alive[fault] = 1;
    this.pool = state?.pool ?? [];
    this.leads = new Map(state?.leads);
    this.market = state?.market ?? { pace: FIRST_PACE, credit: 0, price: 0, idle: 0, secondsToMakeRoom: 1 };
    const favouringFirst = (count: number): number => Math.floor(count * search.random.fraction() ** 2);
    const parents: Parents = {
      promising: () => this.pool[favouringFirst(this.pool.length)]?.genome,
      accepted: () => this.draft.entries.at(-1 - favouringFirst(this.draft.entries.length))?.fragments,
      nearest: () => this.nearestMiss(),
    };
    this.breeder = new Breeder(search, parents, state?.breeder);
  }

  state(): State {
    const { draft, pool, leads, market, breeder } = this;
    return { draft, pool, leads: [...leads], market, breeder: breeder.state() };
  }

  async step(): Promise<boolean> {
    const { search, market } = this;
    if (search.stopped) return false;
    await this.generation();
    this.accept();
    if (search.fullness(this.draft) <= 1) return true;
    // What a draft over its limits has found is lost unless it is pruned in time.
    if (search.stopped || search.secondsLeft < market.secondsToMakeRoom) await this.cutBack(this.draft);
    else if (search.fullness(this.draft) > OVERFULL || market.idle > MAX_IDLE) await this.makeRoom();
    return true;
  }

  private async generation(): Promise<void> {
    const { search, draft } = this;
    const sample = search.random.sample(draft.alive, SAMPLE);
    const children = Array.from({ length: GENERATION }, () => this.breeder.breed());
    const results = await search.score(
      draft,
      children.map(({ genome }) => genome),
      sample,
    );
    const values = children.map(({ genome }, index) => {
      const result = results[index];
      if (!result || genome.length === 0) return 0;
      this.noteLeads(genome, sample, result);
      const detects = sample.filter((_, at) => result.reach[at] === Reach.Detected);
      const individual = {
        genome,
        detects,
        hung: result.hung,
        size: result.size,
        scale: draft.alive.length / sample.length,
      };
      if (detects.length > 0) this.pool.push(individual);
      return this.valueOf(individual);
    });
    const top = Math.max(this.market.price, ...values);
    children.forEach((child, index) => this.breeder.learn(child, top > 0 ? values[index] / top : 0));
  }

  /** Greedy set cover over the pool. Each choice is then simulated on all survivors, at its real place. */
  private accept(): void {
    const { search, market } = this;
    market.credit = Math.min(market.credit + market.pace, Math.max(1, market.pace));
    market.price *= DISCOUNT ** ++market.idle;
    // No better candidates will come once the evaluations are spent.
    if (search.stopped) [market.credit, market.price] = [2 * GENERATION, 0];
    while (!search.mustStop && search.fullness(this.draft) <= OVERFULL) {
      const value = this.rankPool();
      if (market.credit < 1 || value === 0 || value < market.price) return;
      market.credit--;
      const longer = search.extend(this.draft, this.pool.shift()!.genome);
      if (typeof longer === 'string' || longer.alive.length >= this.draft.alive.length) continue;
      this.moveTo(longer);
      if (!search.stopped) market.price = Math.max(market.price, value * DISCOUNT);
      market.idle = 0;
    }
  }

  /** Returns the value of the best. */
  private rankPool(): number {
    const ranked = this.pool.map((individual) => ({ individual, value: this.valueOf(individual) }));
    const useful = ranked.filter(({ value }) => value > 0).sort((a, b) => b.value - a.value);
    this.pool = useful.slice(0, POOL).map(({ individual }) => individual);
    return useful[0]?.value ?? 0;
  }

  /** Brings the draft back within its limits. Room is scarce from now on, so each place in it gets more candidates. */
  private async makeRoom(): Promise<void> {
    const started = performance.now();
    await this.cutBack((await rotate(this.search, this.draft)) ?? this.draft);
    this.market.secondsToMakeRoom = (performance.now() - started) / 1000;
    this.market.pace = Math.max(LAST_PACE, this.market.pace / 2);
  }

  private async cutBack(draft: Draft): Promise<void> {
    const pruned = await prune(this.search, draft);
    this.moveTo(pruned?.draft ?? this.search.best);
    for (const { fragments, detects, size } of pruned?.dropped ?? [])
      this.pool.push({ genome: fragments, detects, size, scale: 1 });
    this.market.idle = 0;
  }

  private moveTo(draft: Draft): void {
    this.draft = draft;
    this.alive.fill(0);
    for (const fault of draft.alive) this.alive[fault] = 1;
    for (const fault of this.leads.keys()) if (!this.alive[fault]) this.leads.delete(fault);
    this.search.offer(draft);
  }

  /** The survivors that it is expected to detect, for its share of the budget. */
  private valueOf({ detects, hung, size, scale }: Individual): number {
    let [count, hangs] = [0, 0];
    for (const fault of hung ?? []) hangs += this.alive[fault];
    const caution = 1 + (hangs * scale) / (HANGS * this.alive.length);
    for (const fault of detects) count += this.alive[fault];
    return (count * scale) / caution / (this.search.costOf(size) + (this.market.pace === FIRST_PACE ? EFFORT : 0));
  }

  private noteLeads(genome: Genome, sample: Int32Array, { reach }: Result): void {
    for (let index = 0; index < sample.length; index++) {
      if (reach[index] < Reach.Excited) continue;
      const lead = this.leads.get(sample[index]);
      if (!lead || reach[index] > lead.reach) this.leads.set(sample[index], { genome, reach: reach[index], count: 1 });
      else if (reach[index] === lead.reach) {
        lead.genome = genome;
        lead.count++;
      }
    }
  }

  /** Of a few survivors, the one that the fewest candidates have come near: what nearly all reach says nothing. */
  private nearestMiss(): Genome | undefined {
    const leads = Array.from({ length: 8 }, () => this.leads.get(this.search.random.pick(this.draft.alive)));
    return leads.filter((lead) => !!lead).sort((a, b) => a.count - b.count)[0]?.genome;
  }
}
