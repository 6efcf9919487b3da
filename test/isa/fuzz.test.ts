import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import seedrandom from 'seedrandom';
import { describe, expect, it } from 'vitest';
import { assemble } from '../../src/isa/assemble.js';
import { imageFiles } from '../../src/isa/image-write.js';
import { loadIsa } from '../../src/isa/load.js';
import { loadProgram } from '../../src/isa/program.js';
import { missing, scratch } from '../support/tools.js';
import { failure, mipsBig } from './judges.js';
import { GNU_DIRECTIVES, INTEL_PROGRAM, MIPS_PROGRAM, RISCV_PROGRAM, SDAS_PROGRAM } from './samples.js';

const SCALE = Number(process.env.FUZZ_SCALE ?? 1);
const LAYOUT = { byteOrder: 'big', wordBytes: 4, base: 0, origin: 0 };
const SPLINTERS = [
  ...'()[]{}"\'\\,:;#@%$.-=<|/*\n\0\xff',
  '0xffffffff',
  '99999999999',
  'constructor',
  '__proto__',
  ' 0 ',
];

function mutate(text, random) {
  const below = (limit) => Math.floor(random() * limit);
  const words = text.match(/\w+|[^]/g);
  for (let edits = 1 + below(3); edits > 0; edits--) {
    const inserted = [[], [SPLINTERS[below(SPLINTERS.length)]], [words[below(words.length)]]][below(3)];
    words.splice(below(words.length), below(3), ...inserted);
  }
  return words.join('');
}

/** `failure` lets any error through that is not an `InputError`. */
function fuzz(text, runs, read) {
  const random = seedrandom(`${text.length} ${SCALE}`);
  const outcomes = Array.from({ length: runs * SCALE }, () => failure(() => read(mutate(text, random))));
  expect(outcomes.filter((outcome) => outcome.startsWith('faultsmith:'))).toEqual([]);
  expect(new Set(outcomes).size).toBeGreaterThan(3);
}

describe('mutated input gives a result or a located error', () => {
  const path = join(scratch(), 'input.yaml');
  const mips = loadIsa('mips1');
  const readProgram = (text) => {
    writeFileSync(`${path}.in`, text, 'latin1');
    loadProgram(`${path}.in`, mips, LAYOUT);
  };

  it.each([
    ['mips1', GNU_DIRECTIVES],
    ['mips1', MIPS_PROGRAM],
    ['rv32i', RISCV_PROGRAM],
    ['mcs51', SDAS_PROGRAM],
    ['mcs51', INTEL_PROGRAM],
  ])('assembly for %s (%#)', (name, source) => {
    const isa = loadIsa(name);
    fuzz(source, 400, (text) => assemble(isa, text));
  });

  it.each(['p.hex', 'p.ihx'])('%s', (name) => {
    fuzz(imageFiles(assemble(mips, MIPS_PROGRAM), name, LAYOUT)[0].content, 300, readProgram);
  });

  it.skipIf(missing(mipsBig.tool))('ELF', () => {
    const elf = readFileSync(join(mipsBig.build('go: b go', { ld: ['-N', '-Ttext=0'] }), 'p.elf'), 'latin1');
    fuzz(elf, 300, readProgram);
  });

  it('an ISA file', () => {
    const example = /```yaml\n(format: 1[^]*?)```/.exec(readFileSync('docs/isa.md', 'utf8'))[1];
    fuzz(example, 200, (text) => {
      writeFileSync(path, text);
      assemble(loadIsa(path), 'top: li r1, 5\nli r1, top\ninc r2\nbnz r2, top\n.balign 16');
    });
  });
});
