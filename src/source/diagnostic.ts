import type { Span } from './source-file.js';

/** A place in a file that is streamed or binary, so that no `SourceFile` holds it. */
export interface Place {
  readonly path: string;
  readonly line?: number;
  readonly column?: number;
  readonly lineText?: string;
  readonly length?: number;
}

export interface Diagnostic {
  readonly message: string;
  readonly at?: Span | Place;
  /** What to do about it. */
  readonly hint?: string;
}

export type Warn = (warning: Diagnostic) => void;

/** Bad input or usage. The command prints it without a stack trace and exits with status 2. */
export class InputError extends Error implements Diagnostic {
  readonly at?: Place;

  constructor(
    message: string,
    at?: Span | Place,
    readonly hint?: string,
  ) {
    super(message);
    this.name = 'InputError';
    this.at = at && placeOf(at);
  }
}

export function placeOf(at: Span | Place): Place {
  if (!('file' in at)) return at;
  const { line, column } = at.file.position(at.start);
  return { path: at.file.path, line, column, lineText: at.file.lineText(line), length: at.end - at.start };
}

const EXCERPT_WIDTH = 160;
const LONGEST_TEXT = 4000;

/** A message may quote a name of any length. What it says comes before or after that. */
const clipped = (text: string): string =>
  text.length > LONGEST_TEXT ? `${text.slice(0, LONGEST_TEXT / 8)}...${text.slice(-LONGEST_TEXT / 8)}` : text;

export function formatDiagnostic({ message, at, hint }: Diagnostic, severity: 'error' | 'warning'): string {
  const place = at && placeOf(at);
  const where = place ? [place.path, place.line, place.column].filter((part) => part !== undefined) : ['faultsmith'];
  const lines = [`${where.join(':')}: ${severity}: ${clipped(message)}`, ...(place ? excerpt(place) : [])];
  if (hint) lines.push(`  ${clipped(hint)}`);
  // The input may be binary, and its control characters must not drive the terminal.
  return lines.join('\n').replace(/[^\P{Cc}\n\t]/gu, '?');
}

function excerpt({ lineText, column, length = 1 }: Place): string[] {
  if (lineText === undefined) return [];
  const offset = (column ?? 1) - 1;
  const from = offset < EXCERPT_WIDTH ? 0 : offset - EXCERPT_WIDTH / 2;
  const shown = lineText.slice(from, from + EXCERPT_WIDTH);
  if (column === undefined) return [`  ${shown}`];
  const indent = shown.slice(0, offset - from).replace(/[^\t]/g, ' ');
  return [`  ${shown}`, `  ${indent}${'^'.repeat(Math.max(1, Math.min(length, shown.length - indent.length)))}`];
}
