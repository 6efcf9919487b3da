/** A text that the user wrote. Its line ends are always `\n`; `lineEnd` is what the file had. */
export class SourceFile {
  private lineStarts: Int32Array | undefined;

  constructor(
    readonly path: string,
    readonly text: string,
    readonly lineEnd: string = '\n',
  ) {}

  span(start: number, end: number = start): Span {
    return { file: this, start, end };
  }

  /** Line and column of an offset, both from 1. */
  position(offset: number): { line: number; column: number } {
    const starts = this.starts();
    let low = 0;
    let high = starts.length - 1;
    while (low < high) {
      const middle = (low + high + 1) >> 1;
      if (starts[middle] <= offset) low = middle;
      else high = middle - 1;
    }
    return { line: low + 1, column: offset - starts[low] + 1 };
  }

  lineText(line: number): string {
    const starts = this.starts();
    return this.text.slice(starts[line - 1], line < starts.length ? starts[line] - 1 : undefined);
  }

  private starts(): Int32Array {
    if (this.lineStarts) return this.lineStarts;
    const { text } = this;
    let count = 1;
    for (let at = text.indexOf('\n'); at >= 0; at = text.indexOf('\n', at + 1)) count++;
    const starts = new Int32Array(count);
    for (let line = 1; line < count; line++) starts[line] = text.indexOf('\n', starts[line - 1]) + 1;
    return (this.lineStarts = starts);
  }
}

/** The text from `start` up to, but not including, `end`. */
export interface Span {
  readonly file: SourceFile;
  readonly start: number;
  readonly end: number;
}
