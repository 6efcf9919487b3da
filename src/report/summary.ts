/** What a command has to say, apart from its layout. The terminal and report.html both draw it. */
export interface Summary {
  readonly title: string;
  /** What was run on what: label and value. */
  readonly facts: readonly (readonly [string, string])[];
  readonly figures: readonly Figure[];
  readonly tables: readonly Table[];
  /** What a reader must know to use the figures, such as what was left out. */
  readonly notes: readonly string[];
}

export interface Figure {
  readonly label: string;
  readonly percent: number;
  /** Less is better. */
  readonly isHarm?: boolean;
  /** Model, observation mode and power-up value: no figure is shown without them. */
  readonly conditions: string;
  readonly details: readonly string[];
}

export type Cell = string | number | null;

export interface Column {
  readonly title: string;
  /** A `percent` is a coverage, a `share` any other percentage, and `points` a signed difference of two. */
  readonly kind: 'text' | 'count' | 'percent' | 'share' | 'points' | 'ratio';
}

export interface Table {
  readonly title: string;
  readonly columns: readonly Column[];
  readonly rows: readonly (readonly Cell[])[];
  /** It gives the main figures, so the page shows it first. */
  readonly headline?: boolean;
}

// `toLocaleString` would load the locale data, which takes longer than a small run.
export const formatCount = (count: number): string => String(Math.round(count)).replace(/\B(?=(\d{3})+$)/g, ',');

export const plural = (count: number, noun: string): string => `${formatCount(count)} ${noun}${count === 1 ? '' : 's'}`;

/** Never rounds up to 100%, which would claim that nothing was missed. */
export const formatPercent = (percent: number): string =>
  `${(percent < 100 - 1e-9 ? Math.min(percent, 99.99) : percent).toFixed(2)}%`;

export function formatPoints(points: number): string {
  const size = Math.abs(points).toFixed(2);
  return size === '0.00' ? size : (points < 0 ? '-' : '+') + size;
}

export function formatCell(cell: Cell, kind: Column['kind']): string {
  if (typeof cell !== 'number') return cell ?? '-';
  if (kind === 'percent' || kind === 'share') return formatPercent(cell);
  if (kind === 'ratio') return cell.toFixed(3);
  return kind === 'points' ? formatPoints(cell) : formatCount(cell);
}

export const formatRange = ({ low, high }: { readonly low: number; readonly high: number }): string =>
  `${formatPercent(low)} to ${formatPercent(high)}`;

export const columns = (kinds: Readonly<Record<string, Column['kind']>>): Column[] =>
  Object.entries(kinds).map(([title, kind]) => ({ title, kind }));
