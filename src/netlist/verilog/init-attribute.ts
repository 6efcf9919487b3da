import type { Span } from '../../source/source-file.js';

const INIT = /\binit\s*=\s*(?:(\d+)'s?([bdh]))?([\da-fxz_]+)/i;

/**
 * The `(* init = ... *)` before a declaration, which is how Yosys gives the initial value of a flip-flop that it
 * writes as a cell. Returns its digits, least significant first.
 */
export function initAttribute({ file: { text }, start }: Span): string[] {
  for (let end = start; ;) {
    while (text[end - 1] <= ' ') end--;
    const opening = text.startsWith('*)', end - 2) ? text.lastIndexOf('(*', end - 3) : -1;
    if (opening < 0) return [];
    const found = INIT.exec(text.slice(opening, end).replace(/"[^"]*"/g, ''));
    if (found) return binary(found[3].replaceAll('_', ''), found[2]?.toLowerCase(), Number(found[1] ?? 32));
    end = opening;
  }
}

function binary(digits: string, base: string | undefined, width: number): string[] {
  const fromHex = (digit: string): string =>
    /[xz]/i.test(digit) ? 'xxxx' : parseInt(digit, 16).toString(2).padStart(4, '0');
  const fromDecimal = (): string => (/^\d+$/.test(digits) ? BigInt(digits).toString(2) : 'x');
  const bits = base === 'b' ? digits : base === 'h' ? digits.replace(/./g, fromHex) : fromDecimal();
  return [...bits.padStart(Math.min(width, 1 << 20), bits[0] === '1' ? '0' : bits[0])].reverse();
}
