import { InputError } from '../source/diagnostic.js';
import type { SourceFile, Span } from '../source/source-file.js';

export interface Item {
  readonly text: string;
  readonly at: Span;
}

/** A line that names an address column, and is neither data nor a comment. */
const HEADER = /^(?![ \t"]*[\d@;])(?:[^#/\n]*?[,;\t ])?"?addr(?:ess)?"?(?=[,;\t ]|$).*$/im;
const ADDRESS_COLUMN = /^addr(ess)?$/i;
const VALUE_COLUMN = /^(value|data|observed|actual|contents?|word|byte)$/i;

export const hasHeader = (text: string): boolean => HEADER.test(text);

/** A CSV library would not say where a field lies, which the messages need. */
function fieldsOf(file: SourceFile, line: string, start: number, separator: string | undefined): Item[] {
  const field = separator ? new RegExp(`(?<=^|${separator})(?: *"(?:[^"]|"")*" *|[^${separator}]*)`, 'g') : /\S+/g;
  return Array.from(line.matchAll(field), ({ 0: text, index }) => ({
    text: text.replaceAll('"', '').trim(),
    at: file.span(start + index, start + index + text.length),
  }));
}

/** The address and the value of each row under a header. Titles above it and other columns are passed over. */
export function tableRows(file: SourceFile, text: string, start: number): Item[][] {
  const { 0: header, index: first } = HEADER.exec(text)!;
  const separator = /[,;\t]/.exec(header)?.[0];
  const names = fieldsOf(file, header, start + first, separator);
  const address = names.findIndex((name) => ADDRESS_COLUMN.test(name.text));
  const others = names.filter((name, column) => column !== address && name.text !== '');
  const [value, second] = others.length > 1 ? others.filter((name) => VALUE_COLUMN.test(name.text)) : others;
  if (address < 0 || !value || second) {
    const at = file.span(start + first, start + first + header.length);
    throw new InputError('cannot tell which columns hold the dump', at, "Name one 'address' and one 'value'.");
  }
  const body = first + header.length;
  return Array.from(text.slice(body).matchAll(/^(?![ \t]*(?:#|\/\/)).+/gm), ({ 0: line, index }) => {
    const fields = fieldsOf(file, line, start + body + index, separator);
    return [fields[address], fields[names.indexOf(value)]].filter((field) => field?.text);
  }).filter((row) => row.length > 0);
}
