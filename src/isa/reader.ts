import { resolve } from 'node:path';
import { lacksMemory, memoryError } from '../source/exhaustion.js';
import { LIMITS } from '../source/limits.js';
import { readSource } from '../source/read.js';
import type { SourceFile } from '../source/source-file.js';
import { didYouMean } from '../source/suggest.js';
import { Arguments } from './arguments.js';
import { namedPath } from './data-directives.js';
import { assign, ASSIGNMENTS, DIRECTIVES } from './directives.js';
import { BYTES_A_TOKEN, Effort } from './effort.js';
import { emitStatement } from './emit.js';
import { limitError, lineError, placeIn, type SourceLine } from './line.js';
import { argumentText, bindArguments, readParameters, splitArguments, substitute } from './macros.js';
import type { Located, Macro } from './macros.js';
import type { Pass } from './pass.js';
import { parseLine, type Statement } from './statement.js';

/** What reading a file again counts for beside its text, so that empty ones cannot multiply without bound. */
const INCLUDE_COST = 256;

const CONDITIONS = new Set(['.if', '.ifdef', '.ifndef', '.ifeq', '.ifne', '.ifb', '.ifnb']);
const BODIES = new Set(['.macro', '.rept', '.irp']);
const BODY_ENDS = new Set(['.endm', '.endr', 'endm']);
const BRANCHES = new Set(['.else', '.elseif', '.endif']);

const isIntelMacro = ({ tokens }: Statement): boolean => tokens[0]?.lower === 'macro';
const opensBody = (statement: Statement): boolean => BODIES.has(statement.head.lower) || isIntelMacro(statement);

/** Blanks out block comments, keeping lines and columns. */
export function withoutBlockComments(text: string, comments: readonly string[]): string {
  if (!text.includes('/*')) return text;
  const toLineEnd = comments.map((comment) => `${comment.replace(/\W/g, '\\$&')}.*`).join('|');
  const pattern = new RegExp(String.raw`"(?:[^"\\\n]|\\.)*"|'\\?.'?|/\*[^]*?(?:\*/|$)|${toLineEnd}`, 'g');
  return text.replace(pattern, (part) => (/^\/\*[^]*\*\/$/.test(part) ? part.replace(/./g, ' ') : part));
}

/** Walks a program's statements through includes, macros, repeats and conditions. */
export class Reader {
  private readonly macros = new Map<string, Macro>();
  private calls = 0;
  private depth = 0;
  private readonly effort = new Effort();
  private readonly included = new Set<string>();

  constructor(private readonly pass: Pass) {}

  read({ path, text }: Pick<SourceFile, 'path' | 'text'>): void {
    const { isa } = this.pass;
    const block: Located[] = [];
    const lines = (isa.dialect === 'gnu' ? withoutBlockComments(text, isa.comments) : text).split('\n');
    for (let index = 0; index < lines.length; index++) {
      const line = { path, line: index + 1, text: lines[index] };
      if (line.text[0] === '#' && /^#(include|define|ifn?def|if)\b/.test(line.text)) {
        const hint = 'Run the C preprocessor on the file first.';
        this.pass.warn(line, { start: 0, end: 1 }, 'lines for the C preprocessor have no effect', hint);
      }
      if (lacksMemory(BYTES_A_TOKEN * line.text.length)) throw memoryError({ path, line: line.line });
      for (const statement of parseLine(line.text, isa)) block.push({ statement, line });
    }
    this.run(block);
  }

  private run(block: readonly Located[]): void {
    for (let at = 0; at < block.length && !this.pass.ended; at++) {
      const { statement, line } = block[at];
      const { head, tokens } = statement;
      this.effort.spend(1, block[at]);
      if (statement.isLabel) this.pass.symbols.defineLabel(head, line, this.pass.section.address);
      else if (tokens[0]?.text === '=') this.directive(block[at]);
      else if (this.macros.size > 0 && this.macros.has(head.lower)) this.call(block[at]);
      else if (this.pass.isa.forms.has(head.lower)) emitStatement(this.pass, statement, line);
      else if (CONDITIONS.has(head.lower)) at = this.condition(block, at);
      else if (opensBody(statement)) at = this.body(block, at);
      else this.directive(block[at]);
    }
  }

  private nested({ statement, line }: Located, run: () => void): void {
    if (++this.depth > LIMITS.assemblyDepth.most) throw limitError(line, statement, LIMITS.assemblyDepth);
    run();
    this.depth--;
  }

  private directive(located: Located): void {
    const { statement, line } = located;
    const { head } = statement;
    const { dialect, ignoredDirectives } = this.pass.isa;
    if (ignoredDirectives.includes(head.lower)) return;
    const args = new Arguments(this.pass, statement, line);
    const infix = args.peek()?.lower ?? '';
    const directive = infix === '=' ? undefined : DIRECTIVES[dialect].get(head.lower);
    if (directive) directive(args);
    else if (head.lower === '.include') this.include(args, located);
    else if (ASSIGNMENTS.has(infix) && args.accept(infix)) assign(args, head, ASSIGNMENTS.get(infix)!);
    else throw this.unknown(located);
    args.finish();
  }

  private unknown({ statement: { head }, line }: Located): Error {
    const { isa } = this.pass;
    if (BODY_ENDS.has(head.lower) || BRANCHES.has(head.lower)) {
      return lineError(line, head, `'${head.text}' has no block to end`);
    }
    if (line.text.startsWith('/*', head.start)) return lineError(line, head, "this comment has no '*/'");
    if (head.kind !== 'name') {
      const message = `expected an instruction, a directive or a label, found '${head.text.slice(0, 40)}'`;
      return lineError(line, head, message, `Comments start with '${isa.comments[0]}'.`);
    }
    const extension = isa.unavailable.find(({ mnemonic }) => mnemonic === head.lower)?.extension;
    if (extension) {
      const hint = `If the processor has it, add '${extension}' to the extensions in the project file.`;
      return lineError(line, head, `'${head.text}' belongs to the extension ${extension}`, hint);
    }
    const known = [...isa.forms.keys(), ...this.macros.keys(), ...DIRECTIVES[isa.dialect].keys()];
    const kind = head.text[0] === '.' ? 'directive' : `${isa.name} instruction`;
    return lineError(line, head, `unknown ${kind} '${head.text}'`, didYouMean(head.lower, known));
  }

  private include(args: Arguments, located: Located): void {
    const path = namedPath(args);
    const file = readSource(path, placeIn(args.line, args.last));
    if (this.included.has(resolve(path))) this.effort.spendText(INCLUDE_COST + file.text.length, located);
    this.included.add(resolve(path));
    this.nested(located, () => this.read(file));
  }

  /** The index of the statement that ends, or for a condition continues, the block at `start`. */
  private endOf(block: readonly Located[], start: number, isCondition: boolean): number {
    let depth = 0;
    for (let at = start + 1; at < block.length; at++) {
      const { statement } = block[at];
      const { lower } = statement.head;
      if (statement.isLabel) continue;
      if (depth === 0 && (isCondition ? BRANCHES : BODY_ENDS).has(lower)) {
        this.effort.spend((at - start) >> 4, block[start]);
        return at;
      }
      if (isCondition) depth += Number(CONDITIONS.has(lower)) - Number(lower === '.endif');
      else depth += Number(opensBody(statement)) - Number(BODY_ENDS.has(lower));
    }
    const { statement, line } = block[start];
    const repeats = statement.head.lower === '.rept' || statement.head.lower === '.irp';
    const end = isCondition ? '.endif' : repeats && this.pass.isa.dialect === 'gnu' ? '.endr' : '.endm';
    throw lineError(line, statement.head, `'${statement.head.text}' has no '${end}'`);
  }

  private holds({ statement, line }: Located): boolean {
    const args = new Arguments(this.pass, statement, line);
    const word = statement.head.lower;
    let holds = true;
    if (word.endsWith('def')) holds = this.pass.symbols.has(args.name().text) === (word === '.ifdef');
    else if (word.endsWith('b')) holds = (args.rest().length === 0) === (word === '.ifb');
    else if (word !== '.else') holds = (args.number('a condition') === 0) === (word === '.ifeq');
    args.finish();
    return holds;
  }

  private condition(block: readonly Located[], start: number): number {
    this.effort.decisions++;
    let taken = false;
    let at = start;
    while (block[at].statement.head.lower !== '.endif') {
      const end = this.endOf(block, at, true);
      if (!taken && (taken = this.holds(block[at]))) this.nested(block[at], () => this.run(block.slice(at + 1, end)));
      at = end;
    }
    return at;
  }

  private body(block: readonly Located[], start: number): number {
    const opening = block[start];
    const { statement, line } = opening;
    const end = this.endOf(block, start, false);
    const body = block.slice(start + 1, end);
    const args = new Arguments(this.pass, statement, line);
    if (statement.head.lower === '.rept') {
      const count = args.number('a count', 0);
      args.finish();
      if (statement.tokens.length > 1 || !/^\d+$/.test(statement.tokens[0].text)) this.effort.decisions++;
      this.effort.repeat(count, opening, () => {
        this.nested(opening, () => this.run(body));
        return !this.pass.ended;
      });
    } else if (statement.head.lower === '.irp') {
      const name = args.name('a parameter').text;
      args.accept(',');
      const groups = splitArguments(args.rest(), this.pass.isa.dialect);
      for (const group of groups.length > 0 ? groups : [[]]) {
        this.expand(body, new Map([[name, argumentText(group, line)]]), opening, line.caller);
      }
    } else {
      const name = statement.head.lower !== '.macro' && args.accept('macro') ? statement.head : args.name();
      if (this.macros.has(name.lower)) throw lineError(line, name, `the macro '${name.text}' is already defined`);
      args.accept(',');
      this.macros.set(name.lower, { parameters: readParameters(args), body });
    }
    return end;
  }

  private call(located: Located): void {
    const macro = this.macros.get(located.statement.head.lower)!;
    const values = bindArguments(macro, located, this.pass.isa.dialect).set('@', String(this.calls++));
    this.expand(macro.body, values, located, located.line);
  }

  private expand(
    body: readonly Located[],
    values: ReadonlyMap<string, string>,
    cause: Located,
    caller?: SourceLine,
  ): void {
    const { isa } = this.pass;
    const block: Located[] = [];
    for (const { statement: original, line: written } of body) {
      // Blanks stand for the rest of the line, so that columns stay as they were.
      const filled = substitute(written.text.slice(original.start, original.end), values, isa.dialect);
      const text = written.text.slice(0, original.start).replace(/[^\t]/g, ' ') + filled;
      if (filled.length > LIMITS.assemblyLine.most)
        throw limitError(cause.line, cause.statement.head, LIMITS.assemblyLine);
      this.effort.spendText(text.length, cause);
      const line = { path: written.path, line: written.line, text, caller };
      for (const statement of parseLine(text, isa)) block.push({ statement, line });
    }
    this.nested(cause, () => this.run(block));
  }
}
