import { statSync } from 'node:fs';
import { basename, dirname, extname, resolve } from 'node:path';
import type { Design } from '../../elaborate/design.js';
import { readSource } from '../../source/read.js';
import type { SourceFile, Span } from '../../source/source-file.js';
import type { Module } from '../../verilog/syntax.js';

/** The design as Yosys sees it. Every name in it is one that we chose or checked, so none can be a command. */
export interface YosysInput {
  readonly files: Record<string, string>;
  /** The files to read, in order. */
  readonly roots: readonly string[];
  readonly top: string;
  /** By name in `files`: the user's file, whose lines it keeps. */
  readonly sources: ReadonlyMap<string, SourceFile>;
}

export interface SourceOptions {
  readonly defines?: Readonly<Record<string, string>>;
  readonly parameters?: Readonly<Record<string, string>>;
  /** Further folders that `$readmemh` looks in. */
  readonly dataDirs?: readonly string[];
}

const PLAIN_NAME = /^[A-Za-z_]\w*$/;
const OTHER_TOP = 'faultsmith_top';
const DEFINES = 'faultsmith_defines.v';
const COMMENT_OR_STRING = /\/\/.*|\/\*[^]*?\*\/|`include\s*"[^"\n]*"|"((?:[^"\\\n]|\\.)*)"/g;
const FULL_CASE_COMMENT = /\/[/*][ \t]*(?:synopsys|synthesis)[ \t\w]*\bfull_case/g;

interface Edit {
  readonly span: Span;
  readonly text: string;
}

/**
 * The user's own text, with its attributes and pragmas, in one folder. Options become edits of that text, and not
 * arguments of Yosys commands. The result is the same wherever the sources lie, so it can be cached by content.
 */
export function userInput(design: Design, { defines = {}, parameters = {}, dataDirs = [] }: SourceOptions): YosysInput {
  const { files: sources, tokens } = design.unit;
  const { name: topName } = design.top.module;
  const names = fileNames(sources);
  const top = PLAIN_NAME.test(topName.text) ? topName.text : OTHER_TOP;
  const edits: Edit[] = [
    ...tokens.inclusions.map(({ directive, included }) => ({
      span: directive,
      text: `\`include "${names.get(included)}"`,
    })),
    ...parameterEdits(design.top.module, parameters),
    ...[...unusedModules(design).map(({ span }) => span), ...clockedFullCases(design)].map((span) => ({
      span,
      text: '',
    })),
    ...(top === OTHER_TOP ? [{ span: topName.span, text: `${top} ` }] : []),
  ];

  const files: Record<string, string> = {};
  const loaders = sources.filter(({ text }) => text.includes('$readmem'));
  const folders = (first: SourceFile[]): string[] => [
    ...[...first, ...loaders].map(({ path }) => dirname(path)),
    '.',
    ...dataDirs,
  ];
  const add = (name: string, text: string, source?: SourceFile): void => {
    files[name] =
      loaders.length > 0 ? withDataFiles(text, folders(loaders.filter((each) => each === source)), files) : text;
  };
  add(
    DEFINES,
    Object.entries(defines)
      .map(([name, body]) => `\`define ${name} ${body.replaceAll('\n', ' ')}\n`)
      .join(''),
  );
  for (const [source, name] of names) add(name, edited(source, edits), source);

  const isListed = (file: SourceFile, index: number): boolean =>
    !tokens.inclusions.some(({ directive, included }) => included === file && sources.indexOf(directive.file) < index);
  const roots = [DEFINES, ...sources.filter(isListed).map((file) => names.get(file)!)];
  return { files, roots, top, sources: new Map([...names].map(([source, name]) => [name, source])) };
}

/** One module of plain Verilog, or several with `top` among them. */
export function printedInput(text: string, top: string): YosysInput {
  return { files: { 'elaborated.v': text }, roots: ['elaborated.v'], top, sources: new Map() };
}

/** Yosys orders cells by names that hold the file's, so a plain name is kept. */
function fileNames(sources: readonly SourceFile[]): Map<SourceFile, string> {
  const taken = new Set([DEFINES]);
  return new Map(
    sources.map((source, index) => {
      let name = basename(source.path);
      if (!/^\w[\w.-]*\.s?vh?$/.test(name) || taken.has(name.toLowerCase())) {
        name = `faultsmith-${index}${/^\.svh?$/i.test(extname(name)) ? '.sv' : '.v'}`;
      }
      taken.add(name.toLowerCase());
      return [source, name];
    }),
  );
}

function parameterEdits(top: Module, values: Readonly<Record<string, string>>): Edit[] {
  const declarations = [...(top.parameters ?? []), ...top.items].filter((item) => item.kind === 'parameter');
  return declarations
    .flatMap(({ declarators }) => declarators)
    .filter(({ name }) => Object.hasOwn(values, name.text))
    .map(({ name, value, span }) => {
      const text = `(${values[name.text]})`;
      return value ? { span: value.span, text } : { span: span.file.span(span.end), text: ` = ${text}` };
    });
}

/** They may hold testbench code that Yosys cannot parse. Those whose directives could matter have to stay. */
function unusedModules({ unit, instances }: Design): Module[] {
  const used = new Set(instances.map(({ module }) => module));
  return unit.modules.filter((module) => {
    const { file, start, end } = module.span;
    const text = file.text.slice(start, end);
    const count = (pattern: RegExp): number => text.match(pattern)?.length ?? 0;
    const selfContained = /^module\b[^]*\bendmodule$/.test(text) && count(/`(define|undef|include)\b/g) === 0;
    const attributed = file.text
      .slice(Math.max(0, start - 200), start)
      .trimEnd()
      .endsWith('*)');
    return !used.has(module) && selfContained && !attributed && count(/`ifn?def\b/g) === count(/`endif\b/g);
  });
}

/**
 * Older code puts a `full_case` comment on every `case`. In a clocked process Yosys takes it to mean that the
 * registers need not hold their values when no item matches, and the gates would not run the RTL's tests.
 */
export function clockedFullCases({ instances }: Design): Span[] {
  const clocked = instances.flatMap(({ items }) =>
    items.flatMap((item) => (item.kind === 'process' && item.edges.length > 0 ? item.syntax : [])),
  );
  return [...new Set(clocked)].flatMap(({ span: { file, start, end } }) =>
    [...file.text.slice(start, end).matchAll(FULL_CASE_COMMENT)].map(({ 0: { length }, index }) =>
      file.span(start + index + length - 'full_case'.length, start + index + length),
    ),
  );
}

/** Lines keep their numbers. */
function edited(file: SourceFile, edits: readonly Edit[]): string {
  let result = '';
  let at = 0;
  for (const { span, text } of edits
    .filter((edit) => edit.span.file === file)
    .sort((a, b) => a.span.start - b.span.start)) {
    if (span.start < at) continue;
    result += file.text.slice(at, span.start) + text + file.text.slice(span.start, span.end).replace(/[^\n]/g, '');
    at = span.end;
  }
  return result + file.text.slice(at);
}

/** Copies each file that a string names into `files`, under a name short enough for any parameter that holds it. */
function withDataFiles(text: string, folders: readonly string[], files: Record<string, string>): string {
  return text.replace(COMMENT_OR_STRING, (found, name?: string) => {
    const path = name && folders.map((folder) => resolve(folder, name)).find(isFile);
    if (!path) return found;
    const content = readSource(path).text;
    let number = 0;
    while ((files[`m${number}`] ?? content) !== content) number++;
    files[`m${number}`] = content;
    return `"m${number}"`;
  });
}

function isFile(path: string): boolean {
  try {
    return statSync(path).isFile();
  } catch {
    return false;
  }
}
