import { join, resolve } from 'node:path';
import { InputError, placeOf, type Warn } from '../source/diagnostic.js';
import type { SourceFile } from '../source/source-file.js';
import { type Context, parseTokens } from './grammar/dsl.js';
import { type Description, sourceText } from './grammar/source-text.js';
import { tokenise } from './lexer.js';
import { Preprocessor } from './preprocess/preprocessor.js';
import { isFile, SourceFiles } from './preprocess/source-files.js';
import type { CompilationUnit, Item, Module, Package, Primitive } from './syntax.js';
import { TokenStream } from './token-stream.js';

export interface ParseOptions {
  readonly includeDirs?: readonly string[];
  /** Macro bodies by name. `-D NAME` alone should give `'1'`, as in simulators. */
  readonly defines?: Readonly<Record<string, string>>;
  /** As `-v`: files whose modules count only where something instantiates them. */
  readonly libraryFiles?: readonly string[];
  /** As `-y`: folders where a missing module is looked for, in a file of its name. */
  readonly libraryDirs?: readonly string[];
  /** As `+libext+`; `.v` and `.sv` where none is given. */
  readonly libraryExtensions?: readonly string[];
  readonly warn?: Warn;
}

type Definition = Module | Primitive;

const isDefinition = (one: Description): one is Definition => one.kind === 'module' || one.kind === 'primitive';

/** Reads the files in order, as one compilation unit. A `SourceFile` in place of a path is text already in memory. */
export function parseSources(sources: readonly (string | SourceFile)[], options: ParseOptions = {}): CompilationUnit {
  const { includeDirs = [], defines = {}, warn = () => {} } = options;
  const files = new SourceFiles(includeDirs);
  const preprocessor = new Preprocessor(files, defines, warn);
  const tokens = new TokenStream();
  const context: Context = { warn, interfaces: new Set(), automatic: false };
  const parsed = new Set<string>();

  const parse = (source: string | SourceFile): Description[] => {
    const file = typeof source === 'string' ? files.read(source) : files.add(source);
    if (parsed.has(resolve(file.path))) return [];
    parsed.add(resolve(file.path));
    const first = tokens.length;
    tokenise(preprocessor.run(file), tokens);
    return parseTokens(sourceText, tokens, first, context);
  };

  const descriptions = sources.flatMap(parse);
  const definitions = byName(descriptions.filter(isDefinition));
  addLibraries(definitions, options, (path) => {
    const found = parse(path);
    descriptions.push(...found.filter((one) => !isDefinition(one)));
    return found.filter(isDefinition);
  });
  return {
    modules: [...definitions.values()].filter((one) => one.kind === 'module'),
    primitives: [...definitions.values()].filter((one) => one.kind === 'primitive'),
    packages: [...byName(descriptions.filter((one) => one.kind === 'package')).values()],
    declarations: descriptions.filter(
      (one) => one.kind !== 'module' && one.kind !== 'primitive' && one.kind !== 'package',
    ),
    files: files.all,
    tokens,
  };
}

function byName<T extends Definition | Package>(all: readonly T[]): Map<string, T> {
  const found = new Map<string, T>();
  for (const one of all) {
    const { text, span } = one.name;
    const earlier = found.get(text)?.name.span;
    if (!earlier) found.set(text, one);
    // A file that is both listed and included gives the same text twice, which is harmless.
    else if (earlier.file !== span.file || earlier.start !== span.start) {
      const { path, line } = placeOf(earlier);
      throw new InputError(
        `${one.kind} '${text}' is defined twice`,
        span,
        `Remove this one, or the one at ${path}:${line}.`,
      );
    }
  }
  return found;
}

/** Adds the library modules that are instantiated, and those that they instantiate in turn. */
function addLibraries(
  definitions: Map<string, Definition>,
  options: ParseOptions,
  read: (path: string) => Definition[],
): void {
  const { libraryFiles = [], libraryDirs = [], libraryExtensions = [] } = options;
  if (libraryFiles.length + libraryDirs.length === 0) return;
  const extensions = libraryExtensions.length > 0 ? libraryExtensions : ['.v', '.sv'];
  const shelf = new Map<string, Definition>();
  const shelve = (path: string): void =>
    read(path).forEach((one) => shelf.has(one.name.text) || shelf.set(one.name.text, one));
  libraryFiles.forEach(shelve);
  // A map's iterator also visits what is added on the way.
  for (const definition of definitions.values()) {
    for (const name of definition.kind === 'module' ? instantiatedNames(definition.items) : []) {
      if (definitions.has(name)) continue;
      if (!shelf.has(name)) {
        const path = libraryDirs.flatMap((folder) => extensions.map((end) => join(folder, name + end))).find(isFile);
        if (path) shelve(path);
      }
      if (shelf.has(name)) definitions.set(name, shelf.get(name)!);
    }
  }
}

function* instantiatedNames(items: readonly (Item | undefined)[]): Generator<string> {
  for (const item of items) {
    if (item?.kind === 'instantiation') yield item.module.text;
    else if (item?.kind === 'generateBlock') yield* instantiatedNames(item.items);
    else if (item?.kind === 'generateFor') yield* instantiatedNames([item.body]);
    else if (item?.kind === 'generateIf' || item?.kind === 'generateCase') {
      const arms = item.kind === 'generateIf' ? item.branches : item.items;
      yield* instantiatedNames([...arms.map(({ body }) => body), item.otherwise]);
    }
  }
}
