import type { Expression } from './expression.js';
import { hex } from './image.js';
import type { Language } from './isa.js';
import { lineError, type Range, type SourceLine } from './line.js';
import { addressValue, known, pending, resolve, type Value } from './value.js';

/** Where an expression is evaluated. */
export interface Scope {
  readonly language: Language;
  readonly line: SourceLine;
  /** The value of `.`. */
  readonly address: number;
  /** Set for expressions from the ISA file, whose errors belong to this part of the user's line. */
  readonly blame: Range | undefined;
  readonly symbols: { lookUp(name: string, line: SourceLine, range: Range): Value };
  /** The arguments of relocation functions by name and address, for the functions that pair with them. */
  readonly relocations: Map<string, Value>;
}

const truth = (holds: boolean): bigint => (holds ? -1n : 0n);
const shift = (count: bigint): bigint => (count < 0n || count > 64n ? 64n : count);

const UNARY: Record<string, (a: bigint) => bigint> = {
  '-': (a) => -a,
  '+': (a) => a,
  '~': (a) => ~a,
  '!': (a) => BigInt(a === 0n),
  '<': (a) => a & 0xffn,
  '>': (a) => (a >> 8n) & 0xffn,
};

const BINARY: Record<string, (a: bigint, b: bigint) => bigint> = {
  '+': (a, b) => a + b,
  '-': (a, b) => a - b,
  '*': (a, b) => a * b,
  '/': (a, b) => a / b,
  '%': (a, b) => a % b,
  '<<': (a, b) => a << shift(b),
  '>>': (a, b) => BigInt.asUintN(64, a) >> shift(b),
  '&': (a, b) => a & b,
  '|': (a, b) => a | b,
  '^': (a, b) => a ^ b,
  '==': (a, b) => truth(a === b),
  '!=': (a, b) => truth(a !== b),
  '<': (a, b) => truth(a < b),
  '>': (a, b) => truth(a > b),
  '<=': (a, b) => truth(a <= b),
  '>=': (a, b) => truth(a >= b),
  '&&': (a, b) => BigInt(a !== 0n && b !== 0n),
  '||': (a, b) => BigInt(a !== 0n || b !== 0n),
};

function bitAddress(byte: number, bit: number, range: Range, { language, line, blame }: Scope): bigint {
  if (bit > 7) throw lineError(line, blame ?? range, `expected a bit from 0 to 7, found ${bit}`);
  for (const { from, to, step, first } of language.bitAddresses) {
    const index = (byte - from) / step;
    if (byte >= from && byte <= to && Number.isInteger(index)) return BigInt(first + index * 8 + bit);
  }
  throw lineError(line, blame ?? range, `the byte at ${hex(byte)} has no bit addresses`);
}

function apply(expression: Expression & { kind: 'binary' }, a: bigint, b: bigint, scope: Scope): bigint {
  const { operator } = expression;
  if (operator === '.') return bitAddress(Number(a), Number(b), expression, scope);
  const divides = operator === '/' || operator === '%';
  if (scope.language.dialect === 'sdas' && (divides || operator === '>>')) {
    [a, b] = [BigInt.asUintN(32, a), BigInt.asUintN(32, b)];
  }
  if (divides && b === 0n) throw lineError(scope.line, scope.blame ?? expression, 'division by zero');
  return BigInt.asIntN(64, BINARY[operator](a, b));
}

function binary(expression: Expression & { kind: 'binary' }, scope: Scope): Value {
  const left = evaluate(expression.left, scope);
  const right = evaluate(expression.right, scope);
  if (left.known === undefined || right.known === undefined) {
    return pending(() => apply(expression, resolve(left), resolve(right), scope));
  }
  const { operator } = expression;
  const otherwise = left.labels === 0 && right.labels === 0 ? 0 : NaN;
  const labels =
    operator === '+' ? left.labels + right.labels : operator === '-' ? left.labels - right.labels : otherwise;
  return known(apply(expression, left.known, right.known, scope), labels);
}

/** A scope for an expression of the ISA file, in which only `names` have values. */
export function bind(scope: Scope, address: number, blame: Range, names: (name: string) => Value): Scope {
  const { language, line, relocations } = scope;
  return { language, line, address, blame, symbols: { lookUp: names }, relocations };
}

function call(expression: Expression & { kind: 'call' }, scope: Scope): Value {
  const { name, value, pairsWith } = expression.relocation;
  const argument = evaluate(expression.operand, scope);
  const blame = scope.blame ?? expression;
  const compute = (x: Value, address: number): Value =>
    evaluate(
      value,
      bind(scope, address, blame, () => x),
    );
  const paired = (): bigint => {
    const address = Number(resolve(argument));
    const x = scope.relocations.get(`${pairsWith} ${address}`);
    if (!x) throw lineError(scope.line, blame, `${name} needs the label of an instruction that uses ${pairsWith}`);
    return resolve(compute(x, address));
  };
  if (!scope.blame) scope.relocations.set(`${name} ${scope.address}`, argument);
  const result = pairsWith ? pending(paired) : compute(argument, scope.address);
  return { known: result.known, later: result.later, labels: result.labels, relocated: true };
}

export function evaluate(expression: Expression, scope: Scope): Value {
  switch (expression.kind) {
    case 'literal':
      return expression.value;
    case 'symbol':
      if (expression.name === '.' || expression.name === '$') return addressValue(scope.address);
      return scope.symbols.lookUp(expression.name, scope.line, expression);
    case 'unary': {
      const operand = evaluate(expression.operand, scope);
      const operate = UNARY[expression.operator];
      if (operand.known === undefined) return pending(() => operate(resolve(operand)));
      return known(operate(operand.known), operand.labels === 0 ? 0 : NaN);
    }
    case 'binary':
      return binary(expression, scope);
    case 'call':
      return call(expression, scope);
  }
}
