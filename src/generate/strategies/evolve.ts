import type { Draft, Entry } from '../draft.js';
import { Reach } from '../scorer.js';
import type { Result, Search } from '../search.js';
import { Breeder, type Genome } from './breeder.js';
import { rebuild } from './rebuild.js';

const env = (name: string, value: number): number => Number(process.env[name] ?? value);
const GENERATION = env('GEN', 32);
const SAMPLE = env('SAMPLE', 1500);
const POOL = 200;
const ACCEPTED = env('ACC', 4);
const FULL = 0.97;
const FREED = env('FREED', 0.9);

/** A candidate that detected something. Its fragments are mostly self-contained, so that stays true as the program grows. */
interface Individual {
  readonly genome: Genome;
  readonly detects: Int32Array;
  /** Turns a count of `detects` into the faults of all survivors that it would detect for a whole budget. */
  readonly scale: number;
}

/** A candidate that took a fault furthest, and how many have done so. */
interface Lead {
  genome: Genome;
  reach: Reach;
  count: number;
}

export function evolve(search: Search): Promise<void> {
  return new Evolution(search).run();
}

class Evolution {
  private draft: Draft;
  private alive: Uint8Array;
  private pool: Individual[] = [];
  private readonly leads: (Lead | undefined)[];
  private readonly breeder: Breeder;
  private lengthAtRebuild = 0;
  private idle = 0;

  constructor(private readonly search: Search) {
    this.draft = search.best;
    this.alive = new Uint8Array(search.bench.total);
    this.leads = new Array<Lead | undefined>(search.bench.total).fill(undefined);
    this.moveTo(search.best);
    const { random } = search;
    const favouringFirst = (count: number): number => Math.floor(count * random.fraction() ** 2);
    this.breeder = new Breeder(search, {
      promising: () => this.pool[favouringFirst(this.pool.length)]?.genome,
      accepted: () => this.draft.entries.at(-1 - favouringFirst(this.draft.entries.length))?.fragments,
      nearest: () => this.nearestMiss(),
    });
  }

  async run(): Promise<void> {
    const { search } = this;
    while (!search.stopped) {
      await this.generation();
      this.accept();
      if (search.fullness(this.draft) > FULL || (this.idle > 20 && search.fullness(this.draft) > FREED))
        await this.makeRoom();
    }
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
      const individual = { genome, detects, scale: draft.alive.length / sample.length / result.cost };
      if (detects.length > 0) this.pool.push(individual);
      return this.valueOf(individual);
    });
    const top = Math.max(...values);
    children.forEach((child, index) => this.breeder.learn(child, top > 0 ? values[index] / top : 0));
  }

  /** Greedy set cover over the pool. Each choice is then simulated on all survivors, at its real place. */
  private accept(): void {
    this.idle++;
    for (let taken = 0, floor = 0; taken < ACCEPTED && !this.search.stopped; taken++) {
      const ranked = this.pool
        .map((individual) => ({ individual, value: this.valueOf(individual) }))
        .filter(({ value }) => value > 0);
      ranked.sort((a, b) => b.value - a.value);
      this.pool = ranked.slice(0, POOL).map(({ individual }) => individual);
      if (ranked.length === 0 || ranked[0].value < floor) return;
      floor ||= ranked[0].value * env('FLOOR', 0.5);
      const longer = this.search.extend(this.draft, this.pool.shift()!.genome);
      if (typeof longer === 'string' || longer.alive.length >= this.draft.alive.length) continue;
      this.moveTo(longer);
      this.idle = 0;
    }
  }

  private async makeRoom(): Promise<void> {
    const { search } = this;
    const worth = ({ detects, size }: Entry): number => detects.length / search.costOf(size);
    let draft = await rebuild(search, this.draft, this.draft.entries.toReversed(), 0);
    if (draft) search.offer(draft);
    if (process.env.TRACE)
      console.error(
        'rebuild',
        search.point(),
        this.draft.size.cycles,
        this.draft.alive.length,
        '->',
        draft?.size.cycles,
        draft?.alive.length,
      );
    if (draft && search.fullness(draft) > FREED) {
      const weakestFirst = draft.entries.toSorted((a, b) => worth(a) - worth(b));
      let excess = search.costOf(draft.size) * (1 - FREED / search.fullness(draft));
      const dropped = weakestFirst.filter(({ size }) => excess > 0 && ((excess -= search.costOf(size)), true));
      draft = await rebuild(
        search,
        draft,
        draft.entries.filter((entry) => !dropped.includes(entry)),
        0,
      );
    }
    if (draft) this.moveTo(draft);
    this.idle = 0;
  }

  private moveTo(draft: Draft): void {
    this.draft = draft;
    this.alive.fill(0);
    for (const fault of draft.alive) this.alive[fault] = 1;
    this.search.offer(draft);
  }

  private valueOf({ detects, scale }: Individual): number {
    let count = 0;
    for (const fault of detects) count += this.alive[fault];
    return count * scale;
  }

  private noteLeads(genome: Genome, sample: Int32Array, { reach }: Result): void {
    for (let index = 0; index < sample.length; index++) {
      if (reach[index] < Reach.Excited) continue;
      const lead = this.leads[sample[index]];
      if (!lead || reach[index] > lead.reach) this.leads[sample[index]] = { genome, reach: reach[index], count: 1 };
      else if (reach[index] === lead.reach && ++lead.count < 8) lead.genome = genome;
    }
  }

  /** Of a few survivors, the one that the fewest candidates have come near: what nearly all reach says nothing. */
  private nearestMiss(): Genome | undefined {
    const leads = Array.from({ length: 8 }, () => this.leads[this.search.random.pick(this.draft.alive)]).filter(
      (lead) => !!lead,
    );
    return leads.sort((a, b) => a.count - b.count)[0]?.genome;
  }
}
