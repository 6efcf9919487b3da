import type { Module } from '../../verilog/syntax.js';
import type { TokenStream } from '../../verilog/token-stream.js';

/** A net, or one bit of a vector, that a timing check names. */
export interface Terminal {
  readonly name: string;
  readonly index?: number;
}

const DELAYING_CHECKS = ['$setuphold', '$recrem'];
/** Of a check's arguments, the two signals come first, and their delayed copies from here on. */
const FIRST_DELAYED = 7;

function wordsOf({ span }: Module, tokens: TokenStream): string[] {
  if (!span.file.text.slice(span.start, span.end).includes('specify')) return [];
  return Array.from({ length: span.endToken - span.firstToken }, (_, offset) => tokens.text(span.firstToken + offset));
}

export const hasSpecify = (module: Module, tokens: TokenStream): boolean => wordsOf(module, tokens).includes('specify');

/** The nets that only a timing check drives, each with the signal that it copies. Without timing they are one. */
export function delayedSignals(module: Module, tokens: TokenStream): [delayed: Terminal, signal: Terminal][] {
  const words = wordsOf(module, tokens);
  return words.flatMap((word, at) => {
    if (!DELAYING_CHECKS.includes(word)) return [];
    const terminals = argumentsAt(words, at + 2).map(terminalOf);
    return [0, 1].flatMap((event): [Terminal, Terminal][] => {
      const [delayed, signal] = [terminals[FIRST_DELAYED + event], terminals[event]];
      return delayed && signal ? [[delayed, signal]] : [];
    });
  });
}

function argumentsAt(words: readonly string[], start: number): string[][] {
  const found: string[][] = [[]];
  for (let at = start, depth = 0; at < words.length; at++) {
    if (['(', '[', '{'].includes(words[at])) depth++;
    if ([')', ']', '}'].includes(words[at]) && --depth < 0) break;
    if (words[at] === ',' && depth === 0) found.push([]);
    else found.at(-1)!.push(words[at]);
  }
  return found;
}

function terminalOf(words: string[]): Terminal | undefined {
  const edge = words[0] === 'edge' ? words.indexOf(']') + 1 || 1 : Number(/^(pos|neg)edge$/.test(words[0]));
  const [name, bracket, index] = words.slice(edge);
  if (name === undefined) return undefined;
  return { name: name.replace(/^\\/, '').trim(), index: bracket === '[' ? Number(index) : undefined };
}
