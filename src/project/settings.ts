import { existsSync, readdirSync } from 'node:fs';
import { extname, isAbsolute, relative } from 'node:path';
import type { Circuit, PowerUp } from '../circuit/circuit.js';
import type { LibrarySection } from '../library/limits.js';
import type { ProcessorSection } from '../processor/platform.js';
import { InputError, type Warn } from '../source/diagnostic.js';
import { packagePath } from '../source/package-path.js';
import type { Span } from '../source/source-file.js';
import { didYouMean } from '../source/suggest.js';
import type { FileList } from '../verilog/file-list.js';

/** A value, and where a project file gave it. */
export interface Given {
  readonly text: string;
  readonly at?: Span;
}

export interface NamedReset {
  readonly name: string;
  /** Found from the design where it is not given. */
  readonly level?: 0 | 1;
  readonly cycles?: number;
  readonly at?: Span;
}

/** The design flags, by the names that the command line gives them. */
export interface DesignFlags {
  readonly top?: string;
  readonly I?: readonly string[];
  readonly D?: readonly string[];
  readonly f?: readonly string[];
  readonly param?: readonly string[];
  readonly clock?: readonly string[];
  readonly reset?: string;
  readonly include?: readonly string[];
  readonly exclude?: readonly string[];
  readonly netlist?: readonly string[];
  readonly liberty?: readonly string[];
  readonly cellModels?: readonly string[];
  readonly init?: PowerUp;
}

/** A design as its project file, file lists and flags describe it together. Paths work from the current folder. */
export interface Settings extends Readonly<FileList> {
  readonly projectFile?: string;
  readonly clocks: readonly string[];
  readonly reset?: NamedReset;
  readonly include: readonly Given[];
  readonly exclude: readonly Given[];
  readonly init?: PowerUp;
  readonly netlist: readonly string[];
  readonly liberty: readonly string[];
  readonly cellModels: readonly string[];
  readonly yosys?: string;
  readonly areas?: Readonly<Record<string, number>>;
  readonly processor?: ProcessorSection;
  readonly library?: LibrarySection;
}

export const NO_SETTINGS: Settings = {
  ...{ sources: [], includeDirs: [], defines: {}, parameters: {}, lists: [] },
  ...{ libraryFiles: [], libraryDirs: [], libraryExtensions: [] },
  ...{ clocks: [], include: [], exclude: [], netlist: [], liberty: [], cellModels: [] },
};

export const isProjectFile = (path: string): boolean => /\.ya?ml$/i.test(path);

/** Relative where the file lies below the current folder, which keeps messages and results short. */
function shortestPath(path: string): string {
  const short = relative('.', path);
  return short.startsWith('..') || isAbsolute(short) ? path : short || '.';
}

/** Adds a list's files to the settings. Its values override theirs. */
export function withList(settings: Settings, list: Partial<FileList>): Settings {
  const joined = (key: 'sources' | 'includeDirs' | 'lists' | `library${'Files' | 'Dirs' | 'Extensions'}`): string[] => [
    ...settings[key],
    ...(list[key] ?? []),
  ];
  return {
    ...settings,
    sources: joined('sources'),
    includeDirs: joined('includeDirs'),
    libraryFiles: joined('libraryFiles'),
    libraryDirs: joined('libraryDirs'),
    libraryExtensions: joined('libraryExtensions'),
    lists: joined('lists'),
    defines: { ...settings.defines, ...list.defines },
    parameters: { ...settings.parameters, ...list.parameters },
    top: list.top ?? settings.top,
  };
}

/** `NAME=VALUE` texts as a table. `bare` is the value of a name that stands alone, where that is allowed. */
export function definitions(texts: readonly Given[], bare?: string): Record<string, string> {
  const entries = texts.map(({ text, at }) => {
    const [, name, value = bare] = /^([a-zA-Z_][\w$]*)(?:=(.*))?$/s.exec(text) ?? [];
    if (name !== undefined && value !== undefined) return [name, value];
    throw new InputError(`'${text}' is not of the form NAME${bare ? '[=VALUE]' : '=VALUE'}`, at);
  });
  return Object.fromEntries(entries) as Record<string, string>;
}

export function parseReset({ text, at }: Given): NamedReset {
  const [, name, level] = /^([^=]+?)\s*(?:=\s*([01]))?$/.exec(text) ?? [];
  if (name !== undefined) return { name, level: level === undefined ? undefined : (Number(level) as 0 | 1), at };
  throw new InputError(`the reset '${text}' is not of the form NAME[=LEVEL]`, at, 'The level is 0 or 1: rst_n=0.');
}

export function checkReset({ name, at }: NamedReset, { inputs, clocks }: Circuit): void {
  const names = inputs.map((port) => port.name);
  if (names.includes(name)) return;
  const problem = clocks.includes(name) ? 'is a clock' : 'is not an input';
  throw new InputError(
    `the reset '${name}' ${problem}`,
    at,
    didYouMean(name, names) ?? `The inputs are: ${names.join(', ')}.`,
  );
}

/** A bare word that is no file must be the name of a shipped project. */
function shippedOrOwn(operand: string): string {
  if (!/^[\w-]+$/.test(operand)) return operand;
  const names = readdirSync(packagePath('configs'))
    .filter(isProjectFile)
    .map((file) => file.slice(0, -extname(file).length));
  if (names.includes(operand)) return shortestPath(packagePath('configs', `${operand}.yaml`));
  if (existsSync(operand)) return operand;
  const hint = didYouMean(operand, names) ?? `Give a project file, source files, or one of: ${names.join(', ')}.`;
  throw new InputError(`'${operand}' is no file, and no shipped project`, undefined, hint);
}

async function fromOperands(operands: readonly string[], warn: Warn): Promise<Settings> {
  const paths = operands.map(shippedOrOwn);
  const project = paths.find(isProjectFile);
  if (project === undefined) {
    // The shell leaves a glob alone where it is quoted, matches nothing, or is Windows.
    if (paths.every((path) => existsSync(path))) return { ...NO_SETTINGS, sources: [...paths] };
    const { expandGlob } = await import('./globs.js');
    return { ...NO_SETTINGS, sources: paths.flatMap((text) => expandGlob({ text }, '.')) };
  }
  if (paths.length === 1) return (await import('./project-file.js')).readProjectFile(project, warn);
  const other = paths.find((path) => path !== project) ?? project;
  const hint = "List every source in the project file. A flag such as --vectors or --program names a test's file.";
  throw new InputError(`'${other}' is given as well as the project file '${project}'`, undefined, hint);
}

/** Resolves a command's DESIGN. Flags override the project file and file lists. */
export async function resolveSettings(operands: readonly string[], flags: DesignFlags, warn: Warn): Promise<Settings> {
  const named = await fromOperands(operands, warn);
  // Files on the command line come after those of its lists, whose macros they may use.
  let settings = named.projectFile ? named : NO_SETTINGS;
  for (const path of flags.f ?? []) {
    const { readFileList } = await import('../verilog/file-list.js');
    settings = withList(settings, readFileList(path, { warn }));
  }
  if (!named.projectFile) settings = withList(settings, named);
  const given = (texts?: readonly string[]): Given[] | undefined => texts?.map((text) => ({ text }));
  const defines = definitions(given(flags.D) ?? [], '1');
  const parameters = definitions(given(flags.param) ?? []);
  return {
    ...withList(settings, { defines, parameters, top: flags.top }),
    includeDirs: [...(flags.I ?? []), ...settings.includeDirs],
    clocks: flags.clock ?? settings.clocks,
    reset:
      flags.reset === undefined
        ? settings.reset
        : { cycles: settings.reset?.cycles, ...parseReset({ text: flags.reset }) },
    include: given(flags.include) ?? settings.include,
    exclude: given(flags.exclude) ?? settings.exclude,
    init: flags.init ?? settings.init,
    netlist: flags.netlist ?? settings.netlist,
    liberty: flags.liberty ?? settings.liberty,
    cellModels: flags.cellModels ?? settings.cellModels,
  };
}
