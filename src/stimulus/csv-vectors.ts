import Papa from 'papaparse';
import { bitCount } from '../circuit/circuit.js';
import { InputError, type Place, type Warn } from '../source/diagnostic.js';
import { describeFields, type Field, fieldsOf, plural, writeBits } from './bits.js';
import { cellBits, isDecimal, plainCell } from './csv-values.js';
import { counted, type CountedStimulus, type Pins, portNames } from './stimulus.js';
import type { TextStream } from './text-stream.js';

const DELIMITERS = [',', ';', '\t', '|'];
/** Rows of titles and notes that may stand above the header. */
const MAX_PREAMBLE = 100;
const LISTED_COLUMNS = 20;
const MAX_QUOTED = 1 << 22;
/** Without the space, a spreadsheet's `#N/A` would silently drop its row. */
const COMMENT = /^\s*(?:#\s|\*|\/\/)/;
const LABEL_COLUMN = /^(?:|#|n|no\.?|nr\.?|id|index|cycles?|step|time|vector|comments?|notes?)$/i;

interface Row {
  readonly cells: readonly string[];
  readonly line: number;
}

interface Header extends Row {
  readonly delimiter: string;
  /** For each input, its column, or -1. */
  readonly columns: readonly number[];
}

export function csvVectors(file: TextStream, pins: Pins, warn: Warn): CountedStimulus {
  const fields = fieldsOf(pins.inputs);
  const header = findHeader(file, fields, pins);
  checkHeader(file, header, fields, pins, warn);

  const decimal = fields.map(() => false);
  for (const { cells } of dataRows(file, header)) {
    fields.forEach(({ width }, index) => {
      decimal[index] ||= isDecimal(plainCell(cells[header.columns[index]] ?? ''), width);
    });
  }

  return counted(function* () {
    const vector = new Uint8Array(bitCount(pins.inputs));
    for (const row of dataRows(file, header)) {
      fields.forEach((field, index) => {
        const cell = plainCell(row.cells[header.columns[index]] ?? '');
        const bits = cellBits(cell, field.width, decimal[index]);
        if (bits === undefined) throw badCell(cell, field, fields, placeOf(file, header, row, header.columns[index]));
        writeBits(bits, vector, field.offset);
      });
      yield vector;
    }
  });
}

function* rows(file: TextStream, delimiter: string): Generator<Row> {
  let line = 1;
  let text = '';
  for (const chunk of file.chunks()) {
    text += chunk.toString().replace(/\r\n?/g, '\n').replace(/\cZ$/, '');
    const { data, errors } = Papa.parse<string[]>(text, { delimiter, newline: '\n' });
    // A quoted cell may go on in the next chunk.
    const open = errors.some(({ code }) => code === 'MissingQuotes');
    if (open && text.length > MAX_QUOTED) break;
    if (open) continue;
    if (text.endsWith('\n')) data.pop();
    const quoted = text.includes('"');
    for (const cells of data) {
      yield { cells, line };
      line += quoted ? cells.join('').split('\n').length : 1;
    }
    text = '';
  }
  if (text === '') return;
  const before = text.slice(0, Papa.parse(text, { delimiter, newline: '\n' }).errors[0].index).split('\n');
  throw new InputError('a quoted cell is never closed', { path: file.name, line: line + before.length - 1 });
}

function* dataRows(file: TextStream, header: Header): Generator<Row> {
  for (const row of rows(file, header.delimiter)) {
    const filled = row.cells.findLastIndex((cell) => cell.trim() !== '') + 1;
    if (row.line <= header.line || filled === 0 || COMMENT.test(row.cells[0])) continue;
    if (filled > header.cells.length) {
      const message = `this row has ${filled} cells, but the header has ${header.cells.length}`;
      throw new InputError(message, placeOf(file, header, row), `The columns are: ${header.cells.join(', ')}.`);
    }
    yield row;
  }
}

const withoutRange = (title: string): string => title.replace(/\[\s*\d+\s*:\s*\d+\s*\]$/, '').trimEnd();

/** For each input, the columns that name it. Letter case counts only where it tells two ports apart. */
function columnsOf(fields: readonly Field[], cells: readonly string[], pins: Pins): number[][] {
  const ports = new Set(portNames(pins));
  const byLowerCase = new Map<string, string | undefined>();
  for (const { name } of fields)
    byLowerCase.set(name.toLowerCase(), byLowerCase.has(name.toLowerCase()) ? undefined : name);
  const columns = new Map(fields.map(({ name }): [string | undefined, number[]] => [name, []]));
  cells.forEach((cell, column) => {
    const title = withoutRange(cell.trim());
    columns.get(ports.has(title) ? title : byLowerCase.get(title.toLowerCase()))?.push(column);
  });
  return [...columns.values()];
}

/** The first row, under any delimiter, that names all the inputs; or else the one that names the most. */
function findHeader(file: TextStream, fields: readonly Field[], pins: Pins): Header {
  let best: Header = { cells: [], line: 1, delimiter: ',', columns: fields.map(() => -1) };
  let most = -1;
  const head = file.chunks().next().value?.toString().replace(/\r\n?/g, '\n') ?? '';
  for (const [index, text] of head.split('\n', MAX_PREAMBLE).entries()) {
    for (const delimiter of text.trim() === '' ? [] : DELIMITERS) {
      const [cells] = Papa.parse<string[]>(text, { delimiter }).data;
      const columns = columnsOf(fields, cells, pins).map(([first = -1]) => first);
      const named = columns.filter((column) => column >= 0).length;
      if (named > most) [best, most] = [{ cells, line: index + 1, delimiter, columns }, named];
      if (named === fields.length) return best;
    }
  }
  return best;
}

function checkHeader(file: TextStream, header: Header, fields: readonly Field[], pins: Pins, warn: Warn): void {
  const { cells, columns } = header;
  const missing = fields.filter((_, index) => columns[index] < 0);
  if (missing.length > 0) {
    const hint = `The header needs a column for each input: ${describeFields(fields)}.`;
    throw new InputError(`no column is named ${describeFields(missing)}`, placeOf(file, header, header), hint);
  }
  for (const [index, [, second]] of columnsOf(fields, cells, pins).entries()) {
    const { name } = fields[index];
    if (second) throw new InputError(`two columns are named '${name}'`, placeOf(file, header, header, second));
  }
  const known = new Set(portNames(pins).map((name) => name.toLowerCase()));
  let ignored = 0;
  cells.forEach((cell, column) => {
    const title = withoutRange(cell.trim());
    if (known.has(title.toLowerCase()) || LABEL_COLUMN.test(title)) return;
    if (++ignored === LISTED_COLUMNS + 1)
      warn({ message: 'more columns are ignored', at: placeOf(file, header, header, column) });
    if (ignored > LISTED_COLUMNS) return;
    const isClock = pins.clocks.some((clock) => clock.toLowerCase() === title.toLowerCase());
    const reason = isClock ? 'each row is one whole clock cycle' : 'it names no port';
    warn({ message: `the column '${title}' is ignored: ${reason}`, at: placeOf(file, header, header, column) });
  });
}

function placeOf(file: TextStream, { delimiter }: Header, { cells, line }: Row, cell?: number): Place {
  const lineText = cells.join(delimiter);
  const before = cells.slice(0, cell ?? 0).reduce((sum, text) => sum + text.length + 1, 0);
  return { path: file.name, line, lineText, column: before + 1, length: cell === undefined ? 1 : cells[cell]?.length };
}

function badCell(cell: string, { name, width }: Field, fields: readonly Field[], place: Place): InputError {
  const inputs = `The inputs are: ${describeFields(fields)}.`;
  if (cell === '') return new InputError(`this row has no value for '${name}'`, place, inputs);
  const hint = `Write all its bits, or a number such as 0x1 or ${width}'d1. ${inputs}`;
  return new InputError(
    `'${cell.slice(0, 80)}' is not a value of the ${plural(width, 'bit')} of '${name}'`,
    place,
    hint,
  );
}
