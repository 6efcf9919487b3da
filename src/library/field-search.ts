import type { Draft } from '../generate/draft.js';
import type { Fragment } from '../generate/fragment.js';
import type { Choose } from '../generate/macros/expand.js';
import type { Macro } from '../generate/macros/library.js';
import type { Failure } from '../generate/rig.js';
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
    const longer = super.extend(draft, fragments);
    return typeof longer === 'string' || longer.size.cycles - draft.size.cycles <= this.room
      ? longer
      : 'does not fit a routine';
  }
}

