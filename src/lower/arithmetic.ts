// Word-level operators in as few gates as is simple. Operands have the width of the result, unless said otherwise.
import { FALSE, type Literal, not, TRUE, UNKNOWN } from '../circuit/circuit.js';
import { type Builder, type Word, wordOf } from './builder.js';
import { SynthesisBuilder } from './synthesis-builder.js';

export const resize = (word: Word, width: number, signExtends = false): Literal[] =>
  wordOf(width, (bit) => (bit < word.length ? word[bit] : signExtends ? word[word.length - 1] : FALSE));

export const choose = (net: Builder, select: Literal, high: Word, low: Word): Literal[] =>
  high.map((bit, index) => net.mux(select, bit, low[index]));

function fullAdder(net: Builder, a: Literal, b: Literal, c: Literal): [sum: Literal, carry: Literal] {
  if (c <= TRUE || a <= TRUE || b <= TRUE) {
    const [p, q, known] = c <= TRUE ? [a, b, c] : a <= TRUE ? [b, c, a] : [a, c, b];
    return [net.xor(p, q) ^ known, known === TRUE ? net.or(p, q) : net.and(p, q)];
  }
  const differ = net.xor(a, b);
  return [net.xor(differ, c), net.mux(differ, c, a)];
}

/** One bit wider than its operands. */
function addWithCarry(net: Builder, a: Word, b: Word, carry: Literal): Literal[] {
  if (net instanceof SynthesisBuilder) return net.prefixAdder(a, b, carry);
  const sum = new Array<Literal>(a.length);
  for (let bit = 0; bit < a.length; bit++) [sum[bit], carry] = fullAdder(net, a[bit], b[bit], carry);
  sum.push(carry);
  return sum;
}

export const add = (net: Builder, a: Word, b: Word, carry = FALSE): Word =>
  net instanceof SynthesisBuilder ? net.sum(a, b, carry) : addWithCarry(net, a, b, carry).slice(0, -1);

export const subtract = (net: Builder, a: Word, b: Word): Word => add(net, a, b.map(not), TRUE);

export function negateIf(net: Builder, condition: Literal, word: Word): Word {
  if (net instanceof SynthesisBuilder && condition === TRUE) return subtract(net, resize([], word.length), word);
  let below = FALSE;
  return word.map((bit) => {
    const result = net.xor(bit, net.and(condition, below));
    below = net.or(below, bit);
    return result;
  });
}

export const equal = (net: Builder, a: Word, b: Word): Literal =>
  net.all(a.map((bit, index) => not(net.xor(bit, b[index]))));

export function less(net: Builder, a: Word, b: Word, signed: boolean): Literal {
  const [p, q] = [a, b].map((word) => word.map((bit, index) => (signed && index === word.length - 1 ? not(bit) : bit)));
  if (net instanceof SynthesisBuilder) return not(net.prefixAdder(p, q.map(not), TRUE).at(-1)!);
  return p.reduce((result, bit, index) => fullAdder(net, not(bit), q[index], result)[1], FALSE);
}

/** Without the copies of its top bit, which then weighs negatively. */
function trimmed(word: Word): { bits: Word; negativeTop: boolean } {
  let width = word.length;
  while (width > 1 && word[width - 1] === word[width - 2]) width--;
  return { bits: word.slice(0, width), negativeTop: width < word.length };
}

/** Baugh and Wooley's array: sign extension adds no partial products. */
export function multiply(net: Builder, left: Word, right: Word): Word {
  if (net instanceof SynthesisBuilder) return net.product(left, right);
  const [a, b] = [trimmed(left), trimmed(right)];
  const columns = left.map((): Literal[] => []);
  let correction = 0n;
  b.bits.forEach((multiplier, j) => {
    for (let i = 0; multiplier !== FALSE && i < a.bits.length && i + j < columns.length; i++) {
      const product = net.and(a.bits[i], multiplier);
      const negative = (a.negativeTop && i === a.bits.length - 1) !== (b.negativeTop && j === b.bits.length - 1);
      if (product === FALSE) continue;
      if (product !== TRUE) columns[i + j].push(negative ? not(product) : product);
      if (product === TRUE || negative) correction += (negative ? -1n : 1n) << BigInt(i + j);
    }
  });
  return columns.map((column, bit) => {
    if ((correction >> BigInt(bit)) & 1n) column.unshift(TRUE);
    let next = 0;
    while (column.length - next > 1) {
      const third = column.length - next > 2 ? column[next++] : FALSE;
      const [sum, carry] = fullAdder(net, column[next++], column[next++], third);
      column.push(sum);
      if (carry !== FALSE) columns[bit + 1]?.push(carry);
    }
    return column[next] ?? FALSE;
  });
}

/** Restoring division. The partial remainder is never wider than the divisor, or than what has been shifted in. */
function divideUnsigned(net: Builder, a: Word, b: Word): { quotient: Word; remainder: Word } {
  const divisorWidth = b.findLastIndex((bit) => bit !== FALSE) + 1;
  const quotient = new Array<Literal>(a.length).fill(FALSE);
  let remainder: Word = [];
  for (let bit = a.findLastIndex((each) => each !== FALSE); bit >= 0; bit--) {
    const shifted = [a[bit], ...remainder];
    const difference = addWithCarry(net, shifted, resize(b, shifted.length).map(not), TRUE);
    quotient[bit] = net.and(difference.pop()!, not(net.any(b.slice(shifted.length, divisorWidth))));
    remainder = choose(net, quotient[bit], difference.slice(0, divisorWidth), shifted);
  }
  return { quotient, remainder: resize(remainder, a.length) };
}

export function divide(net: Builder, a: Word, b: Word, signed: boolean, wanted: 'quotient' | 'remainder'): Word {
  const [aNegative, bNegative] = [a, b].map((word) => (signed ? word[word.length - 1] : FALSE));
  const magnitude = (word: Word, negative: Literal): Word =>
    negative === FALSE ? word : resize(negateIf(net, negative, trimmed(word).bits), word.length);
  const result = divideUnsigned(net, magnitude(a, aNegative), magnitude(b, bNegative))[wanted];
  const negative = wanted === 'quotient' ? net.xor(aNegative, bNegative) : aNegative;
  const defined = net.any(b);
  return negateIf(net, negative, result).map((bit) => net.mux(defined, bit, UNKNOWN));
}

/** A barrel shifter. `amount` has any width. */
export function shift(net: Builder, word: Word, amount: Word, leftwards: boolean, fill: Literal): Word {
  const stages = Math.min(amount.length, Math.ceil(Math.log2(word.length)));
  for (let stage = 0; stage < stages; stage++) {
    if (amount[stage] === FALSE) continue;
    const [before, distance] = [word, leftwards ? -(2 ** stage) : 2 ** stage];
    word = before.map((bit, index) => net.mux(amount[stage], before[index + distance] ?? fill, bit));
  }
  const beyond = net.any(amount.slice(stages));
  return word.map((bit) => net.mux(beyond, fill, bit));
}

/** `exponent` has any width. */
export function power(net: Builder, base: Word, baseSigned: boolean, exponent: Word, exponentSigned: boolean): Word {
  const one = resize([TRUE], base.length);
  const positive = raise(net, base, exponent, one);
  const negative = exponentSigned ? exponent[exponent.length - 1] : FALSE;
  if (negative === FALSE) return positive;
  const minusOne = baseSigned ? net.all(base) : FALSE;
  const [isUnit, isZero] = [net.or(equal(net, base, one), minusOne), not(net.any(base))];
  const fraction = base.map((_, bit) => net.mux(isZero, UNKNOWN, bit === 0 ? isUnit : net.and(minusOne, exponent[0])));
  return choose(net, negative, fraction, positive);
}

function raise(net: Builder, base: Word, exponent: Word, one: Word): Word {
  if (base.length > 1 && base.every((bit, index) => bit === (index === 1 ? TRUE : FALSE))) {
    return shift(net, one, exponent, true, FALSE);
  }
  let result = one;
  const top = exponent.findLastIndex((bit) => bit !== FALSE);
  for (let bit = 0; bit <= top; bit++) {
    if (exponent[bit] !== FALSE) result = choose(net, exponent[bit], multiply(net, result, base), result);
    if (bit < top) base = multiply(net, base, base);
  }
  return result;
}
