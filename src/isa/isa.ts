import type { Expression } from './expression.js';
import type { Statement } from './statement.js';

export type ByteOrder = 'little' | 'big';

/** The family of assemblers whose numbers, operator precedence and macros a program follows. */
export type Dialect = 'gnu' | 'sdas';

export interface RegisterClass {
  readonly name: string;
  /** How to write each register, by number. */
  readonly names: readonly string[];
  /** Every spelling, in lower case. */
  readonly numbers: ReadonlyMap<string, number>;
}

export interface Operand {
  readonly name: string;
  /** A `relative` or `page` operand is written as an address; its value is the distance, or the place in the page. */
  readonly kind: 'register' | 'number' | 'relative' | 'page';
  readonly registers?: RegisterClass;
  /** The instruction writes this register rather than reads it. */
  readonly written: boolean;
  /** Width of the value, including the low bits that `align` keeps zero. */
  readonly bits: number;
  readonly min: number;
  readonly max: number;
  readonly align: number;
  /** The instruction whose address a `relative` or `page` operand counts from. */
  readonly from: 'this' | 'next';
  /** A constant is known where it is used and depends on no label. A relocation function counts as either. */
  readonly takes: 'any' | 'constant' | 'label';
  /** It may be left out before a bracket, and is then 0. */
  readonly optional: boolean;
  /** Words that stand for values of this operand alone, in lower case. */
  readonly names: ReadonlyMap<string, number>;
  readonly description: string;
}

/** Bits `from` and up of operand number `operand` lie at bits `at` and up of the instruction. */
export interface Field {
  readonly operand: number;
  readonly from: number;
  readonly at: number;
  readonly width: number;
}

/** One way to write a mnemonic. */
interface Syntax {
  /** In lower case. */
  readonly mnemonic: string;
  /** As the ISA file has it, such as `lw rd, offset(base)`. No two forms share it. */
  readonly syntax: string;
  /** What follows the mnemonic: punctuation and keywords in lower case, and indices into `operands`. */
  readonly pattern: readonly (string | number)[];
  readonly operands: readonly Operand[];
  /** A condition on the operands, without which this form does not apply. */
  readonly when?: { readonly text: string; readonly test: Expression };
  readonly extension?: string;
}

/** A machine instruction. Its word is all its bits as one number, with the first unit fetched at the top. */
export interface Instruction extends Syntax {
  /** In bytes, at most 6, so that a word is exact. */
  readonly size: number;
  /** The opcode bits of the word, and their values. Every other bit belongs to a field. */
  readonly mask: number;
  readonly match: number;
  readonly fields: readonly Field[];
  readonly delaySlot: boolean;
}

export interface Pseudo extends Syntax {
  readonly steps: readonly Statement[];
}

export type Form = Instruction | Pseudo;

/** A function such as `%hi`, as an expression of `x`. */
export interface Relocation {
  readonly name: string;
  readonly value: Expression;
  /** The argument is the address of an instruction that used this other function, and `x` and `.` are that one's. */
  readonly pairsWith?: string;
}

/** Bytes `from`, `from + step`, ... `to` have consecutive bit addresses, starting at `first`. */
export interface BitRange {
  readonly from: number;
  readonly to: number;
  readonly step: number;
  readonly first: number;
}

/** `gap` instructions must lie between one of `after` and one of `before`, or else one that reads the result. */
export interface Hazard {
  readonly after: readonly string[];
  readonly before?: readonly string[];
  readonly gap: number;
}

/** All that it takes to parse a line. */
export interface Language {
  readonly dialect: Dialect;
  /** What starts a comment. Written programs use the first. */
  readonly comments: readonly string[];
  /** Registers and keywords, in lower case: no symbol can have these names. */
  readonly reserved: ReadonlySet<string>;
  readonly functions: ReadonlyMap<string, Relocation>;
  readonly bitAddresses: readonly BitRange[];
}

export interface Isa extends Language {
  readonly name: string;
  /** The default; a processor may have the other. */
  readonly byteOrder: ByteOrder;
  readonly addressBits: number;
  /** The size of `.word`. */
  readonly wordBytes: number;
  /** Instructions are aligned to, and made of, units of this size, each stored in the byte order. */
  readonly unitBytes: number;
  readonly elfMachine?: number;
  readonly registers: ReadonlyMap<string, RegisterClass>;
  /** Predefined symbols, in lower case. */
  readonly symbols: ReadonlyMap<string, number>;
  /** The machine instructions of the base set and the chosen extensions, in the file's order. */
  readonly instructions: readonly Instruction[];
  /** The forms of the extensions that were not chosen. */
  readonly unavailable: readonly Form[];
  /** Instructions and then pseudo-instructions by mnemonic, in the order in which they are tried. */
  readonly forms: ReadonlyMap<string, readonly Form[]>;
  /** Unconditional jumps to themselves, with which programs end, as assembly. */
  readonly halts: readonly string[];
  /** The instruction that pads code and fills delay slots. */
  readonly nop?: Statement;
  /** The register that pseudo-instructions may use until `.set noat`, in lower case. */
  readonly temporary?: string;
  /** Data directives align themselves and the label before them. */
  readonly alignData: boolean;
  readonly hazards: readonly Hazard[];
  /** Words after `.set` or `.option` that change nothing here. */
  readonly ignoredOptions: readonly string[];
  readonly ignoredDirectives: readonly string[];
  /** The lines that start a written program, so that the standard assembler gives the same bytes. */
  readonly header: readonly string[];
  /** The directive for data of each size in bytes that the standard assembler knows. */
  readonly dataDirectives: ReadonlyMap<number, string>;
}
