import { minus } from '../budget.js';
import { type Draft, type Entry, faultless } from '../draft.js';
import type { Search } from '../search.js';

/** Builds and grades a program from entries, leaving out any that fail at their new place. It gives up when the search stops. */
export async function rebuild(
  search: Search,
  entries: readonly Pick<Entry, 'fragments'>[],
): Promise<Draft | undefined> {
  let draft = faultless(search.bench.root);
  for (const { fragments } of entries) {
    const longer = search.extend(draft, fragments);
    if (typeof longer !== 'string') draft = longer;
    await search.breathe();
    if (search.mustStop) return undefined;
  }
  return search.grade(draft);
}

/**
 * Moves the front of the program to its end. Early fragments were credited with easy faults, which later ones catch in
 * passing; at the end they show what they alone detect. Unlike a reversal, it keeps what a fragment leaves for the next.
 */
export function rotate(search: Search, { entries }: Draft): Promise<Draft | undefined> {
  const cut = Math.floor(entries.length * (0.2 + 0.4 * search.random.fraction()));
  return rebuild(search, [...entries.slice(cut), ...entries.slice(0, cut)]);
}

/** Drops the entries that detect nothing, and those that detect least for their cost until the rest fit the limits. */
export async function prune(search: Search, start: Draft): Promise<{ draft: Draft; dropped: Entry[] } | undefined> {
  const dropped: Entry[] = [];
  let draft: Draft | undefined = start;
  // An entry may take longer once the one before it is gone, so one round is not always enough.
  do {
    const weakest = weakestOf(search, draft);
    dropped.push(...weakest);
    if (weakest.length > 0)
      draft = await rebuild(
        search,
        draft.entries.filter((entry) => !weakest.includes(entry)),
      );
  } while (draft && search.fullness(draft) > 1);
  return draft && { draft, dropped };
}

function weakestOf(search: Search, { entries, size }: Draft): Entry[] {
  const worth = (entry: Entry): number => entry.detects.length / search.costOf(entry.size);
  const weakest: Entry[] = [];
  for (const entry of entries.toSorted((a, b) => worth(a) - worth(b))) {
    if (entry.detects.length > 0 && search.fullness({ size }) <= 1) break;
    weakest.push(entry);
    size = minus(size, entry.size);
  }
  return weakest;
}
