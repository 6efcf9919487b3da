import { InputError } from '../source/diagnostic.js';
import { stringEnd } from './preprocess/cursor.js';
import type { Preprocessed } from './preprocess/output.js';
import type { TokenStream } from './token-stream.js';
import { kindNumbers, punctuation, systemVerilogKeywords, type TokenKind, verilogKeywords } from './tokens.js';

const numberOf = (kind: TokenKind): number => kindNumbers.get(kind)!;
const byText = (kinds: readonly TokenKind[]): Map<string, number> =>
  new Map(kinds.map((kind) => [kind, numberOf(kind)]));

const VERILOG = byText(verilogKeywords);
const SYSTEM_VERILOG = byText([...verilogKeywords, ...systemVerilogKeywords]);
const OPERATORS = byText(punctuation).set('^~', numberOf('~^'));
const NAME = numberOf('a name');
const VIRTUAL = numberOf('virtual');
const INTERFACE = numberOf('interface');
const TABLE = numberOf('table');

/** By character code: the token, for a character that is always one by itself. */
const SINGLES = new Int16Array(128).fill(-1);
for (const kind of [')', '[', ']', '{', '}', ',', ';', '.', '@', '?'] as const) {
  SINGLES[kind.charCodeAt(0)] = numberOf(kind);
}

const isDigit = (code: number): boolean => code >= 48 && code <= 57;
const isLetter = (code: number): boolean => (code >= 97 && code <= 122) || (code >= 65 && code <= 90) || code === 95;
const isWordPart = (code: number): boolean => isLetter(code) || isDigit(code) || code === 36;
/** No-break spaces come with code copied from documents, and Ctrl-Z ends files from DOS. */
const isSpace = (code: number): boolean =>
  code === 32 || (code >= 9 && code <= 13) || code === 0x1a || code === 0xa0 || code === 0xfeff;

const LINE_COMMENT = /\/\/[^\n]*/y;
const BLOCK_COMMENT = /\/\*[^]*?\*\//y;
const ATTRIBUTE = /\(\*(?!\s*\))/y;
const TIME = /\d[\d_]*(?:\.\d[\d_]*)?(?:[munpf]?s|step)\b/y;
const REAL = /\d[\d_]*(?:\.\d[\d_]*(?:e[+-]?\d[\d_]*)?|e[+-]?\d[\d_]*)/iy;
const INTEGER = /\d[\d_]*/y;
const BASED = /'s?(?:d\s*(?:\?_*|\w+)|[boh]\s*[\w?]+)/iy;
const FILL = /'[01xz](?!\w)/iy;
const ESCAPED_NAME = /\\\S+/y;
const UNIT_SCOPE = /\$(?:unit(?=\s*::)|root(?=\s*\.))/y;
const SYSTEM_NAME = /\$[\w$]+/y;
const THEN_CLASS = /\s+class\b/y;
const END_OF_TABLE = /endtable\b/y;
/** Verilog reads `a--b` as `a - (-b)`, so there `--` is a token only where no operand follows. */
const TWO_SIGNS = /(?:\+\+|--)(?!\s*[;)])/y;

class Lexer {
  private readonly text: string;
  private readonly firstSegment: number;
  private segment = 0;
  private at = 0;
  private inTable = false;

  constructor(
    private readonly source: Preprocessed,
    private readonly tokens: TokenStream,
  ) {
    this.text = source.text;
    this.firstSegment = tokens.open(source);
  }

  run(): void {
    const { text } = this;
    const { segments } = this.source;
    while (this.at < text.length) {
      const start = this.at;
      const code = text.charCodeAt(start);
      if (isSpace(code)) this.at++;
      else if (code !== 47 || !(this.skip(LINE_COMMENT) || this.skip(BLOCK_COMMENT))) {
        while (segments[this.segment].to <= start) this.segment++;
        if (code === 40 && !this.inTable && this.skip(ATTRIBUTE)) this.skipAttribute(start);
        else this.push(this.inTable ? this.tableToken() : this.token(code), start);
      }
    }
  }

  private push(kind: number, start: number): void {
    this.tokens.push(kind, start, this.at, this.firstSegment + this.segment);
  }

  private skip(pattern: RegExp): boolean {
    pattern.lastIndex = this.at;
    const found = pattern.test(this.text);
    if (found) this.at = pattern.lastIndex;
    return found;
  }

  private get systemVerilog(): boolean {
    return this.source.segments[this.segment].settings.systemVerilog;
  }

  private token(code: number): number {
    if (isLetter(code)) return this.word();
    if (isDigit(code)) return this.number();
    if (code < 128 && SINGLES[code] >= 0) {
      this.at++;
      return SINGLES[code];
    }
    if (code === 92 && this.skip(ESCAPED_NAME)) return NAME;
    if (code === 39 && this.skip(BASED)) return numberOf('a based number');
    if (code === 39 && this.skip(FILL)) return numberOf('a fill literal');
    if (code === 36 && this.skip(UNIT_SCOPE)) return NAME;
    if (code === 36 && this.skip(SYSTEM_NAME)) return numberOf('a system name');
    return code === 34 ? this.string() : this.operator(code);
  }

  private word(): number {
    const { text, at: start } = this;
    let end = start + 1;
    while (end < text.length && isWordPart(text.charCodeAt(end))) end++;
    this.at = end;
    const kind = (this.systemVerilog ? SYSTEM_VERILOG : VERILOG).get(text.slice(start, end)) ?? NAME;
    this.inTable = kind === TABLE;
    // As one token, `virtual class` cannot be taken for the start of a virtual interface.
    if ((kind === VIRTUAL || kind === INTERFACE) && this.skip(THEN_CLASS)) return numberOf('class');
    return kind;
  }

  private number(): number {
    if (this.skip(TIME)) return numberOf('a time');
    if (this.skip(REAL)) return numberOf('a real number');
    this.skip(INTEGER);
    return numberOf('an integer');
  }

  private string(): number {
    const start = this.at;
    this.at = stringEnd(this.text, start);
    if (this.at - start < 2 || this.text[this.at - 1] !== '"') throw this.unclosed('string', start, '"');
    return numberOf('a string');
  }

  private operator(code: number): number {
    const start = this.at;
    const single = code === 40 || ((code === 43 || code === 45) && !this.systemVerilog && this.skip(TWO_SIGNS));
    for (let length = single ? 1 : 4; length > 0; length--) {
      const text = this.text.slice(start, start + length);
      const kind = OPERATORS.get(text);
      this.at = start + text.length;
      if (kind !== undefined) return kind;
    }
    return numberOf('a stray character');
  }

  /** In a table every character stands for itself, with or without spaces between. */
  private tableToken(): number {
    this.inTable = !this.skip(END_OF_TABLE);
    if (!this.inTable) return numberOf('endtable');
    const character = this.text[this.at++];
    return '():;'.includes(character) ? OPERATORS.get(character)! : numberOf('a table symbol');
  }

  private skipAttribute(start: number): void {
    const { text } = this;
    while (!text.startsWith('*)', this.at)) {
      // Stopping at a semicolon keeps an unclosed attribute from swallowing code up to the next `@(*)`.
      if (this.at >= text.length || text[this.at] === ';') throw this.unclosed('attribute', start, '*)');
      if (text[this.at] === '"') this.at = stringEnd(text, this.at);
      else if (!this.skip(LINE_COMMENT) && !this.skip(BLOCK_COMMENT)) this.at++;
    }
    this.at += 2;
  }

  private unclosed(what: string, start: number, closer: string): InputError {
    this.at = start + 1;
    this.push(numberOf('a stray character'), start);
    const { length } = this.tokens;
    return new InputError(
      `this ${what} is never closed`,
      this.tokens.span(length - 1, length),
      `End it with ${closer}.`,
    );
  }
}

/** Appends a file's tokens to the stream. Comments and attributes give none. */
export function tokenise(source: Preprocessed, tokens: TokenStream): void {
  new Lexer(source, tokens).run();
}
