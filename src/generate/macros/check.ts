import type { Isa } from '../../isa/isa.js';
import { InputError } from '../../source/diagnostic.js';
import type { Span } from '../../source/source-file.js';
import { didYouMean } from '../../source/suggest.js';
import { registerNamed } from './domain.js';
import { type Formula, partsOf } from './formula.js';
import { type Library, type Routine, SELF_CHECKING } from './library.js';
import { type Body, DIRECTIVES, type Step, type Text } from './template.js';

/** Finds every unknown name at the start, since a rare branch might otherwise fail minutes into a search. */
export function checkLibrary(library: Library, isa: Isa): void {
  const { jump, prologue, end, handlers, snippets, macros, selfCheck } = library;
  const parts = [jump, prologue, end, ...handlers, ...Object.values(selfCheck?.parts ?? {})];
  const checker = new NameChecker(library, isa);
  for (const routine of [...parts, ...snippets.values()]) if (routine) checker.routine(routine);
  for (const macro of macros) checker.text(macro.tests, checker.routine(macro), macro.at);
}

class NameChecker {
  constructor(
    private readonly library: Library,
    private readonly isa: Isa,
  ) {}

  /** Returns the names that are bound at its end. */
  routine(routine: Routine): Set<string> {
    const { registers = [], values = [] } = this.library.selfCheck ?? {};
    const everywhere = [...registers, ...values].map(([name]) => name);
    return this.body(routine, [SELF_CHECKING, ...everywhere, ...routine.takes]);
  }

  text(text: Text, known: Set<string>, at: Span): void {
    for (const part of text) if (typeof part !== 'string') this.formula(part, known, at);
  }

  private body({ labels, steps }: Body, outer: Iterable<string>): Set<string> {
    const known = new Set([...outer, ...labels]);
    for (const step of steps) this.step(step, known);
    return known;
  }

  private step(step: Step, known: Set<string>): void {
    const use = (formula: Formula): void => this.formula(formula, known, step.at);
    const inner = (steps: Step[]): void => void this.body({ labels: [], steps }, known);
    switch (step.type) {
      case 'line':
        return this.text(step.text, known, step.at);
      case 'let':
        use(step.value);
        return void known.add(step.name);
      case 'call':
        this.call(step.snippet, step.values.length, step.at);
        return step.values.forEach(use);
      case 'if':
        use(step.test);
        return [step.yes, step.no].forEach(inner);
      case 'at':
        use(step.address);
        return inner(step.steps);
      case 'for':
        if (step.to) [step.from, step.to].forEach(use);
        else if (step.from.type !== 'name' || !this.library.kinds.has(step.from.name)) {
          throw new InputError("'@for' needs a range, such as 1..4, or the name of a kind", step.at);
        }
        return void this.body(step.body, [...known, step.name]);
      default:
        return step.branches.forEach(inner);
    }
  }

  private call(name: string, count: number, at: Span): void {
    const { snippets } = this.library;
    const takes = snippets.get(name)?.takes;
    if (!takes)
      throw new InputError(`there is no snippet '${name}'`, at, didYouMean(name, [...snippets.keys(), ...DIRECTIVES]));
    if (takes.length === count) return;
    throw new InputError(
      `'@${name}' takes ${takes.length} values, but has ${count}`,
      at,
      `Write: @${name} ${takes.join(', ')}`,
    );
  }

  private formula(formula: Formula, known: Set<string>, at: Span): void {
    const { isa, library } = this;
    for (const part of partsOf(formula)) {
      if (part.type === 'register' && !isa.registers.has(part.registers)) {
        const hint = `The classes are: ${[...isa.registers.keys()].join(', ')}.`;
        throw new InputError(`there is no register class '${part.registers}'`, at, hint);
      }
      if (part.type !== 'name' || known.has(part.name) || library.kinds.has(part.name) || registerNamed(isa, part.name))
        continue;
      const hint =
        didYouMean(part.name, [...known, ...library.kinds.keys()]) ??
        "Bind it under 'with', or define it under 'kinds'.";
      throw new InputError(`'${part.name}' is not defined`, at, hint);
    }
  }
}
