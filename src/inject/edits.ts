import type { TokenStream } from '../verilog/token-stream.js';

/** The tokens from `firstToken` up to, but not including, `endToken`. */
export interface Tokens {
  readonly firstToken: number;
  readonly endToken: number;
}

export interface TokenEdit {
  before: string;
  /** In place of the token's own text. */
  text?: string;
  after: string;
}

export const tokenAt = (token: number): Tokens => ({ firstToken: token, endToken: token + 1 });

export const contains = ({ firstToken, endToken }: Tokens, token: number): boolean =>
  token >= firstToken && token < endToken;

export const stretch = (nodes: readonly { readonly span: Tokens }[]): Tokens => ({
  firstToken: nodes[0].span.firstToken,
  endToken: nodes[nodes.length - 1].span.endToken,
});

/** Changes to the preprocessed text, token by token. What is added later goes outside what is already there. */
export class Edits {
  readonly byToken = new Map<number, TokenEdit>();
  /** New spellings of names, for text that gave no tokens: code that `ifdef` or `translate_off` hides. */
  readonly hiddenRenames: { readonly within: Tokens; readonly names: ReadonlyMap<string, string> }[] = [];

  constructor(readonly tokens: TokenStream) {}

  prepend(token: number, text: string): void {
    const edit = this.at(token);
    edit.before = text + edit.before;
  }

  append(token: number, text: string): void {
    this.at(token).after += text;
  }

  wrap({ firstToken, endToken }: Tokens, open: string, close: string): void {
    this.prepend(firstToken, open);
    this.append(endToken - 1, close);
  }

  /** Keeps what has been put around the token. */
  respell(token: number, text: string): void {
    this.at(token).text = text;
  }

  /** Drops the tokens with all their edits. Comments among them stay. */
  replace({ firstToken, endToken }: Tokens, text: string): void {
    for (let token = firstToken; token < endToken; token++) {
      this.byToken.set(token, { before: '', text: token === firstToken ? text : '', after: '' });
    }
  }

  touches({ firstToken, endToken }: Tokens): boolean {
    for (let token = firstToken; token < endToken; token++) if (this.byToken.has(token)) return true;
    return false;
  }

  /** The tokens as they are edited so far, on one line. */
  copy({ firstToken, endToken }: Tokens): string {
    let text = '';
    for (let token = firstToken; token < endToken; token++) {
      const edit = this.byToken.get(token);
      if (token > firstToken && !this.touchesPrevious(token)) text += ' ';
      text += (edit?.before ?? '') + (edit?.text ?? this.spelling(token)) + (edit?.after ?? '');
    }
    return text;
  }

  /** An escaped name needs the space that ends it. */
  spelling(token: number): string {
    const text = this.tokens.text(token);
    return text.startsWith('\\') ? `${text} ` : text;
  }

  /** The name that a token is, if it is one and stands by itself. */
  plainName(token: number): string | undefined {
    const { tokens } = this;
    if (tokens.kind(token) !== 'a name' || ['.', '::'].includes(tokens.kind(token - 1)!)) return undefined;
    return tokens.text(token).replace(/^\\/, '');
  }

  /** The first token of this kind from `token` on. */
  find(kind: string, token: number): number {
    while (token < this.tokens.length && this.tokens.kind(token) !== kind) token++;
    return token;
  }

  private touchesPrevious(token: number): boolean {
    const [left, right] = [this.tokens.after(token - 1), this.tokens.before(token)];
    return left.offset === right.offset && left.expansion === right.expansion && left.inclusion === right.inclusion;
  }

  private at(token: number): TokenEdit {
    return this.byToken.get(token) ?? this.byToken.set(token, { before: '', after: '' }).get(token)!;
  }
}
