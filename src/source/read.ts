import { isUtf8 } from 'node:buffer';
import { readFileSync } from 'node:fs';
import { InputError, type Place } from './diagnostic.js';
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

export function readBytes(path: string, namedAt?: Span | Place): Buffer {
  try {
    return readFileSync(path);
  } catch (error) {
    throw fileError('read', path, error, namedAt);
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

/** Every format that we read is ASCII outside its comments, so a wrong legacy code page changes no result. */
export function decodeSource(path: string, bytes: Uint8Array): SourceFile {
  const text = new TextDecoder(detectUtf16(bytes) ?? (isUtf8(bytes) ? 'utf-8' : 'latin1')).decode(bytes);
  return new SourceFile(path, text.replace(/\r\n?/g, '\n'), text.includes('\r\n') ? '\r\n' : '\n');
}

export function readSource(path: string, namedAt?: Span | Place): SourceFile {
  return decodeSource(path, readBytes(path, namedAt));
}
