import type { SourceFile, Span } from '../source/source-file.js';
import type { Expansion, Inclusion, Preprocessed, Segment, Settings } from './preprocess/output.js';
import { type TokenKind, tokenKinds } from './tokens.js';

export type { Expansion, Inclusion };

/**
 * A span that also knows its tokens, from `firstToken` up to, but not including, `endToken`. Text that came out of a
 * macro has the span of the whole macro use, and a header included twice has the same spans twice, so only the
 * tokens tell such nodes apart.
 */
export interface TokenSpan extends Span {
  readonly firstToken: number;
  readonly endToken: number;
}

/** A point at which text can be inserted into the user's sources. */
export interface Anchor {
  readonly file: SourceFile;
  /** The `include` through which `file` was being read. */
  readonly inclusion?: Inclusion;
  /** The macro use that the point lies in. To edit there, replace the use by its edited text. */
  readonly expansion?: Expansion;
  /** Into the expansion's text where there is one, and otherwise into the file's. */
  readonly offset: number;
}

const KIND = 0;
const START = 1;
const END = 2;
const SEGMENT = 3;
const FIELDS = 4;

/** The tokens of all the sources after preprocessing, by number. A netlist has millions, so they are not objects. */
export class TokenStream {
  length = 0;
  /** Every `include` that was followed, in order. */
  readonly inclusions: Inclusion[] = [];
  private fields = new Int32Array(0);
  private readonly segments: Segment[] = [];
  /** For each segment, the preprocessed text that its offsets and its tokens' offsets count in. */
  private readonly texts: string[] = [];

  /** Starts the tokens of another file, and returns the number of its first segment. */
  open({ text, segments, inclusions }: Preprocessed): number {
    for (const inclusion of inclusions) this.inclusions.push(inclusion);
    for (const segment of segments) {
      this.segments.push(segment);
      this.texts.push(text);
    }
    // Pages that are never written cost nothing, so a generous guess is cheaper than growing.
    this.reserve(this.length + (text.length >> 1));
    return this.segments.length - segments.length;
  }

  push(kind: number, start: number, end: number, segment: number): void {
    this.reserve(this.length + 1);
    const at = this.length++ * FIELDS;
    this.fields[at + KIND] = kind;
    this.fields[at + START] = start;
    this.fields[at + END] = end;
    this.fields[at + SEGMENT] = segment;
  }

  kindNumber(token: number): number {
    return this.fields[token * FIELDS + KIND];
  }

  /** Undefined past the last token. */
  kind(token: number): TokenKind | undefined {
    return token < this.length ? tokenKinds[this.kindNumber(token)] : undefined;
  }

  text(token: number): string {
    const at = token * FIELDS;
    return this.texts[this.fields[at + SEGMENT]].slice(this.fields[at + START], this.fields[at + END]);
  }

  /** The directives in force at a token. */
  settings(token: number): Settings {
    return this.firstSegment(token).settings;
  }

  /** The point just before a token. */
  before(token: number): Anchor {
    return anchor(this.firstSegment(token), this.fields[token * FIELDS + START]);
  }

  /** The point just after a token. */
  after(token: number): Anchor {
    return anchor(this.lastSegment(token), this.fields[token * FIELDS + END]);
  }

  /** Tokens that end in another file than they start in have the span of the first alone. */
  span(firstToken: number, endToken: number): TokenSpan {
    if (firstToken >= this.length && this.length > 0) {
      // What is empty, such as an open connection, may stand where the file is cut short.
      const { file, end } = this.span(this.length - 1, this.length);
      return { file, start: end, end, firstToken, endToken };
    }
    const first = this.firstSegment(firstToken);
    const start = first.expansion?.use.start ?? first.start + this.fields[firstToken * FIELDS + START] - first.from;
    let end = start;
    if (endToken > firstToken) {
      const together = this.firstSegment(endToken - 1).inclusion === first.inclusion;
      end = this.endOf(together ? endToken - 1 : firstToken);
    }
    return { file: first.file, start, end, firstToken, endToken };
  }

  private reserve(tokens: number): void {
    const old = this.fields;
    if (tokens * FIELDS <= old.length) return;
    this.fields = new Int32Array(Math.max(tokens * FIELDS, 2 * old.length));
    this.fields.set(old.subarray(0, this.length * FIELDS));
  }

  private endOf(token: number): number {
    const last = this.lastSegment(token);
    return last.expansion?.use.end ?? last.start + this.fields[token * FIELDS + END] - last.from;
  }

  private firstSegment(token: number): Segment {
    return this.segments[this.fields[token * FIELDS + SEGMENT]];
  }

  /** A token may be joined from several segments, as `8'd` and a macro are. */
  private lastSegment(token: number): Segment {
    let segment = this.fields[token * FIELDS + SEGMENT];
    while (this.segments[segment].to < this.fields[token * FIELDS + END]) segment++;
    return this.segments[segment];
  }
}

function anchor({ file, inclusion, expansion, start, from }: Segment, offset: number): Anchor {
  return { file, inclusion, expansion, offset: start + offset - from };
}
