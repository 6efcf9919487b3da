import { assemble, type Assembly, type ListingEntry } from '../isa/assemble.js';
import { hex, type Segment } from '../isa/image.js';
import { haltAt, NEAR } from '../processor/platform.js';
import type { Processor } from '../processor/processor.js';
import { InputError } from '../source/diagnostic.js';
import {
  type Choose,
  type Code,
  Expansion,
  LABEL_MARK,
  type Line,
  Unsuitable,
  type Vocabulary,
} from './macros/expand.js';
import type { Routine } from './macros/library.js';
import type { Piece } from './rig.js';

/** What comes before the generated part when a user's test is topped up. */
export interface Opening {
  /** The test, with a jump to `address` in place of its halt. */
  readonly text: string;
  readonly segments: readonly Segment[];
  readonly instructions: number;
  readonly cycles: number;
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
}

const ENDING = 'selftest_end';
const START = 'selftest_start';
const HANDLER = 'selftest_handler';
const ENTRY = '_start';
const INDENT = '        ';

export function expandPart(vocabulary: Vocabulary, routine: Routine, choose: Choose, ...values: string[]): Code {
  try {
    return new Expansion(vocabulary, choose, routine, values);
  } catch (error) {
    if (!(error instanceof Unsuitable)) throw error;
    throw new InputError(`this part of every program does not suit the core: ${error.reason}`, routine.at);
  }
}

/** The fixed parts of a program around its fragments: vectors, trap handler and prologue before, and the end after. */
export class Frame {
  readonly head: Code;
  private readonly ending: Code;
  private haltPlace: { offset: number; size: number } | undefined;

  constructor(
    private readonly processor: Processor,
    private readonly vocabulary: Vocabulary,
    private readonly choose: Choose,
    handler: Code | undefined,
    private readonly opening: Opening | undefined,
  ) {
    const { prologue, end } = vocabulary.library;
    const start = [this.line(`${START}:`), ...(prologue ? marked(expandPart(vocabulary, prologue, choose), 'p') : [])];
    this.head = this.withVectors(start, handler && [this.line(`${HANDLER}:`), ...marked(handler, 'h')]);
    this.ending = {
      lines: [this.line(`${ENDING}:`), ...marked(expandPart(vocabulary, end!, choose), 'e')],
      islands: [],
    };
  }

  /** Assembles code to lie at `origin`, followed by the ending. An error points into the macro library. */
  assemble(codes: readonly Code[], origin: number): Assembled {
    const { isa, layout } = this.processor;
    const islands = islandsOf(codes).flatMap(({ address, lines }) => [this.org(address), ...lines]);
    const lines = [
      ...codes.flatMap((code, index) => marked(code, index)),
      ...this.ending.lines,
      this.line(`${ENDING}_:`),
      ...islands,
    ];
    let assembly: Assembly;
    try {
      const text = [...isa.header, ...lines.map((line) => line.text)].join('\n');
      assembly = assemble(isa, text, { origin, byteOrder: layout.byteOrder });
      assembly.listing.forEach(checkPage);
    } catch (error) {
      if (!(error instanceof InputError)) throw error;
      const line = lines[(error.at?.line ?? 0) - 1 - isa.header.length] ?? lines[0];
      throw new InputError(`${error.message}, in '${line.text}'`, line.at, error.hint);
    }
    return this.split(assembly);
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
      ]),
      '',
      ...body(this.ending.lines),
      ...islandsOf(codes).flatMap(({ address, lines, owner }) => [
        '',
        comment(owner ? `Far part of ${owner}` : 'Trap handler'),
        ...body([this.org(address), ...lines]),
      ]),
    ];
    return `${[...title.map(comment), '', ...given, apartFrom(given.join('\n'), lines.join('\n'))].join('\n')}\n`;
  }

  private withVectors(start: Line[], handler: Line[] | undefined): Code {
    const { resetVector, settings } = this.processor;
    const { trapVector = 0 } = settings;
    const jump = (target: string): Line[] =>
      marked(expandPart(this.vocabulary, this.vocabulary.library.jump!, this.choose, target), target);
    const first = this.opening?.address ?? resetVector;
    const entry = this.opening
      ? [this.org(first)]
      : [...(first < NEAR ? [this.org(first)] : []), this.line(`${ENTRY}:`)];
    if (!handler) return { lines: [...entry, ...start], islands: [] };
    if (Math.abs(trapVector - first) > NEAR)
      return { lines: [...entry, ...start], islands: [{ address: trapVector, lines: handler }] };
    if (trapVector < first) {
      const lines = [
        this.org(trapVector),
        ...jump(HANDLER),
        this.org(first),
        ...entry.slice(-1),
        ...jump(START),
        ...handler,
        ...start,
      ];
      return { lines, islands: [] };
    }
    // A standard assembler counts `.org` from the start of its section, wherever the linker puts that.
    const vector =
      first < NEAR || this.opening ? this.org(trapVector) : this.line(`.org ${ENTRY} + ${hex(trapVector - first)}`);
    return { lines: [...entry, ...jump(START), vector, ...handler, ...start], islands: [] };
  }

  private split({ segments, symbols, listing, bytes, instructions }: Assembly): Assembled {
    const [from, to] = [symbols.get(ENDING)!, symbols.get(`${ENDING}_`)!];
    const clipped = (low: number, high: number): Segment[] =>
      segments
        .map(({ address, bytes }) => ({
          address: Math.max(address, low),
          bytes: bytes.slice(Math.max(0, low - address), Math.max(0, high - address)),
        }))
        .filter(({ bytes }) => bytes.length > 0);
    const [ending] = clipped(from, to);
    const endingInstructions = listing.filter(({ address }) => address >= from && address < to).length;
    const { offset, size } = (this.haltPlace ??= this.findHalt(ending));
    return {
      segments: [...clipped(0, from), ...clipped(to, Infinity)],
      ending,
      halt: { address: from + offset, size },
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

const marked = ({ lines }: Pick<Code, 'lines'>, mark: string | number): Line[] =>
  lines.map((line) =>
    line.text.includes(LABEL_MARK) ? { ...line, text: line.text.replaceAll(LABEL_MARK, String(mark)) } : line,
  );

/** In ascending order, since a standard assembler's `.org` cannot go back. */
const islandsOf = (codes: readonly Code[]): { address: number; lines: Line[]; owner: number }[] =>
  codes
    .flatMap(({ islands }, owner) =>
      islands.map((island) => ({ address: island.address, lines: marked(island, owner), owner })),
    )
    .sort((a, b) => a.address - b.address);

/** Renames the labels of `text` that `given` has too, as it does when a generated program is topped up. */
function apartFrom(given: string, text: string): string {
  const taken = new Set(given.toLowerCase().match(/\w+/g));
  const clashing = new Set(text.match(/^\w+(?=:$)/gm)?.filter((label) => taken.has(label.toLowerCase())));
  let round = 2;
  while (given.includes(`_v${round}`)) round++;
  return clashing.size > 0 ? text.replace(/\w+/g, (word) => (clashing.has(word) ? `${word}_v${round}` : word)) : text;
}

function aligned(text: string): string[] {
  const [, label, mnemonic, operands] = /^([\w.$]+:)?\s*(\S*)\s*(.*)$/s.exec(text)!;
  return [...(label ? [label] : []), ...(mnemonic ? [`${INDENT}${mnemonic.padEnd(7)} ${operands}`.trimEnd()] : [])];
}
