import { parse } from 'node:path';
import { readIntelHex } from '../isa/image-text.js';
import { hex, type Image } from '../isa/image.js';
import type { Processor } from '../processor/processor.js';
import { InputError, type Place } from '../source/diagnostic.js';
import { LIMITS } from '../source/limits.js';
import { decodeSource, readBytes } from '../source/read.js';
import type { SourceFile, Span } from '../source/source-file.js';
import { didYouMean } from '../source/suggest.js';
import { blanked, hasAddresses, type PutByte, readAddressLines, readWordDump } from './dump.js';
import { type Ending, ENDINGS } from './syndrome.js';
import { addressOf, keyOf, putByte, spaceOf, swapBytes, wordBytesOf, type WordKey, type Words } from './words.js';

/** What was seen of one run. Any part of it may be missing. */
export interface Response {
  readonly ending?: Ending;
  readonly values: Words;
  /** The bits of each of `values` that were seen. */
  readonly known: Words;
  /** All other memory is as it was before the run. */
  readonly complete: boolean;
}

/** What a dump cannot say of itself. */
export interface ResponseOptions {
  readonly outcome?: Ending;
  /** Added to the dump's addresses. A dump without any starts here. */
  readonly base?: number;
  readonly width?: number;
  readonly space?: string;
}

const FORMAT = 1;
const RAW_ENDINGS = ['.bin', '.raw', '.img'];
const OUTCOMES: Readonly<Record<string, Ending>> = { end: 'end', hang: 'hang', timeout: 'hang', trap: 'trap' };
const SETTING =
  /^[ \t"]*(?:(format|outcome|rest|space)\b[ \t:=,;"]*([^\s#",;]*)|(end|hang|timeout|trap))[ \t",;]*(?:(?:#|\/\/).*)?$/gim;

/** Reads a raw dump, Intel HEX, `$writememh` text, or lines of addresses and values. */
export function readResponse(path: string, processor: Processor, image: Image, options: ResponseOptions): Response {
  const bytes = readBytes(path);
  LIMITS.responseBytes.check(bytes.length, { path });
  const file = decodeSource(path, bytes);
  const reader = new ResponseReader(processor, image, options);
  // eslint-disable-next-line no-control-regex
  if (RAW_ENDINGS.includes(parse(path).ext.toLowerCase()) || /[\0-\x08\x0e-\x19\x1c-\x1f]/.test(file.text)) {
    bytes.forEach((byte, address) => reader.put(address, byte, 0xff, { path }));
  } else if (/^[ \t]*:[\da-f]{10}/im.test(file.text)) {
    for (const { address, bytes } of readIntelHex(file).segments) {
      bytes.forEach((byte, offset) => reader.put(address + offset, byte, 0xff, { path }));
    }
  } else reader.readText(file);
  if (reader.known.size > 0 || reader.complete || reader.ending) return reader;
  throw new InputError('the response is empty', { path }, "It needs memory contents, or a line 'hang' or 'trap'.");
}

class ResponseReader implements Response {
  readonly values = new Map<WordKey, number>();
  readonly known = new Map<WordKey, number>();
  ending: Ending | undefined;
  complete = false;
  private readonly wordBytes: number;
  private space: number;

  constructor(
    private readonly processor: Processor,
    private readonly image: Image,
    private readonly options: ResponseOptions,
  ) {
    const { board } = processor;
    this.ending = options.outcome;
    this.wordBytes = wordBytesOf(board);
    const written = board.buses.find(({ write }) => write)?.space ?? board.codeSpace;
    this.space = options.space === undefined ? written : this.spaceNamed(options.space, undefined);
  }

  put(address: number, byte: number, known: number, at: Span | Place): void {
    if (known === 0) return;
    const { wordBytes, space } = this;
    // Addresses wrap as they do on the bus.
    const key = keyOf(space, (address + (this.options.base ?? 0)) % this.processor.board.spaces[space].size);
    const [word, shift] = [key - (key % wordBytes), 8 * (key % wordBytes)];
    if (((this.known.get(word) ?? 0) >>> shift) & known & (byte ^ (this.values.get(word)! >>> shift))) {
      throw new InputError(`address ${hex(addressOf(key))} is given twice, with different values`, at);
    }
    putByte(this.values, wordBytes, key, byte, known);
    putByte(this.known, wordBytes, key, known, known);
  }

  readText(file: SourceFile): void {
    const text = file.text.replaceAll('\x1a', ' ');
    const dump = text.replace(SETTING, blanked);
    const { symbols } = this.image;
    const layout = { ...this.processor.layout, wordBytes: this.wordBytes, width: this.options.width, symbols };
    const put: PutByte = this.put.bind(this);
    const settings = [...text.matchAll(SETTING)];
    const addressed = hasAddresses(file, dump);
    let from = 0;
    const readUpTo = (end: number): void => {
      const part = dump.slice(from, end);
      if (addressed) readAddressLines(file, part, from, layout, put);
      else readWordDump(file, ' '.repeat(from) + part.replace(/#.*/g, blanked), layout, put);
      from = end;
    };
    for (const { 0: line, 1: name = 'outcome', 2: value, 3: bare, index } of settings) {
      if (name.toLowerCase() === 'space') readUpTo(index);
      this.set(name.toLowerCase(), value ?? bare, file.span(index, index + line.length));
    }
    readUpTo(text.length);
  }

  private set(name: string, value: string, at: Span): void {
    const word = value.toLowerCase();
    if (name === 'space') this.space = this.spaceNamed(value, at);
    else if (name === 'format' && word !== String(FORMAT)) {
      throw new InputError(`this response has format '${value}', and this faultsmith reads ${FORMAT}`, at);
    } else if (name === 'rest') {
      if (word !== 'unchanged' && word !== 'unknown') throw new InputError("'rest' is 'unchanged' or 'unknown'", at);
      this.complete = word === 'unchanged';
    } else if (name === 'outcome') {
      if (!Object.hasOwn(OUTCOMES, word)) {
        const hint = `It is one of ${ENDINGS.join(', ')}. A run that ends with a wrong result has 'end'.`;
        throw new InputError(`unknown outcome '${value}'`, at, hint);
      }
      if (this.ending && this.ending !== OUTCOMES[word]) {
        throw new InputError(`the outcome is already given as '${this.ending}'`, at);
      }
      this.ending = OUTCOMES[word];
    }
  }

  private spaceNamed(name: string, at: Span | undefined): number {
    const names = this.processor.board.spaces.map((space) => space.name);
    const index = names.includes(name) ? names.indexOf(name) : names.findIndex((own) => own === name.toLowerCase());
    if (index >= 0) return index;
    const hint = didYouMean(name, names) ?? `The project has: ${names.join(', ')}.`;
    throw new InputError(`no bus reaches a space '${name}'`, at, hint);
  }
}

/** A word as the processor would load it, in hexadecimal. */
export function wordText(value: number, { board, layout }: Processor): string {
  const wordBytes = wordBytesOf(board);
  const loaded = layout.byteOrder === 'big' ? swapBytes(value, wordBytes) : value;
  return `0x${loaded.toString(16).padStart(2 * wordBytes, '0')}`;
}

/** A response that lists every word which a run changed. */
export function responseText(title: string, ending: Ending, changed: Words, processor: Processor): string {
  const { spaces } = processor.board;
  const lines = [`# ${title.replace(/\p{Cc}/gu, ' ')}`, `format: ${FORMAT}`, `outcome: ${ending}`, 'rest: unchanged'];
  let named = spaces.length > 1 ? -1 : 0;
  for (const [key, value] of [...changed].sort(([a], [b]) => a - b)) {
    const { name, size } = spaces[spaceOf(key)];
    if (spaceOf(key) !== named) lines.push(`space: ${name}`);
    named = spaceOf(key);
    const digits = (size - 1).toString(16).length;
    lines.push(`0x${addressOf(key).toString(16).padStart(digits, '0')} ${wordText(value, processor)}`);
  }
  return `${lines.join('\n')}\n`;
}
