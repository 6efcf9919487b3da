import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { packagePath } from '../../src/source/package-path.js';
import { runTool, scratch } from '../support/tools.js';

export const coreFiles = (core) =>
  readdirSync(packagePath('cores', core))
    .filter((name) => name.endsWith('.v'))
    .map((name) => packagePath('cores', core, name));

const lines = (text) => text.split('\n').filter((line) => line !== '' && !line.startsWith('//'));
const toHex = (values) => Array.from(values, (value) => value.toString(16)).join('\n');

const compiled = new Map();

/** `trace` has a line a cycle, as `faultsmith simulate --trace` writes it. */
function simulate(core, testbench, files, plusargs = []) {
  if (!compiled.has(core)) {
    const output = join(scratch(), 'testbench.vvp');
    runTool('iverilog', ['-g2005', '-o', output, join(import.meta.dirname, testbench), ...coreFiles(core)]);
    compiled.set(core, output);
  }
  const cwd = scratch(files);
  const trace = lines(runTool('vvp', ['-n', compiled.get(core), ...plusargs], { cwd }));
  const read = (name) => lines(readFileSync(join(cwd, name), 'utf8'));
  return { trace, read, memory: read('memory.hex').map((word) => Number(`0x${word}`)) };
}

/** Runs an image that starts at address 0. `memory` holds the words that it leaves; an unknown one is NaN. */
export function runMips(image) {
  const padded = Buffer.concat([image], 0x10000);
  const words = Array.from({ length: 0x4000 }, (_, index) => padded.readUInt32LE(4 * index));
  const { trace, memory } = simulate('mips', 'mips_testbench.v', { 'image.hex': toHex(words) });
  return { trace, memory };
}

/** The fields of a line of the MIPS trace, with byte addresses. */
export function mipsBus(line) {
  const field = (from, to) => Number(`0b${line.slice(from, to)}`);
  return {
    fetch: field(0, 30) * 4,
    address: field(30, 60) * 4,
    read: field(60, 61),
    write: field(61, 65),
    data: field(65, 97),
  };
}

/** `code` and `xdata` are 64 kB each. `states` are those before each instruction, in hexadecimal, without parity. */
export function run8051({ code, xdata, pins = [255, 255, 255, 255] }) {
  const files = { 'code.hex': toHex(code), 'xdata.hex': toHex(xdata) };
  const plusarg = `+pins=${Buffer.from(pins).reverse().toString('hex')}`;
  const { trace, memory, read } = simulate('8051', 'mcs51_testbench.v', files, [plusarg]);
  const states = read('states.txt').map((line) => {
    const [pc, acc, b, psw, sp, dptr, latches, ram] = line.split(' ');
    return { pc, acc, b, psw, sp, dptr, latches, ram };
  });
  return { trace, states, xdata: Buffer.from(memory) };
}
