import TextTable from 'cli-table3';
import picocolors from 'picocolors';
import { type Figure, formatCell, formatPercent, plural, type Summary, type Table } from './summary.js';

type Colours = ReturnType<typeof picocolors.createColors>;

const MAX_ROWS = 50;
const NO_RULES = { mid: '', 'left-mid': '', 'mid-mid': '', 'right-mid': '' };

/** Names come from users' files, and their control characters must not drive the terminal. */
const printable = (text: string): string => text.replace(/\p{Cc}/gu, '?');

function tint(colours: Colours, percent: number): (text: string) => string {
  if (percent >= 90) return colours.green;
  return percent >= 60 ? colours.yellow : colours.red;
}

/** Of a long table, the rows with the largest first count, in their own order. */
function largestRows({ columns, rows }: Table): Table['rows'] {
  const size = columns.findIndex(({ kind }) => kind === 'count');
  const kept = new Set(rows.toSorted((a, b) => Number(b[size]) - Number(a[size])).slice(0, MAX_ROWS));
  return rows.filter((row) => kept.has(row));
}

function tableText(table: Table, colours: Colours): string {
  const text = new TextTable({
    head: table.columns.map(({ title }) => colours.bold(title)),
    colAligns: table.columns.map(({ kind }) => (kind === 'text' ? 'left' : 'right')),
    chars: NO_RULES,
    style: { head: [], border: [] },
  });
  for (const row of largestRows(table)) {
    const cells = table.columns.map(({ kind }, column) => {
      const cell = row[column];
      const shown = printable(formatCell(cell, kind));
      return kind === 'percent' && typeof cell === 'number' ? tint(colours, cell)(shown) : shown;
    });
    text.push(cells);
  }
  const hidden = table.rows.length - MAX_ROWS;
  const rest = hidden > 0 ? `\n${plural(hidden, 'smaller row')} not shown; --json and --out give them all.` : '';
  return `${colours.bold(table.title)}\n${text.toString()}${rest}`;
}

function figureText({ label, percent, isHarm, conditions, details }: Figure, colours: Colours): string {
  const value = colours.bold(tint(colours, isHarm ? 100 - percent : percent)(formatPercent(percent)));
  const head = `${colours.bold(label)}: ${value} ${colours.dim(`(${conditions})`)}`;
  return [head, ...details.map((detail) => `  ${detail}`)].join('\n');
}

/** The figures come last, where they stay on the screen. */
export function summaryText({ title, facts, tables, figures, notes }: Summary, coloured: boolean): string {
  const colours = picocolors.createColors(coloured);
  const width = Math.max(...facts.map(([label]) => label.length));
  const factLines = facts.map(([label, value]) => `  ${colours.dim(label.padEnd(width))}  ${printable(value)}`);
  const blocks = [
    [colours.bold(printable(title)), ...factLines].join('\n'),
    ...tables.map((table) => tableText(table, colours)),
    notes.map(printable).join('\n'),
    figures.map((figure) => figureText(figure, colours)).join('\n'),
  ];
  return `${blocks.filter(Boolean).join('\n\n')}\n`;
}
