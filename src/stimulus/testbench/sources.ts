import { existsSync } from 'node:fs';
import { dirname, isAbsolute, join, resolve } from 'node:path';
import { InputError } from '../../source/diagnostic.js';
import { tokenise } from '../../verilog/lexer.js';
import type { ParseOptions } from '../../verilog/parse.js';
import type { Preprocessed } from '../../verilog/preprocess/output.js';
import { isSystemVerilog, Preprocessor } from '../../verilog/preprocess/preprocessor.js';
import { SourceFiles } from '../../verilog/preprocess/source-files.js';
import { TokenStream } from '../../verilog/token-stream.js';

export interface Design extends Omit<ParseOptions, 'warn'> {
  readonly top: string;
  readonly sources: readonly string[];
}

/** One file after preprocessing. */
interface Part {
  readonly text: string;
  readonly systemVerilog: boolean;
  readonly modules: readonly string[];
  /** Names that stand where an instantiated module's would. */
  readonly used: ReadonlySet<string>;
  readonly strings: readonly string[];
}

const TIMESCALE = /`timescale[ \t]*\d+[ \t]*\w+[ \t]*\/[ \t]*\d+[ \t]*\w+/;
const OUTPUT_FILE = /\.(?:vcd|fst|lxt2?|log)$/i;

/**
 * The design and its testbench as one text for Icarus. It goes through our own preprocessor, so that Icarus sees the
 * headers and macros that the graded design has, in whatever encoding they were saved. The testbench is never parsed,
 * so it may use all that Icarus accepts.
 */
export class Sources {
  /** The testbench's modules that nothing instantiates. */
  readonly roots: readonly string[];
  /** Where to run it, so that it finds its data files. */
  readonly folder: string;
  /** The testbench is the last. */
  private readonly parts: readonly Part[];

  constructor(path: string, { top, sources, libraryFiles = [], includeDirs = [], defines }: Design) {
    const files = new SourceFiles(includeDirs);
    const preprocessor = new Preprocessor(files, { __ICARUS__: '1', ...defines }, () => {}, 'simulator');
    const testbench = files.read(path);
    const design = new Set([...sources, ...libraryFiles].map((source) => files.read(source)));
    design.delete(testbench);
    const parts = [...design, testbench].map((file) => describe(preprocessor.run(file), isSystemVerilog(file)));
    this.parts = withoutRepeats(parts);

    const { modules, strings } = parts.at(-1)!;
    const inDesign = new Set([top, ...parts.slice(0, -1).flatMap((part) => part.modules)]);
    this.roots = modules.filter((name) => !inDesign.has(name) && !parts.some(({ used }) => used.has(name)));
    if (this.roots.length === 0) {
      const hint = `It should hold a module that instantiates '${top}'.`;
      throw new InputError('this file has no testbench module', { path }, hint);
    }
    const data = strings.filter((name) => /\.\w+$/.test(name) && !OUTPUT_FILE.test(name) && !isAbsolute(name));
    const found = (folder: string): number => data.filter((name) => existsSync(join(folder, name))).length;
    this.folder = resolve(found(dirname(path)) > found('.') ? dirname(path) : '.');
  }

  get hasSystemVerilog(): boolean {
    return this.parts.some(({ systemVerilog }) => systemVerilog);
  }

  /** The testbench has its file's keywords, unless it is `lenient`ly given those of SystemVerilog. */
  text(lenient: boolean): string {
    const testbench = this.parts.at(-1)!;
    const withKeywords = (part: Part): string => {
      const plain =
        part.systemVerilog ||
        (part === testbench ? lenient || !this.hasSystemVerilog : !lenient && !this.hasSystemVerilog);
      return plain ? part.text : `\`begin_keywords "1364-2005"\n${part.text}\n\`end_keywords`;
    };
    // Without a timescale a design's `#1` would last a second, and its `default_nettype` is not the testbench's.
    const timescale = TIMESCALE.exec(testbench.text)?.[0] ?? '';
    const design = this.parts.slice(0, -1).map(withKeywords);
    return [timescale, ...design, '`default_nettype wire', withKeywords(testbench), ''].join('\n');
  }
}

function describe(source: Preprocessed, systemVerilog: boolean): Part {
  const tokens = new TokenStream();
  tokenise(source, tokens);
  const modules: string[] = [];
  const used = new Set<string>();
  const strings: string[] = [];
  for (let token = 1; token < tokens.length; token++) {
    const [kind, next] = [tokens.kind(token), tokens.kind(token + 1)];
    if (kind === 'a string') strings.push(tokens.text(token).slice(1, -1));
    else if (kind !== 'a name') continue;
    else if (tokens.kind(token - 1) === 'module') modules.push(tokens.text(token));
    else if (next === '#' || (next === 'a name' && tokens.kind(token - 1) !== ':')) used.add(tokens.text(token));
  }
  return { text: withLineMarks(source), systemVerilog, modules, used, strings };
}

/** Drops a listed file that another includes, since Icarus refuses a module that it meets twice. */
function withoutRepeats(parts: readonly Part[]): Part[] {
  const kept = new Set(parts);
  for (const part of parts.slice(0, -1)) {
    const covers = (other: Part): boolean =>
      other !== part && part.modules.every((name) => other.modules.includes(name));
    if (part.modules.length > 0 && [...kept].some(covers)) kept.delete(part);
  }
  return [...kept];
}

/** Marks where each stretch came from, so that Icarus's messages name the user's files and lines. */
function withLineMarks({ text, segments }: Preprocessed): string {
  const marked = segments.map(({ from, to, file, start, expansion }) => {
    const piece = text.slice(from, to);
    const mark = (line: number): string => `\n\`line ${line} "${file.path.replaceAll('"', "'")}" 0\n`;
    if (expansion) return piece;
    if (start === 0) return mark(1) + piece;
    return piece.replace('\n', () => mark(file.position(start).line + 1));
  });
  return marked.join('');
}
