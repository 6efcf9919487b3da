import { faultOn } from './collapse.js';
import type { Fault, NamedDesign } from './fault.js';

/**
 * The transition faults of a design, from its stuck-at faults. A collapsed list has merged a gate's inputs with its
 * output, which does not hold for a delay, so there each line that is left gets both of its faults back.
 */
export function transitionDesign(design: NamedDesign): NamedDesign {
  const { faults, model, names } = design;
  if (model === 'variable' || model === 'statement')
    return { ...design, type: 'transition', faults: faults.map((fault) => ({ ...fault, slow: true })) };
  const sizes = new Map<number, number>();
  for (const { isAlias, transition } of names!.lines()) {
    for (const into of isAlias ? [] : transition) sizes.set(into, (sizes.get(into) ?? 0) + 1);
  }
  const slow = faults
    .filter(({ label }, index) => label !== faults[index - 1]?.label)
    .flatMap((fault, line) =>
      ([0, 1] as const).map((stuck): Fault => {
        const classSize = sizes.get(faultOn(fault.label, stuck));
        return { ...fault, id: faultOn(line, stuck), stuck, slow: true, classSize };
      }),
    );
  return { ...design, type: 'transition', faults: slow };
}
