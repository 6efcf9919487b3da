import type { SourceFile, Span } from '../source/source-file.js';

/**
 * A span that also knows its tokens, from `firstToken` up to, but not including, `endToken`. Text that came out of a
 * macro has the span of the whole macro use, so only the tokens tell two reads in one expansion apart.
 */
export interface TokenSpan extends Span {
  readonly firstToken: number;
  readonly endToken: number;
}

/** An outermost macro use, with its arguments, and the tokens that it became. */
export type Expansion = TokenSpan;

/** An `include` that was followed: the span of the directive with its file name, and the tokens that it gave. */
export interface Inclusion extends TokenSpan {
  readonly included: SourceFile;
}

export interface TokenStream {
  readonly length: number;
  readonly expansions: readonly Expansion[];
  readonly inclusions: readonly Inclusion[];
  text(token: number): string;
  span(firstToken: number, endToken: number): TokenSpan;
}
