import type { Draft } from '../generate/draft.js';
import type { Fragment } from '../generate/fragment.js';
import type { Choose } from '../generate/macros/expand.js';
import type { Macro } from '../generate/macros/library.js';
import type { Failure } from '../generate/rig.js';
import { narrowed } from '../generate/scorer.js';
import { type Result, Search } from '../generate/search.js';

/** A search whose fragments can all go into a routine. */
export class FieldSearch extends Search {
  admits!: (fragment: Fragment) => boolean;
  /** The cycles that a routine has for its fragments. */
  room!: number;

  override make(macro: Macro, choose: Choose): Fragment | undefined {
    const fragment = super.make(macro, choose);
    return fragment && this.admits(fragment) ? fragment : undefined;
  }

  override async score(...args: Parameters<Search['score']>): Promise<(Result | undefined)[]> {
    return (await super.score(...args)).map((result) =>
      result && result.size.cycles <= this.room ? result : undefined,
    );
  }

  override extend(draft: Draft, fragments: readonly Fragment[]): Draft | Failure {
    const longer = super.extend(settled(draft), fragments);
    if (typeof longer === 'string') return longer;
    return longer.size.cycles - draft.size.cycles <= this.room ? settled(longer) : 'does not fit a routine';
  }

  override grade({ entries }: Draft): Draft {
    return entries.reduce((draft, { fragments }) => {
      const longer = this.extend(draft, fragments);
      return typeof longer === 'string' ? draft : longer;
    }, this.bench.root);
  }
}

/** A fault that has spoilt the signature shows only at the program's end, but following it that far is not needed. */
const settled = (draft: Draft): Draft =>
  draft.snapshot.survivors.length === draft.alive.length
    ? draft
    : { ...draft, snapshot: narrowed(draft.snapshot, draft.alive) };
