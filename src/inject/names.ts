import type { SourceFile } from '../source/source-file.js';

const PLAIN = /^[a-zA-Z_][\w$]*$/;

export const spelled = (name: string): string => (PLAIN.test(name) ? name : `\\${name} `);

/** Names that the user's text has nowhere, not even where `ifdef` hides it. */
export class Names {
  /** Starts each of our variables, and in capitals each of our macros. */
  readonly prefix: string;
  private readonly used = new Set<string>();

  constructor(files: readonly SourceFile[]) {
    const starts = new Set<string>();
    for (const { text } of files) {
      for (const [word] of text.matchAll(/\\\S+|[a-zA-Z_][\w$]*/g)) this.used.add(word.replace(/^\\/, ''));
      for (const [start] of text.matchAll(/\bfs\d*_/gi)) starts.add(start.toLowerCase());
    }
    let prefix = 'fs_';
    for (let number = 2; starts.has(prefix); number++) prefix = `fs${number}_`;
    this.prefix = prefix;
  }

  has(word: string): boolean {
    return this.used.has(word);
  }

  /** The same for the same arguments, and spelled as Verilog needs it. */
  derived(name: string, suffix: string): string {
    let fresh = `${name}_${suffix}`;
    for (let number = 2; this.used.has(fresh); number++) fresh = `${name}_${suffix}${number}`;
    return spelled(fresh);
  }
}
