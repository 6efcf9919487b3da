import { type Code, LABEL_MARK, type Line } from './macros/expand.js';

export const INDENT = '        ';

export const marked = ({ lines }: Pick<Code, 'lines'>, mark: string | number): Line[] =>
  lines.map((line) =>
    line.text.includes(LABEL_MARK) ? { ...line, text: line.text.replaceAll(LABEL_MARK, String(mark)) } : line,
  );

export const joined = (codes: readonly Code[], mark: string): Line[] =>
  codes.flatMap((code, index) => marked(code, mark + index));

/** In ascending order, since a standard assembler's `.org` cannot go back. */
export const islandsOf = (codes: readonly Code[]): { address: number; lines: Line[]; owner: number }[] =>
  codes
    .flatMap(({ islands }, owner) =>
      islands.map((island) => ({ address: island.address, lines: marked(island, owner), owner })),
    )
    .sort((a, b) => a.address - b.address);

/** Renames the labels and symbols of `text` that `given` has too, as it does when a generated program is topped up. */
export function apartFrom(given: string, text: string): string {
  const taken = new Set(given.toLowerCase().match(/\w+/g));
  const clashing = new Set(text.match(/^\w+(?=:$| = )/gm)?.filter((label) => taken.has(label.toLowerCase())));
  let round = 2;
  while (given.includes(`_v${round}`)) round++;
  return clashing.size > 0 ? text.replace(/\w+/g, (word) => (clashing.has(word) ? `${word}_v${round}` : word)) : text;
}

export function aligned(text: string): string[] {
  if (/^\w+ = /.test(text)) return [text];
  const [, label, mnemonic, operands] = /^([\w.$]+:)?\s*(\S*)\s*(.*)$/s.exec(text)!;
  return [...(label ? [label] : []), ...(mnemonic ? [`${INDENT}${mnemonic.padEnd(7)} ${operands}`.trimEnd()] : [])];
}
