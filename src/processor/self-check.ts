import type { Assembly } from '../isa/assemble.js';
import type { Board } from './board.js';
import type { Processor } from './processor.js';
import type { System } from './system.js';

/** The names by which a self-checking program's text describes itself. Those that end in `_` take a check's number. */
export const NAMES = {
  verdict: 'selftest_verdict',
  wordBytes: 'selftest_word_bytes',
  slots: 'selftest_slots',
  expected: 'selftest_expected_',
  check: 'selftest_check_',
  checked: 'selftest_checked_',
  fail: 'selftest_fail',
  start: 'selftest_start',
  /** The end of what a program does before its first fragment. */
  ready: 'selftest_ready',
  pass: 'selftest_pass',
  /** The end of the program's main part. */
  last: 'selftest_last',
} as const;

/** A verdict's status, unless it is the number of the check that failed. */
export const RUNNING = 0;
export const PASSED = 0x600d;

export interface Range {
  readonly from: number;
  /** The last address. */
  readonly to: number;
}

/** Where a self-checking program reports: a word of status, then one of signature, then any slots for results. */
export interface VerdictPlace extends Range {
  readonly space: number;
  readonly address: number;
  /** In a word. */
  readonly bytes: number;
  /** The first slot. */
  readonly results: number;
  readonly slots: number;
}

export interface Verdict {
  readonly status: number;
  readonly signature: number;
}

export interface CheckPlace extends Range {
  readonly number: number;
  /** The symbol that holds its expected signature. */
  readonly symbol: string;
  readonly verdict: VerdictPlace;
}

export interface SelfCheckLayout {
  /** A program that was topped up has one for each generated part, in the order in which they run. */
  readonly verdicts: readonly VerdictPlace[];
  /** Code that the verdict needs, whether or not a sound core runs it. */
  readonly frame: readonly Range[];
  /** In the order in which they run. */
  readonly checks: readonly CheckPlace[];
}

export const dataSpaceOf = ({ buses }: Board): number | undefined => buses.find((bus) => bus.write)?.space;

export function verdictAt(space: number, address: number, bytes: number, slots = 0): VerdictPlace {
  const results = address + 2 * bytes;
  return { space, address, bytes, results, slots, from: address, to: results + slots * bytes - 1 };
}

export function readVerdict({ memories, board }: System, { space, address, bytes }: VerdictPlace): Verdict {
  const [memory, { bigEndian }] = [memories[space], board.buses[0]];
  const word = (at: number): number => {
    let value = 0;
    for (let byte = 0; byte < bytes; byte++)
      value = value * 256 + (memory.peek(at + (bigEndian ? byte : bytes - 1 - byte)) & 0xff);
    return value;
  };
  return { status: word(address), signature: word(address + bytes) };
}

/** Undefined for a program that `generate` did not write as self-checking. */
export function selfCheckOf({ board }: Pick<Processor, 'board'>, { symbols }: Assembly): SelfCheckLayout | undefined {
  const space = dataSpaceOf(board);
  const layout = { verdicts: [] as VerdictPlace[], frame: [] as Range[], checks: [] as CheckPlace[] };
  // A later part's names have a suffix where they would clash with an earlier part's.
  for (const [name, address] of symbols) {
    const suffix = new RegExp(`^${NAMES.verdict}(_v\\d+)?$`).exec(name)?.slice(1).join('');
    const value = (base: string): number | undefined => symbols.get(base + suffix);
    const bytes = value(NAMES.wordBytes);
    if (suffix === undefined || bytes === undefined || space === undefined) continue;
    const range = (first: string, after: string): Range[] => {
      const [from, end] = [value(first), value(after)];
      return from === undefined || end === undefined ? [] : [{ from, to: end - 1 }];
    };
    const verdict = verdictAt(space, address, bytes, value(NAMES.slots));
    layout.verdicts.push(verdict);
    const first = value(NAMES.fail) === undefined ? NAMES.start : NAMES.fail;
    layout.frame.push(...range(first, NAMES.ready), ...range(NAMES.pass, NAMES.last));
    const expectation = new RegExp(`^${NAMES.expected}(\\d+)${suffix}$`);
    for (const symbol of symbols.keys()) {
      const number = expectation.exec(symbol)?.[1];
      if (number === undefined) continue;
      for (const place of range(NAMES.check + number, NAMES.checked + number))
        layout.checks.push({ ...place, number: Number(number), symbol, verdict });
    }
  }
  layout.checks.sort((a, b) => a.from - b.from);
  return layout.verdicts.length > 0 ? layout : undefined;
}
