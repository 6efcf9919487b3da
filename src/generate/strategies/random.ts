import { type Draft, faultless } from '../draft.js';
import { uniformly } from '../fragment.js';
import type { Search } from '../search.js';

/** Fragments that fail to fit, one after another, before the program counts as full. */
const MISSES = 100;
/** Fault simulation only reports progress and sees the target here, so it waits for the program to grow this much. */
const GROWTH = 1.6;

/** The baseline: the same macros and recipes, drawn uniformly until the budget is full, with no feedback. */
export async function random(search: Search): Promise<void> {
  const choose = uniformly(search.random);
  const adopt = (draft: Draft): void => search.adopt(search.grade(draft) ?? search.best);
  let draft = faultless(search.best);
  for (let misses = 0, graded = draft.size.cycles; misses < MISSES && !search.stopped;) {
    const fragment = search.make(search.random.pick(search.macros), choose);
    const longer = fragment && search.extend(draft, [fragment]);
    if (typeof longer === 'object') [draft, misses] = [longer, 0];
    else misses++;
    if (draft.size.cycles > GROWTH * graded) {
      adopt(draft);
      graded = draft.size.cycles;
    }
    await search.breathe();
  }
  adopt(draft);
}
