import type { Isa } from '../isa/isa.js';
import { withoutBlockComments } from '../isa/reader.js';
import { parseLine, type Statement } from '../isa/statement.js';

export interface Pin {
  readonly address: number;
  /** The bytes that are free before it, at least. */
  readonly gap: number;
}

/** A change to a script. Lines count from 0. */
export interface Edit {
  readonly cut: ReadonlySet<number>;
  /** Lines that stay at an address, however much is cut before them. A bridge, a jump over the gap, leads to each. */
  readonly pins: ReadonlyMap<number, Pin>;
}

export const NO_EDIT: Edit = { cut: new Set(), pins: new Map() };

/** In place of a line's number, for the lines of a bridge. */
export const BRIDGE = -2;

export interface Rendering {
  readonly lines: string[];
  /** The script's line for each of these. */
  readonly origins: number[];
}

/** The statements of each line, which block comments do not disturb. */
export function statementsOf(text: string, isa: Isa): (readonly Statement[])[] {
  const code = isa.dialect === 'gnu' ? withoutBlockComments(text, isa.comments) : text;
  return code.split('\n').map((line) => parseLine(line, isa));
}

/** A program's text, line by line. */
export class Script {
  readonly lines: readonly string[];
  /** By line, without its labels. */
  readonly statements: readonly (readonly Statement[])[];
  readonly labelled: readonly boolean[];
  readonly labels: ReadonlySet<string>;
  /** The lines that may start inside a block comment. */
  private readonly inComment = [false];

  constructor(
    readonly path: string,
    text: string,
    private readonly isa: Isa,
  ) {
    const parsed = statementsOf(text, isa);
    this.lines = text.split('\n');
    this.statements = parsed.map((statements) => statements.slice(statements.findLastIndex((s) => s.isLabel) + 1));
    for (const line of this.lines) {
      const opens = line.lastIndexOf('/*') - line.lastIndexOf('*/');
      this.inComment.push(opens === 0 ? this.inComment.at(-1)! : opens > 0);
    }
    this.labels = new Set(parsed.flat().flatMap(({ isLabel, head }) => (isLabel ? [head.text] : [])));
    this.labelled = parsed.map((statements) => statements.some(({ isLabel }) => isLabel));
  }

  /** It holds at most a comment. */
  isBlank(line: number): boolean {
    return !this.labelled[line] && this.statements[line].length === 0;
  }

  /** `bridge` gives the lines that lead to a pinned line. */
  render({ cut, pins }: Edit, bridge: (line: number, pin: Pin) => readonly string[]): Rendering {
    const rendering: Rendering = { lines: [], origins: [] };
    const add = (text: string, origin: number): void => {
      rendering.lines.push(text);
      rendering.origins.push(origin);
    };
    const bridges = new Map([...pins].map(([line, pin]) => [this.headOf(line), bridge(line, pin)]));
    for (let line = 0; line < this.lines.length; line++) {
      for (const text of bridges.get(line) ?? []) add(text, BRIDGE);
      const text = cut.has(line) ? this.remainsOf(line) : this.lines[line];
      if (text !== undefined) add(text, line);
    }
    return rendering;
  }

  /** Where the labels and comments above a line start. */
  private headOf(line: number): number {
    let head = line;
    while (head > 0 && this.statements[head - 1].length === 0) head--;
    while (head < line && this.inComment[head]) head++;
    return head;
  }

  /** A statement's own comment goes with it. Labels stay, and so does part of a longer block comment. */
  private remainsOf(line: number): string | undefined {
    const text = this.lines[line];
    const statements = this.statements[line];
    const [before, after] = [text.slice(0, statements[0].start), text.slice(statements.at(-1)!.end)];
    const isLineComment = this.isa.comments.some((mark) => after.trimStart().startsWith(mark));
    const rest = isLineComment || /^[\s;]*(\/\*(?!.*\/\*).*\*\/\s*)?$/.test(after) ? '' : after;
    return (before + rest).trim() === '' ? undefined : (before + rest).trimEnd();
  }
}
