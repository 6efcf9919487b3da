import Prism from 'prismjs';
import 'prismjs/components/prism-verilog.js';
import type { PageFile } from '../page-data.js';

Prism.manual = true;

/** Larger files are netlists, where colour adds little and would take seconds. */
const MAX_HIGHLIGHTED = 500_000;

export interface Piece {
  readonly text: string;
  readonly kind?: string;
}

const textOf = (token: Prism.TokenStream): string => {
  if (typeof token === 'string') return token;
  return Array.isArray(token) ? token.map(textOf).join('') : textOf(token.content);
};

/** A file's lines, each cut into pieces of one colour. */
export function highlightLines({ path, text }: PageFile): Piece[][] {
  const isVerilog = /\.s?vh?$/i.test(path) && text.length <= MAX_HIGHLIGHTED;
  const body = text.replace(/\n$/, '');
  const lines: Piece[][] = [[]];
  for (const token of isVerilog ? Prism.tokenize(body, Prism.languages.verilog) : [body]) {
    const kind = typeof token === 'string' ? undefined : token.type;
    textOf(token)
      .split('\n')
      .forEach((part, index) => {
        if (index > 0) lines.push([]);
        lines[lines.length - 1].push({ text: part, kind });
      });
  }
  return lines;
}
