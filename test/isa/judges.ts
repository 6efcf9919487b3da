import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { formatDiagnostic, InputError } from '../../src/source/diagnostic.js';
import { runTool, scratch } from '../support/tools.js';

/** Builds `source` with GNU tools, and returns the folder that holds p.o and p.elf. */
function gnu(prefix, asFlags, ldFlags) {
  const build = (source, { as = [], ld = ['-Ttext=0'], files = {} } = {}) => {
    const cwd = scratch({ 'p.s': `${source}\n`, ...files });
    runTool(`${prefix}-as`, [...asFlags, ...as, 'p.s', '-o', 'p.o'], { cwd });
    runTool(`${prefix}-ld`, [...ldFlags, '-e0', ...ld, 'p.o', '-o', 'p.elf'], { cwd });
    return cwd;
  };
  const copy = (cwd, name, ...flags) => {
    runTool(`${prefix}-objcopy`, ['-j.text', '-j.data', '-j.rodata', ...flags, 'p.elf', name], { cwd });
    return join(cwd, name);
  };
  const bytes = (source, options) => readFileSync(copy(build(source, options), 'p.bin', '-Obinary'));
  return { tool: `${prefix}-as`, build, copy, bytes };
}

export const mipsLittle = gnu('mipsel-linux-gnu', ['-mips1', '-EL'], ['-EL']);
export const mipsBig = gnu('mipsel-linux-gnu', ['-mips1', '-EB'], ['-EB']);
export const riscv = gnu('riscv64-unknown-elf', ['-march=rv32im_zicsr_zifencei', '-mabi=ilp32'], ['-melf32lriscv']);

export const sdas = {
  tool: 'sdas8051',
  build(source) {
    const cwd = scratch({ 'p.asm': `${source}\n` });
    runTool('sdas8051', ['-o', 'p.asm'], { cwd });
    runTool('sdld', ['-n', '-i', 'p.ihx', 'p.rel'], { cwd });
    return cwd;
  },
  bytes(source) {
    const cwd = this.build(source);
    runTool('sdobjcopy', ['-Iihex', '-Obinary', 'p.ihx', 'p.bin'], { cwd });
    return readFileSync(join(cwd, 'p.bin'));
  },
};

/** The image from its lowest address on, with zeros in the gaps, as `objcopy -O binary` gives it. */
export function flat({ segments }) {
  const last = segments.at(-1);
  const bytes = Buffer.alloc(last.address + last.bytes.length - segments[0].address);
  for (const segment of segments) bytes.set(segment.bytes, segment.address - segments[0].address);
  return bytes;
}

export const dump = ({ segments }) =>
  segments.map(({ address, bytes }) => `${address.toString(16)}:${Buffer.from(bytes).toString('hex')}`).join(' ');

/** The message of the `InputError` that `action` throws, as a user sees it. */
export function failure(action) {
  try {
    action();
  } catch (error) {
    if (error instanceof InputError) return formatDiagnostic(error, 'error');
    throw error;
  }
  return 'accepted';
}
