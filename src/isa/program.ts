import { readdirSync } from 'node:fs';
import { parse } from 'node:path';
import { InputError, type Place, type Warn } from '../source/diagnostic.js';
import { LIMITS } from '../source/limits.js';
import { decodeSource, readBytes } from '../source/read.js';
import type { SourceFile, Span } from '../source/source-file.js';
import { assemble, type Assembly } from './assemble.js';
import { isElf, readElf } from './image-elf.js';
import { isMemoryHexItem, memoryHexItems, readIntelHex, readMemoryHex } from './image-text.js';
import { hex, type Image, imageSize, joinPieces, type MemoryLayout } from './image.js';
import type { Isa } from './isa.js';

export interface ProgramOptions extends MemoryLayout {
  /** Where assembly starts, until an `.org`. */
  readonly origin: number;
  readonly warn?: Warn;
  readonly namedAt?: Span | Place;
}

type Format = 'assembly' | 'intel' | 'memory' | 'raw';

const ASSEMBLY_ENDINGS = ['.s', '.asm', '.a51', '.inc'];
const RAW_ENDINGS = ['.bin', '.rom', '.img', '.raw'];
const MEMORY_ENDINGS = ['.hex', '.mem', '.vmem', '.vh'];
const SAMPLE = 1 << 16;

/** Content decides. The ending settles only what could be either: `dec a` is also two hexadecimal words. */
function formatOf({ path, text }: SourceFile): Format {
  const ending = parse(path).ext.toLowerCase();
  const sample = text.slice(0, SAMPLE);
  // eslint-disable-next-line no-control-regex
  if (/[\0-\x08\x0e-\x19\x1b-\x1f]/.test(sample)) {
    if (RAW_ENDINGS.includes(ending) || ![...ASSEMBLY_ENDINGS, ...MEMORY_ENDINGS, '.ihx', '.elf'].includes(ending))
      return 'raw';
    throw new InputError(`this is not what a ${ending} file holds`, { path }, 'If it is a raw image, name it .bin.');
  }
  if (/^[ \t]*:[\da-f]{10}/im.test(sample)) return 'intel';
  if (/^S[0-3][\dA-F]{8}/.test(sample)) {
    throw new InputError('S-records are not supported', { path, line: 1 }, 'Convert them with objcopy -O ihex.');
  }
  if (ASSEMBLY_ENDINGS.includes(ending)) return 'assembly';
  const items = memoryHexItems(sample);
  const share = items.filter(([item]) => isMemoryHexItem(item)).length / items.length;
  if (RAW_ENDINGS.includes(ending)) return share === 1 && items.length > 1 ? 'memory' : 'raw';
  if (ending === '.ihx' || sample.trimStart().startsWith(':')) return 'intel';
  return MEMORY_ENDINGS.includes(ending) || share > 0.9 ? 'memory' : 'assembly';
}

function readRaw(path: string, bytes: Buffer, { base, warn }: ProgramOptions): Image {
  const { dir, name, ext } = parse(path);
  const isPart = (file: string): boolean =>
    file.startsWith(name) && file.replace(/\.[\da-f]{8}(?=\.\w+$)/, '') === name + ext;
  const part = readdirSync(dir || '.').find((file) => file !== name + ext && isPart(file));
  if (part) {
    const hint = 'For a program that is spread over the address space, use its .hex file or its assembly.';
    warn?.({ message: `this may be only part of the program: '${part}' is not loaded`, at: { path }, hint });
  }
  return { segments: joinPieces([{ address: base, bytes, at: { path } }]), symbols: new Map() };
}

function read(path: string, isa: Isa, options: ProgramOptions): Image | Assembly {
  const bytes = readBytes(path, options.namedAt);
  if (isElf(bytes)) return readElf(path, bytes, isa, options.byteOrder);
  const file = decodeSource(path, bytes);
  switch (formatOf(file)) {
    case 'assembly':
      return assemble(isa, file, options);
    case 'intel':
      return readIntelHex(file);
    case 'memory':
      return readMemoryHex(file, options);
    case 'raw':
      return readRaw(path, bytes, options);
  }
}

/** Reads assembly, ELF, Intel HEX, `$readmemh` or a raw image. */
export function loadProgram(path: string, isa: Isa, options: ProgramOptions): Image | Assembly {
  const image = read(path, isa, options);
  const last = image.segments.at(-1);
  if (!last) throw new InputError('the program is empty', { path });
  LIMITS.imageBytes.check(imageSize(image), { path }, 'the program');
  const top = last.address + last.bytes.length - 1;
  if (top >= 2 ** isa.addressBits) {
    const message = `the program reaches ${hex(top)}, beyond the ${isa.addressBits}-bit addresses of ${isa.name}`;
    throw new InputError(message, { path });
  }
  return image;
}
