import { InputError } from '../source/diagnostic.js';
import { LIMITS } from '../source/limits.js';
import type { SourceFile, Span } from '../source/source-file.js';
import type { Entry } from './entry.js';

const TYPES: Record<string, Pick<Entry, 'type' | 'stuck'>> = {
  0: { type: 'stuck-at', stuck: 0 },
  1: { type: 'stuck-at', stuck: 1 },
  R: { type: 'transition', stuck: 0 },
  F: { type: 'transition', stuck: 1 },
  '~': { type: 'seu' },
};

const FORM = 'A fault is written as: NA 0 {PORT "tb.dut.U1.A"}';

/** Comments become blanks, so that every offset stays. */
const withoutComments = (text: string): string =>
  text.replace(/"[^"\n]*"|(?:#|\/\/).*|\/\*[^]*?(?:\*\/|$(?![^]))/g, (found) =>
    found[0] === '"' ? found : found.replace(/./g, ' '),
  );

class Scanner {
  readonly text: string;
  at = 0;
  /** How many faults ranges and lists of cycles have added. */
  ranged = 0;
  /** Where the last thing taken began. */
  start = 0;

  constructor(readonly file: SourceFile) {
    this.text = withoutComments(file.text);
  }

  /** `pattern` is sticky. */
  take(pattern: RegExp): RegExpExecArray | null {
    while (/\s/.test(this.text[this.at] ?? '')) this.at++;
    pattern.lastIndex = this.start = this.at;
    const found = pattern.exec(this.text);
    if (found) this.at = pattern.lastIndex;
    return found;
  }

  expect(pattern: RegExp, what: string): RegExpExecArray {
    const found = this.take(pattern);
    if (found) return found;
    if (this.at < this.text.length) throw new InputError(`expected ${what}`, this.file.span(this.at), FORM);
    throw new InputError(
      'the file ends inside its FaultList',
      this.file.span(this.text.trimEnd().length - 1),
      'Is it complete?',
    );
  }

  get span(): Span {
    return this.file.span(this.start, this.at);
  }
}

/** Reads every `FaultList`. The other sections of a fault report, and the statuses, say nothing of what to grade. */
export function readZ01x(file: SourceFile): Entry[] {
  const scanner = new Scanner(file);
  const entries: Entry[] = [];
  const sections = [...scanner.text.matchAll(/\bFaultList(?:\s+\w+)?\s*\{/g)];
  if (sections.length === 0) {
    throw new InputError(
      'there is no FaultList section',
      { path: file.path },
      'Only listed faults are read, not rules that generate them.',
    );
  }
  for (const { 0: head, index } of sections) {
    scanner.at = index + head.length;
    while (!scanner.take(/\}/y)) for (const entry of readFault(scanner)) entries.push(entry);
  }
  return entries;
}

function readFault(scanner: Scanner): Entry[] {
  scanner.take(/<[^<>{}]*>/y);
  const [status] = scanner.expect(/[A-Z]{2}|--/y, 'a status of two capital letters');
  const kind = TYPES[scanner.expect(/[01RF~]/y, 'a fault type: 0, 1, R, F or ~')[0]];
  const timing = scanner.take(/\(([^(){}]*)\)/y)?.[1] ?? '';
  const cycles = kind.type === 'seu' ? cyclesOf(timing, scanner.span) : [undefined];
  scanner.expect(/\{\s*[A-Z]{4}/y, 'a location, such as {PORT');
  const [, path] = scanner.expect(/"([^"\n]*)"/y, 'a path in quotes');
  const at = scanner.file.span(scanner.start + 1, scanner.at - 1);
  scanner.expect(/\}/y, "'}'");
  if (scanner.take(/\+/y)) {
    throw new InputError('this fault is at several places at once', scanner.span, 'Only single faults are simulated.');
  }
  const attributes = scanner.take(/\(\*[^{}]*?\*\)/y)?.[0] ?? '';
  const [, id] = /"faultsmith"\s*->\s*id\s*=\s*(\d+)/.exec(attributes) ?? [];
  // An escaped identifier is written `\name `.
  const names = bitsOf(path.replace(/[\\\s]/g, ''), at);
  LIMITS.rangedFaults.check((scanner.ranged += names.length * cycles.length - 1), at);
  return names.flatMap((name) =>
    cycles.map((cycle) => ({ at, name, cycle, id: id ? Number(id) : undefined, follows: status === '--', ...kind })),
  );
}

function cyclesOf(timing: string, at: Span): number[] {
  const cycles = timing.split(',').map((text) => (/^\s*\d{1,10}\s*$/.test(text) ? Number(text) : NaN));
  if (!cycles.includes(NaN)) return cycles;
  throw new InputError('an upset needs its cycle, as a whole number', at, 'Write it as: NA ~ (26) {FLOP "top.q[0]"}');
}

function bitsOf(path: string, at: Span): string[] {
  const [, name, ...bounds] = /^(.*)\[(\d+):(\d+)\]$/.exec(path) ?? [];
  if (name === undefined) return [path];
  const [low, high] = bounds.map(Number).sort((a, b) => a - b);
  LIMITS.rangedFaults.check(high - low, at);
  return Array.from({ length: high - low + 1 }, (_, offset) => `${name}[${low + offset}]`);
}
