import { assemble, type Assembly, type ListingEntry } from '../isa/assemble.js';
import { hex, type Segment } from '../isa/image.js';
import type { Halt } from '../processor/ending.js';
import { haltAt, NEAR } from '../processor/platform.js';
import type { Processor } from '../processor/processor.js';
import { NAMES, type VerdictPlace } from '../processor/self-check.js';
import { InputError } from '../source/diagnostic.js';
import { aligned, apartFrom, INDENT, islandsOf, joined, marked } from './listing.js';
import { type Choose, type Code, Expansion, type Line, Unsuitable, type Vocabulary } from './macros/expand.js';
import { toValue } from './macros/domain.js';
import type { Routine } from './macros/library.js';
import type { Area, Piece } from './rig.js';
import type { Check, Signature } from './signature.js';

/** What comes before the generated part when a user's test is topped up. */
export interface Opening {
  /** The test, with a jump to `address` in place of its halt. */
  readonly text: string;
  readonly segments: readonly Segment[];
  readonly instructions: number;
  readonly cycles: number;
  /** The data that it writes, and all the data that it uses. */
  readonly written: readonly Area[];
  readonly used: readonly Area[];
  /** The generated part starts here, and may reach up to `limit`. */
  readonly address: number;
  readonly limit: number;
}

export interface Assembled extends Omit<Piece, 'mayTrap' | 'deadline'> {
  /** Without the ending. */
  readonly bytes: number;
  readonly instructions: number;
  readonly endingInstructions: number;
}

export interface Section {
  readonly code: Code;
  readonly comment: string;
  /** The check that follows it, where it is the last of its block. */
  readonly check?: Check;
}

const ENDING = 'selftest_end';
const START = NAMES.start;
/** Around the ending of a piece. */
const [FROM, TO] = ['selftest_from', 'selftest_to'];
const HANDLER = 'selftest_handler';
const ENTRY = '_start';

export function expandPart(
  vocabulary: Vocabulary,
  routine: Routine,
  choose: Choose,
  ...values: (string | number)[]
): Code {
  try {
    return new Expansion(vocabulary, choose, routine, values.map(toValue));
  } catch (error) {
    if (!(error instanceof Unsuitable)) throw error;
    throw new InputError(`this part of every program does not suit the core: ${error.reason}`, routine.at);
  }
}

/**
 * The fixed parts of a program around its fragments: vectors, trap handler and prologue before, and the end after.
 * A program with checks has its halt before them too, so that each check knows where to go while the program still grows.
 */
export class Frame {
  readonly head: Code;
  private readonly ending: Code;
  /** What a failed check runs, with the halt. */
  private readonly exit: Line[] = [];
  private exitPlace: { symbols: Map<string, number>; halt: Halt } | undefined;
  private haltPlace: { offset: number; size: number } | undefined;

  constructor(
    private readonly processor: Processor,
    private readonly vocabulary: Vocabulary,
    private readonly choose: Choose,
    handler: Code | undefined,
    private readonly opening: Opening | undefined,
    readonly signature?: Signature,
  ) {
    const { prologue, end } = vocabulary.library;
    const start = [this.line(`${START}:`), ...(prologue ? marked(expandPart(vocabulary, prologue, choose), 'p') : [])];
    const halting = (): Line[] => [this.line(`${ENDING}:`), ...marked(expandPart(vocabulary, end!, choose), 'e')];
    const checks = signature?.style === 'check';
    if (signature) start.push(...joined(signature.start(), 's'), this.line(`${NAMES.ready}:`));
    if (checks) this.exit = [this.line(`${NAMES.fail}:`), ...marked(signature.fail(), 'f'), ...halting()];
    const head = this.withVectors(start, handler && [this.line(`${HANDLER}:`), ...marked(handler, 'h')]);
    this.head = { ...head, lines: [...(signature?.symbols() ?? []), ...head.lines] };
    const last = checks ? this.jump(ENDING) : halting();
    const lines = signature
      ? [this.line(`${NAMES.pass}:`), ...marked(signature.pass(), 'v'), ...last, this.line(`${NAMES.last}:`)]
      : last;
    this.ending = { lines, islands: [] };
  }

  get verdict(): VerdictPlace | undefined {
    return this.signature?.verdict;
  }

  /** The code of a block of fragments, the first of which has the index `first` in its program. */
  block(fragments: readonly Code[], first: number, check: Check | undefined): Code[] {
    return fragments.flatMap((code, index) => [
      code,
      ...this.closing(first + index, index === fragments.length - 1 ? check : undefined),
    ]);
  }

  /** Assembles code to lie at `origin`, followed by the ending. An error points into the macro library. */
  assemble(codes: readonly Code[], origin: number): Assembled {
    const { isa, layout } = this.processor;
    const islands = islandsOf(codes).flatMap(({ address, lines }) => [this.org(address), ...lines]);
    const lines = [
      ...codes.flatMap((code, index) => marked(code, index)),
      this.line(`${FROM}:`),
      ...this.ending.lines,
      this.line(`${TO}:`),
      ...islands,
    ];
    const isHead = codes[0] === this.head;
    if (!isHead && this.exit.length > 0 && !this.exitPlace) this.assemble([this.head], this.processor.resetVector);
    const symbols = isHead ? undefined : this.exitPlace?.symbols;
    let assembly: Assembly;
    try {
      const text = [...isa.header, ...lines.map((line) => line.text)].join('\n');
      assembly = assemble(isa, text, { origin, byteOrder: layout.byteOrder, symbols });
      assembly.listing.forEach(checkPage);
    } catch (error) {
      if (!(error instanceof InputError)) throw error;
      const line = lines[(error.at?.line ?? 0) - 1 - isa.header.length] ?? lines[0];
      throw new InputError(`${error.message}, in '${line.text}'`, line.at, error.hint);
    }
    return this.split(assembly);
  }

  /** For code that may not suit its address. */
  tryAssemble(codes: readonly Code[], origin: number): Assembled | InputError {
    try {
      return this.assemble(codes, origin);
    } catch (error) {
      if (error instanceof InputError) return error;
      throw error;
    }
  }

  /** The whole program as commented assembly. */
  text(title: readonly string[], sections: readonly Section[]): string {
    const { isa } = this.processor;
    const comment = (text: string): string => `${isa.comments[0]} ${text.replace(/\p{Cc}/gu, ' ')}`.trimEnd();
    const body = (lines: readonly Line[]): string[] => lines.flatMap(({ text }) => aligned(text));
    const codes = [this.head, ...sections.map(({ code }) => code)];
    const given = this.opening ? [this.opening.text.trimEnd(), '', comment('The generated part starts here.')] : [];
    const lines = [
      ...isa.header.map((line) => INDENT + line),
      ...body(this.head.lines),
      ...sections.flatMap((section, index) => [
        '',
        comment(`${index + 1}. ${section.comment}`),
        ...body(marked(section.code, index + 1)),
        ...body(joined(this.closing(index, section.check), `c${index + 1}_`)),
      ]),
      '',
      ...body(this.ending.lines),
      ...islandsOf(codes).flatMap(({ address, lines, owner }) => [
        '',
        comment(owner ? `Far part of ${owner}` : 'Trap handler'),
        ...body([this.org(address), ...lines]),
      ]),
    ];
    const heading = [...title, ...(this.signature?.description() ?? [])].map(comment);
    return `${[...heading, '', ...given, apartFrom(given.join('\n'), lines.join('\n'))].join('\n')}\n`;
  }

  private closing(index: number, check: Check | undefined): Code[] {
    const { signature } = this;
    if (signature?.style === 'record') return signature.record(index);
    return signature && check ? [signature.check(check)] : [];
  }

  private jump(target: string): Line[] {
    return marked(expandPart(this.vocabulary, this.vocabulary.library.jump!, this.choose, target), target);
  }

  private withVectors(prologue: Line[], handler: Line[] | undefined): Code {
    const { resetVector, settings } = this.processor;
    const { trapVector = 0 } = settings;
    const start = [...this.exit, ...prologue];
    const first = this.opening?.address ?? resetVector;
    const entry = this.opening
      ? [this.org(first)]
      : [...(first < NEAR ? [this.org(first)] : []), this.line(`${ENTRY}:`)];
    if (!handler || Math.abs(trapVector - first) > NEAR) {
      const lines = [...entry, ...(this.exit.length > 0 ? this.jump(START) : []), ...start];
      return { lines, islands: handler ? [{ address: trapVector, lines: handler }] : [] };
    }
    if (trapVector < first) {
      const lines = [
        this.org(trapVector),
        ...this.jump(HANDLER),
        this.org(first),
        ...entry.slice(-1),
        ...this.jump(START),
        ...handler,
        ...start,
      ];
      return { lines, islands: [] };
    }
    // A standard assembler counts `.org` from the start of its section, wherever the linker puts that.
    const vector =
      first < NEAR || this.opening ? this.org(trapVector) : this.line(`.org ${ENTRY} + ${hex(trapVector - first)}`);
    return { lines: [...entry, ...this.jump(START), vector, ...handler, ...start], islands: [] };
  }

  private split({ segments, symbols, listing, bytes, instructions }: Assembly): Assembled {
    const [from, to] = [symbols.get(FROM)!, symbols.get(TO)!];
    const clipped = (low: number, high: number): Segment[] =>
      segments
        .map(({ address, bytes }) => ({
          address: Math.max(address, low),
          bytes: bytes.slice(Math.max(0, low - address), Math.max(0, high - address)),
        }))
        .filter(({ bytes }) => bytes.length > 0);
    const [ending] = clipped(from, to);
    const endingInstructions = listing.filter(({ address }) => address >= from && address < to).length;
    if (this.exit.length > 0 && !this.exitPlace) {
      const { offset, size } = this.findHalt(clipped(symbols.get(ENDING)!, symbols.get(START)!)[0]);
      const labels = new Map([NAMES.fail, ENDING].map((name) => [name, symbols.get(name)!]));
      this.exitPlace = { symbols: labels, halt: { address: symbols.get(ENDING)! + offset, size } };
    }
    const own = (): Halt => {
      const { offset, size } = (this.haltPlace ??= this.findHalt(ending));
      return { address: from + offset, size };
    };
    return {
      segments: [...clipped(0, from), ...clipped(to, Infinity)],
      ending,
      halt: this.exitPlace?.halt ?? own(),
      bytes: bytes - ending.bytes.length,
      instructions: instructions - endingInstructions,
      endingInstructions,
    };
  }

  private findHalt(ending: Segment | undefined): { offset: number; size: number } {
    const { isa } = this.processor;
    for (let offset = 0; ending && offset < ending.bytes.length; offset += isa.unitBytes) {
      const halt = haltAt(this.processor, ending.address + offset, (address) => ending.bytes[address - ending.address]);
      if (halt) return { offset, size: halt.size };
    }
    const hint = `The instruction set's 'halts' are: ${isa.halts.join(', ') || 'none'}.`;
    throw new InputError("the program's 'end' holds no jump to itself", this.vocabulary.library.end!.at, hint);
  }

  private org(address: number): Line {
    return this.line(`.org ${hex(address)}`);
  }

  private line(text: string): Line {
    return { text, at: this.processor.locate(['trapVector']) };
  }
}

/** Assemblers disagree on which page the last instruction of a page can reach. */
function checkPage({ address, instruction, line }: ListingEntry): void {
  for (const { kind, bits } of instruction.operands) {
    if (kind !== 'page' || (address % 2 ** bits) + instruction.size < 2 ** bits) continue;
    throw new InputError('a jump within a page lies at the end of its page', { path: line.path, line: line.line });
  }
}
