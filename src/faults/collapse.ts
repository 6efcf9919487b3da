/** Numbers the two faults of a line. */
export const faultOn = (line: number, stuck: number): number => line * 2 + stuck;

/** Classes of equivalent stuck-at faults. Each class is represented by the fault that the others were merged into. */
export class FaultClasses {
  /** By fault: how many faults it represents, which is 0 once it has been merged into another. */
  readonly sizes: Int32Array;
  /** By fault: one more than the fault that it was merged into, or 0. */
  private readonly merged: Int32Array;

  /** Lines are numbered below `bound`. Only those that are added carry faults. */
  constructor(bound: number) {
    this.sizes = new Int32Array(bound * 2);
    this.merged = new Int32Array(bound * 2);
  }

  addLine(line: number): void {
    this.sizes[line * 2] = this.sizes[line * 2 + 1] = 1;
  }

  merge(fault: number, into: number): void {
    const from = this.representative(fault);
    const to = this.representative(into);
    if (from === to) return;
    this.merged[from] = to + 1;
    this.sizes[to] += this.sizes[from];
    this.sizes[from] = 0;
  }

  representative(fault: number): number {
    const { merged } = this;
    while (merged[fault] !== 0) {
      const parent = merged[fault] - 1;
      // Shortening the path keeps a long chain of buffers linear.
      if (merged[parent] !== 0) merged[fault] = merged[parent];
      fault = merged[fault] - 1;
    }
    return fault;
  }
}
