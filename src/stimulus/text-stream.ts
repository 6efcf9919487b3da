import { closeSync, fstatSync, openSync, readSync } from 'node:fs';
import { InputError } from '../source/diagnostic.js';
import { LIMITS } from '../source/limits.js';
import { detectUtf16, fileError, readToEnd, rejectStandIn } from '../source/read.js';

const CHUNK = 1 << 18;
const HEAD = 1024;
export const LF = 10;
export const CR = 13;

const openFiles = new FinalizationRegistry(closeSync);

/**
 * A text file of any size, read in chunks as often as needed. It stays open, so every pass reads the same file even
 * if its name is removed or given to another.
 */
export class TextStream {
  private readonly descriptor: number;
  /** A pipe can be read only once, so its content is kept. */
  private readonly content: Buffer | undefined;

  /** `name` is what messages call it. */
  constructor(
    path: string,
    readonly name: string = path,
  ) {
    try {
      this.descriptor = openSync(path, 'r');
      openFiles.register(this, this.descriptor);
      this.content = fstatSync(this.descriptor).isFile() ? undefined : readToEnd(this.descriptor, name);
    } catch (error) {
      throw error instanceof InputError ? error : fileError('read', name, error);
    }
    rejectStandIn(name, this.read(Buffer.alloc(HEAD), 0).toString());
  }

  /** Whole lines, with ASCII as single bytes and no byte-order mark. A chunk is valid until the next is asked for. */
  *chunks(): Generator<Buffer> {
    let buffer = Buffer.allocUnsafeSlow(2 * CHUNK);
    let length = 0;
    for (const block of this.decodedBlocks()) {
      LIMITS.lineBytes.check(length, { path: this.name }, 'a line');
      if (length + block.length > buffer.length) buffer = Buffer.concat([buffer], 2 * (length + block.length));
      buffer.set(block, length);
      const cut = afterLastLine(block);
      length += block.length;
      if (cut === 0) continue;
      const end = length - block.length + cut;
      yield buffer.subarray(0, end);
      buffer.copyWithin(0, end, length);
      length -= end;
    }
    if (length > 0) yield buffer.subarray(0, length);
  }

  private *decodedBlocks(): Generator<Buffer> {
    const head = this.read(Buffer.alloc(4), 0);
    const encoding = detectUtf16(head);
    const decoder = encoding && new TextDecoder(encoding);
    const buffer = Buffer.allocUnsafeSlow(CHUNK);
    let position = head[0] === 0xef && head[1] === 0xbb && head[2] === 0xbf ? 3 : 0;
    for (let block; (block = this.read(buffer, position)).length > 0; position += block.length) {
      yield decoder ? Buffer.from(decoder.decode(block, { stream: true })) : block;
    }
  }

  private read(buffer: Buffer, position: number): Buffer {
    if (this.content) return this.content.subarray(position, position + buffer.length);
    try {
      return buffer.subarray(0, readSync(this.descriptor, buffer, 0, buffer.length, position));
    } catch (error) {
      throw fileError('read', this.name, error);
    }
  }
}

/** A carriage return that ends the block may be half of a line end, so it does not count. */
function afterLastLine(block: Buffer): number {
  return block.lastIndexOf(LF) + 1 || block.subarray(0, -1).lastIndexOf(CR) + 1;
}
