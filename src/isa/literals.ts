import type { Dialect } from './isa.js';
import type { Token } from './statement.js';

/** Each spelling of a number, with the prefix that makes `BigInt` read its digits. */
const SHARED: [RegExp, string][] = [
  [/^(\d[\da-f]*)h$/, '0x'],
  [/^0x([\da-f]+)$/, '0x'],
  [/^0b([01]+)$/, '0b'],
];
const SPELLINGS: Record<Dialect, [RegExp, string][]> = {
  gnu: [[/^([1-9]\d*|0)$/, ''], ...SHARED, [/^0([0-7]+)$/, '0o']],
  sdas: [
    [/^(\d+)d?$/, ''],
    ...SHARED,
    [/^0h([\da-f]+)$/, '0x'],
    [/^0[oq]([0-7]+)$/, '0o'],
    [/^0d(\d+)$/, ''],
    [/^([01]+)b$/, '0b'],
    [/^([0-7]+)[oq]$/, '0o'],
  ],
};

/** Nearly every number is one of these, which `Number` reads exactly and much faster than `BigInt`. */
const PLAIN = /^(?:0x[\da-f]{1,12}|[1-9]\d{0,14}|0)$/;

export function parseNumber(lower: string, dialect: Dialect): bigint | undefined {
  if (PLAIN.test(lower)) return BigInt(Number(lower));
  if (lower.length > 80) return undefined;
  for (const [spelling, prefix] of SPELLINGS[dialect]) {
    const digits = spelling.exec(lower)?.[1];
    if (digits === undefined) continue;
    const value = BigInt(prefix + digits);
    return value >> 64n ? undefined : BigInt.asIntN(64, value);
  }
  return undefined;
}

const ESCAPES: Record<Dialect, Record<string, number>> = {
  gnu: { b: 8, t: 9, n: 10, v: 11, f: 12, r: 13, '"': 34, "'": 39, '\\': 92 },
  sdas: { b: 8, t: 9, n: 10, f: 12, r: 13 },
};

function escaped(code: string, dialect: Dialect): number | undefined {
  if (/^[0-7]/.test(code)) return parseInt(code, 8) & 0xff;
  if (code.length > 1) return dialect === 'gnu' ? parseInt(code.slice(1).slice(-2), 16) : undefined;
  return ESCAPES[dialect][code];
}

/** The bytes of a string or character, or undefined if it has an escape that the dialect lacks. */
export function parseText({ text }: Token, dialect: Dialect): number[] | undefined {
  const closed = text.length > 2 || text === '""' ? text.endsWith(text[0]) : false;
  const body = text.slice(1, closed ? -1 : undefined);
  const plain = text[0] === "'" ? body.replaceAll("''", "'") : body;
  const bytes: number[] = [];
  for (const [part, code] of plain.matchAll(/\\([0-7]{1,3}|[xX][\da-fA-F]+|.|$)|[^\\]+/g)) {
    const run = code === undefined ? Buffer.from(part) : [escaped(code, dialect)];
    for (const byte of run) {
      if (byte === undefined) return undefined;
      bytes.push(byte);
    }
  }
  return bytes;
}
