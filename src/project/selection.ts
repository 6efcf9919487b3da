import picomatch from 'picomatch';
import type { FaultedDesign, Instance } from '../faults/fault.js';
import { InputError } from '../source/diagnostic.js';
import { LIMITS } from '../source/limits.js';
import { didYouMean } from '../source/suggest.js';
import type { Given } from './settings.js';

/** `a.b.c`, `b.c` and `c`: a glob may start at any level. */
const tails = (path: string): string[] => path.split('.').map((_, level, parts) => parts.slice(level).join('.'));

function matching(instances: readonly Instance[], { text, at }: Given): boolean[] {
  LIMITS.globCharacters.check(text.length, at);
  // Brackets are literal, as in `lane[2].adder`.
  const matches = picomatch(text.replace(/[[\]()\\!"]/g, '\\$&'), { bash: true, dot: true });
  const found = instances.map(({ path }) => tails(path).some((tail) => tail !== '' && matches(tail)));
  if (found.includes(true)) return found;
  const paths = instances.map(({ path }) => path);
  const ofModule = instances.find(({ module }) => module === text);
  const hint = ofModule
    ? `That is a module. Name its instances, such as '${ofModule.path}'.`
    : (didYouMean(text, paths.flatMap(tails)) ?? `Instances have paths such as ${paths.slice(0, 4).join(', ')}.`);
  throw new InputError(`no instance matches '${text}'`, at, hint);
}

/** The instances that any glob names, and those inside them. */
function covered(instances: readonly Instance[], globs: readonly Given[]): boolean[] {
  const named = globs.map((glob) => matching(instances, glob));
  const isCovered = (index: number): boolean =>
    index >= 0 && (named.some((found) => found[index]) || isCovered(instances[index].parent));
  return instances.map((_, index) => isCovered(index));
}

/** The design with only the faults that count. Every instance is still simulated. */
export function selectFaults(
  design: FaultedDesign,
  include: readonly Given[],
  exclude: readonly Given[],
): FaultedDesign {
  const [included, excluded] = [covered(design.instances, include), covered(design.instances, exclude)];
  const faults = design.faults.filter(
    ({ instance }) => (include.length === 0 || included[instance]) && !excluded[instance],
  );
  if (faults.length > 0) return { ...design, faults };
  const hint = 'Widen --include, or narrow --exclude.';
  throw new InputError(`none of the ${design.model} faults is left to count`, [...exclude, ...include][0].at, hint);
}
