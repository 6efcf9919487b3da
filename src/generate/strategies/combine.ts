import { type Blueprint, fragmentFrom } from '../blueprint.js';
import type { Size } from '../budget.js';
import type { Draft } from '../draft.js';
import { Reach } from '../scorer.js';
import type { Search } from '../search.js';
import type { Genome } from './breeder.js';
import { prune, rebuild, rotate } from './rebuild.js';

/** A program's fragments, grouped as they were accepted. Plain data. */
export type Outline = readonly (readonly Blueprint[])[];

const ROUNDS = 4;
/** How far over its limits the program grows before the weakest entries go. */
const OVERFULL = 1.15;
const SLACK = 1.5;
const BATCH = 64;

interface Offer {
  readonly genome: Genome;
  readonly detects: Int32Array;
  readonly size: Size;
}

/**
 * Weighted set cover over the entries of several programs. An entry may rely on what those before it leave, so the cover
 * starts from the best whole program, which it therefore never falls below. Each round adds the entries that detect most
 * of what is left for their cost, and then drops those that the others have made worth least.
 */
export async function combine(search: Search, outlines: readonly Outline[]): Promise<void> {
  const programs = outlines.map((outline) =>
    outline.map((entry) => entry.map((blueprint) => fragmentFrom(search.bench.vocabulary, blueprint))),
  );
  search.slack = SLACK;
  for (const program of programs) {
    const entries = program.map((fragments) => ({ fragments }));
    const draft = await rebuild(search, entries);
    if (draft) search.offer(draft);
  }
  // One entry often shows what the one before it has set up.
  const pairs = programs.flatMap((program) => program.slice(1).map((entry, index) => [...program[index], ...entry]));
  const genomes = [...programs.flat(), ...pairs];
  let draft: Draft | undefined = search.best;
  for (let round = 0; round < ROUNDS && draft && !search.stopped; round++) {
    const longer = await cover(search, draft, await offersFor(search, draft, genomes));
    if (longer === draft) return;
    search.offer(longer);
    draft = (await prune(search, (await rotate(search, longer)) ?? longer))?.draft;
    if (draft) search.offer(draft);
  }
}

async function offersFor(search: Search, draft: Draft, genomes: readonly Genome[]): Promise<Offer[]> {
  const offers: Offer[] = [];
  for (let from = 0; from < genomes.length && !search.stopped; from += BATCH) {
    const results = await search.score(draft, genomes.slice(from, from + BATCH), draft.alive);
    results.forEach((result, index) => {
      const detects = draft.alive.filter((_, at) => result?.reach[at] === Reach.Detected);
      if (result && detects.length > 0) offers.push({ genome: genomes[from + index], detects, size: result.size });
    });
  }
  return offers;
}

async function cover(search: Search, start: Draft, offers: Offer[]): Promise<Draft> {
  let draft = start;
  while (!search.stopped && search.fullness(draft) <= OVERFULL) {
    const alive = new Set(draft.alive);
    const values = offers.map(
      ({ detects, size }) => detects.filter((fault) => alive.has(fault)).length / search.costOf(size),
    );
    const most = values.reduce((largest, value) => Math.max(largest, value), 0);
    if (most === 0) break;
    const longer = search.extend(draft, offers.splice(values.indexOf(most), 1)[0].genome);
    if (typeof longer === 'object' && longer.alive.length < draft.alive.length) search.offer((draft = longer));
    await search.breathe();
  }
  return draft;
}
