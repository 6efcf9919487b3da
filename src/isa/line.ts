import { InputError, type Place } from '../source/diagnostic.js';
import type { Limit } from '../source/limits.js';

/** A line as it is assembled: inside a macro, `text` has the arguments filled in. */
export interface SourceLine {
  readonly path: string;
  readonly line: number;
  readonly text: string;
  /** The line that called the macro. */
  readonly caller?: SourceLine;
}

/** Offsets within a line. */
export interface Range {
  readonly start: number;
  readonly end: number;
}

export function placeIn({ path, line, text }: SourceLine, { start, end }: Range): Place {
  return { path, line, column: start + 1, lineText: text, length: end - start };
}

export function lineError(line: SourceLine, range: Range, message: string, hint?: string): InputError {
  let outermost = line;
  while (outermost.caller) outermost = outermost.caller;
  const call = outermost === line ? '' : ` (in a macro called at ${outermost.path}:${outermost.line})`;
  return new InputError(message + call, placeIn(line, range), hint);
}

export function limitError(line: SourceLine, range: Range, limit: Limit, subject?: string): InputError {
  const { message, hint } = limit.error(undefined, subject);
  return lineError(line, range, message, hint);
}

export const oneOf = (choices: readonly string[]): string =>
  choices.length > 1 ? `${choices.slice(0, -1).join(', ')} or ${choices.at(-1)}` : choices[0];
