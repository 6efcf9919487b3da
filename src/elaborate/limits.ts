import { InputError } from '../source/diagnostic.js';
import type { Span } from '../source/source-file.js';

/** All far above real designs. They turn a hang or an exhausted heap into a located error. */
export const LIMITS = {
  vectorBits: 1 << 20,
  arrayBits: 1 << 24,
  designBits: 1 << 25,
  hierarchyDepth: 256,
  /** Module instances and generate blocks together. */
  scopes: 1 << 17,
  callDepth: 256,
  /** Loop passes and calls in one constant expression or `initial` block. */
  constantSteps: 1 << 21,
  /** Loop passes and calls in one process. */
  unrolledSteps: 1 << 17,
  /** Passes of one loop whose condition depends on signals. */
  undecidedPasses: 1 << 12,
  /** Bits computed in one constant expression or `initial` block, and in one process. */
  constantWork: 1 << 28,
  work: 1 << 26,
  nodes: 1 << 23,
} as const;

export function checkWidth(width: number, at: Span, limit: number = LIMITS.vectorBits): number {
  if (width <= limit) return width;
  throw new InputError(`this is ${width} bits wide, and the limit is ${limit}`, at, 'Check its range or count.');
}

/** Nesting of one kind is bounded by the parser, but a mix of kinds only by the call stack. */
export function withinStack<T>(at: Span, work: () => T): T {
  try {
    return work();
  } catch (error) {
    if (!(error instanceof RangeError && error.message.includes('call stack'))) throw error;
    throw new InputError('this is nested too deeply', at, 'Split it into several assignments.');
  }
}

export const tooMuchWork = (at: Span): InputError =>
  new InputError('this takes too many steps to work out', at, 'Check the loops and widths around it.');

export function unsupported(what: string, at: Span, hint?: string): InputError {
  return new InputError(
    `${what} is not supported`,
    at,
    hint ?? "If it is for simulation only, put it between '// synthesis translate_off' and 'translate_on'.",
  );
}
