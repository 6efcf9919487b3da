import { type Fragment, uniformly } from '../fragment.js';
import type { Macro } from '../macros/library.js';
import { Reach } from '../scorer.js';
import type { Result, Search } from '../search.js';
import type { Stepper } from '../stepping.js';
import { geneticSearch, mutated } from './genetic.js';

/** One-bit changes tried at each step of the hill climb. Many short climbs gain more than a few long ones. */
const NEIGHBOURS = 4;
/** The survivors on which the hill climb counts what is excited. */
const SAMPLE = 500;

interface State {
  /** The macros in the order of the first phase, each with the faults that are set aside for it. */
  order?: { readonly macro: number; readonly resisted: Set<number> }[];
  /** Turns taken in the second phase, and the last in which a macro still fitted into the program. */
  turn: number;
  lastFit: number;
  /** The evaluations that genetic searches may still spend in vain. */
  credit: number;
  /** For each fault, the hill climbs that have left it excited and undetected, and the genetic searches that it has resisted. */
  readonly excitations: Int32Array;
  readonly failures: Int32Array;
}

/** The credit for each evaluation of a fruitless hill climb. One on a single fault takes a fraction of the time. */
const CREDIT = 4;
/** Rounds in which no macro fits, before the program counts as full. */
const FULL_ROUNDS = 3;

const reaching = (result: Result | undefined, level: Reach): number =>
  result?.reach.reduce((count, reach) => count + Number(reach >= level), 0) ?? -1;

const indexOfLargest = (values: readonly number[]): number => values.indexOf(Math.max(...values));

/**
 * The search of Corno, Cumani, Sonza Reorda and Squillero, on one macro for each instruction and no recipes.
 * The published second phase finishes one macro before the next, which takes hours. Here the macros take turns, so that
 * the cheap gains of all of them come first.
 */
export function twoPhase(search: Search, saved?: State): Stepper<State> {
  const counters = (): Int32Array => new Int32Array(search.bench.total);
  const state = saved ?? { turn: 0, lastFit: 0, credit: 0, excitations: counters(), failures: counters() };
  const step = async (): Promise<boolean> => {
    if (state.order) await dataFaults(search, state, state.order[state.turn++ % state.order.length]);
    else {
      const macros = await controlFaults(search);
      state.order = macros.map((macro) => ({ macro: search.macros.indexOf(macro), resisted: new Set() }));
    }
    return state.turn - state.lastFit < FULL_ROUNDS * state.order.length;
  };
  return { step, state: () => state };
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

/** One turn of a macro: a hill climb and, once that alone gains nothing, genetic searches until a fault resists. */
async function dataFaults(
  search: Search,
  state: State,
  { macro, resisted }: NonNullable<State['order']>[number],
): Promise<void> {
  let before = search.evaluations;
  const fragment = await hillClimb(search, search.macros[macro]);
  if (!fragment) return;
  state.lastFit = state.turn;
  if (keepIfUseful(search, fragment)) return;
  state.credit += CREDIT * (search.evaluations - before);
  if (state.credit < 0) return;
  const { alive } = search.best;
  const [result] = await search.score(search.best, [[fragment]], alive);
  const excited = alive.filter((fault, index) => (result?.reach[index] ?? 0) >= Reach.Excited && !resisted.has(fault));
  const { excitations, failures } = state;
  for (const fault of excited) excitations[fault]++;
  // What every macro excites is no more likely to be shown by this one than by any other.
  for (const fault of excited.sort((a, b) => failures[a] - failures[b] || excitations[a] - excitations[b] || a - b)) {
    if (search.stopped) return;
    if (!search.best.alive.includes(fault)) continue;
    before = search.evaluations;
    const found = await geneticSearch(search, search.best, fragment, fault);
    if (found && keepIfUseful(search, found)) continue;
    state.credit -= search.evaluations - before;
    resisted.add(fault);
    failures[fault]++;
    return;
  }
}

/** The operands that excite the most survivors. There are none where the macro does not fit into the program. */
async function hillClimb(search: Search, macro: Macro): Promise<Fragment | undefined> {
  const draft = search.best;
  const sample = search.random.sample(draft.alive, SAMPLE);
  let candidates = [search.make(macro, uniformly(search.random))].filter((fragment) => !!fragment);
  let best: { fragment: Fragment; excited: number } | undefined;
  while (candidates.length > 0 && !search.stopped) {
    const genomes = candidates.map((fragment) => [fragment]);
    const counts = (await search.score(draft, genomes, sample)).map((result) => reaching(result, Reach.Excited));
    const index = indexOfLargest(counts);
    if (counts[index] <= (best?.excited ?? -1)) break;
    const { fragment } = (best = { fragment: candidates[index], excited: counts[index] });
    candidates = Array.from({ length: NEIGHBOURS }, () => mutated(search, fragment));
  }
  return best?.fragment;
}
