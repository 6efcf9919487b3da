import { dirname, join } from 'node:path';
import { z } from 'zod';
import { InputError } from '../source/diagnostic.js';
import { readBytes } from '../source/read.js';
import { SourceFile, type Span } from '../source/source-file.js';

/** More blanks than this stand for no real source. */
export const MOST_BLANKS = 1 << 28;

type Row = Readonly<Record<'file' | 'line' | 'column', string>>;

const pageSchema = z.object({ files: z.array(z.object({ path: z.string(), text: z.string() })) });

/** False for a file of blanks, which stands for one whose text was not kept. */
export const hasText = (file: SourceFile | undefined): file is SourceFile => /\S/.test(file?.text ?? '');

/** The texts that a report shows, by path. They are all that a result without a fingerprint says of its sources. */
function textsIn(report: string): Map<string, string> {
  try {
    const [, data] = /id="data">([^<]*)</.exec(readBytes(report).toString()) ?? [];
    return new Map(pageSchema.parse(JSON.parse(data)).files.map(({ path, text }) => [path, text]));
  } catch {
    // A result merges without its report too.
    return new Map();
  }
}

/** The places of the rows of the faults.csv at `path`. A file that the report beside it lacks is made of blanks. */
export function spansOf(rows: readonly Row[], path: string): (Span | undefined)[] {
  const widths = new Map<string, number[]>();
  for (const { file, line, column } of rows.filter(({ file }) => file)) {
    const lines = widths.get(file) ?? [];
    lines[Number(line) - 1] = Math.max(lines[Number(line) - 1] ?? 0, Number(column));
    widths.set(file, lines);
  }
  const size = [...widths.values()].reduce((sum, lines) => lines.reduce((a, b) => a + b, sum + lines.length), 0);
  if (size > MOST_BLANKS) throw new InputError('the lines and columns are too large to be true', { path });
  const texts = textsIn(join(dirname(path), 'report.html'));
  const files = new Map(
    [...widths].map(([name, needed]) => {
      const known = texts.get(name)?.split('\n') ?? [];
      const fits = needed.every((width, line) => width <= known[line]?.length);
      const lines = fits ? known : Array.from(needed, (width = 0) => ' '.repeat(width));
      let end = 0;
      const starts = lines.map(({ length }) => (end += length + 1) - length - 1);
      return [name, { source: new SourceFile(name, lines.join('\n')), starts }];
    }),
  );
  return rows.map(({ file, line, column }) => {
    const found = files.get(file);
    return found?.source.span(found.starts[Number(line) - 1] + Number(column) - 1);
  });
}
