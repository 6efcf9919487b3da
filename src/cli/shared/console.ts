import { inChunks } from '../../campaign/atomic.js';
import { formatDiagnostic, type Warn } from '../../source/diagnostic.js';
import { messageOf, notify } from './caller.js';

const given = new Set<string>();

/** A design that is lowered under several models gives each of its warnings once. */
export const warn: Warn = (warning) => {
  const text = formatDiagnostic(warning, 'warning');
  if (given.has(text)) return;
  given.add(text);
  tell(text);
  notify({ warning: messageOf(warning) });
};

/** For whatever is not the result, which has standard output to itself. */
export function tell(line: string): void {
  // On a terminal a progress bar may be on the line. It draws itself again below.
  process.stderr.write(`${process.stderr.isTTY ? '\r\x1b[K' : ''}${line}\n`);
}

export function print(text: string): void {
  process.stdout.write(text);
}

/** Prints a text of any length, and stops making it when the reader has gone. */
export async function printPieces(pieces: Iterable<string>): Promise<void> {
  for (const chunk of inChunks(pieces)) {
    if (await new Promise((settle) => process.stdout.write(chunk, settle))) return;
  }
}

export const jsonText = (result: object): string => `${JSON.stringify(result, null, 2)}\n`;

export const wantsColour = (): boolean => process.stdout.isTTY === true && process.stdout.hasColors();
