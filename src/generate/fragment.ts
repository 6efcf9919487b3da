import { type Domain, toValue } from './macros/domain.js';
import { type Choose, type Code, Expansion, type Gene, Unsuitable, type Vocabulary } from './macros/expand.js';
import type { Macro } from './macros/library.js';
import type { RandomSource } from './random-source.js';

/** A macro with all its choices made. */
export interface Fragment extends Code {
  readonly macro: Macro;
  readonly genes: readonly Gene[];
  /** What it tests. */
  readonly purpose: string;
}

export function instantiate(vocabulary: Vocabulary, macro: Macro, choose: Choose): Fragment | Unsuitable {
  try {
    const expansion = new Expansion(vocabulary, choose, macro, macro.values.map(toValue));
    const { lines, islands } = expansion;
    const genes = [...expansion.genes];
    return { macro, genes, lines, islands, purpose: expansion.describe(macro.tests) };
  } catch (error) {
    if (error instanceof Unsuitable) return error;
    throw error;
  }
}

export const uniformly =
  (random: RandomSource): Choose =>
  (_, { count }) =>
    random.below(count);

/** Keeps the given genes, and leaves any others to `otherwise`. */
export function inheriting(genes: readonly Gene[], otherwise: Choose): Choose {
  const values = new Map(genes.map(({ key, value }) => [key, value]));
  return (key, domain, earlier) => values.get(key) ?? otherwise(key, domain, earlier);
}

export const bitsOf = ({ count }: Domain): number => Math.max(1, Math.ceil(Math.log2(count)));

/** Arithmetic, since an address may have more bits than JavaScript's bitwise operators take. */
export const flipBit = (value: number, bit: number): number =>
  Math.floor(value / 2 ** bit) % 2 ? value - 2 ** bit : value + 2 ** bit;
