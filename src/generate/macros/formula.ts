import { InputError } from '../../source/diagnostic.js';
import { LIMITS } from '../../source/limits.js';
import type { Span } from '../../source/source-file.js';

/** C's integer expressions at unlimited width: the same in every library, whatever its assembler's precedence. */
export type Formula =
  | { readonly type: 'number'; readonly value: bigint }
  | { readonly type: 'name'; readonly name: string }
  | { readonly type: 'binary'; readonly apply: Operator; readonly left: Formula; readonly right: Formula }
  | { readonly type: 'choose'; readonly test: Formula; readonly yes: Formula; readonly no: Formula }
  | { readonly type: 'register'; readonly number: Formula; readonly registers: string };

type Operator = (left: bigint, right: bigint) => bigint;

const MAX_SHIFT = 128n;
const clamped = (shift: bigint): bigint => (shift < 0n ? 0n : shift > MAX_SHIFT ? MAX_SHIFT : shift);

/** From the loosest to the tightest. Dividing by zero gives zero, since operands are drawn at random. */
const LEVELS: readonly Readonly<Record<string, Operator>>[] = [
  { '||': (a, b) => BigInt(a !== 0n || b !== 0n) },
  { '&&': (a, b) => BigInt(a !== 0n && b !== 0n) },
  { '|': (a, b) => a | b },
  { '^': (a, b) => a ^ b },
  { '&': (a, b) => a & b },
  { '==': (a, b) => BigInt(a === b), '!=': (a, b) => BigInt(a !== b) },
  {
    '<': (a, b) => BigInt(a < b),
    '<=': (a, b) => BigInt(a <= b),
    '>': (a, b) => BigInt(a > b),
    '>=': (a, b) => BigInt(a >= b),
  },
  { '<<': (a, b) => a << clamped(b), '>>': (a, b) => a >> clamped(b) },
  { '+': (a, b) => a + b, '-': (a, b) => a - b },
  { '*': (a, b) => a * b, '/': (a, b) => (b === 0n ? 0n : a / b), '%': (a, b) => (b === 0n ? 0n : a % b) },
];

const UNARY = new Map<string, Operator>([
  ['-', (_, a) => -a],
  ['~', (_, a) => ~a],
  ['!', (_, a) => BigInt(a === 0n)],
]);

const ZERO: Formula = { type: 'number', value: 0n };

class FormulaParser {
  private readonly tokens: string[];

  constructor(
    private readonly text: string,
    private readonly at: Span,
  ) {
    this.tokens = text.match(/[$\w]+|<<|>>|[<>=!]=|&&|\|\||\S/g) ?? [];
    LIMITS.formulaTokens.check(this.tokens.length, at);
  }

  whole(): Formula {
    const formula = this.formula();
    if (this.tokens.length > 0) throw this.unexpected('an operator');
    return formula;
  }

  private formula(): Formula {
    let formula = this.binary(0);
    if (this.accept('?')) {
      const yes = this.formula();
      if (!this.accept(':')) throw this.unexpected("':'");
      formula = { type: 'choose', test: formula, yes, no: this.formula() };
    }
    if (!this.accept('as')) return formula;
    if (this.tokens.length === 0) throw this.unexpected('a register class');
    return { type: 'register', number: formula, registers: this.tokens.shift()! };
  }

  private binary(level: number): Formula {
    if (level === LEVELS.length) return this.primary();
    let left = this.binary(level + 1);
    while (Object.hasOwn(LEVELS[level], this.tokens[0])) {
      left = { type: 'binary', apply: LEVELS[level][this.tokens.shift()!], left, right: this.binary(level + 1) };
    }
    return left;
  }

  private primary(): Formula {
    const [token = ''] = this.tokens;
    const apply = UNARY.get(token);
    if (apply && this.accept(token)) return { type: 'binary', apply, left: ZERO, right: this.primary() };
    if (this.accept('(')) {
      const inner = this.formula();
      if (!this.accept(')')) throw this.unexpected("')'");
      return inner;
    }
    if (/^(0x[\da-f]+|0b[01]+|\d+)$/i.test(token)) return { type: 'number', value: BigInt(this.tokens.shift()!) };
    if (/^[$A-Za-z_]/.test(token)) return { type: 'name', name: this.tokens.shift()! };
    throw this.unexpected('a number or a name');
  }

  private accept(token: string): boolean {
    return this.tokens[0] === token && !!this.tokens.shift();
  }

  private unexpected(wanted: string): InputError {
    const found = this.tokens.length > 0 ? `'${this.tokens[0]}'` : 'its end';
    return new InputError(`expected ${wanted} in the formula '${this.text.trim()}', but found ${found}`, this.at);
  }
}

export const parseFormula = (text: string, at: Span): Formula => new FormulaParser(text, at).whole();

/** The formula and all that it is made of. */
export function partsOf(formula: Formula): Formula[] {
  switch (formula.type) {
    case 'binary':
      return [formula, ...partsOf(formula.left), ...partsOf(formula.right)];
    case 'choose':
      return [formula, ...[formula.test, formula.yes, formula.no].flatMap(partsOf)];
    case 'register':
      return [formula, ...partsOf(formula.number)];
    default:
      return [formula];
  }
}
