import { InputError } from '../source/diagnostic.js';
import { claimMemory } from '../source/exhaustion.js';
import { LIMITS } from '../source/limits.js';
import type { NumberLiteral, TokenSpan } from './syntax.js';

const UNSIZED_WIDTH = 32;

const BASES: Record<string, { name: string; prefix: string; bits: number; all: string; stray: RegExp }> = {
  b: { name: 'binary', prefix: '0b', bits: 1, all: '1', stray: /[^01xz]/ },
  o: { name: 'octal', prefix: '0o', bits: 3, all: '7', stray: /[^0-7xz]/ },
  h: { name: 'hexadecimal', prefix: '0x', bits: 4, all: 'f', stray: /[^\da-fxz]/ },
  d: { name: 'decimal', prefix: '', bits: 1, all: '1', stray: /(?!^[xz]$)\D/ },
};

const bitLength = (value: bigint): number => value.toString(2).length;

function checkWidth(width: number, span: TokenSpan): void {
  if (width < 1) throw new InputError('a number must be at least 1 bit wide', span);
  claimMemory(LIMITS.vectorBits.check(width, span), span);
}

/** A plain integer, which is signed and never negative. */
export function decimalNumber(text: string, span: TokenSpan): NumberLiteral {
  checkWidth(text.length, span);
  const value = BigInt(text.replaceAll('_', ''));
  const width = text.length < 10 || value < 2n ** 32n ? UNSIZED_WIDTH : bitLength(value) + 1;
  return { kind: 'number', width, sized: false, signed: true, value, x: 0n, z: 0n, span };
}

/** `text` runs from the apostrophe on. */
export function basedNumber(size: string | undefined, text: string, span: TokenSpan): NumberLiteral {
  const plain = text.toLowerCase().replace(/[\s_]/g, '').replaceAll('?', 'z');
  const signed = plain[1] === 's';
  const { name, prefix, bits, all, stray } = BASES[plain[signed ? 2 : 1]];
  const digits = plain.slice(signed ? 3 : 2);
  const wrong = digits === '' ? '_' : stray.exec(digits)?.[0];
  if (wrong) throw new InputError(`'${wrong}' is not a digit of this ${name} number`, span);
  checkWidth(digits.length, span);

  const known = BigInt(prefix + digits.replace(/[xz]/g, '0'));
  const marked = (mark: string): bigint =>
    digits.includes(mark) ? BigInt(prefix + digits.replace(/./g, (digit) => (digit === mark ? all : '0'))) : 0n;
  const x = marked('x');
  const z = marked('z');
  const sized = size !== undefined;
  const width = sized ? Number(size.replaceAll('_', '')) : Math.max(UNSIZED_WIDTH, bitLength(known | x | z));
  checkWidth(width, span);

  const fit = (value: bigint, mark?: string): bigint =>
    BigInt.asUintN(width, digits[0] === mark ? value | (-1n << BigInt(digits.length * bits)) : value);
  return { kind: 'number', width, sized, signed, value: fit(known), x: fit(x, 'x'), z: fit(z, 'z'), span };
}

const ESCAPES: Record<string, string> = { n: '\n', t: '\t', v: '\v', f: '\f', a: '\x07', '\n': '' };

/** `text` has its quotes. */
export function stringValue(text: string): string {
  return text.slice(1, -1).replace(/\\([0-7]{1,3}|x[\da-fA-F]{1,2}|[^])/g, (_, escape: string) => {
    if (/^[0-7]/.test(escape)) return String.fromCharCode(parseInt(escape, 8) & 0xff);
    return escape.length > 1 ? String.fromCharCode(parseInt(escape.slice(1), 16)) : (ESCAPES[escape] ?? escape);
  });
}
