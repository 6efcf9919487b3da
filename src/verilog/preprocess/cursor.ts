import { InputError } from '../../source/diagnostic.js';
import type { SourceFile, Span } from '../../source/source-file.js';

export const NAME = /[a-zA-Z_][\w$]*/y;
export const BLANKS = /[ \t]*/y;
export const SPACE = /(?:\s+|\/\/.*|\/\*[^]*?\*\/)*/y;
export const REST_OF_LINE = /[^\n/]*(?:\/(?![/*])[^\n/]*)*/y;

/** A reading position in a file's text, or in the text of a macro that was used there. */
export class Cursor {
  at = 0;
  /** Where the directive or macro use that is being read began. */
  mark = 0;
  readonly depth: number;

  constructor(
    readonly file: SourceFile,
    readonly text: string = file.text,
    /** For a macro's text, the cursor that met its use. */
    readonly user?: Cursor,
  ) {
    this.depth = user ? user.depth + 1 : 0;
  }

  /** Moves past a sticky pattern and returns its text, if it stands here. */
  match(pattern: RegExp): string | undefined {
    pattern.lastIndex = this.at;
    if (!pattern.test(this.text)) return undefined;
    return this.text.slice(this.at, (this.at = pattern.lastIndex));
  }

  skip(text: string): boolean {
    const found = this.text.startsWith(text, this.at);
    if (found) this.at += text.length;
    return found;
  }

  /** Moves past the string that starts here, or to the end of its line if it is never closed. */
  skipString(): void {
    this.at = stringEnd(this.text, this.at);
  }

  /** What is being read; inside a macro, its outermost use. */
  span(): Span {
    return this.user?.span() ?? this.file.span(this.mark, this.at);
  }

  error(message: string, hint?: string): InputError {
    return new InputError(message, this.span(), hint);
  }
}

export function stringEnd(text: string, quote: number): number {
  let at = quote + 1;
  while (at < text.length && text[at] !== '"' && text[at] !== '\n') at += text[at] === '\\' ? 2 : 1;
  return text[at] === '"' ? at + 1 : Math.min(at, text.length);
}
