// The form of the inputs that must be refused. test/limits runs the quick ones, and bench/limits.ts times them all.
import type { Limit } from '../../src/source/limits.js';
import { GATES, TINY_PROCESSOR } from '../cli/designs.js';

export interface Hostile {
  readonly name: string;
  /** The first is the one that the message must name. */
  readonly files: () => Record<string, string>;
  /** The limit that the message must name, or else what it must match. */
  readonly cause: Limit | RegExp;
  readonly command: string;
  /** It is refused only after a second or more of work. */
  readonly slow?: boolean;
}

export const DEEP = 200_000;

export const nest = (open: string, inner: string, close: string, depth = DEEP): string =>
  open.repeat(depth) + inner + close.repeat(depth);

/** A line for each number from 1 to `count`. */
export const levels = (count: number, line: (level: number) => string): string =>
  Array.from({ length: count }, (_, index) => `${line(index + 1)}\n`).join('');

/** Files that each name the one before twice. */
export const doublingFiles = (ending: string, use: (name: string) => string, leaf: string): Record<string, string> => ({
  ...Object.fromEntries(
    Array.from({ length: 40 }, (_, level) => [`bad${40 - level}${ending}`, use(`bad${39 - level}${ending}`).repeat(2)]),
  ),
  [`bad0${ending}`]: leaf,
});

/** Makes cases of one file, `path`, that `command` reads. */
export const casesOf =
  (path: string, command: string, others: Record<string, string> = {}) =>
  (name: string, text: string | (() => string), cause: Limit | RegExp): Hostile => ({
    name: `${path}: ${name}`,
    files: () => ({ [path]: typeof text === 'string' ? text : text(), ...others }),
    cause,
    command,
  });

export const slow = (hostile: Hostile): Hostile => ({ ...hostile, slow: true });

/** Sound files that the commands name beside the bad one. */
export const COMPANIONS: Record<string, string> = {
  ...TINY_PROCESSOR,
  'good.bench': GATES,
  'flop.v': 'module flop(input clk, d, output reg q);\n  always @(posedge clk) q <= d;\nendmodule\n',
  'cells.v': 'module top(input a, output y);\n  BUF g(.A(a), .Y(y));\nendmodule\n',
  'halt.s': 'nop\n',
};

/** What is wrong with the report of an error, if anything. */
export function flawIn(report: string, { cause }: Hostile): string | undefined {
  const line = report.split('\n').find((each) => each.includes(': error: ')) ?? '';
  if (!/^(?:\S*\/)?bad\w*\.\w+[:\d]*: error: |^\/dev\/zero: /.test(line)) return 'it does not name the file';
  const named = cause instanceof RegExp ? cause.test(line) : line.includes(cause.what);
  return named ? undefined : 'it names another cause';
}
