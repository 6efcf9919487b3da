import { focused } from '../draft.js';
import { type Fragment, uniformly } from '../fragment.js';
import type { Search } from '../search.js';

/** Fragments that fail to fit, one after another, before the program counts as full. */
const MISSES = 100;
/** Fault simulation here only reports progress and sees the target, so it runs seldom. */
const GRADED_CYCLES = 500;

/** The baseline: the same macros and recipes, uniformly drawn until the budget is full, and no feedback. */
export async function random(search: Search): Promise<void> {
  const choose = uniformly(search.random);
  let draft = focused(search.best, new Int32Array());
  let ungraded: Fragment[] = [];
  const grade = (): void => {
    const graded = ungraded.length > 0 ? search.extend(search.best, ungraded) : search.best;
    if (typeof graded === 'string') draft = focused(search.best, new Int32Array());
    else search.adopt({ ...graded, entries: draft.entries });
    ungraded = [];
  };
  for (let misses = 0; misses < MISSES && !search.stopped;) {
    const fragment = search.make(search.random.pick(search.macros), choose);
    const longer = fragment && search.extend(draft, [fragment]);
    if (typeof longer === 'object') {
      draft = longer;
      ungraded.push(fragment!);
      misses = 0;
    } else misses++;
    if (draft.size.cycles - search.best.size.cycles >= GRADED_CYCLES) grade();
    await search.breathe();
  }
  grade();
}
