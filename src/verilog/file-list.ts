import { existsSync } from 'node:fs';
import { dirname, isAbsolute, join, resolve } from 'node:path';
import { InputError, type Warn } from '../source/diagnostic.js';
import { withinStack } from '../source/exhaustion.js';
import { LIMITS } from '../source/limits.js';
import { readSource } from '../source/read.js';
import type { SourceFile, Span } from '../source/source-file.js';

/** The first six fields are what `parseSources` takes. */
export interface FileList {
  readonly sources: string[];
  readonly includeDirs: string[];
  readonly defines: Record<string, string>;
  readonly libraryFiles: string[];
  readonly libraryDirs: string[];
  readonly libraryExtensions: string[];
  readonly parameters: Record<string, string>;
  top?: string;
  /** The list itself, and those that it names. */
  readonly lists: string[];
}

/** What a list shares with those that it names. */
interface Reading {
  readonly found: FileList;
  readonly warn: Warn;
  words: number;
}

interface Word {
  readonly text: string;
  readonly span: Span;
}

/** The most words that one unquoted path is looked for in. */
const MAX_PATH_WORDS = 16;

/** A comment starts only where a word could, so a path may hold `#`, or `//` after a variable. */
const COMMENT_OR_WORD = /(\/\/.*|#.*|\/\*[^]*?(?:\*\/|(?![^]))|\\$)|(?:"[^"\n]*"|(?<!\S)'[^'\n]*'|\\ |\S)+/gm;
const VARIABLE = /\$(?:\{(\w+)\}|\((\w+)\)|([a-zA-Z_]\w*))/g;
const JOINED_OPTION = /^(?:\+(?:incdir|define|libext|libdir|parameter)\+|-pvalue\+|-[IDGP]|--top(?:-module)?=|-y(?=.))/;
/** Options of simulators that mean nothing here, and take the next word with them. */
const IGNORED_WITH_VALUE =
  /^--?(?:o|j|Mdir|prefix|timescale|timescale-override|CFLAGS|LDFLAGS|language|default-language|x-assign|x-initial|threads|trace-depth|trace-max-array|trace-max-width|unroll-count|error-limit|output-split)$/;
const NOT_VERILOG = /\.(?:c|cc|cpp|cxx|o|a|so|vlt|vpi|sft)$/i;

const isOption = ({ text }: Word): boolean => /^[-+]/.test(text);
const unquoted = (text: string): string =>
  text
    .replace(/^'(.*)'$/, '$1')
    .replaceAll('"', '')
    .replaceAll('\\ ', ' ');

function wordsOf(file: SourceFile, reading: Reading): Word[] {
  const words: Word[] = [];
  for (const { 0: text, 1: comment, index } of file.text.matchAll(COMMENT_OR_WORD)) {
    const span = file.span(index, index + text.length);
    LIMITS.listWords.check(++reading.words, span);
    if (comment === undefined) words.push({ text, span });
    else if (/^\/\*(?![^]*\*\/$)/.test(comment))
      throw new InputError('this comment is never closed', span, "End it with '*/'.");
  }
  return words;
}

function withVariables({ text, span }: Word): string {
  return text.replace(VARIABLE, (written, braced?: string, bracketed?: string, bare?: string) => {
    const name = (braced ?? bracketed ?? bare)!;
    const value = process.env[name];
    if (value !== undefined) return value;
    // A bare `$name` in a macro's value may be a system function.
    if (bare && text.includes('=')) return written;
    throw new InputError(`the environment variable ${name} is not set`, span, 'Set it, or write its value here.');
  });
}

/** `NAME=VALUE`; a name alone has the value 1, as in simulators. */
function splitDefinition(text: string): [name: string, value: string] {
  const equals = text.indexOf('=');
  return equals < 0 ? [text, '1'] : [text.slice(0, equals), text.slice(equals + 1)];
}

class ListReader {
  private readonly words: Word[];
  private next = 0;
  private readonly bases: string[];

  constructor(
    file: SourceFile,
    relativeToList: boolean,
    private readonly reading: Reading,
    private readonly open: readonly string[],
  ) {
    this.words = wordsOf(file, reading);
    // The later folders serve a list that is used from elsewhere than it was written for.
    const own = relativeToList ? [dirname(file.path), '.'] : ['.', dirname(file.path)];
    this.bases = [...own, ...open.slice(0, -1).map((list) => dirname(list))];
  }

  read(): void {
    while (this.next < this.words.length) {
      const word = this.words[this.next++];
      if (isOption(word)) this.option(word);
      else if (!NOT_VERILOG.test(unquoted(word.text))) this.reading.found.sources.push(this.file(word));
    }
  }

  private option(word: Word): void {
    const { found, warn } = this.reading;
    const name = JOINED_OPTION.exec(word.text)?.[0] ?? word.text;
    const value = (): Word => this.valueOf(word, name);
    const parts = (): Word[] => splitAtPlus(value());
    if (name === '+incdir+') found.includeDirs.push(...this.paths(parts()));
    else if (name === '-I' || name === '-incdir') found.includeDirs.push(this.path(value()));
    else if (name === '+define+') parts().forEach((part) => this.define(found.defines, part));
    else if (name === '-D') this.define(found.defines, value());
    else if (name === '-v' || name === '-l') found.libraryFiles.push(this.file(value()));
    else if (name === '-y' || name === '+libdir+') this.libraryDir(this.path(value()));
    else if (name === '+libext+') found.libraryExtensions.push(...parts().map(withVariables));
    else if (name === '-f' || name === '-F' || name === '-c') this.nested(value(), name === '-F');
    else if (/^(?:-s|--?top(?:-module)?=?)$/.test(name)) found.top = value().text;
    else if (/^(?:-[GP]|-pvalue\+|\+parameter\+)$/.test(name)) this.parameter(value());
    else {
      if (IGNORED_WITH_VALUE.test(name)) value();
      warn({ message: `the option '${word.text}' is ignored`, at: word.span });
    }
  }

  /** What follows the option's name in the same word, or else the next word. */
  private valueOf(option: Word, name: string): Word {
    if (option.text.length > name.length) return { text: option.text.slice(name.length), span: option.span };
    if (this.next === this.words.length) throw new InputError(`'${name}' needs a value`, option.span);
    return this.words[this.next++];
  }

  private define(table: Record<string, string>, word: Word): void {
    const [name, value] = splitDefinition(withVariables(word).replace(/^"(.*)"$/, '$1'));
    if (!/^[a-zA-Z_][\w$]*$/.test(name))
      throw new InputError(`'${name}' is not a name`, word.span, 'Write NAME=VALUE.');
    table[name] = value.replaceAll('\\"', '"');
  }

  /** Icarus writes the top module's name before the parameter's. */
  private parameter({ text, span }: Word): void {
    this.define(this.reading.found.parameters, { text: text.replace(/^[\w$]+\./, ''), span });
  }

  /** Verilator also looks for included files there. */
  private libraryDir(path: string): void {
    this.reading.found.libraryDirs.push(path);
    this.reading.found.includeDirs.push(path);
  }

  private nested(word: Word, relativeToList: boolean): void {
    const path = this.file(word);
    if (this.open.includes(resolve(path))) throw new InputError(`the list '${path}' names itself`, word.span);
    LIMITS.listDepth.check(this.open.length + 1, word.span);
    readInto(this.reading, readSource(path, word.span), relativeToList, this.open);
  }

  private file(word: Word): string {
    const path = this.path(word);
    if (existsSync(path)) return path;
    const hint = 'A relative path is looked for in the current folder and beside the list.';
    throw new InputError(`cannot read '${path}': no such file`, word.span, hint);
  }

  private paths(words: readonly Word[]): string[] {
    return words.map((word, index) => this.path(word, index === words.length - 1));
  }

  /** Icarus reads a path to the end of its line, so the words after it belong to it where that names something. */
  private path(first: Word, mayGoOn = true): string {
    const { file, end } = first.span;
    const more = this.words.slice(this.next, mayGoOn ? this.next + MAX_PATH_WORDS : this.next);
    for (let count = more.length; count > 0; count--) {
      const rest = file.text.slice(end, more[count - 1].span.end);
      const path = /[\n$]|\s[-+]\S/.test(rest) ? undefined : this.existing(unquoted(withVariables(first) + rest));
      if (path === undefined) continue;
      this.next += count;
      return path;
    }
    const written = unquoted(withVariables(first));
    return this.existing(written) ?? (isAbsolute(written) ? written : join(this.bases[0], written));
  }

  private existing(written: string): string | undefined {
    return [written, written.replaceAll('\\', '/')]
      .flatMap((path) => (isAbsolute(path) ? [path] : this.bases.map((base) => join(base, path))))
      .find((path) => existsSync(path));
  }
}

const splitAtPlus = ({ text, span }: Word): Word[] =>
  (text.match(/(?:"[^"]*"|[^+])+/g) ?? []).map((part) => ({ text: part, span }));

function readInto(reading: Reading, file: SourceFile, relativeToList: boolean, open: readonly string[]): void {
  reading.found.lists.push(file.path);
  withinStack({ path: file.path }, () =>
    new ListReader(file, relativeToList, reading, [...open, resolve(file.path)]).read(),
  );
}

/** Reads a list as `-f` does in Icarus and Verilator; with `relativeToList`, as `-F` does. */
export function readFileList(
  path: string,
  { relativeToList = false, namedAt, warn = () => {} }: { relativeToList?: boolean; namedAt?: Span; warn?: Warn } = {},
): FileList {
  const found: FileList = {
    sources: [],
    includeDirs: [],
    defines: {},
    libraryFiles: [],
    libraryDirs: [],
    libraryExtensions: [],
    parameters: {},
    lists: [],
  };
  readInto({ found, warn, words: 0 }, readSource(path, namedAt), relativeToList, []);
  return found;
}
