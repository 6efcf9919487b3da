import { parse } from 'node:path';
import { memoryHexItems } from '../isa/image-text.js';
import type { ByteOrder } from '../isa/isa.js';
import { InputError } from '../source/diagnostic.js';
import type { SourceFile, Span } from '../source/source-file.js';
import { hasHeader, type Item, tableRows } from './table.js';

/** What a dump leaves unsaid. */
export interface DumpLayout {
  readonly byteOrder: ByteOrder;
  /** Bytes in a value, where neither the user nor the digits say. */
  readonly wordBytes: number;
  readonly width?: number;
  readonly symbols: ReadonlyMap<string, number>;
}

/** Takes a byte, and which of its bits are known. `address` is as the dump gives it. */
export type PutByte = (address: number, byte: number, known: number, at: Span) => void;

const WIDTHS = [1, 2, 4, 8, 16];
const VALUE = /^(?:0x|\d*'h|\$)?([\da-fxz?][\da-fxz?_]*)h?$/i;
const ADDRESS = /^(?:0x|\d*'h|\$)?([\da-f][\da-f_]*)h?$/i;

function digitsOf({ text, at }: Item): string {
  const digits = VALUE.exec(text)?.[1];
  if (digits) return digits.replaceAll('_', '');
  const hint = "A response is 'hang', 'trap', a memory dump, or lines of an address and values, all in hexadecimal.";
  throw new InputError(`expected a hexadecimal value, found '${text.slice(0, 40)}'`, at, hint);
}

function addressIn({ text, at }: Item, { symbols }: DumpLayout): number {
  if (symbols.has(text)) return symbols.get(text)!;
  const digits = ADDRESS.exec(text)?.[1].replaceAll('_', '');
  // Debuggers extend the sign of some machines' addresses to 64 bits.
  const address = digits === undefined ? NaN : parseInt(digits.replace(/^f{8}(?=[89a-f].{7}$)/i, ''), 16);
  if (Number.isSafeInteger(address)) return address;
  throw new InputError(`expected a hexadecimal address or a label of the program, found '${text.slice(0, 40)}'`, at);
}

/** The width that values show by all being padded to it. */
function paddedWidth(values: readonly Item[]): number | undefined {
  const [length, other] = new Set(values.map((value) => digitsOf(value).length));
  return other === undefined && WIDTHS.includes(length / 2) ? length / 2 : undefined;
}

function putValue(item: Item, address: number, width: number, { byteOrder }: DumpLayout, put: PutByte): void {
  const given = digitsOf(item);
  const digits = given.padStart(2 * width, /^[xz?]/i.test(given) ? 'x' : '0');
  if (/[^0]/.test(digits.slice(0, -2 * width))) {
    const hint = 'Values are hexadecimal. Give their size in bytes with --width.';
    throw new InputError(`this value has ${given.length} digits, but a word has ${2 * width}`, item.at, hint);
  }
  for (let byte = 0; byte < width; byte++) {
    const end = digits.length - 2 * byte;
    const [high, low] = [parseInt(digits[end - 2], 16), parseInt(digits[end - 1], 16)];
    const known = (Number.isNaN(high) ? 0 : 0xf0) | (Number.isNaN(low) ? 0 : 0x0f);
    put(address + (byteOrder === 'big' ? width - 1 - byte : byte), (high << 4) | low, known, item.at);
  }
}

/** As `$writememh` writes it. Unlike a program's image, it has an `x` wherever the simulator never set the memory. */
export function readWordDump(file: SourceFile, text: string, layout: DumpLayout, put: PutByte): void {
  const items = Array.from(memoryHexItems(text), ({ 0: text, index }) => ({
    text,
    at: file.span(index, index + text.length),
  }));
  const width = layout.width ?? paddedWidth(items.filter(({ text }) => text[0] !== '@')) ?? layout.wordBytes;
  let address = 0;
  for (const item of items) {
    if (item.text[0] === '@') address = width * addressIn({ ...item, text: item.text.slice(1) }, layout);
    else putValue(item, (address += width) - width, width, layout, put);
  }
}

/** A column of characters, as debuggers print it after the values: one a byte. */
function withoutCharacters(line: string): string {
  const [, values, rest] = /^(\s*\S+(?:\s+[\da-f]{2,16}(?= ))+) +(.+)$/i.exec(line) ?? [];
  if (!rest) return line;
  const bytes = values.replace(/^\s*\S+|\s/g, '').length / 2;
  return /^\|.*\|\s*$/.test(rest) || (rest.length === bytes && !/^[\da-fxz?]+\s*$/i.test(rest)) ? values : line;
}

export const blanked = (text: string): string => ' '.repeat(text.length);

/** The items of each line of `text`, which lies at `start` in the file. */
function rowsOf(file: SourceFile, text: string, start: number): Item[][] {
  if (hasHeader(text)) return tableRows(file, text, start);
  return Array.from(text.matchAll(/.+/g), ({ 0: line, index: offset }) => {
    const bare = withoutCharacters(line).replace(/(?:#|\/\/|;\s+[^\d\s"]).*|<[^>]*>/g, blanked);
    return Array.from(bare.matchAll(/[^\s:=,;"[\]]+/g), ({ 0: text, index }) => {
      const from = start + offset + index;
      return { text, at: file.span(from, from + text.length) };
    });
  }).filter((row) => row.length > 0);
}

/** Whether each line starts with an address. Two bare numbers a line could be two words, but nobody dumps those. */
export function hasAddresses(file: SourceFile, text: string): boolean {
  if (['.csv', '.tsv'].includes(parse(file.path).ext.toLowerCase())) return true;
  const code = text.replace(/\/\*[^]*?\*\/|(?:#|\/\/).*/g, '');
  if (/^\s*@/m.test(code)) return false;
  if (hasHeader(code)) return true;
  const rows = code.split('\n').flatMap((line) => (line.trim() ? [line.trim().split(/\s+/)] : []));
  const startsWithAddress = (row: string[]): boolean =>
    /[:=,;]/.test(row.join('')) || row.length === 2 || (row.length > 2 && row[0].length !== row[1].length);
  return rows.length > 0 && startsWithAddress(rows[0]);
}

/** Lines of an address and the values from there on: what people type, testbenches print, and debuggers show. */
export function readAddressLines(
  file: SourceFile,
  text: string,
  start: number,
  layout: DumpLayout,
  put: PutByte,
): void {
  const all = rowsOf(
    file,
    text.replace(/\/\*[^]*?\*\//g, (comment) => comment.replace(/./g, ' ')),
    start,
  );
  const rows = all.map(([first, ...values], index) => {
    const address = addressIn(first, layout);
    // `hexdump` ends with the address after the last byte.
    if (values.length > 0 || (index > 0 && index === all.length - 1 && all[0].length > 2)) return { address, values };
    throw new InputError('this address has no value', first.at);
  });
  const padded = paddedWidth(rows.flatMap(({ values }) => values)) ?? layout.wordBytes;
  // `1000 12` alone is a word without its leading zeros. Bytes show by their addresses, or by coming in rows.
  const narrow = rows.some(({ address, values }) => values.length > 1 || address % layout.wordBytes !== 0);
  const width = layout.width ?? (narrow ? padded : Math.max(padded, layout.wordBytes));
  all.forEach(([first, ...values]) => values.forEach((value) => checkNotDecimal(first, value, width)));
  for (const { address, values } of rows) {
    values.forEach((value, index) => putValue(value, address + index * width, width, layout, put));
  }
}

function checkNotDecimal(address: Item, { text, at }: Item, width: number): void {
  if (!/^0x/i.test(address.text) || !/^[1-9]\d+$/.test(text) || text.length === 2 * width) return;
  const hint = `Values are hexadecimal: write 0x${text}, or 0x${BigInt(text).toString(16)} if it is decimal.`;
  throw new InputError(`'${text}' could be decimal or hexadecimal`, at, hint);
}
