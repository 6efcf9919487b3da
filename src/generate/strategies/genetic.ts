import type { Draft } from '../draft.js';
import { bitsOf, flipBit, type Fragment, inheriting, uniformly } from '../fragment.js';
import type { Gene } from '../macros/expand.js';
import { Reach } from '../scorer.js';
import type { Search } from '../search.js';

const POPULATION = 25;
const CROSSOVER = 0.7;
const STALE_GENERATIONS = 10;

/** Evolves the operands to spread one fault through the registers, until it shows or stops spreading further. */
export async function geneticSearch(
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

/** With one bit of its operands inverted. */
export function mutated(search: Search, parent: Fragment): Fragment {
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
