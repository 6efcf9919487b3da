import { pack, type Packed, unpack } from './packing.js';
import type { Search, SearchState } from './search.js';

/** A strategy at work. */
export interface Stepper<State> {
  /** Does a little work. False when there is none left. */
  step(): Promise<boolean>;
  /** Called once after the last step, whatever made it the last. */
  finish?(): void;
  /** All that it knows between two steps: plain data and fragments. */
  state(): State;
}

/** A search between two steps. Plain data. */
export interface SavedSearch {
  readonly seconds: number;
  readonly round: number;
  readonly states: Packed<{ search: SearchState; strategy: unknown }>;
}

/** Where a search keeps its place. */
export interface Journal {
  /** The place to go on from. */
  readonly saved?: SavedSearch;
  /** Called after every step. It need not call `take`, and must be done with the result when it returns. */
  offer(take: () => SavedSearch): void;
}

/** Steps until the strategy or the budget ends. From any place that `journal` is offered, it goes on in the same way. */
export async function runSteps<State>(
  search: Search,
  start: (search: Search, state?: State) => Stepper<State>,
  journal?: Journal,
): Promise<void> {
  const saved = journal?.saved;
  const states = saved && unpack(saved.states, search.bench.vocabulary);
  if (states) search.restore(states.search, saved.seconds);
  const stepper = start(search, states?.strategy as State | undefined);
  search.random.startRound(saved?.round);
  // A step that was cut short has not done what it otherwise would, so it is never saved.
  while ((await stepper.step()) && !search.stopped) {
    const round = search.random.startRound();
    journal?.offer(() => {
      const states = pack({ search: search.state(), strategy: stepper.state() });
      return { seconds: search.point().seconds, round, states };
    });
  }
  stepper.finish?.();
}
