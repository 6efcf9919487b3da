import { join } from 'node:path';
import { describe, expect, test } from 'vitest';
import { packagePath } from '../../src/source/package-path.js';
import { missing, runTool, scratch } from '../support/tools.js';
import { GNU_TOOLS, gnuAssemble } from './gnu-mips.js';
import { run8051, runMips } from './icarus.js';
import { random8051Program } from './mcs51-programs.js';
import { randomMipsProgram } from './mips-programs.js';

/** Both simulators notice the final loop in their own way, so their traces may end this far apart. */
const LOOP_CYCLES = 12;

function expectSameTrace(project, image, expected, init) {
  const program = join(scratch({ 'program.bin': image }), 'program.bin');
  const command = [packagePath('src/cli/main.ts'), 'simulate', project, '--program', program, '--init', init];
  const trace = runTool(process.execPath, ['--import', 'tsx', ...command])
    .trim()
    .split('\n');
  expect(Math.abs(trace.length - expected.length)).toBeLessThanOrEqual(LOOP_CYCLES);
  expect(trace.slice(0, expected.length)).toEqual(expected.slice(0, trace.length));
}

const EXCEPTIONS = `
  li $1, 0x7fffffff; li $2, 3; la $27, 1f; lw $3, 0($2)
  .org 0x80
  .irp number, 8, 12, 13, 14
    mfc0 $26, $\\number; sw $26, 0x400($0)
  .endr
  jr $27; rfe
  .irp instruction, "syscall", "break", ".word 0xfc000000", "add $3, $1, $1", "sh $1, 0($2)", "jr $2"
    1: la $27, 1f; mtc0 $1, $12; div $0, $1, $2; \\instruction; mflo $3
  .endr
  1: la $27, 1f; jal 1f; sub $3, $27, $3; 1: b .; nop`;

describe.skipIf(missing('iverilog'))('the bus trace is the same in Icarus and in faultsmith', () => {
  describe.skipIf(missing(...GNU_TOOLS))('for the MIPS core', () => {
    test.each([
      ['a random program', '1', randomMipsProgram(1)],
      ['exceptions', 'x', EXCEPTIONS],
    ])('on %s, from power-up value %s', (_, init, source) => {
      const { image } = gnuAssemble(source);
      expectSameTrace('mips', image, runMips(image).trace, init);
    });
  });

  test('for the 8051 core on every opcode, from power-up value x', () => {
    const { code } = random8051Program(1);
    expectSameTrace('8051', code, run8051({ code, xdata: Buffer.alloc(0x10000) }).trace, 'x');
  });
});
