import { InputError } from '../source/diagnostic.js';
import { LIMITS } from '../source/limits.js';
import type { Span } from '../source/source-file.js';
import type * as Syntax from '../verilog/syntax.js';
import { withOwnEffort } from './effort.js';
import { Elaboration } from './elaboration.js';
import type { Scope } from './scope.js';

/** A forecast is made once a design has this many instances, and gives up after as many scopes of its own. */
export const FORECAST_SIZE = 1024;

class GaveUp extends Error {}

/**
 * An elaboration that only counts scopes, and enters a module once for each set of its parameters. It refuses a
 * hierarchy that multiplies under generate conditions in a moment, where building it up to the limit takes seconds.
 */
class Forecast extends Elaboration {
  excess: InputError | undefined;
  private readonly sizes = new Map<string, number>();
  private built = 0;
  private total = 0;

  override countScope(at: Span): void {
    if (++this.built > FORECAST_SIZE) throw new GaveUp();
    this.add(1, at);
  }

  override bindInstance(scope: Scope, parameters: readonly string[] | undefined, bind: () => void): void {
    const { text, span } = scope.region.instance.module.name;
    const values = parameters?.map((name) => {
      const meaning = scope.member(name, span);
      if (meaning.kind !== 'value') return undefined;
      const { value } = meaning;
      return `${name} ${value.kind === 'real' ? value.value : `${value.signed} ${value.bits}`}`;
    });
    if (!values?.every(Boolean)) return bind();
    const [key, before] = [`${text} ${values}`, this.total];
    if (this.sizes.has(key)) return this.add(this.sizes.get(key)!, span);
    bind();
    this.sizes.set(key, this.total - before);
  }

  private add(count: number, at: Span): void {
    if ((this.total += count) > LIMITS.scopes.most) throw (this.excess = LIMITS.scopes.error(at, 'the design'));
  }
}

/** Any other error is left for the real elaboration to meet in its turn. */
export function forecast(unit: Syntax.CompilationUnit, build: (elaboration: Elaboration) => void): void {
  const elaboration = new Forecast(unit, () => {});
  try {
    withOwnEffort(() => build(elaboration));
  } catch (error) {
    if (error === elaboration.excess || !(error instanceof InputError || error instanceof GaveUp)) throw error;
  }
}
