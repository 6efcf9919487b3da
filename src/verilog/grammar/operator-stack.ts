import { InputError } from '../../source/diagnostic.js';
import { LIMITS } from '../../source/limits.js';
import type { BinaryOperator, Expression, Inside, UnaryOperator } from '../syntax.js';
import type { TokenKind } from '../tokens.js';
import { expected, here, lastSpan, peek, tokens } from './dsl.js';

export const INCREMENT = "'++' or '--' inside an expression";

const LEVELS: readonly (readonly (BinaryOperator | '=' | ':' | 'inside')[])[] = [
  ['='],
  [':'],
  ['||'],
  ['&&'],
  ['|'],
  ['^', '~^'],
  ['&'],
  ['==', '!=', '===', '!==', '==?', '!=?'],
  ['<', '<=', '>', '>=', 'inside'],
  ['<<', '>>', '<<<', '>>>'],
  ['+', '-'],
  ['*', '/', '%'],
  ['**'],
];
const PRECEDENCE = new Map<string, number>(LEVELS.flatMap((level, index) => level.map((one) => [one, index + 1])));
const PREFIX = LEVELS.length + 1;
/** Of a `(` or `?`, which no operator after it can complete. */
const BARRIER = 0;

interface Operand {
  readonly value: Expression;
  /** Its first token, which may be a parenthesis that its own span leaves out. */
  readonly first: number;
}

interface Pending {
  readonly operator: TokenKind;
  readonly precedence: number;
  readonly first: number;
  /** The operands before it: none for a prefix, two for the `:` of a conditional. */
  readonly left: Expression[];
}

/**
 * Builds an expression from operands and operators in reading order. It uses no recursion, so generated code may have
 * long chains, and parentheses far deeper than the call stack would allow.
 */
export class OperatorStack {
  private readonly pending: Pending[] = [];
  /** The unmatched `(` and `?` among them. */
  private readonly barriers: Pending[] = [];
  /** Parentheses and prefix operators that are open. */
  private prefixes = 0;
  private operators = 0;
  private current!: Operand;

  /** Whether the next token goes on with this expression, and does not belong to what encloses it. */
  readonly continues = (): boolean => {
    const next = peek();
    if (next === ':') return this.barriers.length > 0;
    return next === ')' || next === '=' ? this.barriers.at(-1)?.operator === '(' : true;
  };

  prefix(operator: TokenKind): void {
    if (++this.prefixes > LIMITS.brackets.most) throw LIMITS.brackets.error(lastSpan());
    this.push({ operator, precedence: operator === '(' ? BARRIER : PREFIX, first: here() - 1, left: [] });
  }

  operand(value: Expression, first: number): void {
    this.current = { value, first };
  }

  /** The operator has just been taken. */
  infix(operator: TokenKind): void {
    const end = here() - 1;
    if (operator === ':') this.colon(end);
    else {
      if (++this.operators > LIMITS.chain.most) throw LIMITS.chain.error(lastSpan());
      // The conditional groups to the right, and all others to the left.
      this.reduce(PRECEDENCE.get(operator === '?' ? '||' : operator)!, end);
      const { value, first } = this.current;
      this.push({ operator, precedence: PRECEDENCE.get(operator) ?? BARRIER, first, left: [value] });
    }
  }

  /** The `++` or `--` has just been taken. */
  increment(): void {
    const { first } = this.current;
    this.operand({ kind: 'unsupported', what: INCREMENT, span: tokens().span(first, here()) }, first);
  }

  /** `keyword` is the token `inside`; the set has just been read. */
  inside(set: Inside['set'], keyword: number): void {
    this.reduce(PRECEDENCE.get('inside')!, keyword);
    const { value: subject, first } = this.current;
    this.operand({ kind: 'inside', subject, set, span: tokens().span(first, here()) }, first);
  }

  /** The parenthesis has just been taken. Returns what it encloses. */
  close(): Operand {
    this.reduce(BARRIER + 1, here() - 1);
    const { first, left } = this.pending.pop()!;
    this.barriers.pop();
    this.prefixes--;
    if (left.length !== 0 && left.length !== 2) {
      throw new InputError("this has a ':' without a '?'", tokens().span(first, here()));
    }
    // Of (minimum : typical : maximum), simulators use the second.
    return { value: left[1] ?? this.current.value, first };
  }

  finish(): Expression {
    const open = this.barriers.at(-1);
    if (open) throw expected(open.operator === '(' ? "')'" : "':'");
    this.reduce(BARRIER + 1, here());
    return this.current.value;
  }

  private push(pending: Pending): void {
    this.pending.push(pending);
    if (pending.precedence === BARRIER) this.barriers.push(pending);
  }

  private colon(end: number): void {
    this.reduce(BARRIER + 1, end);
    const open = this.barriers.at(-1)!;
    open.left.push(this.current.value);
    if (open.operator === '(') return;
    this.barriers.pop();
    this.pending[this.pending.length - 1] = { ...open, operator: ':', precedence: PRECEDENCE.get(':')! };
  }

  /** Completes the operators that bind at least as tightly as `precedence`. Their operands end before token `end`. */
  private reduce(precedence: number, end: number): void {
    while (this.pending.length > 0 && this.pending.at(-1)!.precedence >= precedence) {
      const pending = this.pending.pop()!;
      if (pending.precedence === PREFIX) this.prefixes--;
      this.operand(apply(pending, this.current.value, end), pending.first);
    }
  }
}

function apply({ operator, first, left }: Pending, right: Expression, end: number): Expression {
  const span = tokens().span(first, end);
  if (left.length === 0) return { kind: 'unary', operator: operator as UnaryOperator, operand: right, span };
  if (operator === ':') return { kind: 'conditional', condition: left[0], then: left[1], otherwise: right, span };
  if (operator === '=') return { kind: 'unsupported', what: 'an assignment inside an expression', span };
  return { kind: 'binary', operator: operator as BinaryOperator, left: left[0], right, span };
}
