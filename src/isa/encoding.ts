import type { ByteOrder, Form, Instruction, Isa } from './isa.js';

// A word may be wider than the 32 bits of JavaScript's shifts, so bits are moved by multiplying.
export const POWERS: readonly number[] = Array.from({ length: 65 }, (_, bit) => 2 ** bit);

function bitsOf(value: number, from: number, width: number): number {
  const shifted = Math.floor(value / POWERS[from]);
  return shifted - Math.floor(shifted / POWERS[width]) * POWERS[width];
}

/** `values` holds, for each operand, a register's number, an immediate, or a branch's distance in bytes. */
export function encode({ match, fields }: Instruction, values: readonly number[]): number {
  let word = match;
  for (const { operand, from, at, width } of fields) word += bitsOf(values[operand], from, width) * POWERS[at];
  return word;
}

function fieldValues({ operands, fields }: Instruction, word: number): number[] {
  return operands.map(({ bits, min, max }, index) => {
    let value = 0n;
    for (const { operand, from, at, width } of fields) {
      if (operand === index) value |= BigInt(bitsOf(word, at, width)) << BigInt(from);
    }
    return value > max && min < 0 ? Number(value) - POWERS[bits] : Number(value);
  });
}

/** The instruction that a word of `size` bytes encodes, or undefined if it is illegal. */
export function decode(
  isa: Isa,
  word: number,
  size: number,
): { instruction: Instruction; values: number[] } | undefined {
  const high = Math.floor(word / POWERS[32]);
  const instruction = isa.instructions.find(
    ({ size: own, mask, match }) =>
      own === size && (word & mask) === (match | 0) && (high & (mask / POWERS[32])) === ((match / POWERS[32]) | 0),
  );
  return instruction && { instruction, values: fieldValues(instruction, word) };
}

export function wordToBytes(word: number, size: number, unitBytes: number, byteOrder: ByteOrder): number[] {
  const bytes: number[] = [];
  for (let index = 0; index < size; index++) {
    const withinUnit = index % unitBytes;
    const fromTop = byteOrder === 'big' ? index : index - withinUnit + (unitBytes - 1 - withinUnit);
    bytes.push((word / POWERS[8 * (size - 1 - fromTop)]) & 0xff);
  }
  return bytes;
}

/** Writes a form as assembly. A number is a register's number or an immediate; text, such as a label, stays as it is. */
export function formatInstruction({ mnemonic, pattern, operands }: Form, values: readonly (number | string)[]): string {
  let text = '';
  for (const part of pattern) {
    let word = part === ',' ? ', ' : String(part);
    if (typeof part === 'number') {
      const { registers, names } = operands[part];
      const value = values[part];
      const name =
        typeof value === 'number' && (registers?.names[value] ?? [...names].find(([, n]) => n === value)?.[0]);
      word = name || String(value);
    }
    text += /\w$/.test(text) && /^[\w$]/.test(word) ? ` ${word}` : word;
  }
  return text ? `${mnemonic} ${text}` : mnemonic;
}
