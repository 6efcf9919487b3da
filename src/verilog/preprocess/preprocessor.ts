import { InputError, type Warn } from '../../source/diagnostic.js';
import { lacksMemory, memoryError, withinStack } from '../../source/exhaustion.js';
import { LIMITS } from '../../source/limits.js';
import type { SourceFile, Span } from '../../source/source-file.js';
import { Conditions, readMacroName } from './conditions.js';
import { BLANKS, Cursor, NAME, SPACE } from './cursor.js';
import { Directives } from './directives.js';
import { type Macro, readDefinition, substitute } from './macro.js';
import { type Inclusion, Output, type Preprocessed } from './output.js';
import type { SourceFiles } from './source-files.js';

/** What a use or an include counts for beside its text, so that empty ones cannot multiply without bound. */
const USE_COST = 32;
const INCLUDE_COST = 2000;

const SPECIAL = /[`"\\]|\/[/*]/g;
const ESCAPED_NAME = /\S+/y;
const COMMENT = /\/\/[^\n]*|\/\*[^]*?\*\//y;
const TRANSLATE =
  /^\/[/*]+\s*(?:synopsys|synthesis|pragma|cadence|altera|xilinx)\s+(?:translate|synthesis)[_ ](on|off)\b/i;
const INCLUDE_NAME = /"[^"\n]*"|<[^>\n]*>/y;

export const isSystemVerilog = (file: SourceFile): boolean => /\.sv[hi]?$/i.test(file.path);

/** The outermost macro use while it is expanded. */
interface OpenExpansion {
  text: string;
  readonly directives: string[];
  cost: number;
  /** Between two `" marks, where comments and strings are plain text. */
  quoting: boolean;
}

/**
 * Works on text, as simulators do, so that a macro may give part of a number or a name. Macros and settings carry
 * over from one file to the next.
 */
export class Preprocessor {
  private readonly macros = new Map<string, Macro>();
  private readonly conditions = new Conditions((name) => this.macros.has(name));
  private readonly directives = new Directives();
  private output = new Output();
  private expansion: OpenExpansion | undefined;
  private inclusion: Inclusion | undefined;
  private includeDepth = 0;
  private scanned = 0;
  private generated = 0;
  /** The directive of the outermost include that reads a file again. */
  private repeating: Span | undefined;
  private translateOff: Span | undefined;

  constructor(
    private readonly files: SourceFiles,
    defines: Readonly<Record<string, string>>,
    private readonly warn: Warn,
    /** For an outside simulator, text under `translate_off` is kept, and so are directives such as `timescale`. */
    private readonly reader: 'parser' | 'simulator' = 'parser',
  ) {
    for (const [name, body] of Object.entries(defines)) this.macros.set(name, { body });
  }

  run(file: SourceFile): Preprocessed {
    this.output = new Output();
    this.directives.set({ systemVerilog: isSystemVerilog(file) });
    withinStack({ path: file.path }, () => this.scan(new Cursor(file)));
    this.conditions.checkClosed();
    if (this.translateOff) {
      const message = 'translate_off has no translate_on, so the rest of the file is skipped';
      this.warn({ message, at: this.translateOff });
      this.translateOff = undefined;
    }
    return this.output.finish();
  }

  private scan(cursor: Cursor): void {
    const { text } = cursor;
    let copied = 0;
    for (;;) {
      SPECIAL.lastIndex = cursor.at;
      const found = SPECIAL.exec(text);
      if (!found) return this.copy(cursor, copied, text.length);
      cursor.at = cursor.mark = found.index;
      if (found[0] === '`') {
        this.copy(cursor, copied, found.index);
        this.backtick(cursor);
        copied = cursor.at;
      } else if (this.expansion?.quoting) cursor.at++;
      else if (found[0] === '"') cursor.skipString();
      else if (found[0] === '\\') cursor.match(ESCAPED_NAME);
      else {
        const translate = this.comment(cursor);
        if (translate === undefined && !this.expansion) continue;
        this.copy(cursor, copied, found.index);
        if (this.expansion) this.expansion.text += ' ';
        else this.copy(cursor, found.index, cursor.at);
        if (translate !== undefined) this.translateOff = translate === 'off' ? cursor.span() : undefined;
        copied = cursor.at;
      }
    }
  }

  /** Moves past a comment, and returns `on` or `off` if it switches translation. */
  private comment(cursor: Cursor): string | undefined {
    const comment = cursor.match(COMMENT);
    if (comment === undefined) throw cursor.error('this comment is never closed', "End it with '*/'.");
    return this.conditions.active && this.reader === 'parser' ? TRANSLATE.exec(comment)?.[1].toLowerCase() : undefined;
  }

  private copy(cursor: Cursor, start: number, end: number): void {
    if (this.conditions.active && !this.translateOff) this.emit(cursor.text.slice(start, end), cursor.file, start);
  }

  private emit(text: string, file: SourceFile, start: number): void {
    const { inclusion, directives } = this;
    if (this.expansion) return void (this.expansion.text += text);
    if (this.repeating) this.countGenerated(text, this.repeating);
    this.output.add(text, { file, start, expansion: undefined, inclusion, settings: directives.settings });
  }

  private countGenerated(text: string, cause: Span): void {
    LIMITS.generatedText.check((this.generated += text.length), cause);
  }

  private backtick(cursor: Cursor): void {
    cursor.at++;
    const name = cursor.match(NAME);
    if (name === undefined) return this.macroOperator(cursor);
    if (this.conditions.follow(name, cursor) || !this.conditions.active) return;
    // Simulators and Yosys both follow directives in text that is not translated.
    if (name === 'include') this.include(cursor);
    else if (this.define(name, cursor)) this.expansion?.directives.push(cursor.text.slice(cursor.mark, cursor.at));
    else if (!this.macros.has(name) && this.directives.follow(name, cursor)) {
      this.expansion?.directives.push(cursor.text.slice(cursor.mark, cursor.at));
      if (this.reader === 'simulator') this.copy(cursor, cursor.mark, cursor.at);
    } else if (!this.translateOff) this.use(name, cursor);
  }

  private macroOperator(cursor: Cursor): void {
    const operator = cursor.match(/"|\\`"|`/y);
    if (!this.conditions.active || this.translateOff) return;
    if (!operator || !this.expansion) throw cursor.error('expected a directive or a macro name after the backtick');
    if (operator === '"') this.expansion.quoting = !this.expansion.quoting;
    this.expansion.text += operator.replace('`', '');
  }

  private define(directive: string, cursor: Cursor): boolean {
    if (directive === 'define') {
      const name = readMacroName(cursor, directive, BLANKS);
      this.macros.set(name, readDefinition(cursor, name));
    } else if (directive === 'undef') this.macros.delete(readMacroName(cursor, directive));
    else if (directive === 'undefineall') this.macros.clear();
    else return false;
    return true;
  }

  private use(name: string, cursor: Cursor): void {
    if (this.expansion) return this.expand(name, cursor);
    const { text, directives } = this.capture(name, cursor);
    const { file } = cursor;
    const expansion = { use: cursor.span(), text, directives };
    this.countGenerated(text, expansion.use);
    this.output.add(text, { file, start: 0, expansion, inclusion: this.inclusion, settings: this.directives.settings });
  }

  /** Expands a macro use, and returns the result instead of writing it. */
  private capture(name: string, cursor: Cursor): OpenExpansion {
    const outer = this.expansion;
    const expansion = (this.expansion = { text: '', directives: [], cost: 0, quoting: false });
    this.expand(name, cursor);
    this.expansion = outer;
    return expansion;
  }

  private expand(name: string, cursor: Cursor): void {
    const { file } = cursor;
    if (name === '__FILE__') return this.emit(JSON.stringify(file.path), file, 0);
    if (name === '__LINE__') return this.emit(String(file.position(cursor.span().start).line), file, 0);
    if (!this.macros.has(name)) {
      throw cursor.error(
        `macro '${name}' is not defined`,
        'Define it with -D, or list the file that defines it first.',
      );
    }
    if (cursor.depth >= LIMITS.macroDepth.most) throw LIMITS.macroDepth.error(cursor.span(), `macro '${name}'`);
    this.charge(USE_COST, cursor);
    const text = substitute(cursor, name, this.macros, (characters) => this.charge(characters, cursor));
    this.scan(new Cursor(file, text, cursor));
  }

  private charge(characters: number, cursor: Cursor): void {
    if (this.expansion && (this.expansion.cost += characters) > LIMITS.macroText.most)
      throw LIMITS.macroText.error(cursor.span());
    if ((this.scanned += characters) > LIMITS.scannedText.most) throw LIMITS.scannedText.error(cursor.span());
    if (lacksMemory(8 * characters)) throw memoryError(cursor.span());
  }

  private include(cursor: Cursor): void {
    const name = this.includeName(cursor);
    const directive = cursor.span();
    const path = name === undefined ? undefined : this.files.findInclude(name, cursor.file);
    if (name === undefined || path === undefined) {
      if (this.translateOff) return;
      if (name === undefined) throw cursor.error('`include needs a file name in double quotes');
      const hint = `Add its folder with -I. Looked in: ${this.files.searchPath(cursor.file).join(', ')}`;
      throw new InputError(`cannot find the included file '${name}'`, directive, hint);
    }
    LIMITS.includeDepth.check(this.includeDepth + 1, directive, `the include of '${name}'`);
    const repeated = this.files.has(path);
    const included = this.files.read(path, directive);
    if (repeated) this.charge(INCLUDE_COST + included.text.length, cursor);
    const { repeating } = this;
    if (repeated) this.repeating ??= directive;
    this.enter({ directive, name, included, parent: this.inclusion });
    this.repeating = repeating;
  }

  private includeName(cursor: Cursor): string | undefined {
    cursor.match(SPACE);
    const macro = cursor.match(/`[a-zA-Z_][\w$]*/y)?.slice(1);
    if (macro) {
      if (this.translateOff) return undefined;
      return new Cursor(cursor.file, this.capture(macro, cursor).text.trim()).match(INCLUDE_NAME)?.slice(1, -1);
    }
    const built = this.expansion && cursor.match(/`".*?`"/y);
    if (!built) return cursor.match(INCLUDE_NAME)?.slice(1, -1);
    const { text } = this.expansion!;
    this.scan(new Cursor(cursor.file, built, cursor));
    const name = this.expansion!.text.slice(text.length + 1, -1);
    this.expansion!.text = text;
    return name;
  }

  private enter(inclusion: Inclusion): void {
    const { included } = inclusion;
    const { systemVerilog } = this.directives.settings;
    this.output.inclusions.push(inclusion);
    this.inclusion = inclusion;
    this.includeDepth++;
    if (isSystemVerilog(included)) this.directives.set({ systemVerilog: true });
    this.scan(new Cursor(included));
    // The file may end in a line comment without a line end.
    this.emit('\n', included, included.text.length);
    if (isSystemVerilog(included)) this.directives.set({ systemVerilog });
    this.includeDepth--;
    this.inclusion = inclusion.parent;
  }
}
