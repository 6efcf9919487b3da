import { format, parse } from 'node:path';
import { InputError } from '../source/diagnostic.js';
import type { Image, MemoryLayout, Segment } from './image.js';

export interface ImageFile {
  readonly path: string;
  readonly content: string | Uint8Array;
}

/** A raw image fills gaps up to this size with zeros. After a longer one, a new file starts. */
const MAX_GAP = 1 << 20;
const RECORD_BYTES = 16;

const digits = (value: number, count: number): string => value.toString(16).padStart(count, '0');
const endOf = ({ address, bytes }: Segment): number => address + bytes.length;

/** Joins each segment to the one before where `joins` says so. Runs grow to whole words, and zeros fill their gaps. */
function runsOf(
  segments: readonly Segment[],
  wordBytes: number,
  joins: (end: number, start: number) => boolean,
): Segment[] {
  const groups: { address: number; end: number; parts: Segment[] }[] = [];
  for (const segment of segments) {
    const address = segment.address - (segment.address % wordBytes);
    if (groups.length === 0 || !joins(groups.at(-1)!.end, address)) groups.push({ address, end: address, parts: [] });
    groups.at(-1)!.parts.push(segment);
    groups.at(-1)!.end = Math.ceil(endOf(segment) / wordBytes) * wordBytes;
  }
  return groups.map(({ address, end, parts }) => {
    const bytes = new Uint8Array(end - address);
    for (const part of parts) bytes.set(part.bytes, part.address - address);
    return { address, bytes };
  });
}

/** One word a line. An `@` address counts words, as `$readmemh` does. */
function memoryHex({ segments }: Image, { wordBytes, byteOrder }: MemoryLayout): string {
  const lines: string[] = [];
  for (const { address, bytes } of runsOf(segments, wordBytes, (end, start) => start <= end)) {
    lines.push(`@${digits(address / wordBytes, 8)}\n`);
    for (let at = 0; at < bytes.length; at += wordBytes) {
      const word = Buffer.from(bytes.subarray(at, at + wordBytes));
      lines.push(`${(byteOrder === 'big' ? word : word.reverse()).toString('hex')}\n`);
    }
  }
  return lines.join('');
}

function record(type: number, address: number, data: Iterable<number>): string {
  const bytes = [...data];
  const body = [bytes.length, address >> 8, address & 0xff, type, ...bytes];
  const checksum = -body.reduce((sum, byte) => sum + byte) & 0xff;
  return `:${Buffer.from([...body, checksum])
    .toString('hex')
    .toUpperCase()}\n`;
}

function intelHex({ segments }: Image): string {
  const lines: string[] = [];
  let page = 0;
  for (const { address, bytes } of segments) {
    for (let at = 0; at < bytes.length;) {
      const [high, low] = [(address + at) >>> 16, (address + at) & 0xffff];
      if (high !== page) lines.push(record(4, 0, [high >> 8, high & 0xff]));
      page = high;
      const count = Math.min(RECORD_BYTES, 0x10000 - low);
      lines.push(record(0, low, bytes.subarray(at, at + count)));
      at += count;
    }
  }
  return lines.join('') + record(1, 0, []);
}

/** The file `path` starts at the layout's base. Whatever is below that, or far above, gets files of its own. */
function rawFiles({ segments }: Image, path: string, { base }: MemoryLayout): ImageFile[] {
  const below: Segment[] = [];
  const above: Segment[] = [{ address: base, bytes: new Uint8Array() }];
  for (const { address, bytes } of segments) {
    const cut = Math.max(0, base - address);
    if (cut > 0) below.push({ address, bytes: bytes.subarray(0, cut) });
    if (cut < bytes.length) above.push({ address: address + cut, bytes: bytes.subarray(cut) });
  }
  const { dir, name, ext } = parse(path);
  return [above, below]
    .flatMap((side) => runsOf(side, 1, (end, start) => start - end <= MAX_GAP))
    .map(({ address, bytes: content }) => {
      return { path: address === base ? path : format({ dir, name: `${name}.${digits(address, 8)}`, ext }), content };
    });
}

/** The files that hold an image, in the format that the ending of `path` names. The first is `path` itself. */
export function imageFiles(image: Image, path: string, layout: MemoryLayout): ImageFile[] {
  const ending = parse(path).ext.toLowerCase();
  if (ending === '.hex') return [{ path, content: memoryHex(image, layout) }];
  if (ending === '.ihx') return [{ path, content: intelHex(image) }];
  if (ending === '.bin') return rawFiles(image, path, layout);
  const hint = 'End its name with .hex ($readmemh), .ihx (Intel HEX) or .bin (raw).';
  throw new InputError(`cannot tell which image format '${path}' should have`, undefined, hint);
}
