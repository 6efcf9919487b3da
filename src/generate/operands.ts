import { bitsOf, flipBit } from './fragment.js';
import type { Domain } from './macros/domain.js';
import type { Choose, Gene } from './macros/expand.js';
import type { RandomSource } from './random-source.js';

/** Values that random draws almost never give, and that carry chains, comparators and decoders need. */
function corner(random: RandomSource, domain: Domain): number {
  const { count } = domain;
  const power = (): number => 2 ** random.below(bitsOf(domain));
  const shapes = [
    () => 0,
    power,
    power,
    () => power() * 2 - 1,
    () => Math.abs(power() * 2 - power()),
    () => power() + power(),
    () => Math.floor(count / 3),
    () => count / 2 + random.below(2),
    () => random.below(power() * 2),
    () => random.below(count / power()) * power(),
    () => (random.below(count) & random.below(count) & random.below(count)) >>> 0,
  ];
  const value = Math.floor(random.pick(shapes)()) % count;
  return random.chance(0.5) ? value : count - 1 - value;
}

/** Equal to another gene, or its complement or negation; or one bit away from that. */
function relative(random: RandomSource, { domain, value }: Gene): number {
  const like =
    domain.sort === 'bits' ? random.pick([value, value, domain.count - 1 - value, domain.count - value]) : value;
  const exact = domain.sort === 'bits' && random.chance(0.3);
  return exact ? like : flipBit(like, random.below(bitsOf(domain)));
}

/** Draws genes that are special with the given probability, and uniform otherwise. */
export function favouringCorners(random: RandomSource, probability: number): Choose {
  return (_, domain, earlier) => {
    if (domain.sort === 'choice' || !random.chance(probability)) return random.below(domain.count);
    const peers = earlier
      .slice(-8)
      .filter((gene) => gene.domain.sort === domain.sort && gene.domain.count === domain.count);
    if (peers.length > 0 && random.chance(domain.sort === 'register' ? 1 : 0.35))
      return relative(random, random.pick(peers));
    return domain.sort === 'register' ? random.below(domain.count) : corner(random, domain);
  };
}

/** A value near the gene's own, since a test for one fault is often a step away from the test for the next. */
export function nudged(random: RandomSource, { domain, value }: Gene): number {
  const { count, sort } = domain;
  if (sort === 'choice') return random.chance(0.5) ? random.below(count) : value + random.pick([1, count - 1]);
  const flip = (): number => flipBit(value, random.below(bitsOf(domain)));
  if (sort === 'register') return random.chance(0.5) ? flip() : random.below(count);
  const moves = [
    flip,
    flip,
    flip,
    () => rotated(domain, value, random.pick([1, -1])),
    () => count - 1 - value,
    () => value + random.pick([1, count - 1]),
    () => corner(random, domain),
  ];
  return random.pick(moves)();
}

export function rotated(domain: Domain, value: number, places: number): number {
  const bits = bitsOf(domain);
  const left = ((places % bits) + bits) % bits;
  const split = 2 ** (bits - left);
  return (value % split) * 2 ** left + Math.floor(value / split);
}
