import { existsSync, statSync } from 'node:fs';
import { isAbsolute, join } from 'node:path';
import { globSync } from 'tinyglobby';
import { InputError } from '../source/diagnostic.js';
import { LIMITS } from '../source/limits.js';
import { fileError } from '../source/read.js';
import type { Given } from './settings.js';

/** A file written on Windows may part its folders with backslashes. */
export function pathFrom(folder: string, text: string): string {
  const [written, portable] = [text, text.replaceAll('\\', '/')].map((path) =>
    isAbsolute(path) ? path : join(folder, path),
  );
  return existsSync(written) ? written : portable;
}

/** The file of that name, or else those that the glob matches, in the same order on every machine. */
export function expandGlob({ text, at }: Given, folder: string): string[] {
  LIMITS.globCharacters.check(text.length, at);
  const path = pathFrom(folder, text);
  if (existsSync(path)) {
    if (!statSync(path).isDirectory()) return [path];
    throw new InputError(`'${path}' is a folder`, at, `Name its files, as in '${join(text, '*.v')}'.`);
  }
  if (!/[*?[{]/.test(text)) throw fileError('read', path, { code: 'ENOENT' }, at);
  // Parentheses are far more often part of a folder's name than of a pattern.
  const pattern = text.replaceAll('\\', '/').replace(/[()]/g, '\\$&');
  const found = globSync(pattern, { cwd: folder, absolute: isAbsolute(text), expandDirectories: false });
  if (found.length > 0) return found.sort().map((match) => pathFrom(folder, match));
  throw new InputError(`no file matches '${text}'`, at, at && 'Paths are relative to the project file.');
}
