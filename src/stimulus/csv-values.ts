const BITS_PER_DIGIT: Record<string, number> = { b: 1, o: 3, h: 4, x: 4 };
const PREFIXED = /^(?:(\d*)'([bodh])|0([bx]))([\da-fxz]+)$/;

/** Without spacing, the `.0` of data frames, and the `="..."` or apostrophe that keeps leading zeros in a spreadsheet. */
export const plainCell = (cell: string): string =>
  cell
    .replace(/[\s_]/g, '')
    .replace(/^(\d+)\.0$/, '$1')
    .replace(/^="(.*)"$|^'(?=[01xz]+$)/i, '$1')
    .toLowerCase();

/** A cell that can only be a decimal number. As many digits as bits is more likely a mistyped bit. */
export const isDecimal = (cell: string, width: number): boolean =>
  /^[1-9]\d*$/.test(cell) && /[2-9]/.test(cell) && cell.length !== width;

function fit(bits: string, width: number): string | undefined {
  if (bits.length <= width) return bits.padStart(width, /^[xz]/.test(bits) ? 'x' : '0');
  return /^(?:0*|[xz]*)$/.test(bits.slice(0, -width)) ? bits.slice(-width) : undefined;
}

const fromDecimal = (digits: string, width: number): string | undefined =>
  /^\d+$/.test(digits) && digits.length <= width + 20 ? fit(BigInt(digits).toString(2), width) : undefined;

function fromBase(digits: string, size: number, width: number): string | undefined {
  let bits = '';
  for (const digit of digits) {
    const value = parseInt(digit, 1 << size);
    if (Number.isNaN(value) && digit !== 'x' && digit !== 'z') return undefined;
    bits += Number.isNaN(value) ? digit.repeat(size) : value.toString(2).padStart(size, '0');
  }
  return fit(bits, width);
}

/** The bits of a plain cell, or undefined where it is no value of that width. Bare digits are bits unless `decimal`. */
export function cellBits(cell: string, width: number, decimal: boolean): string | undefined {
  if (cell === 'x' || cell === 'z' || cell === '0' || cell === '1') return fit(cell, width);
  if (!decimal && cell.length === width && /^[01xz]+$/.test(cell)) return cell;
  const prefixed = PREFIXED.exec(cell);
  if (!prefixed) return decimal && !cell.startsWith('0') ? fromDecimal(cell, width) : undefined;
  const [, size, verilogBase, cBase, digits] = prefixed;
  if (size && Number(size) !== width) return undefined;
  return verilogBase === 'd'
    ? fromDecimal(digits, width)
    : fromBase(digits, BITS_PER_DIGIT[verilogBase ?? cBase], width);
}
