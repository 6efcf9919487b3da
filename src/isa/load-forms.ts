import { InputError } from '../source/diagnostic.js';
import { LIMITS } from '../source/limits.js';
import { didYouMean } from '../source/suggest.js';
import type { YamlFile, YamlPath } from '../source/yaml.js';
import { type Expression, ExpressionParser, symbolsIn, termCount } from './expression.js';
import type { Form, Instruction, Isa, Language, Operand, Pseudo } from './isa.js';
import { limitError, lineError, type SourceLine } from './line.js';
import { overlap, readEncoding } from './load-encoding.js';
import { candidatesOf } from './match.js';
import type { IsaFile } from './schema.js';
import { splitStatements, tokenize, type Statement, type Token } from './statement.js';

type Yaml = YamlFile<IsaFile>;
type Syntax = Omit<Pseudo, 'steps'>;

/** Stands for the mnemonic in the steps of a pseudo-instruction that has several. */
const MNEMONIC = '<op>';

/** Reads the text at `path` as a line of assembly, and moves any error to where the YAML file has that text. */
export function within<T>(yaml: Yaml, path: YamlPath, text: string, read: (line: SourceLine) => T): T {
  try {
    return read({ path: yaml.file.path, line: 1, text });
  } catch (error) {
    if (!(error instanceof InputError)) throw error;
    const { column = 1, length = 1 } = error.at ?? {};
    const places = [yaml.span(path), yaml.keySpan(path)];
    const start = places.map((at) => yaml.file.text.slice(at.start, at.end).indexOf(text));
    const index = start.findIndex((offset) => offset >= 0);
    const from = index < 0 ? -1 : places[index].start + start[index] + column - 1;
    throw new InputError(error.message, index < 0 ? places[0] : yaml.file.span(from, from + length), error.hint);
  }
}

function checkSymbols(expression: Expression, line: SourceLine, known: (name: string) => boolean): void {
  const unknown = symbolsIn(expression).find(({ name }) => name !== '.' && !known(name));
  if (unknown) throw lineError(line, unknown, `'${unknown.name}' has no value here`);
}

export function readExpression(
  tokens: Token[],
  line: SourceLine,
  language: Language,
  names: readonly string[],
): Expression {
  const parser = new ExpressionParser(tokens, language);
  const expression = parser.parse();
  if (!expression || parser.at < tokens.length) {
    const wanted = expression ? 'an operator' : (parser.expected ?? 'a value');
    throw lineError(line, tokens[parser.at] ?? { start: 0, end: line.text.length }, `expected ${wanted}`);
  }
  if (termCount(expression) > LIMITS.terms.most) throw limitError(line, expression, LIMITS.terms);
  checkSymbols(expression, line, (name) => names.includes(name));
  return expression;
}

/** Checks a statement of the ISA file against the forms, which also fills in its candidates. */
export function checkStep(step: Statement, line: SourceLine, isa: Isa, parameters: readonly Operand[]): void {
  const { head } = step;
  if (step.isLabel || !isa.forms.has(head.lower)) {
    throw lineError(line, head, `unknown instruction '${head.text}'`, didYouMean(head.lower, isa.forms.keys()));
  }
  const known = (name: string): boolean =>
    parameters.some((p) => p.name === name) || isa.symbols.has(name.toLowerCase());
  for (const { args } of candidatesOf(step, line, isa, parameters))
    args.forEach((arg) => checkSymbols(arg, line, known));
}

/** An extension may turn opcode bits of a base instruction into operands. That one stays, as a special case. */
const widens = (added: Instruction, base: Instruction): boolean =>
  !!added.extension &&
  !base.extension &&
  added.size === base.size &&
  added.mask < base.mask &&
  (BigInt(added.mask) & ~BigInt(base.mask)) === 0n;

/** Reads the instructions and pseudo-instructions of an ISA file. */
export class FormReader {
  readonly instructions: Instruction[] = [];
  readonly pseudos: Pseudo[] = [];
  private readonly paths = new Map<Form, YamlPath>();
  private readonly stepTexts = new Map<Statement, string>();

  constructor(
    private readonly yaml: Yaml,
    private readonly language: Language,
    private readonly operands: ReadonlyMap<string, Operand>,
  ) {}

  read(extension?: string): void {
    const prefix = extension ? ['extensions', extension] : [];
    const { instructions, pseudo } = extension ? this.yaml.value.extensions[extension] : this.yaml.value;
    for (const [key, given] of Object.entries(instructions)) {
      const path = [...prefix, 'instructions', key];
      const { encoding: text, delaySlot } = typeof given === 'string' ? { encoding: given, delaySlot: false } : given;
      for (const syntax of this.readKey(path, key, extension)) {
        const { unitBytes } = this.yaml.value;
        const encoding = within(this.yaml, path, text, (line) => readEncoding(line, syntax.operands, unitBytes));
        const instruction = { ...syntax, ...encoding, delaySlot };
        this.instructions.push(instruction);
        this.paths.set(instruction, path);
      }
    }
    for (const [key, text] of Object.entries(pseudo)) {
      const path = [...prefix, 'pseudo', key];
      for (const syntax of this.readKey(path, key, extension)) {
        const steps = text
          .split('\n')
          .flatMap((line) => this.readSteps(line.trim().replaceAll(MNEMONIC, syntax.mnemonic)));
        const form = { ...syntax, steps };
        this.pseudos.push(form);
        this.paths.set(form, path);
      }
    }
  }

  /** Checks the forms of `isa`. Extensions that exclude each other may share encodings, so only chosen ones count. */
  check(isa: Isa): void {
    for (const [index, instruction] of isa.instructions.entries()) {
      const other = isa.instructions.find(
        (earlier, at) => at < index && overlap(earlier, instruction) && !widens(instruction, earlier),
      );
      if (!other) continue;
      const { line } = this.yaml.file.position(this.yaml.keySpan(this.paths.get(other)!).start);
      throw new InputError(
        `the encoding of '${instruction.syntax}' overlaps that of '${other.syntax}' on line ${line}`,
        this.yaml.span(this.paths.get(instruction)!),
        "Make an opcode bit differ. Another name for the same bits belongs under 'pseudo'.",
      );
    }
    for (const form of this.pseudos.filter((pseudo) => !isa.unavailable.includes(pseudo))) {
      const path = this.paths.get(form)!;
      if (form.steps.length === 0) throw new InputError(`'${form.syntax}' has no steps`, this.yaml.keySpan(path));
      for (const step of form.steps) {
        within(this.yaml, path, this.stepTexts.get(step)!, (line) => checkStep(step, line, isa, form.operands));
      }
    }
  }

  private tokens(text: string): Token[] {
    return tokenize(text, { dialect: this.language.dialect, comments: [] });
  }

  private readSteps(text: string): Statement[] {
    const steps = splitStatements(this.tokens(text));
    for (const step of steps) this.stepTexts.set(step, text);
    return steps;
  }

  /** Reads a key such as `lb|lw rd, address(base) when rd != base`, which gives a form for each mnemonic. */
  private readKey(path: YamlPath, key: string, extension?: string): Syntax[] {
    return within(this.yaml, path, key, (line) => {
      const mnemonics = /^[A-Za-z_][\w.]*(\|[A-Za-z_][\w.]*)*(?= |$)/.exec(key)?.[0];
      if (!mnemonics)
        throw lineError(line, { start: 0, end: key.length }, 'expected a mnemonic, a space and the operands');
      LIMITS.forms.check(this.paths.size + mnemonics.split('|').length, undefined);
      const tokens = this.tokens(key).filter(({ start }) => start >= mnemonics.length);
      const split = tokens.findIndex(({ text }) => text === 'when');
      const operands: Operand[] = [];
      const pattern = (split < 0 ? tokens : tokens.slice(0, split)).map((token) =>
        this.readPart(token, line, operands),
      );
      const names = operands.map(({ name }) => name);
      const test = split < 0 ? undefined : readExpression(tokens.slice(split + 1), line, this.language, names);
      const when = test && { text: key.slice(tokens[split].end).trim(), test };
      return mnemonics
        .toLowerCase()
        .split('|')
        .map((mnemonic) => {
          return { mnemonic, syntax: mnemonic + key.slice(mnemonics.length), pattern, operands, when, extension };
        });
    });
  }

  private readPart(token: Token, line: SourceLine, operands: Operand[]): string | number {
    const operand = this.operands.get(token.text);
    if (operand && operands.includes(operand))
      throw lineError(line, token, `the operand '${token.text}' appears twice`);
    if (operand) return operands.push(operand) - 1;
    if (token.kind !== 'name' || this.language.reserved.has(token.lower)) return token.lower;
    const hint =
      didYouMean(token.text, this.operands.keys()) ?? "Add it to 'operands', or to 'keywords' if it is a fixed word.";
    throw lineError(line, token, `unknown operand '${token.text}'`, hint);
  }
}
