import { didYouMean } from '../source/suggest.js';
import type { Field, Instruction, Operand } from './isa.js';
import { lineError, type Range, type SourceLine } from './line.js';

const MAX_BYTES = 6;

type Encoding = Pick<Instruction, 'size' | 'mask' | 'match' | 'fields'>;

/** Fixed bits, or a slice of an operand. */
type Part = string | Omit<Field, 'at'>;

function readPart(word: string, operands: readonly Operand[], line: SourceLine, range: Range): Part[] {
  if (/^[01][01_]*$/.test(word)) return [word.replaceAll('_', '')];
  const [, name, slices] = /^([A-Za-z_]\w*)(?:\[(\d+(?::\d+)?(?:\|\d+(?::\d+)?)*)\])?$/.exec(word) ?? [];
  if (!name) throw lineError(line, range, `expected bits, an operand or a slice such as 'imm[4:1]', found '${word}'`);
  const operand = operands.findIndex((candidate) => candidate.name === name);
  if (operand < 0) {
    const hint = didYouMean(
      name,
      operands.map((candidate) => candidate.name),
    );
    throw lineError(line, range, `'${name}' is not an operand of this instruction`, hint);
  }
  const { bits, align } = operands[operand];
  const lowest = Math.log2(align);
  if (!slices) return [{ operand, from: lowest, width: bits - lowest }];
  return slices.split('|').map((slice) => {
    const [high, from = high] = slice.split(':').map(Number);
    if (high >= bits || from > high || from < lowest) {
      throw lineError(
        line,
        range,
        `'${name}' has the bits [${bits - 1}:${lowest}], so [${slice}] is not a slice of it`,
      );
    }
    return { operand, from, width: high - from + 1 };
  });
}

const widthOf = (part: Part): number => (typeof part === 'string' ? part.length : part.width);

/** Reads an encoding such as `imm[11:5] rs2 rs1 010 imm[4:0] 0100011`. */
export function readEncoding(line: SourceLine, operands: readonly Operand[], unitBytes: number): Encoding {
  const parts = [...line.text.matchAll(/\S+/g)].flatMap(({ 0: word, index }) =>
    readPart(word, operands, line, { start: index, end: index + word.length }),
  );
  const whole = { start: 0, end: line.text.length };
  let at = parts.reduce((sum, part) => sum + widthOf(part), 0);
  const size = at / 8;
  if (size === 0 || size % unitBytes !== 0 || size > MAX_BYTES) {
    const message = `this encoding has ${at} bits, but needs a multiple of ${8 * unitBytes}, up to ${8 * MAX_BYTES}`;
    throw lineError(line, whole, message, `Its parts have ${parts.map(widthOf).join(' + ') || 'no'} bits.`);
  }
  const fields: Field[] = [];
  let [mask, match] = [0, 0];
  for (const part of parts) {
    at -= widthOf(part);
    if (typeof part !== 'string') fields.push({ ...part, at });
    else [mask, match] = [mask + (2 ** part.length - 1) * 2 ** at, match + parseInt(part, 2) * 2 ** at];
  }
  for (const [index, { name, bits, align }] of operands.entries()) {
    for (let bit = Math.log2(align); bit < bits; bit++) {
      if (fields.some(({ operand, from, width }) => operand === index && bit >= from && bit < from + width)) continue;
      throw lineError(line, whole, `this encoding leaves out bit ${bit} of '${name}'`);
    }
  }
  return { size, mask, match, fields };
}

/** Whether some bytes could start both instructions. */
export function overlap(a: Encoding, b: Encoding): boolean {
  const size = Math.min(a.size, b.size);
  // Compare the high and the low 24 bits apart, since bitwise operators take only 32.
  const differ = (scale: number): number => {
    const [x, y] = [a, b].map((encoding) => scale * 256 ** (encoding.size - size));
    return ((a.match / x) ^ (b.match / y)) & (a.mask / x) & (b.mask / y);
  };
  return differ(1) === 0 && differ(2 ** 24) === 0;
}
