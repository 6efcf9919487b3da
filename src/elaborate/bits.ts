// Verilog's four-valued operators on constants.
import type { Span } from '../source/source-file.js';
import type { Case, UnaryOperator } from '../verilog/syntax.js';
import type { BinaryOperator, Bits, Constant } from './design.js';
import { countBits } from './effort.js';

export const isKnown = (bits: Bits): boolean => !bits.includes('x') && !bits.includes('z');
export const unknown = (width: number): Bits => 'x'.repeat(width);
const bit = (condition: boolean): Bits => (condition ? '1' : '0');

export function toBigInt(bits: Bits, signed: boolean): bigint {
  const value = bits.length < 53 ? BigInt(parseInt(bits, 2) || 0) : BigInt(`0b${bits}`);
  return signed ? BigInt.asIntN(bits.length, value) : value;
}

/** NaN where a bit is unknown. */
export function toNumber(bits: Bits, signed: boolean): number {
  if (!isKnown(bits)) return NaN;
  return bits.length < 53 && !(signed && bits[0] === '1') ? parseInt(bits, 2) : Number(toBigInt(bits, signed));
}

export const fromBigInt = (value: bigint, width: number): Bits =>
  BigInt.asUintN(width, value).toString(2).padStart(width, '0');

export const fromText = (text: string): Bits =>
  [...Buffer.from(text || '\0')].map((byte) => fromBigInt(BigInt(byte), 8)).join('');

export function toText(bits: Bits): string {
  const bytes = bits.padStart(Math.ceil(bits.length / 8) * 8, '0').match(/.{8}/g) ?? [];
  return Buffer.from(bytes.map((byte) => parseInt(byte, 2)).filter(Boolean)).toString();
}

export function constant(bits: Bits, signed: boolean, span: Span): Constant {
  countBits(bits.length, span);
  return { kind: 'constant', bits, width: bits.length, signed, span };
}

export const integer = (value: number, span: Span): Constant => constant(fromBigInt(BigInt(value), 32), true, span);

export function resize(bits: Bits, width: number, signExtends: boolean): Bits {
  return width <= bits.length ? bits.slice(bits.length - width) : bits.padStart(width, signExtends ? bits[0] : '0');
}

export const truth = (bits: Bits): Bits => (bits.includes('1') ? '1' : isKnown(bits) ? '0' : 'x');

const invertBit = (a: string): string => (a === '0' ? '1' : a === '1' ? '0' : 'x');
const andBit = (a: string, b: string): string => (a === '0' || b === '0' ? '0' : a === '1' && b === '1' ? '1' : 'x');
const orBit = (a: string, b: string): string => invertBit(andBit(invertBit(a), invertBit(b)));
const xorBit = (a: string, b: string): string => (a > '1' || b > '1' ? 'x' : bit(a !== b));
function zip(a: Bits, b: Bits, combine: (a: string, b: string) => string): Bits {
  if (a.length === 1) return combine(a, b);
  const result = Buffer.allocUnsafe(a.length);
  for (let index = 0; index < a.length; index++) result[index] = combine(a[index], b[index]).charCodeAt(0);
  return result.toString('latin1');
}

const invert = (bits: Bits): Bits => zip(bits, bits, invertBit);

/** What `x ? a : b` gives. */
export const shared = (a: Bits, b: Bits): Bits => zip(a, b, (p, q) => (p === q && p <= '1' ? p : 'x'));

export function unary(operator: UnaryOperator, a: Bits): Bits {
  switch (operator) {
    case '+':
      return a;
    case '-':
      return isKnown(a) ? fromBigInt(-toBigInt(a, false), a.length) : unknown(a.length);
    case '~':
      return invert(a);
    case '&':
      return invertBit(truth(invert(a)));
    case '|':
      return truth(a);
    case '^':
      return [...a].reduce(xorBit, '0');
    case '!':
      return invertBit(truth(a));
    default:
      return invertBit(unary(operator[1] as UnaryOperator, a));
  }
}

export function binary(operator: BinaryOperator, a: Bits, b: Bits, aSigned: boolean, bSigned: boolean): Bits {
  switch (operator) {
    case '&':
      return zip(a, b, andBit);
    case '|':
      return zip(a, b, orBit);
    case '^':
      return zip(a, b, xorBit);
    case '~^':
      return invert(zip(a, b, xorBit));
    case '&&':
      return andBit(truth(a), truth(b));
    case '||':
      return orBit(truth(a), truth(b));
    case '===':
      return bit(a === b);
    case '!==':
      return bit(a !== b);
    case '==':
      return invertBit(truth(zip(a, b, xorBit)));
    case '!=':
      return truth(zip(a, b, xorBit));
    case '<<':
    case '<<<':
    case '>>':
    case '>>>':
      return isKnown(b) ? shift(operator, a, Math.min(toNumber(b, false), a.length), aSigned) : unknown(a.length);
  }
  const compares = operator[0] === '<' || operator[0] === '>';
  if (!isKnown(a) || !isKnown(b)) return unknown(compares ? 1 : a.length);
  const result = arithmetic(operator, toBigInt(a, aSigned), toBigInt(b, bSigned), a.length);
  return result === undefined ? unknown(a.length) : fromBigInt(BigInt(result), compares ? 1 : a.length);
}

function shift(operator: BinaryOperator, a: Bits, places: number, signed: boolean): Bits {
  if (operator[0] === '<') return a.slice(places).padEnd(a.length, '0');
  return a.slice(0, a.length - places).padStart(a.length, operator === '>>>' && signed ? a[0] : '0');
}

function arithmetic(operator: BinaryOperator, a: bigint, b: bigint, width: number): bigint | boolean | undefined {
  switch (operator) {
    case '+':
      return a + b;
    case '-':
      return a - b;
    case '*':
      return a * b;
    case '/':
      return b === 0n ? undefined : a / b;
    case '%':
      return b === 0n ? undefined : a % b;
    case '<':
      return a < b;
    case '<=':
      return a <= b;
    case '>':
      return a > b;
    case '>=':
      return a >= b;
    default:
      return power(a, b, width);
  }
}

function power(base: bigint, exponent: bigint, width: number): bigint | undefined {
  if (exponent < 0n) {
    if (base === 0n) return undefined;
    return base * base !== 1n ? 0n : exponent & 1n ? base : 1n;
  }
  let result = 1n;
  for (; exponent > 0n; exponent >>= 1n, base = BigInt.asUintN(width, base * base)) {
    if (exponent & 1n) result = BigInt.asUintN(width, result * base);
  }
  return result;
}

/** Whether a pair of bits is left out when a label is matched. */
export function isWildcard(match: Case['match'], subject: string, label: string): boolean {
  if (match === 'casez') return subject === 'z' || label === 'z';
  return match !== 'case' && (label > '1' || (match === 'casex' && subject > '1'));
}

export function matches(match: Case['match'], subject: Bits, label: Bits): Bits {
  const differs = match === 'inside' ? xorBit : (a: string, b: string) => bit(a !== b);
  return invertBit(truth(zip(subject, label, (a, b) => (isWildcard(match, a, b) ? '0' : differs(a, b)))));
}
