import { InputError, type Warn } from '../source/diagnostic.js';
import { type Draft, type Drafter, faultless, TOO_LARGE } from './draft.js';
import { instantiate, uniformly } from './fragment.js';
import type { Frame } from './frame.js';
import { Unsuitable, type Vocabulary } from './macros/expand.js';
import type { Macro } from './macros/library.js';
import { RandomSource } from './random-source.js';
import { type Failure, TOO_LONG } from './rig.js';

export interface Screening {
  /** The macros that work, with the cycles that each took. */
  readonly usable: Map<Macro, number>;
  /** Those that the core cannot run although the project file does not say so. */
  readonly broken: Map<Macro, Failure>;
  /** What the usable ones left for a check to expect. */
  readonly signatures: Set<number>;
}

type Setback = Failure | InputError | Unsuitable;

/** One draw may fail where the macro is sound, as when an address collides. */
const ATTEMPTS = 6;
const MAX_HANGS = 3;
const PATIENCE = 10_000;

/** Runs each macro after the prologue, without faults. The result does not depend on the search's seed. */
export function screen(
  drafter: Drafter,
  frame: Frame,
  vocabulary: Vocabulary,
  root: Draft,
  macros: readonly Macro[],
): Screening {
  const screening: Screening = { usable: new Map(), broken: new Map(), signatures: new Set() };
  const start = faultless(root);
  const choose = uniformly(new RandomSource('screen'));
  const attempt = (macro: Macro): Draft | Setback => {
    const fragment = instantiate(vocabulary, macro, choose);
    if (fragment instanceof Unsuitable) return fragment;
    // Exceptions are what most often hangs, and their macros are short. The prologue shows how slow the core is.
    const patience = macro.traps ? Math.min(PATIENCE, 8 * root.size.cycles + 200) : PATIENCE;
    const proposal = drafter.propose(frame, start, [fragment], patience, Infinity);
    return typeof proposal === 'string' || proposal instanceof InputError
      ? proposal
      : drafter.extend(start, [fragment], proposal);
  };
  for (const macro of macros) {
    const outcome = firstSuccess(() => attempt(macro));
    if (!Array.isArray(outcome)) {
      screening.usable.set(macro, outcome.size.cycles - start.size.cycles);
      const { check } = outcome.entries.at(-1)!;
      if (check) screening.signatures.add(check.expected);
    } else if (outcome.every((setback) => setback instanceof InputError)) throw outcome[0];
    else {
      const failure = outcome.filter((setback) => typeof setback === 'string').find((cause) => cause !== TOO_LARGE);
      if (failure) screening.broken.set(macro, failure === TOO_LONG ? 'hangs' : failure);
    }
  }
  return screening;
}

function firstSuccess(attempt: () => Draft | Setback): Draft | Setback[] {
  const setbacks: Setback[] = [];
  while (setbacks.length < ATTEMPTS && setbacks.filter((setback) => setback === TOO_LONG).length < MAX_HANGS) {
    const outcome = attempt();
    if (typeof outcome === 'object' && 'entries' in outcome) return outcome;
    setbacks.push(outcome);
  }
  return setbacks;
}

export function reportBroken({ broken }: Screening, warn: Warn): void {
  const byCause = new Map<string, Macro[]>();
  for (const [macro, failure] of broken) {
    const cause = failure.replace(/0x[\da-f]+/, 'an address');
    byCause.set(cause, [...(byCause.get(cause) ?? []), macro]);
  }
  for (const [cause, macros] of byCause) {
    const names = macros.map(({ name }) => `'${name}'`).join(', ');
    const message =
      macros.length === 1
        ? `left out the macro ${names}: it ${cause}`
        : `left out ${macros.length} macros, since each ${cause}: ${names}`;
    warn({ message, hint: "If the core is meant to be so, say it under 'lacks' in the project file." });
  }
}
