import { difference, type Draft, type Entry, focused } from '../draft.js';
import type { Search } from '../search.js';

/**
 * Builds the program again from `order`, keeping only what still detects something new and is worth `price` faults
 * for the whole budget. Tests that were found late are aimed at hard faults and catch easy ones in passing, so putting
 * them first makes early ones needless. It gives up when the search stops.
 */
export async function rebuild(
  search: Search,
  draft: Draft,
  order: readonly Entry[],
  price: number,
): Promise<Draft | undefined> {
  const { root } = search.bench;
  // The faults that the program misses would cost most of the time, and would say nothing about what to keep.
  let shorter = focused(root, difference(root.alive, draft.alive));
  for (const { fragments } of order) {
    const longer = search.extend(shorter, fragments);
    const gain = typeof longer === 'string' ? 0 : shorter.alive.length - longer.alive.length;
    if (typeof longer !== 'string' && gain > price * search.costOf(longer.entries.at(-1)!.size)) shorter = longer;
    await search.breathe();
    if (search.stopped) return undefined;
  }
  const whole = search.extend(
    root,
    shorter.entries.flatMap(({ fragments }) => fragments),
  );
  return typeof whole === 'string' ? undefined : { ...whole, entries: shorter.entries };
}
