import { existsSync, readdirSync } from 'node:fs';
import { resolve } from 'node:path';
import { InputError } from '../../source/diagnostic.js';
import { LIMITS } from '../../source/limits.js';
import { packagePath } from '../../source/package-path.js';
import type { Span } from '../../source/source-file.js';
import { readYaml, type YamlFile, type YamlPath } from '../../source/yaml.js';
import { parseFormula } from './formula.js';
import type { BindingsData, DefinitionsData, KindData, LibraryData, MacroData } from './schema.js';
import { librarySchema } from './schema.js';
import { type Body, DIRECTIVES, parseTemplate, parseText, type Step, type Text } from './template.js';

/** Code to expand. What `with` binds comes first among its steps. */
export interface Routine extends Body {
  readonly takes: readonly string[];
  readonly at: Span;
}

export interface Macro extends Routine {
  readonly name: string;
  /** The values of `takes`, which `each` gave. */
  readonly values: readonly (string | number)[];
  readonly tests: Text;
  readonly traps: boolean;
  /** It tests a unit rather than one instruction. */
  readonly recipe: boolean;
}

/** The parts of a self-checking program, and what each takes. */
export const SELF_CHECK_PARTS = {
  seed: ['value'],
  report: ['address', 'status'],
  check: ['number', 'expected', 'fail', 'next'],
  fail: ['address'],
  record: ['address'],
  collect: ['address', 'size'],
};

export type SelfCheckPart = keyof typeof SELF_CHECK_PARTS;

export interface SelfCheck {
  /** The section's last mention, or the library's name where there is none. */
  at: Span;
  bits?: number;
  readonly registers: Map<string, { candidates: readonly string[]; at: Span }>;
  readonly values: Map<string, { value: number; at: Span }>;
  verdict?: { from?: number; to?: number; at: Span };
  readonly parts: Partial<Record<SelfCheckPart, Routine>>;
}

export interface Library {
  readonly kinds: Map<string, { data: KindData; at: Span }>;
  readonly snippets: Map<string, Routine>;
  readonly macros: Macro[];
  /** Takes `target`. */
  jump?: Routine;
  prologue?: Routine;
  handlers: readonly Routine[];
  end?: Routine;
  /** Only in a library that was loaded for self-checking programs. */
  selfCheck?: SelfCheck;
}

/** The name that is 1 in a self-checking program, and otherwise 0. */
export const SELF_CHECKING = 'selfChecking';

/** Joins libraries, each a shipped name or a path. What a later one defines replaces what an earlier one did. */
export function loadLibrary(
  names: readonly { name: string; at: Span }[],
  folder: string,
  selfChecking = false,
): Library {
  const library: Library = { kinds: new Map(), snippets: new Map(), macros: [], handlers: [] };
  const readers = names.map(
    ({ name, at }) => new LibraryReader(readYaml(findLibrary(name, folder, at), librarySchema, at), library),
  );
  for (const reader of readers) reader.read();
  if (!selfChecking) return library;
  // These come last, or a later file's own way to store a result would undo the folding.
  library.selfCheck = { at: names[0].at, registers: new Map(), values: new Map(), parts: {} };
  for (const reader of readers) reader.readSelfCheck(library.selfCheck);
  return library;
}

function findLibrary(name: string, folder: string, at: Span): string {
  if (/[./\\]/.test(name)) return resolve(folder, name);
  const path = packagePath('macros', `${name.toLowerCase()}.yaml`);
  if (existsSync(path)) return path;
  const shipped = readdirSync(packagePath('macros')).map((file) => file.replace(/\.yaml$/, ''));
  const hint = `Set 'macros:' to one of ${shipped.join(', ')}, or to the path of your own file.`;
  throw new InputError(`no macro library '${name}' is shipped`, at, hint);
}

class LibraryReader {
  constructor(
    private readonly yaml: YamlFile<LibraryData>,
    private readonly library: Library,
  ) {}

  read(): void {
    const { library, yaml } = this;
    const { program = {} } = yaml.value;
    if (program.jump) library.jump = this.part(program.jump, ['program', 'jump'], ['target']);
    if (program.prologue !== undefined) library.prologue = this.part(program.prologue, ['program', 'prologue']);
    if (program.handlers)
      library.handlers = program.handlers.map((code, index) => this.part(code, ['program', 'handlers', index]));
    if (program.end) library.end = this.part(program.end, ['program', 'end']);
    this.readDefinitions(yaml.value, []);
  }

  readSelfCheck(selfCheck: SelfCheck): void {
    const data = this.yaml.value.selfCheck;
    if (!data) return;
    const at = (...path: string[]): Span => this.yaml.keySpan(['selfCheck', ...path]);
    selfCheck.at = at();
    selfCheck.bits = data.bits ?? selfCheck.bits;
    if (data.verdict) selfCheck.verdict = { ...data.verdict, at: at('verdict') };
    for (const [name, candidates] of Object.entries(data.registers ?? {}))
      selfCheck.registers.set(name, { candidates, at: at('registers', name) });
    for (const [name, value] of Object.entries(data.values ?? {}))
      selfCheck.values.set(name, { value, at: at('values', name) });
    for (const name of Object.keys(SELF_CHECK_PARTS) as SelfCheckPart[]) {
      const code = data[name];
      if (code) selfCheck.parts[name] = this.part(code, ['selfCheck', name], SELF_CHECK_PARTS[name]);
    }
    this.readDefinitions(data, ['selfCheck']);
  }

  private part(code: string, path: YamlPath, takes: string[] = []): Routine {
    return { ...this.body(code, path), takes, at: this.yaml.keySpan(path) };
  }

  private readDefinitions(definitions: DefinitionsData, under: YamlPath): void {
    const { library, yaml } = this;
    const { kinds = {}, snippets = {} } = definitions;
    for (const [name, data] of Object.entries(kinds))
      library.kinds.set(name, { data, at: yaml.span([...under, 'kinds', name]) });
    for (const [name, snippet] of Object.entries(snippets)) {
      const path = [...under, 'snippets', name];
      if (DIRECTIVES.includes(name))
        throw new InputError(`'@${name}' is a directive`, yaml.keySpan(path), 'Rename the snippet.');
      library.snippets.set(name, this.routine(path, snippet, snippet.takes ?? []));
    }
    this.readMacros(definitions, under);
  }

  private readMacros(definitions: DefinitionsData, under: YamlPath): void {
    const own = new Set<string>();
    for (const list of ['macros', 'recipes'] as const) {
      const macros = (definitions[list] ?? []).flatMap((data, index) => this.macros(data, [...under, list, index]));
      for (const macro of macros) {
        if (own.has(macro.name)) {
          const hint = "Names must differ: put the values of 'each' in the name, as in '{op}'.";
          throw new InputError(`there are two macros named '${macro.name}'`, macro.at, hint);
        }
        own.add(macro.name);
        const replaced = this.library.macros.findIndex(({ name }) => name === macro.name);
        if (replaced < 0) this.library.macros.push(macro);
        else this.library.macros[replaced] = macro;
      }
    }
  }

  private macros(data: MacroData, path: YamlPath): Macro[] {
    const each = Object.entries(data.each ?? {});
    const takes = each.map(([name]) => name);
    const routine = this.routine(path, data, takes);
    const at = this.yaml.span([...path, 'name']);
    const count = each.reduce((product, [, values]) => product * values.length, 1);
    LIMITS.combinations.check(count, at);
    let combinations: (string | number)[][] = [[]];
    for (const [, values] of each)
      combinations = combinations.flatMap((head) => values.map((value) => [...head, value]));
    const tests = parseText(data.tests.trim().replace(/\s+/g, ' '), this.yaml.span([...path, 'tests']));
    return combinations.map((values) => {
      const name = data.name.replace(/\s+/g, ' ').replace(/\{(\w+)\}/g, (_, key: string) => {
        if (!takes.includes(key)) throw new InputError(`'each' has no '${key}'`, at);
        return String(values[takes.indexOf(key)]);
      });
      return { ...routine, at, name, values, tests, traps: data.traps ?? false, recipe: path.includes('recipes') };
    });
  }

  private routine(path: YamlPath, data: { with?: BindingsData; code: string }, takes: string[]): Routine {
    const { labels, steps } = this.body(data.code, [...path, 'code']);
    const bindings = Object.entries(data.with ?? {}).map(([name, value]): Step => {
      const at = this.yaml.span([...path, 'with', name]);
      if (typeof value !== 'object') return { type: 'let', name, value: parseFormula(String(value), at), at };
      // No formula can spell this name.
      const kind = `${name} #${this.library.kinds.size}`;
      this.library.kinds.set(kind, { data: value, at });
      return { type: 'let', name, value: { type: 'name', name: kind }, at };
    });
    return { takes, labels, steps: [...bindings, ...steps], at: this.yaml.keySpan(path) };
  }

  private body(code: string, path: YamlPath): Body {
    return parseTemplate(code, (line) => this.yaml.textSpan(path, line));
  }
}
