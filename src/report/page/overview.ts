import { type Cell, type Column, type Figure, formatCell, formatCount, formatPercent } from '../summary.js';
import type { Summary, Table } from '../summary.js';
import { button, element, hint, panel } from './dom.js';
import { coverageColour, coverageMeter, STATUS_STYLES, statusBadge } from './palette.js';
import type { Tally } from './run.js';

export function masthead({ title, facts }: Summary): HTMLElement {
  const items = facts.map(([label, value]) => element('div', {}, element('dt', {}, label), element('dd', {}, value)));
  const brand = element('p', {}, 'faultsmith');
  return element('header', { class: 'masthead' }, brand, element('h1', {}, title), element('dl', {}, ...items));
}

function card({ label, percent, isHarm, conditions, details }: Figure): HTMLElement {
  return element(
    'div',
    { class: 'card', style: `--colour:${coverageColour(isHarm ? 100 - percent : percent)}` },
    element('h3', {}, label, hint(conditions)),
    element('strong', {}, formatPercent(percent)),
    ...details.map((detail) => element('p', {}, detail)),
  );
}

export function figures(summary: Summary): HTMLElement[] {
  const notes = summary.notes.map((note) => element('p', { class: 'note' }, note));
  return [element('div', { class: 'cards' }, ...summary.figures.map(card)), ...notes];
}

/** All faults as one bar, with a key that says what each status means. */
export function statusBreakdown(tally: Tally, onPick: (status: number) => void): HTMLElement[] {
  const present = STATUS_STYLES.map((style, status) => ({ ...style, status })).filter(({ status }) => tally[status]);
  const parts = present.map(({ colour, status }) =>
    element('i', { style: `flex:${tally[status]};background:${colour}` }),
  );
  const keys = present.map(({ status, meaning }) =>
    button(
      {},
      () => onPick(status),
      element('b', {}, formatCount(tally[status])),
      statusBadge(status),
      element('small', {}, meaning),
    ),
  );
  return [element('div', { class: 'stack' }, ...parts), element('div', { class: 'keys' }, ...keys)];
}

function compareCells(a: Cell, b: Cell): number {
  if (typeof a === 'string' && typeof b === 'string') return a.localeCompare(b, 'en', { numeric: true });
  return Number(a ?? -1) - Number(b ?? -1);
}

/** A row of headings. A click on one sorts by it, and a second click turns the order round. */
export function sortableHead(titles: readonly string[], onSort: (column: number, sign: number) => void): HTMLElement {
  const cells = titles.map((title, column) => {
    const sort = (): void => {
      const ascending = cells[column].ariaSort !== 'ascending';
      for (const cell of cells) cell.ariaSort = null;
      cells[column].ariaSort = ascending ? 'ascending' : 'descending';
      onSort(column, ascending ? 1 : -1);
    };
    return element('th', {}, button({}, sort, title));
  });
  return element('tr', {}, ...cells);
}

export function tablePanel({ title, columns, rows }: Table): HTMLElement {
  const cell = (value: Cell, { kind }: Column): HTMLElement => {
    const isMeter = kind === 'percent' && typeof value === 'number';
    return element('td', { class: kind }, isMeter ? coverageMeter(value) : formatCell(value, kind));
  };
  const body = element('tbody');
  const fill = (ordered: Table['rows']): void => {
    body.replaceChildren();
    for (const row of ordered) body.append(element('tr', {}, ...row.map((value, at) => cell(value, columns[at]))));
  };
  const head = sortableHead(
    columns.map((column) => column.title),
    (column, sign) => fill(rows.toSorted((a, b) => sign * compareCells(a[column], b[column]))),
  );
  columns.forEach(({ kind }, column) => head.children[column].classList.add(kind));
  fill(rows);
  return panel(title, [], element('div', { class: 'scroll' }, element('table', {}, element('thead', {}, head), body)));
}
