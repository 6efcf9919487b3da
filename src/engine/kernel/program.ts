// AssemblyScript. Runs a program from ../schedule.ts: runs of rows, each run behind a row with its kind and length.
// A row is the addresses of x, y, z and the result.
import { none } from './lanes';

export const ROW_BYTES: usize = 16;
export const MUX: i32 = 4;

// @inline
function apply(kind: i32, x: v128, y: v128, z: v128): v128 {
  if (kind == 0) return v128.and(x, y);
  if (kind == 1) return v128.andnot(x, y);
  if (kind == 2) return v128.or(x, y);
  if (kind == 3) return v128.xor(x, y);
  return v128.bitselect(kind == MUX ? x : v128.not(x), y, z);
}

// @inline
function runRows(start: usize, end: usize, kind: i32, words: i32): void {
  let row = start;
  do {
    const x = <usize>load<u32>(row);
    const y = <usize>load<u32>(row, 4);
    const z = kind >= MUX ? <usize>load<u32>(row, 8) : 0;
    const result = <usize>load<u32>(row, 12);
    v128.store(result, apply(kind, v128.load(x), v128.load(y), kind >= MUX ? v128.load(z) : none()));
    if (words > 1)
      v128.store(result, apply(kind, v128.load(x, 16), v128.load(y, 16), kind >= MUX ? v128.load(z, 16) : none()), 16);
    if (words > 2)
      v128.store(result, apply(kind, v128.load(x, 32), v128.load(y, 32), kind >= MUX ? v128.load(z, 32) : none()), 32);
    if (words > 3)
      v128.store(result, apply(kind, v128.load(x, 48), v128.load(y, 48), kind >= MUX ? v128.load(z, 48) : none()), 48);
    row += ROW_BYTES;
  } while (row < end);
}

// @inline
function runRuns(start: usize, end: usize, words: i32): void {
  for (let header = start; header < end;) {
    const kind = load<i32>(header);
    const first = header + ROW_BYTES;
    header = first + ROW_BYTES * load<u32>(header, 4);
    if (kind == 0) runRows(first, header, 0, words);
    else if (kind == 1) runRows(first, header, 1, words);
    else if (kind == 2) runRows(first, header, 2, words);
    else if (kind == 3) runRows(first, header, 3, words);
    else if (kind == MUX) runRows(first, header, MUX, words);
    else runRows(first, header, 5, words);
  }
}

/** Each value is `words` SIMD words wide. */
export function runProgram(start: usize, end: usize, words: i32): void {
  if (words == 1) runRuns(start, end, 1);
  else if (words == 2) runRuns(start, end, 2);
  else if (words == 3) runRuns(start, end, 3);
  else runRuns(start, end, 4);
}
