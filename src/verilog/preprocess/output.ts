import type { SourceFile, Span } from '../../source/source-file.js';

/** What the file ending and the directives so far have set. */
export interface Settings {
  readonly systemVerilog: boolean;
  readonly defaultNetType: string;
  readonly cell: boolean;
}

/** An outermost macro use. */
export interface Expansion {
  /** The macro's name and arguments. */
  readonly use: Span;
  /** What the use became: free of macros, directives and line comments. */
  readonly text: string;
  /** The directives in it that affect later text, such as `define`. Whoever replaces the use repeats these. */
  readonly directives: readonly string[];
}

/** One reading of an included file. */
export interface Inclusion {
  /** From the backtick to the end of the file name, or the macro use that held the directive. */
  readonly directive: Span;
  /** The name as written. */
  readonly name: string;
  readonly included: SourceFile;
  /** The inclusion that the directive itself was read through. */
  readonly parent?: Inclusion;
}

/** The preprocessed text from `from` up to `to` is a copy from `start` on in the expansion, or else in the file. */
export interface Segment {
  readonly from: number;
  readonly to: number;
  readonly file: SourceFile;
  readonly start: number;
  readonly expansion: Expansion | undefined;
  readonly inclusion: Inclusion | undefined;
  readonly settings: Settings;
}

/** One source file with all that it includes. The segments cover the text without gaps. */
export interface Preprocessed {
  readonly text: string;
  readonly segments: readonly Segment[];
  readonly inclusions: readonly Inclusion[];
}

export class Output {
  readonly inclusions: Inclusion[] = [];
  private readonly parts: string[] = [];
  private readonly segments: Segment[] = [];
  private length = 0;

  add(text: string, { file, start, expansion, inclusion, settings }: Omit<Segment, 'from' | 'to'>): void {
    if (text === '') return;
    const from = this.length;
    this.length += text.length;
    this.parts.push(text);
    this.segments.push({ from, to: this.length, file, start, expansion, inclusion, settings });
  }

  finish(): Preprocessed {
    return { text: this.parts.join(''), segments: this.segments, inclusions: this.inclusions };
  }
}
