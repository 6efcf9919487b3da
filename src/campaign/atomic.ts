import { closeSync, fsyncSync, linkSync, mkdirSync, openSync, readdirSync, realpathSync, renameSync } from 'node:fs';
import { rmSync, type Stats, statSync, writeFileSync } from 'node:fs';
import { hostname } from 'node:os';
import { basename, dirname, join } from 'node:path';
import { fileError } from '../source/read.js';

/** Content in pieces need not be held in memory at once. */
export type Content = string | Uint8Array | Iterable<string> | Iterable<Uint8Array>;

export interface OutputFile {
  readonly path: string;
  readonly content: Content;
}

const CHUNK_LENGTH = 1 << 16;
const DAY_MS = 24 * 3600 * 1000;
/** A shared folder holds the temporaries of several machines, whose process ids mean nothing here. */
const HOST = hostname().replace(/\W/g, '_').slice(0, 32);
const TEMPORARY = /^\..*\.faultsmith-(\w*)-(\d+)\.(?:old\.)?tmp$/s;

/** Joins small pieces of text, so that each write is worth its system call. */
export function* inChunks<Piece extends string | Uint8Array>(pieces: Iterable<Piece>): Generator<string | Piece> {
  let chunk = '';
  for (const piece of pieces) {
    if (typeof piece !== 'string') yield piece;
    else if ((chunk += piece).length >= CHUNK_LENGTH) {
      yield chunk;
      chunk = '';
    }
  }
  yield chunk;
}

/** Turns what the file system refuses into an error that names `path`. */
export function writing<T>(path: string, action: () => T): T {
  try {
    return action();
  } catch (error) {
    throw error instanceof Error && 'syscall' in error ? fileError('write', path, error) : error;
  }
}

export function statOf(path: string): Stats | undefined {
  try {
    return statSync(path);
  } catch {
    return undefined;
  }
}

/** A device, a pipe, or a descriptor that the shell opened: there is no file to replace. */
export const isStream = (path: string): boolean => /^\/dev\/(std|fd\/)/.test(path) || statOf(path)?.isFile() === false;

/** Node's own `recursive` never returns where a file system refuses with "no such file", as /proc does. */
export function makeFolder(folder: string): void {
  if (statOf(folder)?.isDirectory()) return;
  if (dirname(folder) !== folder) makeFolder(dirname(folder));
  try {
    mkdirSync(folder);
  } catch (error) {
    // Another run may just have made it.
    if (!statOf(folder)?.isDirectory()) throw error;
  }
}

export const temporaryFor = (path: string, ending = 'tmp'): string =>
  join(dirname(path), `.${basename(path).slice(0, 48)}.${numberOf(path)}.faultsmith-${HOST}-${process.pid}.${ending}`);

const numbers = new Map<string, number>();

/** Keeps apart the temporaries of long names that begin alike. */
function numberOf(path: string): number {
  if (!numbers.has(path)) numbers.set(path, numbers.size);
  return numbers.get(path)!;
}

function isRunning(pid: number): boolean {
  try {
    return process.kill(pid, 0);
  } catch (error) {
    return (error as NodeJS.ErrnoException).code === 'EPERM';
  }
}

/** For tidying up, which must not hide the error that led to it. */
function discard(path: string): void {
  try {
    rmSync(path, { force: true });
  } catch {
    // A later run removes it.
  }
}

const swept = new Set<string>();

/** Removes the temporaries that killed runs have left in a folder. */
export function sweep(folder: string): void {
  if (swept.has(folder)) return;
  swept.add(folder);
  let names: string[] = [];
  try {
    names = readdirSync(folder);
  } catch {
    // A folder may take files and yet not list them.
  }
  for (const name of names) {
    const [, host, pid] = TEMPORARY.exec(name) ?? [];
    if (pid === undefined) continue;
    const path = join(folder, name);
    const isDead = host === HOST && (Number(pid) === process.pid || !isRunning(Number(pid)));
    if (isDead || Date.now() - (statOf(path)?.ctimeMs ?? 0) > DAY_MS) discard(path);
  }
}

function writeContent(path: string, content: Content, durable: boolean): void {
  const isWhole = typeof content === 'string' || content instanceof Uint8Array;
  const file = openSync(path, 'w');
  try {
    for (const chunk of isWhole ? [content] : inChunks<string | Uint8Array>(content)) writeFileSync(file, chunk);
    // A network file system may only now find that it is full, and a power cut must not leave an empty file.
    if (durable) flush(file);
  } finally {
    closeSync(file);
  }
}

function flush(file: number): void {
  try {
    fsyncSync(file);
  } catch (error) {
    if (!['EINVAL', 'ENOTSUP', 'ENOSYS'].includes((error as NodeJS.ErrnoException).code ?? '')) throw error;
  }
}

/** One file on its way into place. */
class Replacement {
  private readonly target: string;
  private readonly fresh: string;
  private readonly backup: string;
  private kept = false;
  private placed = false;

  constructor(readonly file: OutputFile) {
    this.target = statOf(file.path) ? realpathSync(file.path) : file.path;
    this.fresh = temporaryFor(this.target);
    this.backup = temporaryFor(this.target, 'old.tmp');
    // Before any of the set is written: a sweep takes this process's own id for that of an earlier one.
    sweep(dirname(this.target));
  }

  prepare(): void {
    writeContent(this.fresh, this.file.content, true);
  }

  place(undoable: boolean): void {
    if (undoable && statOf(this.target)) this.keep();
    renameSync(this.fresh, this.target);
    this.placed = true;
  }

  undo(): void {
    try {
      if (this.kept) renameSync(this.backup, this.target);
      else if (this.placed) rmSync(this.target);
    } catch {
      // The folder takes no change any more, which the first error says.
    }
  }

  tidy(): void {
    discard(this.fresh);
    discard(this.backup);
  }

  private keep(): void {
    try {
      linkSync(this.target, this.backup);
    } catch {
      // Some file systems have no hard links.
      renameSync(this.target, this.backup);
    }
    this.kept = true;
  }
}

/** After an error every file is as it was. They take their places in this order, once all are on the disk. */
export function writeTogether(files: readonly OutputFile[]): void {
  const streams = files.filter(({ path }) => isStream(path));
  const steps = files.flatMap((file) =>
    streams.includes(file) ? [] : writing(file.path, () => new Replacement(file)),
  );
  try {
    for (const step of steps) writing(step.file.path, () => step.prepare());
    for (const { path, content } of streams) writing(path, () => writeContent(path, content, false));
    for (const step of steps) writing(step.file.path, () => step.place(step !== steps.at(-1)));
  } catch (error) {
    for (const step of steps) step.undo();
    throw error;
  } finally {
    for (const step of steps) step.tidy();
  }
}

/** A reader sees the old file or the new one, never part of either. */
export const writeAtomically = (path: string, content: Content): void => writeTogether([{ path, content }]);
