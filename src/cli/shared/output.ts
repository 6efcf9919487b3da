import { realpathSync, rmSync, writeFileSync } from 'node:fs';
import { basename, dirname, join } from 'node:path';
import { isStream, makeFolder, statOf, sweep, temporaryFor, writing } from '../../campaign/atomic.js';
import { InputError } from '../../source/diagnostic.js';
import { fileError, readBytes } from '../../source/read.js';

export { type Content, type OutputFile, writeAtomically, writeTogether } from '../../campaign/atomic.js';

/** Included files and libraries are inputs too, though no flag names them. */
const SOURCE_ENDING = /\.(s?vh?|bench|lib|ya?ml|f|s|asm|inc)$/i;
const PRODUCT_ENDING = /\.(s|asm|[ch])$/i;

const overwrites = (path: string, what: string): InputError =>
  new InputError(`writing '${path}' would overwrite ${what}`, undefined, 'Choose another output.');

/** Fails now, before the long work, if `path` cannot be written or is one of `inputs` under any name. */
export function claimPath(path: string, inputs: readonly string[]): void {
  const existing = statOf(path);
  if (existing?.isDirectory()) throw fileError('write', path, { code: 'EISDIR' });
  if (isStream(path)) return;
  if (existing && inputs.map(statOf).some((input) => input?.ino === existing.ino && input.dev === existing.dev)) {
    throw overwrites(path, 'an input of this run');
  }
  const target = existing ? realpathSync(path) : path;
  if (basename(target) !== basename(path) && SOURCE_ENDING.test(target)) throw overwrites(path, `'${target}'`);
  writing(path, () => {
    makeFolder(dirname(target));
    sweep(dirname(target));
    // Permission bits do not tell: a virtual or full file system refuses even the superuser.
    try {
      writeFileSync(temporaryFor(target), '\n');
    } finally {
      rmSync(temporaryFor(target), { force: true });
    }
  });
}

/** For a file whose name the user chose, where a slip of the keys could name a source. */
export function claimFile(path: string, inputs: readonly string[]): void {
  claimPath(path, inputs);
  if (SOURCE_ENDING.test(path) && statOf(path)) throw overwrites(path, 'a source file');
}

/** A program or header of ours replaces only an earlier one: it says who wrote it, or a result lies beside it. */
export function checkNotUsers(path: string): void {
  if (!PRODUCT_ENDING.test(path) || !statOf(path)?.isFile() || statOf(join(dirname(path), 'result.json'))) return;
  if (!readBytes(path).includes('faultsmith')) throw overwrites(path, 'a source that faultsmith did not write');
}

export function claimFolder(folder: string, names: readonly string[], inputs: readonly string[]): void {
  writing(folder, () => makeFolder(folder));
  for (const name of names) claimPath(join(folder, name), inputs);
}
