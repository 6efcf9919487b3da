import type { InputError } from '../source/diagnostic.js';
import { ExpressionParser, literal, type Expression } from './expression.js';
import type { Form, Isa, Operand } from './isa.js';
import { lineError, oneOf, type SourceLine } from './line.js';
import type { Statement, Token } from './statement.js';

/** A form whose shape a statement has. Which candidate applies depends on the values of the arguments. */
export interface Candidate {
  readonly form: Form;
  /** One for each operand; a register is its number. */
  readonly args: readonly Expression[];
}

/** Inside a pseudo-instruction, the names of its operands stand for their values. */
type Parameters = readonly Operand[];

function matchOperand(
  operand: Operand,
  parser: ExpressionParser,
  isa: Isa,
  parameters: Parameters,
): Expression | undefined {
  const token: Token | undefined = parser.tokens[parser.at];
  if (!token) return undefined;
  const named = (operand.registers?.numbers ?? operand.names).get(token.lower);
  const parameter = parameters.length > 0 ? parameters.find(({ name }) => name === token.text) : undefined;
  if (parameter?.registers) {
    if (parameter.registers !== operand.registers) return undefined;
    parser.at++;
    return { kind: 'symbol', name: token.text, start: token.start, end: token.end };
  }
  if (named !== undefined && !parameter) {
    parser.at++;
    return literal(BigInt(named), token);
  }
  if (operand.registers) return undefined;
  if (operand.optional && token.text === '(') {
    const inside = parser.tokens[parser.at + 1];
    const isRegister =
      isa.reserved.has(inside?.lower) || parameters.some((p) => p.registers && p.name === inside?.text);
    if (isRegister) return literal(0n, token);
  }
  return parser.parse();
}

/** Returns the arguments, or else the part of the pattern that failed, leaving the parser where it failed. */
function matchForm(form: Form, parser: ExpressionParser, isa: Isa, parameters: Parameters): Expression[] | number {
  const args: Expression[] = [];
  parser.at = 0;
  parser.expected = undefined;
  for (let index = 0; index < form.pattern.length; index++) {
    const part = form.pattern[index];
    if (typeof part === 'string') {
      if (!parser.accept(part)) return index;
      continue;
    }
    const arg = matchOperand(form.operands[part], parser, isa, parameters);
    if (!arg) return index;
    args.push(arg);
  }
  return parser.at === parser.tokens.length ? args : form.pattern.length;
}

export function expectedError(
  expected: string,
  found: Token | undefined,
  statement: Statement,
  line: SourceLine,
  hint?: string,
): InputError {
  const range = found ?? { start: statement.end, end: statement.end + 1 };
  const text = found ? `'${found.text.slice(0, 40)}'` : 'the end of the line';
  return lineError(line, range, `expected ${expected}, found ${text}`, hint);
}

const SHOWN_FORMS = 6;

/** Reports what the forms that got furthest expected next. */
function mismatch(statement: Statement, line: SourceLine, isa: Isa, parameters: Parameters): InputError {
  const parser = new ExpressionParser(statement.tokens, isa);
  const failures = (isa.forms.get(statement.head.lower) ?? []).map((form) => {
    const part = form.pattern[matchForm(form, parser, isa, parameters) as number];
    const wanted =
      typeof part === 'number' ? form.operands[part].description : part ? `'${part}'` : 'the end of the line';
    return { form, at: parser.at, wanted: parser.expected ?? wanted };
  });
  const at = Math.max(...failures.map((failure) => failure.at));
  const furthest = failures.filter((failure) => failure.at === at);
  const forms = [...new Set(furthest.map(({ form }) => `'${form.syntax.replace(/ when .*/, '')}'`))];
  const hint = `Write ${oneOf(forms.length > SHOWN_FORMS ? [...forms.slice(0, SHOWN_FORMS), 'another form'] : forms)}.`;
  const expected = oneOf([...new Set(furthest.map(({ wanted }) => wanted))]);
  return expectedError(expected, statement.tokens[at], statement, line, hint);
}

/** The forms of the statement's mnemonic that fit its shape, at least one. They are kept with the statement. */
export function candidatesOf(
  statement: Statement,
  line: SourceLine,
  isa: Isa,
  parameters: Parameters = [],
): readonly Candidate[] {
  if (statement.candidates) return statement.candidates;
  const parser = new ExpressionParser(statement.tokens, isa);
  const candidates: Candidate[] = [];
  for (const form of isa.forms.get(statement.head.lower) ?? []) {
    const args = matchForm(form, parser, isa, parameters);
    if (typeof args !== 'number') candidates.push({ form, args });
  }
  if (candidates.length === 0) throw mismatch(statement, line, isa, parameters);
  return (statement.candidates = candidates);
}
