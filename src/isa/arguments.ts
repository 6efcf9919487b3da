import type { InputError } from '../source/diagnostic.js';
import { evaluate } from './evaluate.js';
import { ExpressionParser } from './expression.js';
import { hex } from './image.js';
import { lineError, type Range, type SourceLine } from './line.js';
import { parseText } from './literals.js';
import { expectedError } from './match.js';
import type { Pass } from './pass.js';
import type { Statement, Token } from './statement.js';
import type { Value } from './value.js';

/** Reads the arguments of a directive from left to right. */
export class Arguments {
  private readonly parser: ExpressionParser;
  /** The argument that was read last. */
  last: Range;

  constructor(
    readonly pass: Pass,
    readonly statement: Statement,
    readonly line: SourceLine,
  ) {
    this.parser = new ExpressionParser(statement.tokens, pass.isa);
    this.last = statement;
  }

  peek(ahead = 0): Token | undefined {
    return this.statement.tokens[this.parser.at + ahead];
  }

  accept(lower: string): boolean {
    return this.parser.accept(lower);
  }

  expect(lower: string): void {
    if (!this.accept(lower)) throw this.expected(`'${lower}'`);
  }

  finish(): void {
    if (this.peek()) throw this.expected('the end of the line');
  }

  rest(): readonly Token[] {
    const rest = this.statement.tokens.slice(this.parser.at);
    this.parser.at += rest.length;
    return rest;
  }

  /** Calls `read` for each of a list of arguments. */
  each(read: () => void): void {
    do read();
    while (this.accept(','));
  }

  expected(what: string, hint?: string): InputError {
    return expectedError(what, this.peek(), this.statement, this.line, hint);
  }

  error(message: string, hint?: string): InputError {
    return lineError(this.line, this.last, message, hint);
  }

  name(what = 'a name'): Token {
    return this.take(what, 'name');
  }

  text(): number[] {
    const bytes = parseText(this.take('text in quotes', 'string', 'character'), this.pass.isa.dialect);
    if (!bytes) throw this.error('this text has an unknown escape', 'Write the byte in octal, such as \\134.');
    return bytes;
  }

  value(): Value {
    if (this.pass.isa.dialect === 'sdas') this.accept('#');
    const expression = this.parser.parse();
    if (!expression) throw this.expected(this.parser.expected ?? 'a value');
    this.last = expression;
    return evaluate(expression, this.pass.scope(this.line));
  }

  /** A value that is needed at once, because it decides what is assembled or where. */
  number(what: string, min = -Infinity, max = Infinity): number {
    const { known } = this.value();
    if (known === undefined) throw this.error(`${what} must be known here`, 'Define its symbols before this line.');
    if (known >= min && known <= max) return Number(known);
    const [from, to, found] = [min, max, Number(known)].map((number) => (number < 1024 ? number : hex(number)));
    throw this.error(`expected ${what} from ${from} to ${to}, found ${found}`);
  }

  private take(what: string, ...kinds: Token['kind'][]): Token {
    const token = this.peek();
    if (!token || !kinds.includes(token.kind)) throw this.expected(what);
    this.parser.at++;
    return (this.last = token);
  }
}
