// Real numbers, which designs use to work out parameters. They never outlive elaboration.
import { InputError } from '../source/diagnostic.js';
import type { Span } from '../source/source-file.js';
import type { BinaryOperator } from '../verilog/syntax.js';
import { constant, fromBigInt, toNumber } from './bits.js';
import type { Constant, Expression } from './design.js';
import { selfSized } from './sizing.js';
import { unsupported } from './unsupported.js';

export interface Real {
  readonly kind: 'real';
  readonly value: number;
  readonly span: Span;
}

export const real = (value: number, span: Span): Real => ({ kind: 'real', value, span });

export function realValue(operand: Expression | Real): number {
  if (operand.kind === 'real') return operand.value;
  const sized = selfSized(operand);
  if (sized.kind === 'constant') return toNumber(sized.bits.replace(/[xz]/g, '0'), sized.signed);
  throw unsupported('real arithmetic on a signal', operand.span, 'Put the real value into an integer parameter first.');
}

/** Halves round away from zero. */
export function rounded({ value, span }: Real): Constant {
  if (!Number.isFinite(value)) throw new InputError('this real value is not a finite number', span);
  const whole = BigInt(Math.sign(value) * Math.round(Math.abs(value)));
  return constant(fromBigInt(whole, Math.max(32, whole.toString(2).length + 1)), true, span);
}

const OPERATORS: Partial<Record<BinaryOperator, (a: number, b: number) => number | boolean>> = {
  '+': (a, b) => a + b,
  '-': (a, b) => a - b,
  '*': (a, b) => a * b,
  '/': (a, b) => a / b,
  '**': (a, b) => a ** b,
  '<': (a, b) => a < b,
  '<=': (a, b) => a <= b,
  '>': (a, b) => a > b,
  '>=': (a, b) => a >= b,
  '==': (a, b) => a === b,
  '!=': (a, b) => a !== b,
  '&&': (a, b) => a !== 0 && b !== 0,
  '||': (a, b) => a !== 0 || b !== 0,
};

export function realBinary(operator: BinaryOperator, a: number, b: number, span: Span): Constant | Real {
  const result = OPERATORS[operator]?.(a, b);
  if (result === undefined) throw new InputError(`'${operator}' cannot take a real operand`, span);
  return typeof result === 'number' ? real(result, span) : constant(result ? '1' : '0', false, span);
}

export const REAL_FUNCTIONS: Record<string, (...args: number[]) => number> = {
  $itor: Number,
  $ceil: Math.ceil,
  $floor: Math.floor,
  $ln: Math.log,
  $log10: Math.log10,
  $exp: Math.exp,
  $sqrt: Math.sqrt,
  $pow: Math.pow,
  $sin: Math.sin,
  $cos: Math.cos,
  $tan: Math.tan,
  $asin: Math.asin,
  $acos: Math.acos,
  $atan: Math.atan,
  $atan2: Math.atan2,
  $hypot: Math.hypot,
};
