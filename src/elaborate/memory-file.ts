import { existsSync } from 'node:fs';
import { dirname, resolve } from 'node:path';
import { InputError, type Warn } from '../source/diagnostic.js';
import { readSource } from '../source/read.js';
import type { Span } from '../source/source-file.js';
import { fromBigInt, resize, toNumber, toText } from './bits.js';
import type { Bits, LoadMemory, Step } from './design.js';
import { countBits } from './effort.js';
import type { Interpreter } from './interpreter.js';
import { type ArrayType, sizeOf, wordOf } from './types.js';

/** What opening a file counts for, so that an endless loop around it ends in good time. */
const BITS_A_READING = 1 << 16;

/** Carries out `$readmemh` or `$readmemb`. The file is sought beside the source, then in each of `folders`. */
export function loadMemory(load: LoadMemory, interpreter: Interpreter, folders: readonly string[], warn: Warn): void {
  const name = toText(interpreter.evaluate(load.file));
  const paths = [dirname(load.span.file.path), ...folders].map((folder) => resolve(folder, name));
  const file = readSource(paths.find((path) => existsSync(path)) ?? name, load.file.span);
  countBits(BITS_A_READING + 8 * file.text.length, load.span);
  const array = load.memory.type as ArrayType;
  const { start, finish } = addressRange(load, interpreter, array);
  const wordsPerAddress = array.element.width / wordOf(array).width;
  if (!file.text.trim()) warn({ message: `'${name}' is empty, so nothing is loaded`, at: load.file.span });
  let [address, word] = [start, 0];
  for (const { 0: text, index } of file.text.matchAll(/\/\/.*|\/\*[^]*?(?:\*\/|$)|[^\s/]+|\//g)) {
    if (/^\/[/*]/.test(text)) continue;
    const at = file.span(index, index + text.length);
    if (text[0] === '@') [address, word] = [toNumber(parseWord(text.slice(1), 16, at), false), 0];
    if (!(address >= Math.min(start, finish) && address <= Math.max(start, finish))) {
      const message = `this lies outside addresses ${start} to ${finish} of '${load.memory.signal.name}'`;
      if (text[0] === '@') throw new InputError(message, at);
      return warn({ message: `${message}, so the rest of the file is ignored`, at });
    }
    if (text[0] === '@') continue;
    const bits = parseWord(text, load.radix, at);
    const steps = [...load.memory.steps, wordStep(load, array, address, word)];
    interpreter.writer([{ ...load.memory, steps }])(resize(bits, wordOf(array).width, false));
    if (++word === wordsPerAddress) [address, word] = [address + (finish < start ? -1 : 1), 0];
  }
}

function addressRange(load: LoadMemory, interpreter: Interpreter, array: ArrayType): { start: number; finish: number } {
  const [low, high] = [Math.min(array.left, array.right), Math.max(array.left, array.right)];
  const [start = low, finish = high] = load.bounds.map((bound) => {
    const address = toNumber(interpreter.evaluate(bound), bound.signed);
    if (address >= low && address <= high) return address;
    throw new InputError(`'${load.memory.signal.name}' has addresses ${low} to ${high} only`, bound.span);
  });
  return { start, finish };
}

/** Selects a word of an address. Every dimension is filled from its lowest index to its highest. */
function wordStep(load: LoadMemory, array: ArrayType, address: number, word: number): Step {
  const stride = wordOf(array).width;
  let offset = Math.abs(address - array.right) * array.element.width;
  for (let inner = array.element; inner.kind === 'array' && !inner.packed; inner = inner.element) {
    const rank = Math.floor(word / (inner.element.width / stride)) % sizeOf(inner);
    offset += (inner.left > inner.right ? rank : sizeOf(inner) - 1 - rank) * inner.element.width;
  }
  const syntax = load.memory.syntax as Step['syntax'];
  const size = array.width / stride;
  return { direction: 1, bias: offset / stride, stride, size, count: 1, unpacked: true, from: array, syntax };
}

function parseWord(text: string, radix: 2 | 16, at: Span): Bits {
  const digits = text.toLowerCase().replaceAll('_', '');
  if (!(radix === 2 ? /^[01xz]+$/ : /^[0-9a-fxz]+$/).test(digits)) {
    throw new InputError(`this is not a ${radix === 2 ? 'binary' : 'hexadecimal'} number`, at);
  }
  if (radix === 2) return digits;
  return digits.replace(/./g, (digit) => (digit > 'f' ? digit.repeat(4) : fromBigInt(BigInt(`0x${digit}`), 4)));
}
