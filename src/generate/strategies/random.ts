import { type Draft, faultless } from '../draft.js';
import { uniformly } from '../fragment.js';
import type { Search } from '../search.js';
import type { Stepper } from '../stepping.js';

/** Fragments that fail to fit, one after another, before the program counts as full. */
const MISSES = 100;
/** Fault simulation only looks out for a target here, so it waits for the program to grow this much. */
const GROWTH = 1.6;

interface State {
  draft: Draft;
  misses: number;
  /** The length at which it was last graded. */
  graded: number;
}

/** The baseline: the same macros and recipes, drawn uniformly until the budget is full, with no feedback. */
export function random(
  search: Search,
  state: State = { draft: faultless(search.best), misses: 0, graded: search.best.size.cycles },
): Stepper<State> {
  const grade = (): void => {
    search.adopt(search.grade(state.draft) ?? search.best);
    state.graded = state.draft.size.cycles;
  };
  const step = async (): Promise<boolean> => {
    if (search.stopped) return false;
    const fragment = search.make(search.random.pick(search.macros), uniformly(search.random));
    const longer = fragment && search.extend(state.draft, [fragment]);
    if (typeof longer === 'object') [state.draft, state.misses] = [longer, 0];
    else state.misses++;
    if (search.limits.target < 100 && state.draft.size.cycles > GROWTH * state.graded) grade();
    await search.breathe(state.draft);
    return state.misses < MISSES;
  };
  return { step, finish: grade, state: () => state };
}
