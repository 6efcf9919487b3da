import type { Draft } from '../draft.js';
import { bitsOf, flipBit, type Fragment, inheriting, uniformly } from '../fragment.js';
import type { Gene } from '../macros/expand.js';
import type { Macro } from '../macros/library.js';
import { Reach } from '../scorer.js';
import type { Result, Search } from '../search.js';

const POPULATION = 25;
const CROSSOVER = 0.7;
const STALE_GENERATIONS = 10;
/** One-bit changes tried at each step of the hill climb. */
const NEIGHBOURS = 16;

const reaching = (result: Result | undefined, level: Reach): number =>
  result?.reach.reduce((count, reach) => count + Number(reach >= level), 0) ?? -1;

const indexOfLargest = (values: readonly number[]): number => values.indexOf(Math.max(...values));

/** The search of Corno, Cumani, Sonza Reorda and Squillero, on one macro for each instruction and no recipes. */
export async function twoPhase(search: Search): Promise<void> {
  const order = await controlFaults(search);
  // The published search ends after one round. Further rounds use what is left of the budget.
  for (let before = -1; order.length > 0 && search.evaluations > before && !search.stopped;) {
    before = search.evaluations;
    for (const macro of order) if (!search.stopped) await dataFaults(search, macro);
  }
}

function keepIfUseful(search: Search, fragment: Fragment): boolean {
  const longer = search.extend(search.best, [fragment]);
  if (typeof longer === 'string' || longer.alive.length >= search.best.alive.length) return false;
  search.adopt(longer);
  return true;
}

/** Takes each macro once, always the one that executes the most surviving faults. Returns them in that order. */
async function controlFaults(search: Search): Promise<Macro[]> {
  const fragments = search.macros
    .filter(({ recipe }) => !recipe)
    .flatMap((macro) => search.make(macro, uniformly(search.random)) ?? []);
  const faults = search.best.alive;
  // What a fragment executes does not depend on the faults that are left, so each runs just once.
  const results = await search.score(
    search.best,
    fragments.map((fragment) => [fragment]),
    faults,
  );
  const unused = fragments.map((fragment, index) => ({
    fragment,
    executed: faults.filter((_, at) => (results[index]?.reach[at] ?? 0) >= Reach.Executed),
  }));
  const order: Macro[] = [];
  while (unused.length > 0 && !search.mustStop) {
    const alive = new Uint8Array(search.bench.total);
    for (const fault of search.best.alive) alive[fault] = 1;
    const counts = unused.map(({ executed }) => executed.reduce((count, fault) => count + alive[fault], 0));
    const [{ fragment }] = unused.splice(indexOfLargest(counts), 1);
    keepIfUseful(search, fragment);
    order.push(fragment.macro);
    await search.breathe();
  }
  return order;
}

async function dataFaults(search: Search, macro: Macro): Promise<void> {
  const climbed = await hillClimb(search, macro);
  if (!climbed) return;
  keepIfUseful(search, climbed.fragment);
  for (const fault of climbed.excited) {
    if (search.stopped) return;
    const found =
      search.best.alive.includes(fault) && (await geneticSearch(search, search.best, climbed.fragment, fault));
    if (found) keepIfUseful(search, found);
  }
}

async function hillClimb(
  search: Search,
  macro: Macro,
): Promise<{ fragment: Fragment; excited: Int32Array } | undefined> {
  const draft = search.best;
  let candidates = [search.make(macro, uniformly(search.random))].filter((fragment) => !!fragment);
  let best: { fragment: Fragment; result: Result } | undefined;
  while (candidates.length > 0 && !search.stopped) {
    const results = await search.score(
      draft,
      candidates.map((fragment) => [fragment]),
      draft.alive,
    );
    const index = indexOfLargest(results.map((result) => reaching(result, Reach.Excited)));
    if (reaching(results[index], Reach.Excited) <= reaching(best?.result, Reach.Excited)) break;
    const { fragment } = (best = { fragment: candidates[index], result: results[index]! });
    candidates = Array.from({ length: NEIGHBOURS }, () => mutated(search, fragment));
  }
  const reach = best?.result.reach;
  return best && { fragment: best.fragment, excited: draft.alive.filter((_, index) => reach![index] >= Reach.Excited) };
}

/** Evolves the operands to spread one fault through the registers, until it shows or stops spreading further. */
async function geneticSearch(
  search: Search,
  draft: Draft,
  seed: Fragment,
  fault: number,
): Promise<Fragment | undefined> {
  const { random } = search;
  let population: { fragment: Fragment; fitness: number }[] = [];
  let offspring = Array.from(
    { length: POPULATION },
    (_, index) => (index > 0 && search.make(seed.macro, uniformly(random))) || seed,
  );
  for (let stale = 0; stale < STALE_GENERATIONS && !search.stopped; stale++) {
    const results = await search.score(
      draft,
      offspring.map((fragment) => [fragment]),
      Int32Array.of(fault),
      true,
    );
    const detecting = results.findIndex((result) => result?.reach[0] === Reach.Detected);
    if (detecting >= 0) return offspring[detecting];
    const before = population[0]?.fitness ?? -1;
    const scored = offspring.map((fragment, index) => ({ fragment, fitness: results[index]?.spread ?? -1 }));
    population = [...population, ...scored].sort((a, b) => b.fitness - a.fitness).slice(0, POPULATION);
    if (population[0].fitness > before) stale = -1;
    const ranks = population.map((_, rank) => POPULATION - rank);
    const parent = (): Fragment => population[random.roulette(ranks)].fragment;
    offspring = offspring.map(() =>
      random.chance(CROSSOVER) ? crossed(search, parent(), parent()) : mutated(search, parent()),
    );
  }
  return undefined;
}

/** A place in the concatenated bits of the genes. */
function anyBit({ random }: Search, genes: readonly Gene[]): { index: number; bit: number } {
  const index = random.roulette(genes.map(({ domain }) => bitsOf(domain)));
  return { index, bit: random.below(bitsOf(genes[index].domain)) };
}

const remade = (search: Search, parent: Fragment, genes: readonly Gene[]): Fragment =>
  search.make(parent.macro, inheriting(genes, uniformly(search.random))) ?? parent;

function mutated(search: Search, parent: Fragment): Fragment {
  const { genes } = parent;
  if (genes.length === 0) return parent;
  const { index, bit } = anyBit(search, genes);
  return remade(search, parent, genes.with(index, { ...genes[index], value: flipBit(genes[index].value, bit) }));
}

function crossed(search: Search, first: Fragment, second: Fragment): Fragment {
  if (first.genes.length === 0) return first;
  const { index, bit } = anyBit(search, first.genes);
  const cut = first.genes[index];
  const other = second.genes.find(({ key }) => key === cut.key)?.value ?? cut.value;
  const joined = { ...cut, value: cut.value - (cut.value % 2 ** bit) + (other % 2 ** bit) };
  return remade(search, first, [...second.genes, ...first.genes.slice(0, index), joined]);
}
