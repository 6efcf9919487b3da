import Papa from 'papaparse';
import { InputError } from '../source/diagnostic.js';
import type { SourceFile, Span } from '../source/source-file.js';
import type { Entry } from './entry.js';

const DELIMITERS = [',', ';', '\t', '|'];
/** Lines of titles and notes that may stand above the header. */
const MAX_PREAMBLE = 100;
const KNOWN = ['id', 'instance', 'site', 'bit', 'stuck', 'line', 'column', 'fault', 'upset'];

const KINDS = new Map<string, Pick<Entry, 'type' | 'stuck'>>([
  ['', {}],
  ['stuck-at', { type: 'stuck-at' }],
  ['slow-to-rise', { type: 'transition', stuck: 0 }],
  ['slow-to-fall', { type: 'transition', stuck: 1 }],
  ['seu', { type: 'seu' }],
]);

export interface Header {
  /** Where the rows begin. */
  readonly end: number;
  readonly delimiter: string;
  readonly titles: readonly string[];
  readonly at: Span;
}

/** The first line that has a column `id` or `site`, under the delimiter that gives it the most columns that we know. */
export function findHeader(file: SourceFile): Header | undefined {
  let start = 0;
  for (const line of file.text.split('\n', MAX_PREAMBLE)) {
    const at = file.span(start, start + line.length);
    start += line.length + 1;
    const known = ({ titles }: Header): number => titles.filter((title) => KNOWN.includes(title)).length;
    const [best] = DELIMITERS.map((delimiter): Header => {
      const [cells = []] = Papa.parse<string[]>(line, { delimiter }).data;
      return { end: start, delimiter, at, titles: cells.map((cell) => unquoted(cell).toLowerCase()) };
    })
      .filter(({ titles }) => titles.includes('id') || titles.includes('site'))
      .sort((a, b) => known(b) - known(a));
    // A net of HOPE's list may be called `id`.
    if (best && !/\/[01]\s*$/.test(line)) return best;
  }
  return undefined;
}

/** Quotes after a space are left by the parser. An apostrophe keeps a spreadsheet from taking a name for a formula. */
const unquoted = (cell: string): string =>
  cell
    .trim()
    .replace(/^=?"(.*)"$/, '$1')
    .replace(/^'(?=[=+\-@\d])/, '');

export function readCsv(file: SourceFile, { end, delimiter, titles, at: headerAt }: Header): Entry[] {
  const twice = titles.find((title, column) => KNOWN.includes(title) && titles.indexOf(title) < column);
  if (twice) throw new InputError(`two columns are named '${twice}'`, headerAt);
  const entries: Entry[] = [];
  let start = end;
  Papa.parse<string[]>(file.text.slice(end), {
    delimiter,
    newline: '\n',
    step({ data, errors, meta }) {
      const at = file.span(start, end + meta.cursor);
      start = at.end;
      if (errors.length > 0) throw new InputError('a quoted cell is not closed as it should be', at);
      const cells = data.map(unquoted);
      const filled = cells.findLastIndex((cell) => cell !== '') + 1;
      if (filled === 0 || /^(?:#\s|\/\/)/.test(cells[0])) return;
      if (filled > titles.length)
        throw new InputError(`this row has ${filled} cells, but the header has ${titles.length}`, at);
      entries.push(entryOf((title) => (titles.includes(title) ? (cells[titles.indexOf(title)] ?? '') : undefined), at));
    },
  });
  return entries;
}

/** As spreadsheets save one: in groups of thousands, with a fraction of zeros, or with an exponent that hides no digit. */
function wholeNumber(text: string, mayBeLarge: boolean): number {
  if (mayBeLarge && /^\d{1,3}([,.'\s])\d{3}(\1\d{3})*$/.test(text)) return Number(text.replace(/\D/g, ''));
  const [whole, fraction = '', exponent = '0'] = /^[+-]?\d+(?:[.,](\d+))?(?:e\+?(\d+))?$/i.exec(text) ?? [];
  return whole && fraction.length >= Number(exponent) ? Number(whole.replace(',', '.')) : NaN;
}

/** `cell` gives undefined for a column that the file lacks. */
function entryOf(cell: (title: string) => string | undefined, at: Span): Entry {
  const wrong = (title: string, hint: string): InputError =>
    new InputError(
      `the '${title}' of this row is ${cell(title) ? `'${cell(title)!.slice(0, 40)}'` : 'empty'}`,
      at,
      hint,
    );
  const number = (title: string): number | undefined => {
    const text = cell(title);
    if (!text) return undefined;
    const value = wholeNumber(text, title !== 'stuck' && title !== 'bit');
    if (Number.isSafeInteger(value)) return value;
    throw wrong(title, 'It must be a whole number.');
  };
  const kind = KINDS.get(cell('fault')?.toLowerCase() ?? '');
  if (!kind) throw wrong('fault', `It must be one of: ${[...KINDS.keys()].filter(Boolean).join(', ')}.`);
  const [name, id, stuck = kind.stuck] = [cell('site') || undefined, number('id'), number('stuck')];
  if (stuck !== undefined && stuck !== 0 && stuck !== 1) throw wrong('stuck', 'It must be 0 or 1.');
  if (stuck !== (kind.stuck ?? stuck)) throw wrong('stuck', 'It is 0 for slow-to-rise, and 1 for slow-to-fall.');
  if (name === undefined && id === undefined) throw new InputError('this row has neither an id nor a site', at);
  const place = {
    instance: cell('instance') || undefined,
    bit: number('bit'),
    line: number('line'),
    column: number('column'),
  };
  return { at, name, id, type: kind.type, stuck, cycle: number('upset'), place };
}
