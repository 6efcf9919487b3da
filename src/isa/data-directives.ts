import { dirname, isAbsolute, join } from 'node:path';
import { readBytes } from '../source/read.js';
import type { Arguments } from './arguments.js';
import { nopBytes } from './emit.js';
import { hex } from './image.js';
import { lineError, placeIn } from './line.js';
import { alignUp, holdsBytes } from './sections.js';
import { addressValue, resolve, type Value } from './value.js';

const MAX_ALIGNMENT_BITS = 24;

function emitBytes({ pass, line, statement }: Arguments, bytes: readonly number[] | Uint8Array): void {
  const piece = pass.emit(bytes.length, line, statement);
  bytes.forEach((byte, index) => (piece[piece.length - bytes.length + index] = byte));
}

function emitValue({ pass, line, last: range }: Arguments, value: Value, size: number, copies = 1): void {
  const bytes = pass.emit(size * copies, line, range);
  const start = bytes.length - size * copies;
  const run = (): void => {
    const number = resolve(value);
    // Like GNU as, take any value whose magnitude fits, so that `~0x80` is a byte.
    if (size < 8 && (number >= 1n << BigInt(8 * size) || number < -1n << BigInt(8 * size))) {
      throw lineError(line, range, `expected a value that fits in ${8 * size} bits, found ${hex(Number(number))}`);
    }
    for (let index = 0; index < size; index++) {
      const byte = Number((number >> BigInt(8 * (pass.byteOrder === 'big' ? size - 1 - index : index))) & 0xffn);
      for (let copy = 0; copy < copies; copy++) bytes[start + copy * size + index] = byte;
    }
  };
  // A table may have millions of constants, which need wait for nothing.
  if (value.labels === 0) run();
  else pass.fixups.push({ line, range, run });
}

function pad(args: Arguments, count: number, fill: number): void {
  const { pass, line, statement } = args;
  if (holdsBytes(pass.section.kind)) pass.emit(count, line, statement, fill);
  else pass.skip(count, line, statement);
}

const optionalFill = (args: Arguments): number | undefined =>
  args.accept(',') && args.peek()?.text !== ',' ? args.number('a fill byte', -128, 255) & 0xff : undefined;

function gapTo({ pass: { section } }: Arguments, alignment: number): number {
  if (!section.absolute) section.alignment = Math.max(section.alignment, alignment);
  return alignUp(section.address, alignment) - section.address;
}

/** `aligned` is false for the spellings, such as `.4byte`, that never align themselves. */
export function data(args: Arguments, size: number, aligned = true): void {
  const { pass, statement } = args;
  if (aligned && pass.alignData) {
    const { address } = pass.section;
    pad(args, gapTo(args, size), 0);
    pass.symbols.moveLabels(address, pass.section.address);
  }
  args.each(() => {
    const token = args.peek();
    const isAlone = (args.peek(1)?.text ?? ',') === ',';
    const isText = isAlone && (token?.kind === 'string' || token?.kind === 'character');
    if (isText && statement.head.lower === 'db') emitBytes(args, args.text());
    else if (token?.kind === 'string') throw args.expected('a value', 'Use .ascii for text.');
    else emitValue(args, args.value(), size);
  });
}

export function text(args: Arguments, ending: readonly number[]): void {
  args.each(() => emitBytes(args, args.text().concat(ending)));
  args.pass.symbols.pinLabels();
}

export function space(args: Arguments): void {
  const count = args.number('a size', 0, 2 ** args.pass.isa.addressBits);
  pad(args, count, optionalFill(args) ?? 0);
  args.pass.symbols.pinLabels();
}

/** `.ds` leaves a gap in the image, where `.space` fills it. */
export function reserve(args: Arguments, unit = 1): void {
  args.pass.skip(unit * args.number('a size', 0, 2 ** args.pass.isa.addressBits), args.line, args.statement);
}

export function fill(args: Arguments): void {
  const copies = args.number('a count', 0);
  const size = args.accept(',') ? args.number('a size', 1, 4) : 1;
  if (args.accept(',')) emitValue(args, args.value(), size, copies);
  else pad(args, size * copies, 0);
}

export function alignTo(args: Arguments, alignment: number): void {
  const { pass, line, statement } = args;
  if (!Number.isInteger(Math.log2(alignment))) throw args.error(`expected a power of two, found ${alignment}`);
  const byte = optionalFill(args);
  const most = args.accept(',') ? args.number('a limit', 0) : 0;
  const gap = gapTo(args, alignment);
  if (most > 0 && gap > most) return;
  if (pass.isa.dialect === 'sdas' && byte === undefined) return pass.skip(gap, line, statement);
  if (byte !== undefined || pass.section.kind !== 'code' || !pass.isa.nop) return pad(args, gap, byte ?? 0);
  const nop = nopBytes(pass, line, statement);
  const odd = gap % nop.length;
  if (odd > 0 && nop.some((part) => part !== 0)) {
    const message = 'the padding before the next whole instruction is zeros here, and may differ in GNU as';
    pass.warn(line, statement, message, 'Give a fill byte, as in .balign 4, 0.');
  }
  emitBytes(
    args,
    Array.from({ length: gap }, (_, index) => (index < odd ? 0 : nop[(index - odd) % nop.length])),
  );
}

export const alignBytes = (args: Arguments): void =>
  alignTo(args, args.number('an alignment', 0, 2 ** MAX_ALIGNMENT_BITS) || 1);

/** Returns the power of two. */
export function alignPower(args: Arguments): number {
  const power = args.number('a power of two', 0, MAX_ALIGNMENT_BITS);
  alignTo(args, 2 ** power);
  return power;
}

/** Where data aligns itself, `.align` also takes the label before it along, and `.align 0` stops the aligning. */
export function align(args: Arguments): void {
  const { pass } = args;
  const { address } = pass.section;
  const power = alignPower(args);
  if (!pass.isa.alignData) return;
  pass.alignData = power > 0;
  pass.symbols.moveLabels(address, pass.section.address);
}

/** `.comm` and `.lcomm`: a symbol for space beside `.bss`. The section that is being filled stays the same. */
export function common(args: Arguments, naturalAlignment: (size: number) => number): void {
  const { pass, line, statement } = args;
  const name = args.name();
  args.expect(',');
  const size = args.number('a size', 0, 2 ** pass.isa.addressBits);
  const given = args.accept(',') ? args.number('an alignment', 0, 2 ** MAX_ALIGNMENT_BITS) : 0;
  const alignment = given || naturalAlignment(Math.max(1, size));
  if (!Number.isInteger(Math.log2(alignment))) throw args.error(`expected a power of two, found ${alignment}`);
  // Joined compiler outputs each declare a tentative definition again.
  if (size <= (pass.commonSizes.get(name.text) ?? -1)) return;
  const { section } = pass;
  pass.enter('COMMON', 'reserved');
  pass.skip(gapTo(args, alignment), line, statement);
  pass.symbols.define(name.text, name, line, addressValue(pass.section.address), false);
  pass.commonSizes.set(name.text, size);
  pass.skip(size, line, statement);
  pass.section = section;
}

/** The file that a directive names, which is looked for beside the line's own. */
export function namedPath(args: Arguments): string {
  const name = Buffer.from(args.text()).toString();
  return isAbsolute(name) ? name : join(dirname(args.line.path), name);
}

/** `.incbin "file" [, skip [, count]]` */
export function includeBytes(args: Arguments): void {
  const { pass, line } = args;
  const path = namedPath(args);
  const bytes = pass.binaries.get(path) ?? readBytes(path, placeIn(line, args.last));
  pass.binaries.set(path, bytes);
  const skip = args.accept(',') ? args.number('a number of bytes to skip', 0, bytes.length) : 0;
  const count = args.accept(',') ? args.number('a count', 0, bytes.length - skip) : bytes.length - skip;
  emitBytes(args, bytes.subarray(skip, skip + count));
  pass.symbols.pinLabels();
}
