import { spawnSync } from 'node:child_process';
import { expect, test } from 'vitest';
import { instantiate, uniformly } from '../../src/generate/fragment.js';
import { RandomSource } from '../../src/generate/random-source.js';
import { libraryOf } from '../../src/generate/vocabulary.js';
import { conventionCode } from '../../src/library/caller.js';
import { headerText } from '../../src/library/header.js';
import { moduleOf } from '../../src/library/module.js';
import { Narrowing } from '../../src/library/narrowing.js';
import { libraryText } from '../../src/library/source.js';
import { Tester } from '../../src/library/trial.js';
import { smallProject } from '../processor/support.js';
import { missing, runTool, scratch } from '../support/tools.js';
import { fieldFor } from './support.js';

const GCC = 'riscv64-unknown-elf-gcc';
const KEPT = ['gp', 'tp', ...Array.from({ length: 12 }, (_, index) => `s${index}`)];
const SCRATCH = [...Array.from({ length: 7 }, (_, index) => `t${index}`), 'a1', 'a2', 'a3', 'a4', 'a5', 'a6', 'a7'];

/** It prints the signature, and exits with 1 unless the registers are kept. */
const MAIN = `
#include "selftest.h"
${KEPT.map((name) => `register unsigned ${name} __asm__("${name}");`).join('\n')}
volatile unsigned ram[64] __attribute__((section(".ram"), used));
static void call(int number, unsigned first, void *second, unsigned third) {
  __asm__ volatile("mv a0, %1; mv a1, %2; mv a2, %3; mv a7, %0; ecall"
    :: "r"(number), "r"(first), "r"(second), "r"(third) : "a0", "a1", "a2", "a7", "memory");
}
void _start(void) {
  selftest_signature_t signature;
  unsigned i;
  for (i = 0; i < 64; i++) ram[i] = FILL + i;
  ${KEPT.map((name, index) => `${name} = FILL + ${index};`).join(' ')}
  __asm__ volatile("${SCRATCH.map((name) => `mv ${name}, s3`).join('; ')}" ::: ${SCRATCH.map((name) => `"${name}"`).join(', ')});
  signature = selftest_01();
  call(64, 1, &signature, 4);
  call(93, ${KEPT.map((name, index) => `${name} != FILL + ${index}`).join(' || ')}, 0, 0);
}
`;

// No RISC-V core is shipped, so QEMU stands in for one.
test.skipIf(missing(GCC, 'qemu-riscv32'))(
  'every RISC-V macro that a library admits keeps the convention, and ignores its address and its caller',
  async () => {
    const field = await fieldFor(smallProject({ extensions: ['M', 'Zicsr'] }), { ram: { from: 0x80000, to: 0x800ff } });
    const narrowing = new Narrowing(new Tester(field));
    const { vocabulary } = narrowing;
    const choose = uniformly(new RandomSource('1'));
    const fragments = libraryOf(narrowing.processor, true)
      .macros.flatMap((macro) => [1, 2, 3].map(() => instantiate(vocabulary, macro, choose)))
      .filter((fragment) => 'lines' in fragment && !fragment.macro.traps && narrowing.admits(fragment));
    const names = fragments.map(({ macro }) => macro.name);
    expect(names).toEqual(expect.arrayContaining(['jal', 'jalr', 'auipc', 'mulh', 'sb', 'register sweep']));
    expect(names).not.toContain('csrrw');
    const [enter, leave] = ['enter', 'leave'].map((name) => conventionCode(field, vocabulary, name, choose));
    const routine = { name: 'selftest_01', enter, leave, sections: fragments.map((code) => ({ code, comment: '' })) };
    const text = libraryText(field, { routines: [routine] }, 0);
    const module = moduleOf(field, text, [routine.name], 0);
    const measured = [{ ...module.routines[0], signature: 0, cycles: 0, stack: 0 }];
    const header = headerText(field, module, measured, 'a */ core ??/');
    const cwd = scratch({ 'selftest.s': text, 'selftest.h': header, 'main.c': MAIN });

    const signatures = [
      [0x10000, 0x12345678],
      [0x7654a4, 0xedcba987],
    ].map(([address, fill]) => {
      const flags = `-march=rv32im -mabi=ilp32 -O1 -nostdlib -Wl,--no-relax,-Ttext=${address.toString(16)},--section-start=.ram=80000`;
      runTool(GCC, `${flags} -DFILL=${fill}U -o test main.c selftest.s`.split(' '), { cwd });
      const { status, stdout } = spawnSync('qemu-riscv32', ['test'], { cwd });
      expect(status).toBe(0);
      return stdout.readUInt32LE(0);
    });
    expect(signatures[1]).toBe(signatures[0]);
  },
  120_000,
);
