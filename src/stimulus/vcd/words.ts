import { InputError, type Place } from '../../source/diagnostic.js';
import { CR, LF, type TextStream } from '../text-stream.js';

const SPACE = 32;
/** The longest identifier code that a number holds exactly. */
const NUMERIC_CODE = 7;

export type Code = number | string;

/** Steps through the words of a dump without making a string of each. */
export class Words {
  chunk: Buffer = Buffer.alloc(0);
  /** The present word is `chunk` from `start` up to `end`. */
  start = 0;
  end = 0;
  line = 1;
  private readonly chunks: Iterator<Buffer>;

  constructor(readonly file: TextStream) {
    this.chunks = file.chunks();
  }

  /** Moves to the next word, and says whether there is one. */
  next(): boolean {
    for (;;) {
      const { chunk } = this;
      let at = this.end;
      for (; at < chunk.length && chunk[at] <= SPACE; at++) {
        if (chunk[at] === LF || (chunk[at] === CR && chunk[at + 1] !== LF)) this.line++;
      }
      if (at < chunk.length) return this.takeWord(at);
      const { done, value } = this.chunks.next();
      this.chunk = done ? Buffer.alloc(0) : value;
      this.start = this.end = 0;
      if (done) return false;
    }
  }

  /** Like `next`, but the word must be on the same line, so that the word before stays readable. */
  nextOnLine(): boolean {
    const { chunk } = this;
    let at = this.end;
    while (at < chunk.length && chunk[at] <= SPACE && chunk[at] !== LF && chunk[at] !== CR) at++;
    return at < chunk.length && chunk[at] > SPACE && this.takeWord(at);
  }

  private takeWord(start: number): true {
    const { chunk } = this;
    let end = start + 1;
    while (end < chunk.length && chunk[end] > SPACE) end++;
    this.start = start;
    this.end = end;
    return true;
  }

  /** Nothing follows the word, not even a line end; or only the zeros that a crash leaves in unwritten blocks. */
  get endsFile(): boolean {
    return !this.chunk[this.end];
  }

  text(): string {
    return this.chunk.toString('utf8', this.start, this.end);
  }

  /** The word from `start` on, as a key for a map. */
  code(start: number = this.start): Code {
    const { chunk, end } = this;
    if (end - start > NUMERIC_CODE) return chunk.toString('latin1', start, end);
    let code = 0;
    for (let at = start; at < end; at++) code = code * 128 + (chunk[at] & 127);
    return code;
  }

  /** Visits the words up to the `$end` of the command that is the present word. */
  untilEnd(visit?: (word: string) => void): void {
    const opened = { path: this.file.name, line: this.line, column: 1 };
    const command = this.text();
    while (this.next()) {
      const word = this.text();
      if (word === '$end') return;
      visit?.(word);
    }
    throw truncated(`${command} has no $end`, opened);
  }

  place(): Place {
    const { chunk, start, end, line } = this;
    let from = start;
    let to = end;
    while (from > 0 && chunk[from - 1] !== LF && chunk[from - 1] !== CR) from--;
    while (to < chunk.length && chunk[to] !== LF && chunk[to] !== CR) to++;
    const lineText = chunk.length > 0 ? chunk.toString('utf8', from, to) : undefined;
    return { path: this.file.name, line, column: start - from + 1, lineText, length: end - start };
  }
}

export const truncated = (evidence: string, at: Place): InputError =>
  new InputError(`the dump is truncated or damaged: ${evidence}`, at, 'Write it again, and let the simulator finish.');
