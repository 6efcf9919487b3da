// Gates that look past the next token, and the skipping of code that is not parsed. Positions count from the next token.
import { LIMITS } from '../../source/limits.js';
import type { TokenKind } from '../tokens.js';
import { action, at, expected, here, peek, skipTo, tokens } from './dsl.js';
import { neverClosed } from './syntax-error.js';

const CLOSERS: Partial<Record<TokenKind, TokenKind>> = { '(': ')', '[': ']', '{': '}', "'{": '}' };

const inSystemVerilog = (): boolean => peek() !== undefined && tokens().settings(here()).systemVerilog;

/** The position after the bracket that closes the one at `ahead`. */
function pastBrackets(ahead: number): number {
  const open = [ahead];
  for (let position = ahead + 1; ; position++) {
    const kind = peek(position);
    const closer = CLOSERS[peek(open.at(-1))!]!;
    if (kind === closer) {
      open.pop();
      if (open.length === 0) return position + 1;
    } else if (kind === undefined || kind === ')' || kind === ']' || kind === '}') {
      throw neverClosed(tokens(), here() + open.at(-1)!, closer);
    } else if (CLOSERS[kind] && open.push(position) > LIMITS.brackets.most) {
      throw LIMITS.brackets.error(tokens().span(here() + position, here() + position + 1));
    }
  }
}

function pastDimensions(ahead: number): number {
  while (peek(ahead) === '[') ahead = pastBrackets(ahead);
  return ahead;
}

function pastParameters(ahead: number): number {
  return peek(ahead) === '#' && peek(ahead + 1) === '(' ? pastBrackets(ahead + 1) : ahead;
}

/** The position of the declared name, if a user's type comes first: `word_t [1:0] pair`. */
function pastNamedType(ahead: number): number | undefined {
  if (peek(ahead) !== 'a name' || !inSystemVerilog()) return undefined;
  let position = pastParameters(ahead + 1);
  while (peek(position) === '::') position = pastParameters(position + 2);
  position = pastDimensions(position);
  return peek(position) === 'a name' ? position : undefined;
}

export const atNamedType = (ahead = 0): boolean => pastNamedType(ahead) !== undefined;

/** The next token is no name, or is the name of a type. Without this a declared name would be taken for a type. */
export const notAtPlainName = (): boolean => peek() !== 'a name' || atNamedType();

/** Tells `word_t w;` from `adder a(...);`. */
export function atNamedVariable(): boolean {
  const name = pastNamedType(0);
  return name !== undefined && peek(pastDimensions(name + 1)) !== '(';
}

/** At a comma: another name of the same declaration follows, not a new declaration. */
export const atAnotherName = (): boolean => peek(1) === 'a name' && peek(2) !== '.' && !atNamedType(1);

export const atLastBrackets = (): boolean => peek() === '[' && peek(pastBrackets(0)) === ')';

export const atLabel = (): boolean => peek() === 'a name' && peek(1) === ':';

export const atStrength = (): boolean => peek() === '(' && at('a strength', 1);

/** Skips the brackets that open at the next token, and all between. */
export function skipBrackets(): void {
  action(() => {
    if (!CLOSERS[peek()!]) throw expected("'('");
    skipTo(here() + pastBrackets(0));
  });
}

/** Skips the rest of the brackets that the token just taken opened. */
export function skipRestOfBrackets(): void {
  action(() => skipTo(here() + pastBrackets(-1)));
}

/** Skips to just before the next semicolon outside brackets. */
export function skipToSemicolon(): void {
  action(() => {
    while (peek() !== ';') {
      if (peek() === undefined || peek() === 'endmodule') throw expected("';'");
      skipTo(here() + (CLOSERS[peek()!] ? pastBrackets(0) : 1));
    }
  });
}

/** Skips past the keyword that closes the one just taken. Where blocks can nest, `opens` says whether one starts. */
export function skipBlock(closer: TokenKind, opens: (ahead: number) => boolean = () => false): void {
  action(() => {
    let position = 0;
    for (let depth = 1; depth > 0; position++) {
      if (peek(position) === undefined) throw neverClosed(tokens(), here() - 1, closer);
      if (peek(position) === closer) depth--;
      else if (opens(position)) depth++;
    }
    skipTo(here() + position + (peek(position) === ':' && peek(position + 1) === 'a name' ? 2 : 0));
  });
}
