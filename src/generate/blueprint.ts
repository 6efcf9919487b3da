import { type Fragment, instantiate } from './fragment.js';
import { type Choose, Unsuitable, type Vocabulary } from './macros/expand.js';
import type { Macro } from './macros/library.js';

/** What it takes to make a fragment again, in another process. Plain data. */
export interface Blueprint {
  readonly macro: string;
  /** Every choice in turn. The genes would not do: they lack the choices of a branch that did not suit the core. */
  readonly draws: readonly number[];
}

const blueprints = new WeakMap<object, Blueprint>();

export function makeFragment(vocabulary: Vocabulary, macro: Macro, choose: Choose): Fragment | undefined {
  const draws: number[] = [];
  const fragment = instantiate(vocabulary, macro, (key, domain, earlier) => {
    const value = choose(key, domain, earlier);
    draws.push(value);
    return value;
  });
  if (fragment instanceof Unsuitable) return undefined;
  blueprints.set(fragment, { macro: macro.name, draws });
  return fragment;
}

/** Undefined for anything that `makeFragment` has not made. */
export const blueprintOf = (fragment: object): Blueprint | undefined => blueprints.get(fragment);

/** `vocabulary` must be the one that the fragment was made with. */
export function fragmentFrom(vocabulary: Vocabulary, { macro: name, draws }: Blueprint): Fragment {
  const macro = vocabulary.library.macros.find((other) => other.name === name);
  let next = 0;
  const fragment = macro && makeFragment(vocabulary, macro, () => draws[next++] ?? 0);
  if (!fragment || next !== draws.length) throw new Error(`the macro '${name}' no longer gives its saved fragment`);
  return fragment;
}
