// AssemblyScript. Each thread's store for the lists of registers that faults have wrong. Every list is written anew in
// every window, so two areas that take turns are enough.

let start: usize = 0;
let end: usize = 0;
let otherStart: usize = 0;
let otherEnd: usize = 0;
let cursor: usize = 0;
let turn: i32 = 0;

export function beginLists(windowNumber: i32): void {
  if ((windowNumber & 1) != turn) {
    const oldStart = start;
    const oldEnd = end;
    start = otherStart;
    end = otherEnd;
    otherStart = oldStart;
    otherEnd = oldEnd;
    turn = windowNumber & 1;
  }
  cursor = start;
}

/** Room for `count` registers, which `commit` then claims as far as it was used. */
// @inline
export function reserve(count: i32): usize {
  if (cursor + 4 * <usize>count > end) grow(4 * count);
  return cursor;
}

// @inline
export function commit(count: i32): void {
  cursor += 4 * <usize>count;
}

// The outgrown area still holds this window's lists. Doubling keeps what is left behind below what is in use.
function grow(bytes: usize): void {
  const pages = <i32>((((end - start) << 1) + bytes) >> 16) + 1;
  const first = memory.grow(pages);
  if (first < 0) unreachable();
  cursor = start = (<usize>first) << 16;
  end = start + ((<usize>pages) << 16);
}
