import { closeSync, mkdirSync, openSync, realpathSync, renameSync, rmSync } from 'node:fs';
import { type Stats, statSync, writeFileSync } from 'node:fs';
import { basename, dirname, join } from 'node:path';
import { InputError } from '../source/diagnostic.js';
import { fileError } from '../source/read.js';
import { inChunks } from './console.js';

/** Text in pieces need not be held in memory at once. */
export type Content = string | Uint8Array | Iterable<string>;

/** Included files and libraries are inputs too, though no flag names them. */
const SOURCE_ENDING = /\.(s?vh?|bench|lib|ya?ml|f|s|asm|inc)$/i;

function writing<T>(path: string, action: () => T): T {
  try {
    return action();
  } catch (error) {
    throw error instanceof Error && 'syscall' in error ? fileError('write', path, error) : error;
  }
}

function statOf(path: string): Stats | undefined {
  try {
    return statSync(path);
  } catch {
    return undefined;
  }
}

/** A device, a pipe, or a descriptor that the shell opened: there is no file to replace. */
const isStream = (path: string): boolean => /^\/dev\/(std|fd\/)/.test(path) || statOf(path)?.isFile() === false;

/** Node's own `recursive` never returns where a file system refuses with "no such file", as /proc does. */
function makeFolder(folder: string): void {
  if (statOf(folder)?.isDirectory()) return;
  if (dirname(folder) !== folder) makeFolder(dirname(folder));
  try {
    mkdirSync(folder);
  } catch (error) {
    // Another run may just have made it.
    if (!statOf(folder)?.isDirectory()) throw error;
  }
}

/** Fails now, before the long work, if `path` cannot be written or is one of `inputs` under any name. */
export function claimPath(path: string, inputs: readonly string[]): void {
  const existing = statOf(path);
  if (existing?.isDirectory()) throw fileError('write', path, { code: 'EISDIR' });
  if (isStream(path)) return;
  if (existing && inputs.map(statOf).some((input) => input?.ino === existing.ino && input.dev === existing.dev)) {
    throw new InputError(`writing '${path}' would overwrite an input of this run`, undefined, 'Choose another output.');
  }
  writing(path, () => {
    makeFolder(dirname(path));
    // Permission bits do not tell: a virtual or full file system refuses even the superuser.
    writeFileSync(temporaryFor(path), '');
    rmSync(temporaryFor(path));
  });
}

/** For a file whose name the user chose, where a slip of the keys could name a source. */
export function claimFile(path: string, inputs: readonly string[]): void {
  claimPath(path, inputs);
  if (SOURCE_ENDING.test(path) && statOf(path)) {
    throw new InputError(`writing '${path}' would overwrite a source file`, undefined, 'Choose another output.');
  }
}

export function claimFolder(folder: string, names: readonly string[], inputs: readonly string[]): void {
  writing(folder, () => makeFolder(folder));
  for (const name of names) claimPath(join(folder, name), inputs);
}

const temporaryFor = (path: string): string => join(dirname(path), `.${basename(path)}.${process.pid}.tmp`);

function writeContent(path: string, content: Content): void {
  if (typeof content === 'string' || content instanceof Uint8Array) return writeFileSync(path, content);
  const file = openSync(path, 'w');
  try {
    for (const chunk of inChunks(content)) writeFileSync(file, chunk);
  } finally {
    closeSync(file);
  }
}

/** A reader sees the old file or the new one, never part of either. */
export function writeAtomically(path: string, content: Content): void {
  const existing = statOf(path);
  writing(path, () => {
    if (isStream(path)) return writeContent(path, content);
    const target = existing ? realpathSync(path) : path;
    const temporary = temporaryFor(target);
    try {
      writeContent(temporary, content);
      renameSync(temporary, target);
    } finally {
      rmSync(temporary, { force: true });
    }
  });
}
