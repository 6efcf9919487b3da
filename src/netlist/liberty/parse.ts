import { InputError } from '../../source/diagnostic.js';
import { lacksMemory, memoryError, withinStack } from '../../source/exhaustion.js';
import { LIMITS } from '../../source/limits.js';
import type { SourceFile, Span } from '../../source/source-file.js';

export interface Attribute {
  /** A simple attribute has one value. Quotes are taken off. */
  readonly values: readonly string[];
  readonly span: Span;
}

export interface Group extends Attribute {
  readonly kind: string;
  readonly attributes: Map<string, Attribute>;
  readonly groups: Group[];
}

/** The groups that say what a cell does. The rest, which is nearly all of a real library, is only skipped. */
const KEPT = new Set('library cell pin pg_pin bus bundle type ff ff_bank latch latch_bank statetable'.split(' '));

const BYTES_A_STATEMENT = 512;

const BLANK = /\s+|\\[ \t]*\n|\/\/.*/y;
const WORD = /(?:[^\s(){}:;,"\\/[]|\/(?![*/])|\[[^\]\n]*\]|\\(?!\s))+/y;
const NEXT_BRACE = /[{}"]|\/[*/]/g;
const REST_OF_VALUE = /(?:[^;\n}"/]|\/(?![*/]))*/y;

/** The `library` groups of a Liberty file. Libraries reach hundreds of megabytes, so no list of tokens is made. */
export function parseLiberty(file: SourceFile): Group[] {
  return withinStack({ path: file.path }, () => new LibertyParser(file).libraries());
}

class LibertyParser {
  private readonly text: string;
  private at = 0;

  constructor(private readonly file: SourceFile) {
    this.text = file.text;
  }

  libraries(): Group[] {
    const root = newGroup('', [], this.file.span(0));
    do {
      this.peek();
      if (!this.text.startsWith('library', this.at)) {
        throw new InputError("expected 'library'", this.file.span(this.at), 'Give a Liberty (.lib) file, as text.');
      }
      this.statement(root, 0);
    } while (this.peek() !== undefined);
    return root.groups;
  }

  private statement(parent: Group, depth: number): void {
    const start = this.at;
    if (lacksMemory(BYTES_A_STATEMENT)) throw memoryError(this.file.span(start));
    const name = this.word('an attribute or a group');
    if (this.accept(':')) parent.attributes.set(name, this.simpleValue());
    else {
      const values = this.arguments();
      const span = this.file.span(start, this.at);
      if (!this.accept('{')) parent.attributes.set(name, { values, span });
      else if (!KEPT.has(name)) this.skipGroup(span);
      else parent.groups.push(this.body(newGroup(name, values, span), depth + 1));
    }
    while (this.accept(';'));
  }

  private body(group: Group, depth: number): Group {
    LIMITS.libertyDepth.check(depth, group.span);
    while (!this.accept('}')) {
      if (this.peek() === undefined) throw unclosed('group', group.span);
      this.statement(group, depth);
    }
    return group;
  }

  /** Unquoted, it may be an expression, and ends with its line. */
  private simpleValue(): Attribute {
    const quoted = this.peek() === '"';
    const start = this.at;
    const value = quoted ? this.string() : this.match(REST_OF_VALUE)!.trim();
    return { values: [value], span: this.file.span(start, this.at) };
  }

  private arguments(): string[] {
    if (!this.accept('(')) throw this.expected("':' or '('");
    const values: string[] = [];
    while (!this.accept(')')) {
      if (!this.accept(',') && !this.accept(':')) values.push(this.peek() === '"' ? this.string() : this.word("')'"));
    }
    return values;
  }

  private skipGroup(span: Span): void {
    for (let depth = 1; depth > 0;) {
      NEXT_BRACE.lastIndex = this.at;
      const found = NEXT_BRACE.exec(this.text);
      if (!found) throw unclosed('group', span);
      this.at = found.index;
      if (found[0] === '"') this.skipString();
      else if (found[0].length > 1) this.peek();
      else depth = LIMITS.libertyDepth.check(depth + (this.text[this.at++] === '{' ? 1 : -1), span);
    }
  }

  private string(): string {
    const start = this.at;
    this.skipString();
    return this.text.slice(start + 1, this.at - 1).replace(/\\[ \t]*\n/g, ' ');
  }

  private skipString(): void {
    let end = this.at;
    do end = this.text.indexOf('"', end + 1);
    while (end >= 0 && this.text[end - 1] === '\\');
    if (end < 0) throw unclosed('string', this.file.span(this.at));
    this.at = end + 1;
  }

  private word(what: string): string {
    const word = this.match(WORD);
    if (word === undefined) throw this.expected(what);
    return word;
  }

  private accept(mark: string): boolean {
    if (this.peek() !== mark) return false;
    this.at++;
    return true;
  }

  /** Skips blanks and comments, and returns the next character. */
  private peek(): string | undefined {
    for (;;) {
      if (this.text.startsWith('/*', this.at)) {
        const end = this.text.indexOf('*/', this.at + 2);
        if (end < 0) throw unclosed('comment', this.file.span(this.at));
        this.at = end + 2;
      } else if (this.match(BLANK) === undefined) return this.text[this.at];
    }
  }

  private match(pattern: RegExp): string | undefined {
    pattern.lastIndex = this.at;
    const found = pattern.exec(this.text)?.[0];
    this.at += found?.length ?? 0;
    return found;
  }

  private expected(what: string): InputError {
    if (this.at < this.text.length) return new InputError(`expected ${what}`, this.file.span(this.at));
    return new InputError(`expected ${what}, but the file ends`, this.file.span(this.at), CUT_SHORT);
  }
}

const CUT_SHORT = 'The file may have been cut short.';

const unclosed = (what: string, span: Span): InputError =>
  new InputError(`this ${what} is never closed`, span, CUT_SHORT);

function newGroup(kind: string, values: string[], span: Span): Group {
  return { kind, values, span, attributes: new Map(), groups: [] };
}

export const groupsOf = (parent: Group, ...kinds: string[]): Group[] =>
  parent.groups.filter(({ kind }) => kinds.includes(kind));

export const valueOf = (group: Group, name: string): string | undefined => group.attributes.get(name)?.values[0];
