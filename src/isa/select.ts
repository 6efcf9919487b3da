import { POWERS } from './encoding.js';
import { bind, evaluate, type Scope } from './evaluate.js';
import { hex } from './image.js';
import type { Form, Isa, Operand } from './isa.js';
import { lineError, type Range } from './line.js';
import type { Candidate } from './match.js';
import { constant, resolve, type Value } from './value.js';

/** A candidate, with the values of its arguments. */
export interface Choice extends Candidate {
  readonly values: readonly Value[];
}

const show = (value: number): string => (Math.abs(value) < 1024 ? String(value) : hex(value));

/** A word with its top bit set is also the negative number with the same bits, as in `addiu $2, $2, 0xffffffff`. */
function signedWord(number: number, { wordBytes }: Isa): number {
  const modulus = POWERS[8 * wordBytes];
  return number >= modulus / 2 && number < modulus ? number - modulus : number;
}

function numberFor(operand: Operand, value: Value, isa: Isa): number {
  const number = Number(resolve(value));
  const modulus = POWERS[operand.bits];
  // A relocation function yields bits, which suit a signed and an unsigned field alike.
  if (value.relocated && number > operand.max && number < modulus) return number - modulus;
  if (value.relocated && number < operand.min && number >= -modulus / 2) return number + modulus;
  return operand.min < 0 ? signedWord(number, isa) : number;
}

const fits = ({ min, max, align }: Operand, number: number): boolean =>
  number >= min && number <= max && (align === 1 || number % align === 0);

function misfit({ registers, description, min, max, align }: Operand, number: number): string {
  if (registers) return `expected ${description}, found '${registers.names[number]}'`;
  const multiple = align > 1 ? ` that is a multiple of ${align}` : '';
  return `expected ${description} from ${show(min)} to ${show(max)}${multiple}, found ${show(number)}`;
}

/** What an operand's fields hold, for an instruction of `size` bytes. All symbols must be defined by now. */
export function operandValue(
  operand: Operand,
  value: Value,
  size: number,
  range: Range,
  scope: Scope,
  isa: Isa,
): number {
  const fail = (message: string, hint?: string): never => {
    throw lineError(scope.line, scope.blame ?? range, message, hint);
  };
  if (operand.kind === 'register' || operand.kind === 'number') {
    const number = numberFor(operand, value, isa);
    return fits(operand, number) ? number : fail(misfit(operand, number));
  }
  const space = POWERS[isa.addressBits];
  const written = Number(resolve(value));
  if (written < -space / 2 || written >= space) fail(`${hex(written)} is beyond the ${isa.addressBits}-bit addresses`);
  const target = (written + space) % space;
  const from = (scope.address + (operand.from === 'next' ? size : 0)) % space;
  if (target % operand.align !== 0) fail(`the target ${hex(target)} is not a multiple of ${operand.align}`);
  const hint = 'Move the target nearer, or use a jump that reaches further.';
  if (operand.kind === 'page') {
    const page = from - (from % POWERS[operand.bits]);
    if (fits(operand, target - page)) return target - page;
    return fail(`expected a target in the page ${hex(page)} to ${hex(page + operand.max)}, found ${hex(target)}`, hint);
  }
  const distance = ((target - from + space * 1.5) % space) - space / 2;
  if (fits(operand, distance)) return distance;
  return fail(`expected a target ${operand.min} to ${operand.max} bytes away, found one ${distance} away`, hint);
}

/** The scope of a form's condition and steps. */
export function scopeOf(
  form: Form,
  values: readonly Value[],
  scope: Scope,
  address: number,
  range: Range,
  isa: Isa,
): Scope {
  return bind(scope, address, scope.blame ?? range, (name) => {
    const index = form.operands.findIndex((operand) => operand.name === name);
    if (index < 0) return constant(BigInt(isa.symbols.get(name.toLowerCase())!));
    const value = values[index];
    const operand = form.operands[index];
    const isPlain = value.labels === 0 && !value.relocated && operand.kind === 'number';
    return isPlain ? constant(BigInt(numberFor(operand, value, isa))) : value;
  });
}

/** As in GNU as, only a constant can steer the choice of a form, so that sizes never depend on addresses. */
function accepts(operand: Operand, value: Value, isa: Isa): boolean {
  if (value.labels !== 0) return operand.takes !== 'constant' || value.relocated;
  if (operand.takes === 'label') return false;
  return operand.kind === 'relative' || operand.kind === 'page' || fits(operand, numberFor(operand, value, isa));
}

function rejection({ form, args, values }: Choice, index: number, range: Range, scope: Scope, isa: Isa): Error {
  if (index < 0) return lineError(scope.line, scope.blame ?? range, `'${form.mnemonic}' needs ${form.when?.text}`);
  const operand = form.operands[index];
  const at = scope.blame ?? args[index];
  if (values[index].labels !== 0) {
    const hint = 'A label cannot stand here, nor a symbol that is defined further down.';
    return lineError(scope.line, at, 'expected a constant', hint);
  }
  if (operand.takes !== 'label')
    return lineError(scope.line, at, misfit(operand, numberFor(operand, values[index], isa)));
  return lineError(scope.line, at, 'expected a label, found a number', "For a distance, write it like '. + 8'.");
}

/** The first candidate that takes the arguments. Later forms are the more general, so the last says what is wrong. */
export function choose(candidates: readonly Candidate[], range: Range, scope: Scope, isa: Isa): Choice {
  let rejected: [Choice, number] | undefined;
  for (const { form, args } of candidates) {
    const values = args.map((arg) => evaluate(arg, scope));
    const choice = { form, args, values };
    const index = form.operands.findIndex((operand, at) => !accepts(operand, values[at], isa));
    if (index < 0) {
      const holds = form.when && evaluate(form.when.test, scopeOf(form, values, scope, scope.address, range, isa));
      if (!holds || (holds.labels === 0 && holds.known !== 0n)) return choice;
    }
    if (index >= 0 || !rejected || rejected[1] < 0) rejected = [choice, index];
  }
  throw rejection(...rejected!, range, scope, isa);
}
