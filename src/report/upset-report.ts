import { below } from '../netlist/names.js';
import type { Grading } from '../project/grading.js';
import { conditionsText } from './conditions.js';
import { csvText } from './csv.js';
import type { GradeResult } from './grade-result.js';
import { outcomeDetails } from './memory-report.js';
import { columns, type Figure, formatCount, formatRange, plural, type Summary, type Table } from './summary.js';
import { upsetResult, type UpsetResult } from './upset-result.js';

function failingFigure(result: GradeResult, seu: UpsetResult): Figure {
  const { upsets, failing, latent, masked, potential, population, bits, low, high, confidence } = seu;
  const others = [`${formatCount(latent)} latent`, `${formatCount(masked)} masked`];
  if (potential > 0) others.push(`${formatCount(potential)} potentially failing`);
  const details = [
    `${formatCount(failing)} of ${plural(upsets, 'upset')} failing; ${others.join(', ')}`,
    ...outcomeDetails(result),
  ];
  const all = `All ${plural(population, 'upset')} of ${plural(bits, 'flip-flop')}`;
  if (upsets === population) details.push(`${all} were simulated`);
  else if (low !== undefined && high !== undefined) {
    details.push(`${all}: ${formatRange({ low, high })} at ${confidence}% confidence`);
  }
  const percent = seu.vulnerability ?? 0;
  return { label: 'Vulnerability', percent, isHarm: true, conditions: conditionsText(result), details };
}

function registerTable(top: string, { registers, confidence, potential, low }: UpsetResult): Table {
  const unknown = potential > 0 ? columns({ Potential: 'count' }) : [];
  const interval = low === undefined ? [] : columns({ [`${confidence}% from`]: 'share', to: 'share' });
  return {
    title: 'Vulnerability per register',
    headline: true,
    columns: [
      ...columns({
        Register: 'text',
        Bits: 'count',
        Upsets: 'count',
        Failing: 'count',
        Latent: 'count',
        Masked: 'count',
      }),
      ...unknown,
      ...columns({ Vulnerability: 'share' }),
      ...interval,
    ],
    rows: registers.map((row) => [
      below(top, `${row.instance}.${row.register}`),
      ...[row.bits, row.upsets, row.failing, row.latent, row.masked],
      ...unknown.map(() => row.potential),
      row.vulnerability,
      ...(interval.length > 0 ? [row.low!, row.high!] : []),
    ]),
  };
}

/** What takes the place of the coverage in a summary. */
export function upsetSummary(result: GradeResult): Pick<Summary, 'title' | 'figures' | 'tables'> | undefined {
  const { seu, top } = result;
  return seu && { title: `Upsets in ${top}`, figures: [failingFigure(result, seu)], tables: [registerTable(top, seu)] };
}

const COUNTS = ['bits', 'upsets', 'failing', 'latent', 'masked', 'potential'];

/** registers.csv. */
export function registersCsv(grading: Grading): string | undefined {
  const seu = upsetResult(grading);
  return seu && csvText(['instance', 'register', ...COUNTS, 'vulnerability', 'low', 'high'], seu.registers);
}
