import { bitCount } from '../circuit/circuit.js';
import { InputError, type Place, type Warn } from '../source/diagnostic.js';
import { describeFields, fieldsOf, plural, writeBits } from './bits.js';
import { counted, type CountedStimulus, type Pins } from './stimulus.js';
import { CR, LF, TextStream } from './text-stream.js';

const SPACE = 32;
const COLON = 58;

/** Reads a file of vectors: CSV by its ending, and otherwise one cycle a line. */
export async function readVectors(path: string, pins: Pins, warn: Warn = () => {}): Promise<CountedStimulus> {
  const file = new TextStream(path);
  const stimulus = /\.[ct]sv$/i.test(path)
    ? (await import('./csv-vectors.js')).csvVectors(file, pins, warn)
    : counted(() => new VectorLines(file, pins));
  if (stimulus.cycles === 0) throw new InputError('the file holds no vectors', { path }, expectedPorts(pins));
  return stimulus;
}

function expectedPorts({ inputs, clocks }: Pins): string {
  const leftOut = clocks.length > 0 ? ` Leave out ${clocks.join(', ')}.` : '';
  return `Each line gives, most significant bit first: ${describeFields(fieldsOf(inputs)) || 'no bits'}.${leftOut}`;
}

/** Not a generator: this loop is in every gate-level benchmark, and a plain method is compiled sooner. */
class VectorLines implements Iterator<Uint8Array> {
  private readonly vector: Uint8Array;
  /** The same bits, four at a time. */
  private readonly words: DataView;
  private readonly chunks: Iterator<Buffer>;
  private chunk: Buffer = Buffer.alloc(0);
  private view = new DataView(this.chunk.buffer, 0, 0);
  private at = 0;
  private line = 0;

  constructor(
    private readonly file: TextStream,
    private readonly pins: Pins,
  ) {
    this.vector = new Uint8Array(bitCount(pins.inputs));
    this.words = new DataView(this.vector.buffer);
    this.chunks = file.chunks();
  }

  next(): IteratorResult<Uint8Array> {
    while (this.at < this.chunk.length || this.refill()) {
      this.line++;
      if (this.plainBits(this.afterNumber()) || this.anyLine()) return { done: false, value: this.vector };
    }
    return { done: true, value: undefined };
  }

  private refill(): boolean {
    const { done, value } = this.chunks.next();
    if (done) return false;
    this.chunk = value;
    this.view = new DataView(value.buffer, value.byteOffset, value.length);
    this.at = 0;
    return true;
  }

  /** Where the bits start, if the line has the usual form. */
  private afterNumber(): number {
    const { chunk } = this;
    const limit = Math.min(chunk.length - 1, this.at + 12);
    let at = this.at;
    while (at < limit && chunk[at] === SPACE) at++;
    while (at < limit && chunk[at] >= 48 && chunk[at] <= 57) at++;
    if (at === limit || chunk[at] !== COLON) return this.at;
    return chunk[at + 1] === SPACE ? at + 2 : at + 1;
  }

  /** The fast path: nothing but the right number of zeros and ones, up to the line's end. */
  private plainBits(start: number): boolean {
    const { chunk, view, vector, words } = this;
    const width = vector.length;
    const end = start + width;
    if (width === 0 || end >= chunk.length || (chunk[end] !== LF && chunk[end] !== CR)) return false;
    let others = 0;
    let bit = 0;
    for (; bit + 4 <= width; bit += 4) {
      const four = view.getInt32(start + bit, true) ^ 0x30303030;
      others |= four;
      words.setInt32(bit, four, true);
    }
    for (; bit < width; bit++) others |= vector[bit] = chunk[start + bit] ^ 0x30;
    if ((others & ~0x01010101) !== 0) return false;
    this.endLine(end);
    return true;
  }

  private endLine(end: number): void {
    this.at = end + (this.chunk[end] === CR && this.chunk[end + 1] === LF ? 2 : 1);
  }

  /** Says whether the line held a vector. */
  private anyLine(): boolean {
    const { chunk, vector, pins } = this;
    let end = this.at;
    while (end < chunk.length && chunk[end] !== LF && chunk[end] !== CR) end++;
    const lineText = chunk.toString('utf8', this.at, end);
    this.endLine(end);

    const content = lineText.replace(/(?:[*#]|\/\/|\cZ)[^]*/, '');
    if (content.trim() === '') return false;
    const number = /^\s*\d+\s*:/.exec(content)?.[0] ?? '';
    const body = content.slice(number.length);
    const place = (index: number, length: number): Place => {
      return { path: this.file.name, line: this.line, column: number.length + index + 1, lineText, length };
    };
    const stray = /[^01xz_\s]/i.exec(body);
    if (stray)
      throw new InputError(`expected 0, 1 or x, found '${stray[0]}'`, place(stray.index, 1), expectedPorts(pins));

    const groups = body.replaceAll('_', '').trim().split(/\s+/);
    // Atalanta writes the fault-free response after each numbered vector.
    const withResponse = number && groups.length === 2 && groups[1].length === bitCount(pins.outputs);
    const bits = withResponse && groups[0].length === vector.length ? groups[0] : groups.join('');
    if (bits.length !== vector.length) {
      const message = `this vector has ${plural(bits.length, 'bit')}, but the inputs have ${vector.length}`;
      throw new InputError(message, place(Math.max(0, body.search(/\S/)), body.trim().length), expectedPorts(pins));
    }
    writeBits(bits, vector, 0);
    return true;
  }
}
