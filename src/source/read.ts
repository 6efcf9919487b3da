import { isUtf8 } from 'node:buffer';
import { closeSync, fstatSync, openSync, readFileSync, readSync } from 'node:fs';
import { InputError, type Place } from './diagnostic.js';
import { claimMemory } from './exhaustion.js';
import { LIMITS } from './limits.js';
import { SourceFile, type Span } from './source-file.js';

const CAUSES: Record<string, string> = {
  ENOENT: 'no such file or folder',
  EISDIR: 'it is a folder',
  ENOTDIR: 'part of the path is not a folder',
  EEXIST: 'a file of that name is in the way',
  EACCES: 'permission denied',
  EROFS: 'the file system is read-only',
  ENOSPC: 'the disk is full',
};

/** `namedAt` is where another file names this one, which is where the user has to mend it. */
export function fileError(action: 'read' | 'write', path: string, error: unknown, namedAt?: Span | Place): InputError {
  const { code = '', message } = error as NodeJS.ErrnoException;
  return new InputError(`cannot ${action} '${path}': ${CAUSES[code] ?? message}`, namedAt);
}

const BLOCK = 1 << 16;

/** All that an open file holds. A pipe or a device does not tell its size, and may never end. */
export function readToEnd(descriptor: number, path: string): Buffer {
  const { size } = fstatSync(descriptor);
  LIMITS.fileBytes.check(size, { path }, 'this file');
  if (size > 0) return readFileSync(descriptor);
  const blocks: Buffer[] = [];
  const block = Buffer.allocUnsafe(BLOCK);
  for (let total = 0, count; (count = readSync(descriptor, block)) > 0;) {
    LIMITS.fileBytes.check((total += count), { path }, 'this file');
    blocks.push(Buffer.from(block.subarray(0, count)));
  }
  return Buffer.concat(blocks);
}

export function readBytes(path: string, namedAt?: Span | Place): Buffer {
  let descriptor: number | undefined;
  try {
    return readToEnd((descriptor = openSync(path, 'r')), path);
  } catch (error) {
    throw error instanceof InputError ? error : fileError('read', path, error, namedAt);
  } finally {
    if (descriptor !== undefined) closeSync(descriptor);
  }
}

const STAND_INS: readonly [RegExp, string, string][] = [
  [
    /^\s*(?:<\?xml[^>]*>\s*)?<(?:!doctype\s+html|html|head|body)\b/i,
    'an HTML page',
    'Download the raw file, not the page that shows it.',
  ],
  [/^version https:\/\/git-lfs\./, 'a Git LFS pointer', "Fetch the file itself with 'git lfs pull'."],
];

/** What a download leaves in a file's place would otherwise show as a puzzling syntax error. */
export function rejectStandIn(path: string, text: string): void {
  const head = text.slice(0, 1024);
  for (const [start, what, hint] of STAND_INS) {
    if (!start.test(head)) continue;
    const line = head.slice(0, head.search(/\S/)).split('\n').length;
    throw new InputError(`this file is ${what}`, { path, line, column: 1, lineText: head.split('\n')[line - 1] }, hint);
  }
}

/** UTF-16 shows by its byte-order mark or by the zero halves of ASCII characters. */
export function detectUtf16(head: Uint8Array): 'utf-16le' | 'utf-16be' | undefined {
  if (head[0] === 0xff && head[1] === 0xfe) return 'utf-16le';
  if (head[0] === 0xfe && head[1] === 0xff) return 'utf-16be';
  if (head[0] > 0 && head[1] === 0 && head[2] > 0 && head[3] === 0) return 'utf-16le';
  if (head[0] === 0 && head[1] > 0 && head[2] === 0 && head[3] > 0) return 'utf-16be';
  return undefined;
}

/** In blocks, since one replacement of many millions of line ends would exhaust the heap. */
function withLineFeeds(text: string): string {
  if (!text.includes('\r')) return text;
  const blocks: string[] = [];
  for (let start = 0, end; start < text.length; start = end) {
    end = start + BLOCK + Number(text.startsWith('\r\n', start + BLOCK - 1));
    blocks.push(text.slice(start, end).split(/\r\n?/).join('\n'));
  }
  return blocks.join('');
}

/** Every format that we read is ASCII outside its comments, so a wrong legacy code page changes no result. */
export function decodeSource(path: string, bytes: Uint8Array): SourceFile {
  claimMemory(bytes.length, { path });
  const text = new TextDecoder(detectUtf16(bytes) ?? (isUtf8(bytes) ? 'utf-8' : 'latin1')).decode(bytes);
  rejectStandIn(path, text);
  return new SourceFile(path, withLineFeeds(text), text.includes('\r\n') ? '\r\n' : '\n');
}

export function readSource(path: string, namedAt?: Span | Place): SourceFile {
  return decodeSource(path, readBytes(path, namedAt));
}
