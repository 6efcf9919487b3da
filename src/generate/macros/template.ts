import { InputError } from '../../source/diagnostic.js';
import { LIMITS } from '../../source/limits.js';
import type { Span } from '../../source/source-file.js';
import { type Formula, parseFormula } from './formula.js';

/** Text with formulas where it had braces. */
export type Text = readonly (string | Formula)[];

export type Step = { readonly at: Span } & (
  | { readonly type: 'line'; readonly text: Text }
  | { readonly type: 'let'; readonly name: string; readonly value: Formula }
  | { readonly type: 'call'; readonly snippet: string; readonly values: readonly Formula[] }
  | { readonly type: 'if'; readonly test: Formula; readonly yes: Step[]; readonly no: Step[] }
  | { readonly type: 'either' | 'prefer'; readonly branches: Step[][] }
  | { readonly type: 'at'; readonly address: Formula; readonly steps: Step[] }
  | { readonly type: 'for'; readonly name: string; readonly from: Formula; readonly to?: Formula; readonly body: Body }
);

/** Steps with the labels that they define, which get new names each time it is expanded. */
export interface Body {
  readonly labels: string[];
  readonly steps: Step[];
}

export const DIRECTIVES = ['let', 'if', 'else', 'either', 'prefer', 'or', 'at', 'for', 'end'];

export function parseText(text: string, at: Span): Text {
  const parts = text.split(/\{([^{}]*)\}/);
  if (parts.some((part) => /[{}]/.test(part))) throw new InputError('a brace has no partner', at);
  return parts.map((part, index) => (index % 2 ? parseFormula(part, at) : part)).filter((part) => part !== '');
}

class TemplateParser {
  private next = 0;

  constructor(private readonly lines: readonly { text: string; at: Span }[]) {}

  whole(): Body {
    const body: Body = { labels: [], steps: [] };
    const closer = this.steps(body.steps, body.labels, 0);
    if (closer) throw new InputError(`'@${closer}' belongs to no block`, this.lines[this.next - 1].at);
    return body;
  }

  /** Reads up to the next `@end`, `@else` or `@or`, and returns that word. */
  private steps(steps: Step[], labels: string[], depth: number): string | undefined {
    while (this.next < this.lines.length) {
      const { text, at } = this.lines[this.next++];
      const [, word, rest] = /^@(\w*)\s*(.*)$/.exec(text) ?? [];
      if (word === 'end' || word === 'else' || word === 'or') {
        if (rest) throw new InputError(`nothing may follow '@${word}' on its line`, at);
        return word;
      }
      LIMITS.templateDepth.check(depth, at);
      const label = /^\{(\w+)\}:/.exec(text)?.[1];
      if (label && !labels.includes(label)) labels.push(label);
      steps.push(
        word === undefined
          ? { type: 'line', text: parseText(text, at), at }
          : this.directive(word, rest, at, labels, depth + 1),
      );
    }
    return undefined;
  }

  private directive(word: string, rest: string, at: Span, labels: string[], depth: number): Step {
    const blocks = (separator?: string, own = labels): Step[][] => {
      for (const list: Step[][] = [[]]; ; list.push([])) {
        const closer = this.steps(list.at(-1)!, own, depth);
        if (closer === 'end') return list;
        if (!closer) throw new InputError(`this '@${word}' has no '@end'`, at);
        if (closer === separator && (closer === 'or' || list.length === 1)) continue;
        throw new InputError(`'@${closer}' does not fit the open '@${word}'`, this.lines[this.next - 1].at);
      }
    };
    const parts = (pattern: RegExp, form: string): string[] => {
      const match = pattern.exec(rest);
      if (!match) throw new InputError(`cannot read this '@${word}'`, at, `Write it as: ${form}`);
      return match.slice(1);
    };
    switch (word) {
      case 'let': {
        const [name, value] = parts(/^([A-Za-z_]\w*)\s*=(.+)$/, '@let NAME = FORMULA');
        return { type: 'let', name, value: parseFormula(value, at), at };
      }
      case 'if': {
        const test = parseFormula(rest, at);
        const [yes, no = []] = blocks('else');
        return { type: 'if', test, yes, no, at };
      }
      case 'either':
      case 'prefer':
        parts(/^$/, `@${word}, alone on its line`);
        return { type: word, branches: blocks('or'), at };
      case 'at':
        return { type: 'at', address: parseFormula(rest, at), steps: blocks()[0], at };
      case 'for': {
        const [name, from, to] = parts(
          /^([A-Za-z_]\w*)\s+in\s+(.+?)(?:\.\.(.+))?$/,
          '@for NAME in FIRST..LAST, or in KIND',
        );
        const own: string[] = [];
        const range = { from: parseFormula(from, at), to: to === undefined ? undefined : parseFormula(to, at) };
        return { type: 'for', name, ...range, body: { steps: blocks(undefined, own)[0], labels: own }, at };
      }
      default:
        return {
          type: 'call',
          snippet: word,
          values: rest ? rest.split(',').map((text) => parseFormula(text, at)) : [],
          at,
        };
    }
  }
}

/** `locate` takes a line number from 1. */
export function parseTemplate(code: string, locate: (line: number) => Span): Body {
  const lines = code.split('\n').map((text, index) => ({ text: text.trim(), at: locate(index + 1) }));
  return new TemplateParser(lines.filter(({ text }) => text !== '')).whole();
}
