// Where the injected files go, and in which bytes.
import { isUtf8 } from 'node:buffer';
import { basename, dirname, isAbsolute, relative, resolve, sep } from 'node:path';
import { InputError } from '../source/diagnostic.js';
import { detectUtf16, readBytes } from '../source/read.js';
import type { SourceFile } from '../source/source-file.js';
import type { CompilationUnit } from '../verilog/syntax.js';

/** Side by side where that works; otherwise in their folders, below the one that holds them all. */
export function layOut(
  { files, tokens }: CompilationUnit,
  changed: ReadonlyMap<SourceFile, string>,
): Map<SourceFile, string> {
  const absolute = tokens.inclusions.find(({ name, included }) => isAbsolute(name) && changed.has(included));
  if (absolute) {
    const message = 'a simulator would include this file from where it is, without its faults';
    throw new InputError(message, absolute.directive, 'Include it by a relative name.');
  }
  const distinct = new Set(files.map(({ path }) => basename(path).toLowerCase())).size === files.length;
  if (distinct && tokens.inclusions.every(({ name }) => isAbsolute(name) || !/[/\\]/.test(name))) {
    return new Map(files.map((file) => [file, basename(file.path)]));
  }
  // A name such as `inc/defs.vh` or `../defs.vh` is found from a folder that has to be there too.
  const bases = tokens.inclusions.flatMap(({ name, included }) =>
    isAbsolute(name)
      ? []
      : resolve(
          included.path,
          ...name
            .split(/[/\\]+/)
            .filter((part) => !/^\.\.?$/.test(part))
            .map(() => '..'),
        ),
  );
  let root = dirname(resolve(files[0].path));
  for (const path of [...files.map((file) => dirname(resolve(file.path))), ...bases]) {
    while (relative(root, path).split(sep)[0] === '..') root = dirname(root);
  }
  return new Map(files.map((file) => [file, relative(root, resolve(file.path))]));
}

const LEGACY = new TextDecoder('latin1').decode(Uint8Array.from({ length: 256 }, (_, byte) => byte));

/** With the file's line ends and code page. Simulators read neither UTF-16 nor a byte-order mark, so those go. */
export function encodedLike(file: SourceFile, text: string): Uint8Array {
  const original = readBytes(file.path);
  const marked = detectUtf16(original) !== undefined || original.subarray(0, 3).toString() === '\uFEFF';
  if (text === file.text && !marked) return original;
  const ended = text.replaceAll('\n', file.lineEnd);
  if (marked || isUtf8(original)) return Buffer.from(ended);
  return Uint8Array.from(ended, (character) => LEGACY.indexOf(character));
}
