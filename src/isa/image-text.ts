import { InputError } from '../source/diagnostic.js';
import { claimMemory } from '../source/exhaustion.js';
import { LIMITS } from '../source/limits.js';
import type { SourceFile, Span } from '../source/source-file.js';
import { joinPieces, type Image, type MemoryLayout, type Piece } from './image.js';

/** The size of the data of each type of Intel HEX record but the first, which has any. */
const RECORD_SIZES = [undefined, 0, 2, 4, 2, 4];

const BYTES_A_PIECE = 256;

function readRecord(file: SourceFile, text: string, start: number): Buffer {
  const fail = (message: string, from: number, to: number, hint?: string): never => {
    throw new InputError(message, file.span(start + from, start + to), hint);
  };
  if (text[0] !== ':') fail("expected ':', which starts every Intel HEX record", 0, 1);
  const bad = text.slice(1).search(/[^\da-f]/i) + 1;
  if (bad > 0) fail(`expected a hexadecimal digit, found '${text[bad]}'`, bad, bad + 1);
  const bytes = Buffer.from(text.slice(1), 'hex');
  const length = 2 * ((bytes[0] ?? 0) + 5);
  if (text.length - 1 !== length) fail(`this record should have ${length} digits, but has ${text.length - 1}`, 1, 3);
  if (bytes.reduce((sum, byte) => sum + byte) & 0xff) {
    fail(
      'the checksum of this record is wrong',
      length - 1,
      length + 1,
      'The file is damaged. Build or copy it again.',
    );
  }
  const type = bytes[3];
  if (type >= RECORD_SIZES.length) fail(`unknown record type ${type}`, 7, 9);
  if (type > 0 && bytes[0] !== RECORD_SIZES[type])
    fail(`a record of type ${type} holds ${RECORD_SIZES[type]} bytes`, 1, 3);
  return bytes;
}

export function readIntelHex(file: SourceFile): Image {
  const pieces: Piece[] = [];
  let offset = 0;
  let entry: number | undefined;
  let ended = false;
  // DOS tools end a file with Ctrl-Z.
  for (const { 0: text, index } of file.text.replaceAll('\x1a', ' ').replace(/;.*/g, blank).matchAll(/\S+/g)) {
    const at = { path: file.path, line: file.position(index).line };
    if (ended)
      throw new InputError('there is more after the end-of-file record', file.span(index, index + text.length));
    claimMemory(BYTES_A_PIECE, at);
    const record = readRecord(file, text, index);
    const [type, data] = [record[3], record.subarray(4, -1)];
    if (type === 0) pieces.push({ address: offset + record.readUInt16BE(1), bytes: data, at });
    else if (type === 1) ended = true;
    else if (type === 2) offset = data.readUInt16BE() * 0x10;
    else if (type === 3) entry = data.readUInt16BE() * 0x10 + data.readUInt16BE(2);
    else if (type === 4) offset = data.readUInt16BE() * 0x10000;
    else entry = data.readUInt32BE();
  }
  if (!ended) {
    const end = file.span(file.text.trimEnd().length);
    throw new InputError("the end-of-file record ':00000001FF' is missing", end, 'The file may have been cut short.');
  }
  return { segments: joinPieces(pieces), entry, symbols: new Map() };
}

const blank = (text: string): string => text.replace(/./g, ' ');

const itemsOf = (text: string): IterableIterator<RegExpExecArray> =>
  text
    .replace(/\/\/.*|\/\*[^]*?(?:\*\/|$)/g, (comment) => (/^\/\/|..\*\/$/s.test(comment) ? blank(comment) : comment))
    .matchAll(/\S+/g);

/** The words and addresses of a `$readmemh` file. */
export const memoryHexItems = (text: string): RegExpExecArray[] => [...itemsOf(text)];

export const isMemoryHexItem = (text: string): boolean => /^@?[\da-f][\da-f_]*$/i.test(text);

function* checkedItems(file: SourceFile): Generator<{ text: string; at: Span }> {
  for (const { 0: text, index } of itemsOf(file.text)) {
    const at = file.span(index, index + text.length);
    if (!isMemoryHexItem(text)) {
      const hint = /^[\da-fxz_]+$/i.test(text) ? 'Write hexadecimal digits only: no 0x, and no x or z.' : undefined;
      throw new InputError(`expected a hexadecimal word or an @address, found '${text.slice(0, 40)}'`, at, hint);
    }
    yield { text: text.replaceAll('_', ''), at };
  }
}

/** The file does not say how wide its words are, and `objcopy -O verilog` writes bytes whatever the memory is. */
function wordSize(file: SourceFile, { wordBytes }: MemoryLayout): number {
  const lengths = new Set<number>();
  for (const { text } of checkedItems(file)) if (text[0] !== '@') lengths.add(text.length);
  if (lengths.size === 1 && lengths.has(2)) return 1;
  return lengths.size === 1 && lengths.has(4) ? Math.min(2, wordBytes) : wordBytes;
}

function byteAddress(text: string, size: number, at: Span): number {
  const address = BigInt(`0x${text.slice(1)}`) * BigInt(size);
  // objcopy extends the sign of some machines' addresses to 64 bits.
  if (address >> 32n === 0n || address >> 31n === 0x1ffffffffn) return Number(BigInt.asUintN(32, address));
  throw new InputError(`this address counts ${size}-byte words, which puts it beyond 32 bits`, at);
}

export function readMemoryHex(file: SourceFile, layout: MemoryLayout): Image {
  const size = wordSize(file, layout);
  let total = 0;
  const pieces: (Piece & { bytes: number[] })[] = [];
  let address: number | undefined = layout.base;
  for (const { text, at } of checkedItems(file)) {
    if (text[0] === '@') {
      address = byteAddress(text, size, at);
      continue;
    }
    if (text.length > 2 * size) {
      throw new InputError(`this word has ${text.length} digits, but a word of the memory has ${2 * size}`, at);
    }
    if (address !== undefined)
      pieces.push({ address, bytes: [], at: { path: file.path, line: file.position(at.start).line } });
    address = undefined;
    LIMITS.imageBytes.check((total += size), at, 'the program');
    claimMemory(BYTES_A_PIECE, at);
    const word = Buffer.from(text.padStart(2 * size, '0'), 'hex');
    pieces.at(-1)!.bytes.push(...(layout.byteOrder === 'big' ? word : word.reverse()));
  }
  return { segments: joinPieces(pieces), symbols: new Map() };
}
