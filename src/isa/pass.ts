import type { Diagnostic } from '../source/diagnostic.js';
import { LIMITS } from '../source/limits.js';
import { POWERS } from './encoding.js';
import type { Scope } from './evaluate.js';
import { hex } from './image.js';
import type { ByteOrder, Instruction, Isa } from './isa.js';
import { limitError, lineError, placeIn, type Range, type SourceLine } from './line.js';
import { holdsBytes, type OpenPiece, type Section, type SectionKind } from './sections.js';
import { SymbolTable } from './symbols.js';
import type { Value } from './value.js';

export interface AssembleOptions {
  /** The address of the first section, until an `.org`. Default 0. */
  readonly origin?: number;
  readonly byteOrder?: ByteOrder;
  /** The addresses of labels that lie outside this text. */
  readonly symbols?: ReadonlyMap<string, number>;
  /** Start as after `.set noreorder`, for a fragment of a program. */
  readonly noreorder?: boolean;
  readonly warn?: (warning: Diagnostic) => void;
}

/** One machine instruction. A pseudo-instruction gives several with the same line. */
export interface ListingEntry {
  readonly address: number;
  bytes: readonly number[];
  readonly instruction: Instruction;
  /** What the fields hold, by operand, as `encode` takes them. */
  readonly values: number[];
  readonly line: SourceLine;
}

/** Bytes that a line has filled, with an instruction, data or padding. */
export interface Extent {
  readonly address: number;
  readonly size: number;
  readonly line: SourceLine;
}

/** What `.set push` saves. */
export interface Modes {
  reorder: boolean;
  temporary: boolean;
}

/** Work that needs every symbol, and every section in its place. */
export interface Fixup {
  readonly line: SourceLine;
  readonly range: Range;
  readonly run: () => void;
}

/** The state of one reading of a program. */
export class Pass {
  readonly byteOrder: ByteOrder;
  readonly symbols: SymbolTable;
  readonly sections = new Map<string, Section>();
  readonly pieces: OpenPiece[] = [];
  readonly listing: ListingEntry[] = [];
  readonly extents: Extent[] = [];
  readonly fixups: Fixup[] = [];
  readonly warnings: Diagnostic[] = [];
  readonly savedModes: Modes[] = [];
  readonly commonSizes = new Map<string, number>();
  /** The files of `.incbin`, by path. */
  readonly binaries = new Map<string, Uint8Array>();
  modes: Modes;
  section: Section;
  alignData: boolean;
  /** The last instruction was assembled in reorder mode. */
  reordered = false;
  ended = false;
  private readonly relocations = new Map<string, Value>();
  private size = 0;

  constructor(
    readonly isa: Isa,
    private readonly options: AssembleOptions,
    private readonly bases: ReadonlyMap<string, number> | undefined,
  ) {
    this.byteOrder = options.byteOrder ?? isa.byteOrder;
    this.symbols = new SymbolTable(isa, options.symbols);
    this.modes = { reorder: !options.noreorder, temporary: true };
    this.alignData = isa.alignData;
    this.section = this.enter('.text', 'code');
  }

  enter(name: string, kind: SectionKind): Section {
    let section = this.sections.get(name);
    if (!section) {
      // The first code section that the program uses gets the origin, whatever its name.
      const implicit = this.sections.get('.text');
      if (kind === 'code' && implicit?.address === implicit?.base && !implicit?.absolute) this.sections.delete('.text');
      const base = this.bases?.get(name) ?? this.options.origin ?? 0;
      section = { name, kind, base, address: base, alignment: 1, absolute: false, piece: undefined };
      this.sections.set(name, section);
    }
    this.symbols.pinLabels();
    return (this.section = section);
  }

  scope(line: SourceLine): Scope {
    const { isa: language, symbols, relocations } = this;
    return { language, line, address: this.section.address, blame: undefined, symbols, relocations };
  }

  /** Each message is given once, since its cause tends to run through the whole program. */
  warn(line: SourceLine, range: Range, message: string, hint: string): void {
    if (this.warnings.some((warning) => warning.message === message)) return;
    this.warnings.push({ message, at: placeIn(line, range), hint });
  }

  /** Moves on without filling the addresses. */
  skip(count: number, line: SourceLine, range: Range): void {
    const limit = POWERS[this.isa.addressBits];
    if (this.section.address + count > limit) {
      throw lineError(line, range, `the program runs past the last address, ${hex(limit - 1)}`);
    }
    this.section.address += count;
  }

  /** Appends `count` bytes, and returns the array that they end. */
  emit(count: number, line: SourceLine, range: Range, fill = 0): number[] {
    const { section } = this;
    if (!holdsBytes(section.kind)) {
      const hint = 'Move this to a code or data section.';
      throw lineError(line, range, `the section '${section.name}' only reserves space, and cannot hold bytes`, hint);
    }
    if ((this.size += count) > LIMITS.imageBytes.most) throw limitError(line, range, LIMITS.imageBytes, 'the program');
    if (!section.piece || section.piece.address + section.piece.bytes.length !== section.address) {
      this.pieces.push((section.piece = { address: section.address, bytes: [], at: placeIn(line, range) }));
    }
    this.extents.push({ address: section.address, size: count, line });
    this.skip(count, line, range);
    const { bytes } = section.piece;
    for (let index = 0; index < count; index++) bytes.push(fill);
    return bytes;
  }
}
