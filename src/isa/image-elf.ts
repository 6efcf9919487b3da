import { InputError } from '../source/diagnostic.js';
import { LIMITS } from '../source/limits.js';
import { joinPieces, type Image, type Piece } from './image.js';
import type { ByteOrder, Isa } from './isa.js';

const ET_REL = 1;
const PT_LOAD = 1;
const SHT_SYMTAB = 2;
const SHT_NOBITS = 8;
/** Sections of a processor's own types describe the program to a loader; the program never reads them. */
const SHT_LOPROC = 0x70000000;
const SHF_ALLOC = 2;
const STT_SECTION = 3;
const SYMBOL_BYTES = 16;
const MAX_NAME = 1024;

export const isElf = (bytes: Buffer): boolean => bytes.toString('latin1', 0, 4) === '\x7fELF';

/** Reads a file's fields, none of which can be trusted to lie inside it. */
class ElfFile {
  readonly byteOrder: ByteOrder;

  constructor(
    readonly path: string,
    private readonly bytes: Buffer,
  ) {
    this.byteOrder = bytes[5] === 2 ? 'big' : 'little';
  }

  error(message: string, hint?: string): InputError {
    return new InputError(message, { path: this.path }, hint);
  }

  slice(offset: number, length: number): Buffer {
    if (offset + length <= this.bytes.length) return this.bytes.subarray(offset, offset + length);
    const message = `this ELF file refers to byte ${offset + length}, but has only ${this.bytes.length}`;
    throw this.error(message, 'It is cut short or damaged. Build or copy it again.');
  }

  field(offset: number, size: number): number {
    return this.slice(offset, size)[this.byteOrder === 'big' ? 'readUIntBE' : 'readUIntLE'](0, size);
  }

  /** The first `words` words of each entry of the table whose offset, and entry size and count, the header holds. */
  table(offsetAt: number, sizeAt: number, words: number): number[][] {
    const [offset, size, count] = [this.field(offsetAt, 4), this.field(sizeAt, 2), this.field(sizeAt + 2, 2)];
    if (count > 0 && size < 4 * words) throw this.error('the header of this ELF file is damaged');
    return Array.from({ length: count }, (_, row) =>
      Array.from({ length: words }, (_, word) => this.field(offset + row * size + 4 * word, 4)),
    );
  }
}

function checkHeader(elf: ElfFile, isa: Isa, byteOrder: ByteOrder): void {
  if (elf.field(4, 1) !== 1) throw elf.error('this is not a 32-bit ELF file', 'Build the program for a 32-bit target.');
  const machine = elf.field(18, 2);
  if (isa.elfMachine !== undefined && machine !== isa.elfMachine) {
    const message = `this ELF file is for machine ${machine}, but ${isa.name} is machine ${isa.elfMachine}`;
    throw elf.error(message, "Build it with the processor's cross-compiler.");
  }
  if (elf.byteOrder !== byteOrder) {
    const message = `this ELF file is ${elf.byteOrder}-endian, but the processor is ${byteOrder}-endian`;
    throw elf.error(message, 'Build it with the other byte order, or mend the project file.');
  }
  if (elf.field(16, 2) === ET_REL) throw elf.error('this is an object file, without addresses yet', 'Link it first.');
}

function readSymbols(elf: ElfFile, sections: readonly number[][]): Map<string, number> {
  const symbols = new Map<string, number>();
  const [, , , , offset, size = 0, link] = sections.find(([, type]) => type === SHT_SYMTAB) ?? [];
  const [, , , , namesOffset = 0, namesSize = 0] = sections[link] ?? [];
  const names = elf.slice(namesOffset, namesSize);
  for (let at = offset; at + SYMBOL_BYTES <= offset + size; at += SYMBOL_BYTES) {
    const start = elf.field(at, 4);
    const [name] = names.toString('utf8', start, start + MAX_NAME).split('\0', 1);
    const isDefined = (elf.field(at + 12, 1) & 0xf) < STT_SECTION && elf.field(at + 14, 2) !== 0;
    if (name && isDefined) symbols.set(name, elf.field(at + 4, 4));
  }
  return symbols;
}

/** Takes what `objcopy` would: the sections at their load addresses, without the headers that share their segments. */
export function readElf(path: string, bytes: Buffer, isa: Isa, byteOrder: ByteOrder): Image {
  const elf = new ElfFile(path, bytes);
  checkHeader(elf, isa, byteOrder);
  const loads = elf.table(28, 42, 5).filter(([type]) => type === PT_LOAD);
  const sections = elf.table(32, 46, 7);
  const pieces: Piece[] = [];
  let total = 0;
  const add = (address: number, offset: number, size: number): void => {
    LIMITS.imageBytes.check((total += size), { path }, 'the program');
    pieces.push({ address, bytes: elf.slice(offset, size), at: { path } });
  };
  if (sections.length === 0) for (const [, offset, , address, size] of loads) add(address, offset, size);
  for (const [, type, flags, address, offset, size] of sections) {
    if (!(flags & SHF_ALLOC) || type === SHT_NOBITS || type >= SHT_LOPROC || size === 0) continue;
    const load = loads.find(([, start, , , length]) => offset >= start && offset + size <= start + length);
    add(load ? load[3] + offset - load[1] : address, offset, size);
  }
  return { segments: joinPieces(pieces), entry: elf.field(24, 4), symbols: readSymbols(elf, sections) };
}
