import { LIMITS } from '../source/limits.js';
import type { Dialect, Language, Relocation } from './isa.js';
import { oneOf, type Range } from './line.js';
import { parseNumber, parseText } from './literals.js';
import type { Token } from './statement.js';
import { constant, type Value } from './value.js';

export type Expression = Range &
  (
    | { readonly kind: 'literal'; readonly value: Value }
    | { readonly kind: 'symbol'; readonly name: string }
    | { readonly kind: 'unary'; readonly operator: string; readonly operand: Expression }
    | { readonly kind: 'call'; readonly relocation: Relocation; readonly operand: Expression }
    | { readonly kind: 'binary'; readonly operator: string; readonly left: Expression; readonly right: Expression }
  );

const levels = (...tightestLast: string[]): Map<string, number> =>
  new Map(tightestLast.flatMap((level, index) => level.split(' ').map((operator) => [operator, index + 1] as const)));

// Neither is C's order: `1 + 2 << 3` is 17 for GNU as and 24 for sdas.
const PRECEDENCE: Record<Dialect, Map<string, number>> = {
  gnu: levels('||', '&&', '== != <> < > <= >=', '+ -', '| & ^', '* / % << >>'),
  sdas: levels('||', '&&', '== != <> < > <= >=', '| or', '& and', '^ xor', '<< >> shl shr', '+ -', '* / % mod'),
};
const UNARY: Record<Dialect, string[]> = { gnu: ['-', '+', '~', '!'], sdas: ['-', '+', '~', '<', '>', 'not'] };
const SYNONYMS = new Map(
  Object.entries({ or: '|', and: '&', xor: '^', shl: '<<', shr: '>>', mod: '%', not: '~', '<>': '!=' }),
);

/** Bounds the recursion of both parsing and evaluating. */
const MAX_TERMS = LIMITS.terms.most;

export const literal = (value: bigint, { start, end }: Range): Expression => ({
  kind: 'literal',
  value: constant(value),
  start,
  end,
});

/** Reads expressions from tokens. It fails without throwing, since most forms of a mnemonic are meant not to match. */
export class ExpressionParser {
  at = 0;
  /** After a failure: what should have stood at `at`, unless it is simply any value. */
  expected: string | undefined;
  private terms = 0;
  /** The forms of a mnemonic mostly ask for the same expression in turn. */
  private last: { from: number; to: number; expression: Expression } | undefined;

  constructor(
    readonly tokens: readonly Token[],
    private readonly language: Language,
  ) {}

  parse(): Expression | undefined {
    this.terms = 0;
    this.expected = undefined;
    const from = this.at;
    if (this.last?.from !== from) {
      const expression = this.binary(1);
      if (!expression) return undefined;
      this.last = { from, to: this.at, expression };
    }
    this.at = this.last.to;
    return this.last.expression;
  }

  accept(lower: string): boolean {
    if (this.tokens[this.at]?.lower !== lower) return false;
    this.at++;
    return true;
  }

  private fail(expected: string): undefined {
    this.expected = expected;
    return undefined;
  }

  private binary(weakest: number): Expression | undefined {
    let left = this.term();
    while (left && this.at < this.tokens.length) {
      const { lower } = this.tokens[this.at];
      const level = PRECEDENCE[this.language.dialect].get(lower) ?? 0;
      if (level < weakest) break;
      this.at++;
      const right = this.binary(level + 1);
      const operator = SYNONYMS.get(lower) ?? lower;
      left = right && { kind: 'binary', operator, left, right, start: left.start, end: right.end };
    }
    return left;
  }

  private term(): Expression | undefined {
    const token = this.tokens[this.at];
    if (!token) return undefined;
    if (++this.terms > MAX_TERMS) return this.fail(`the end within the limit of ${MAX_TERMS} ${LIMITS.terms.what}`);
    const { dialect, functions } = this.language;
    if (token.lower === '%') return this.relocation(token);
    if (token.lower === '(') return this.bracketed(token);
    const relocation = functions.get(token.lower);
    if ((relocation || UNARY[dialect].includes(token.lower)) && this.startsTerm(this.at + 1, token)) {
      this.at++;
      const operand = this.term();
      if (!operand) return undefined;
      const range = { start: token.start, end: operand.end };
      if (relocation) return { kind: 'call', relocation, operand, ...range };
      return { kind: 'unary', operator: SYNONYMS.get(token.lower) ?? token.lower, operand, ...range };
    }
    const atom = this.atom(token);
    if (atom) this.at++;
    return atom;
  }

  /** A word such as `low` is an operator only before an operand; otherwise it is somebody's label. */
  private startsTerm(index: number, before: Token): boolean {
    const next = this.tokens[index];
    return before.kind === 'mark' || (next !== undefined && (next.kind !== 'mark' || next.text === '('));
  }

  private bracketed(open: Token): Expression | undefined {
    this.at++;
    const inner = this.binary(1);
    if (!inner) return undefined;
    return this.accept(')') ? { ...inner, start: open.start, end: this.tokens[this.at - 1].end } : this.fail("')'");
  }

  /** As in GNU as, the function takes all that follows: `%hi(x) + 4` is `%hi(x + 4)`. */
  private relocation(percent: Token): Expression | undefined {
    const { functions } = this.language;
    const relocation = functions.get(`%${this.tokens[this.at + 1]?.lower}`);
    if (!relocation) return functions.size > 0 ? this.fail(oneOf([...functions.keys()])) : undefined;
    this.at += 2;
    const operand = this.binary(1);
    return operand && { kind: 'call', relocation, operand, start: percent.start, end: operand.end };
  }

  private atom(token: Token): Expression | undefined {
    if (token.kind === 'character') {
      const bytes = parseText(token, this.language.dialect);
      return bytes?.length === 1 ? literal(BigInt(bytes[0]), token) : this.fail('one ASCII character');
    }
    if (token.kind !== 'name' && token.kind !== 'number') return undefined;
    const bit = this.language.bitAddresses.length > 0 && /^(.+)\.(\d)$/.exec(token.text);
    if (!bit) return this.word(token.text, token.lower, token);
    const left = this.word(bit[1], bit[1].toLowerCase(), token);
    const right = literal(BigInt(bit[2]), token);
    return left && { kind: 'binary', operator: '.', left, right, start: token.start, end: token.end };
  }

  private word(name: string, lower: string, { kind, start, end }: Token): Expression | undefined {
    const { dialect, reserved } = this.language;
    // `$` before a digit or letter can only be a misspelt register.
    if (kind === 'name' && (reserved.has(lower) || (name[0] === '$' && /^\$[a-z\d]/.test(name)))) return undefined;
    if (kind === 'name' || /^\d+[bf$]$/.test(name)) return { kind: 'symbol', name, start, end };
    const value = parseNumber(lower, dialect);
    if (value !== undefined) return literal(value, { start, end });
    return this.fail(/^0\d+$/.test(name) ? 'octal digits after a leading 0' : 'a number of at most 64 bits');
  }
}

/** With those of the functions that it calls, which may each call an earlier one several times. */
export function termCount(expression: Expression): number {
  if (expression.kind === 'binary') return termCount(expression.left) + termCount(expression.right);
  if (expression.kind === 'call') return termCount(expression.operand) + termCount(expression.relocation.value);
  return expression.kind === 'unary' ? 1 + termCount(expression.operand) : 1;
}

/** The symbols that an expression names. */
export function symbolsIn(expression: Expression): (Expression & { kind: 'symbol' })[] {
  if (expression.kind === 'literal') return [];
  if (expression.kind === 'symbol') return [expression];
  if (expression.kind === 'binary') return [...symbolsIn(expression.left), ...symbolsIn(expression.right)];
  return symbolsIn(expression.operand);
}
