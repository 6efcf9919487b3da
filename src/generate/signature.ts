import { hex } from '../isa/image.js';
import type { Processor } from '../processor/processor.js';
import { dataSpaceOf, NAMES, PASSED, RUNNING, verdictAt, type VerdictPlace } from '../processor/self-check.js';
import { InputError } from '../source/diagnostic.js';
import { expandPart } from './frame.js';
import type { Code, Line, Vocabulary } from './macros/expand.js';
import type { SelfCheck, SelfCheckPart } from './macros/library.js';
import type { Area } from './rig.js';

/**
 * What a program does with its signature before it reports it at its end: compare it after each block and stop at a
 * mismatch, record it after each fragment and start it afresh, or nothing.
 */
export type SignatureStyle = 'check' | 'record' | 'final';

/** The comparison that closes a block of fragments. Plain data. */
export interface Check {
  /** From 1. */
  readonly number: number;
  readonly expected: number;
}

const NEEDED: Record<SignatureStyle, SelfCheckPart[]> = {
  check: ['seed', 'report', 'check', 'fail'],
  record: ['seed', 'report', 'record'],
  final: ['seed', 'report'],
};

const MAX_SLOTS = 4096;
/** Any value would do whose bytes differ and are not 0. */
const SEED = 0x5eed_c3a7;

/** Fails unless the library has these parts of a self-checking program. */
export function requireParts(selfCheck: SelfCheck, style: SignatureStyle, collects: boolean): void {
  const wanted: SelfCheckPart[] = [...NEEDED[style], ...(collects ? (['collect'] as const) : [])];
  const lacking = [...(selfCheck.bits ? [] : ['bits']), ...wanted.filter((part) => !selfCheck.parts[part])];
  if (lacking.length === 0) return;
  throw new InputError(
    `for a self-checking program, the macro library needs ${lacking.map((key) => `'${key}'`).join(', ')} under 'selfCheck'`,
    selfCheck.at,
    "docs/macros.md says how to write that section. Without it, only '--observe bus' works.",
  );
}

/** The lowest free place that the library allows. Slots take at most a quarter of their stretch of memory. */
export function placeVerdict(
  processor: Processor,
  { bits, verdict }: SelfCheck,
  style: SignatureStyle,
  free: readonly Area[],
): VerdictPlace {
  const bytes = bits! / 8;
  const space = dataSpaceOf(processor.board)!;
  // Where the project says which memory is compared, a verdict anywhere else would count for nothing.
  const read = processor.board.results?.filter((range) => range.space === space) ?? [{ from: 0, to: Infinity }];
  const areas = free.flatMap((area) =>
    read.map(({ from, to }) => ({ from: Math.max(from, area.from), to: Math.min(to, area.to) })),
  );
  const places = areas.flatMap(({ from, to }) => {
    const address = Math.ceil(Math.max(from, verdict?.from ?? 0) / bytes) * bytes;
    const words = Math.floor((Math.min(to, verdict?.to ?? Infinity) + 1 - address) / bytes);
    const slots = style === 'record' ? Math.min(MAX_SLOTS, Math.ceil(words / 4)) : 0;
    return words >= 2 + slots && words >= 2 ? [verdictAt(space, address, bytes, slots)] : [];
  });
  const [place] = places.sort((a, b) => b.slots - a.slots || a.address - b.address);
  if (place) return place;
  throw new InputError(
    `the memory map has no ${2 * bytes} free bytes of RAM for the verdict`,
    verdict?.at ?? processor.locate([processor.board.results ? 'results' : 'memory']),
    verdict || processor.board.results
      ? "Give addresses that 'memory' lets the program read and write, clear of its code."
      : "Give 'memory' a writable region.",
  );
}

/** The code that starts, compares and reports a program's signature. */
export class Signature {
  private readonly selfCheck: SelfCheck;

  constructor(
    private readonly vocabulary: Vocabulary,
    readonly style: SignatureStyle,
    readonly verdict: VerdictPlace,
    /** What a test that is being topped up leaves in memory. */
    private readonly given: readonly Area[] = [],
    /** The signature once that is folded in, which the first check then expects. */
    private readonly collected?: number,
  ) {
    this.selfCheck = vocabulary.library.selfCheck!;
  }

  /** For the top of the program's text. */
  description(): string[] {
    const { address, bytes, results } = this.verdict;
    const failing = this.style === 'check' ? ', or the number of the check that failed' : '';
    return [
      `It leaves two ${8 * bytes}-bit words at ${hex(address)}: a status, then the signature.`,
      `The status is ${RUNNING} while it runs, and then ${hex(PASSED)}${failing}.`,
      ...(this.style === 'record' ? [`Each fragment leaves a word of its own, from ${hex(results)} on.`] : []),
    ];
  }

  /** What lets a reader of the text find the verdict. */
  symbols(): Line[] {
    const { address, bytes, slots } = this.verdict;
    const own = [this.define(NAMES.verdict, address), this.define(NAMES.wordBytes, bytes)];
    return slots > 0 ? [...own, this.define(NAMES.slots, slots)] : own;
  }

  /** After the prologue. The verdict of an earlier run must not outlast a hang in this one. */
  start(): Code[] {
    return [
      this.seed(),
      this.part('report', this.verdict.address, RUNNING),
      ...this.given.map(({ from, to }) => this.part('collect', from, to + 1 - from)),
      ...(this.collected === undefined ? [] : [this.check({ number: 1, expected: this.collected })]),
    ];
  }

  /** The number of the check after the block with this index. */
  checkAfter(index: number): number {
    return index + (this.collected === undefined ? 1 : 2);
  }

  /** The signature's first value, with the bits of `flipped` changed. */
  first(flipped = 0): number {
    return ((SEED ^ flipped) >>> 0) % 2 ** this.selfCheck.bits!;
  }

  seed(flipped = 0): Code {
    return this.part('seed', this.first(flipped));
  }

  pass(): Code {
    return this.part('report', this.verdict.address, PASSED);
  }

  fail(): Code {
    return this.part('fail', this.verdict.address);
  }

  check({ number, expected }: Check): Code {
    const [symbol, next] = [NAMES.expected + number, NAMES.checked + number];
    const { lines, islands } = this.part('check', number, symbol, NAMES.fail, next);
    const label = (name: string): Line => ({ text: `${name}:`, at: this.selfCheck.parts.check!.at });
    return { lines: [this.define(symbol, expected), label(NAMES.check + number), ...lines, label(next)], islands };
  }

  /** After the fragment with this index. */
  record(index: number): Code[] {
    return [this.part('record', this.verdict.results + index * this.verdict.bytes), this.seed()];
  }

  misreports(): InputError {
    return this.error('report', "'report' does not store its status and then the signature that 'seed' sets");
  }

  error(part: SelfCheckPart, message: string): InputError {
    const hint = `The verdict is two words of ${this.selfCheck.bits} bits, in the core's byte order; see docs/macros.md.`;
    return new InputError(`on this core, ${message}`, this.selfCheck.parts[part]!.at, hint);
  }

  /** It takes the first of every choice, so that its size never changes. */
  private part(name: SelfCheckPart, ...values: (number | string)[]): Code {
    return expandPart(this.vocabulary, this.selfCheck.parts[name]!, () => 0, ...values);
  }

  private define(name: string, value: number): Line {
    return { text: `${name} = ${hex(value)}`, at: this.selfCheck.at };
  }
}
