import { existsSync, readdirSync } from 'node:fs';
import { resolve } from 'node:path';
import { InputError } from '../../source/diagnostic.js';
import { packagePath } from '../../source/package-path.js';
import type { Span } from '../../source/source-file.js';
import { readYaml, type YamlFile, type YamlPath } from '../../source/yaml.js';
import { parseFormula } from './formula.js';
import { type BindingsData, type KindData, type LibraryData, librarySchema, type MacroData } from './schema.js';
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

export interface Library {
  readonly kinds: Map<string, { data: KindData; at: Span }>;
  readonly snippets: Map<string, Routine>;
  readonly macros: Macro[];
  /** Takes `target`. */
  jump?: Routine;
  prologue?: Routine;
  handlers: readonly Routine[];
  end?: Routine;
}

const MAX_COMBINATIONS = 10_000;

/** Joins libraries, each a shipped name or a path. What a later one defines replaces what an earlier one did. */
export function loadLibrary(names: readonly { name: string; at: Span }[], folder: string): Library {
  const library: Library = { kinds: new Map(), snippets: new Map(), macros: [], handlers: [] };
  for (const { name, at } of names)
    new LibraryReader(readYaml(findLibrary(name, folder, at), librarySchema, at), library).read();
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
    const { kinds = {}, snippets = {}, program = {} } = yaml.value;
    for (const [name, data] of Object.entries(kinds)) library.kinds.set(name, { data, at: yaml.span(['kinds', name]) });
    for (const [name, snippet] of Object.entries(snippets)) {
      const path = ['snippets', name];
      if (DIRECTIVES.includes(name))
        throw new InputError(`'@${name}' is a directive`, yaml.keySpan(path), 'Rename the snippet.');
      library.snippets.set(name, this.routine(path, snippet, snippet.takes ?? []));
    }
    const part = (code: string, path: YamlPath, takes: string[] = []): Routine => ({
      ...this.body(code, ['program', ...path]),
      takes,
      at: yaml.keySpan(['program', ...path]),
    });
    if (program.jump) library.jump = part(program.jump, ['jump'], ['target']);
    if (program.prologue !== undefined) library.prologue = part(program.prologue, ['prologue']);
    if (program.handlers) library.handlers = program.handlers.map((code, index) => part(code, ['handlers', index]));
    if (program.end) library.end = part(program.end, ['end']);
    this.readMacros();
  }

  private readMacros(): void {
    const own = new Set<string>();
    for (const list of ['macros', 'recipes'] as const) {
      for (const macro of (this.yaml.value[list] ?? []).flatMap((data, index) => this.macros(data, [list, index]))) {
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
    if (each.reduce((count, [, values]) => count * values.length, 1) > MAX_COMBINATIONS) {
      throw new InputError(
        `'each' makes more than ${MAX_COMBINATIONS} macros`,
        at,
        "Draw from a kind with 'choice' instead.",
      );
    }
    let combinations: (string | number)[][] = [[]];
    for (const [, values] of each)
      combinations = combinations.flatMap((head) => values.map((value) => [...head, value]));
    const tests = parseText(data.tests.trim().replace(/\s+/g, ' '), this.yaml.span([...path, 'tests']));
    return combinations.map((values) => {
      const name = data.name.replace(/\s+/g, ' ').replace(/\{(\w+)\}/g, (_, key: string) => {
        if (!takes.includes(key)) throw new InputError(`'each' has no '${key}'`, at);
        return String(values[takes.indexOf(key)]);
      });
      return { ...routine, at, name, values, tests, traps: data.traps ?? false, recipe: path[0] === 'recipes' };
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
