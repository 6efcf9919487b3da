// AssemblyScript. One machine, a cycle at a time, for closed loops in which the next inputs depend on the outputs.

/** A row is the addresses of select, high, low and result, a byte each, with the inversion in the result's top bit. */
export function runSerial(start: usize, end: usize): void {
  for (let row = start; row < end; row += 16) {
    const result = load<u32>(row, 12);
    const high = (<u32>load<u8>(load<u32>(row, 4))) ^ (result >> 31);
    const low = <u32>load<u8>(load<u32>(row, 8));
    store<u8>(result & 0x7fffffff, low ^ ((high ^ low) & load<u8>(load<u32>(row))));
  }
}
