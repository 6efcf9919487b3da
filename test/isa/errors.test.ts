import { join } from 'node:path';
import { describe, expect, it } from 'vitest';
import { assemble } from '../../src/isa/assemble.js';
import { loadIsa } from '../../src/isa/load.js';
import { readSource } from '../../src/source/read.js';
import { scratch } from '../support/tools.js';
import { failure } from './judges.js';

const isas = Object.fromEntries(['mips1', 'mcs51', 'rv32i'].map((name) => [name, loadIsa(name)]));
const errorOf = (isa, source) => failure(() => assemble(isas[isa], source, { noreorder: true }));

describe('bad assembly', () => {
  it.each([
    ['mips1', 'addu $2, $32, $4', "1:10: error: expected a register ($0 to $31) or a value, found '$32'"],
    ['mips1', 'mult $2 $3', "1:9: error: expected ',', found '$3'"],
    ['mips1', 'mult $2,', '1:9: error: expected a register ($0 to $31), found the end of the line'],
    ['mips1', 'mfhi $2, $3', "1:8: error: expected the end of the line, found ','"],
    ['mips1', 'ori $2, $3, 0x10000', '1:13: error: expected a value from 0 to 0xffff, found 0x10000'],
    ['mips1', 'sll $2, $3, 32', '1:13: error: expected a shift amount from 0 to 31, found 32'],
    ['mips1', 'li $2, 0x100000000', '1:8: error: expected a value'],
    ['mips1', 'li $2, far\n.org 0x20000\nfar:', '1:1: error: expected a value from -0x8000 to 0xffff, found 0x20000'],
    ['mips1', 'x: addu $2, $3, x', '1:17: error: expected a constant'],
    ['mips1', 'beq $2, $3, 8', '1:13: error: expected a label, found a number'],
    ['mips1', 'j 0x10000000', '1:3: error: expected a target in the page 0x0 to 0xffffffc'],
    ['mips1', 'j 6', '1:3: error: the target 0x6 is not a multiple of 4'],
    ['mips1', 'jalr $2, $2', "1:1: error: 'jalr' needs rd != rs"],
    ['mips1', 'loop: b lop', "1:9: error: 'lop' is not defined\n  loop: b lop\n          ^^^\n  Did you mean 'loop'?"],
    ['mips1', 'b 1b', "1:3: error: '1b' is not defined"],
    ['mips1', 'adiu $2, $3, 1', "1:1: error: unknown mips1 instruction 'adiu'"],
    ['mips1', '.set noat\nblt $2, $3, .', "2:1: error: this form of 'blt' needs $at"],
    ['mips1', '.set mips32', "1:6: error: the option 'mips32' is not supported"],
    ['mips1', 'lui $2, %high(1)', "1:9: error: expected %hi or %lo, found '%'"],
    ['mips1', '.word 09', '1:7: error: expected octal digits after a leading 0'],
    ['mips1', '.word (1', "1:9: error: expected ')'"],
    ['mips1', '.word 1 / z\nz = 0', '1:7: error: division by zero'],
    ['mips1', '.byte 1, 256', '1:10: error: expected a value that fits in 8 bits'],
    ['mips1', '.ascii "abc', '1:8: error: expected text in quotes'],
    ['mips1', '.byte 1\nnop', '2:1: error: an instruction cannot start at 0x1'],
    ['mips1', 'a:\na:', "2:1: error: 'a' is already defined at program:1"],
    ['mips1', 'nop\nnop\n.org 4\nnop', '4:1: error: address 0x4 is filled twice'],
    ['mips1', '.org 0xfffffffc\nnop\nnop', '3:1: error: the program runs past the last address'],
    ['mips1', '.space n\nn = 4', '1:8: error: a size must be known here'],
    ['mips1', '.bss\nnop', "2:1: error: the section '.bss' only reserves space"],
    ['mips1', 'a = b\nb = a\n.word a', "1:5: error: 'b' is defined in terms of itself"],
    ['mips1', '.word n\nn = 1\nn = 2', "1:7: error: 'n' is used before the first of its several definitions"],
    ['mips1', '.rept 2\nnop', "1:1: error: '.rept' has no '.endr'"],
    ['mips1', '.endif', "1:1: error: '.endif' has no block to end"],
    ['mips1', 'nop\n/* open', "2:1: error: this comment has no '*/'"],
    ['mips1', '// note', "Comments start with '#'"],
    [
      'mips1',
      '.macro m r\n mfhi \\r\n.endm\nm 5',
      "2:7: error: expected a register ($0 to $31), found '5' (in a macro called at program:4)",
    ],
    ['mips1', '.include "none.s"', "1:10: error: cannot read 'none.s'"],
    ['rv32i', 'mul a0, a0, a1', "1:1: error: 'mul' belongs to the extension M"],
    ['rv32i', 'beq a0, a1, . + 4096', '1:13: error: expected a target -4096 to 4094 bytes away, found one 4096 away'],
    ['rv32i', 'addi a0, a0, 2048', '1:14: error: expected a value from -0x800 to 0x7ff'],
    ['rv32i', 'x: addi a0, a0, %pcrel_lo(x)', 'needs the label of an instruction that uses %pcrel_hi'],
    ['rv32i', '.option rvc', "1:9: error: the option 'rvc' is not supported"],
    ['mcs51', 'mov a, @r2', "1:9: error: expected a register (r0 to r1), found 'r2'"],
    ['mcs51', 'mov r0, r1', "1:9: error: expected 'a', '#' or a direct address, found 'r1'"],
    ['mcs51', 'push a', "1:6: error: expected a direct address, found 'a'"],
    ['mcs51', 'setb 30h.1', '1:6: error: the byte at 0x30 has no bit addresses'],
    ['mcs51', 'setb acc.8', '1:6: error: expected a bit from 0 to 7'],
    ['mcs51', '.org 0x7fe\najmp .', '2:6: error: expected a target in the page 0x800 to 0xfff, found 0x7fe'],
    ['mcs51', 'sjmp es\nes: nop', "2:1: error: 'es' was used above with its predefined value"],
    ['mcs51', '1$: nop\nnext: sjmp 1$', "2:12: error: '1$' is not defined"],
    ['mcs51', '.db "ab"', '1:5: error: expected a value'],
  ])('%s: %j', (isa, source, expected) => expect(errorOf(isa, source)).toContain(expected));
});

describe('limits', () => {
  it.each([
    ['a macro that calls itself', '.macro m\nm\n.endm\nm', '100 nested macros'],
    ['an argument that doubles', '.macro m a\nm \\a\\a\n.endm\nm x', 'characters in a line'],
    ['nested repeats', '.rept 9999\n.rept 9999\n.rept 9999\n.endr\n.endr\n.endr', 'statements in a program'],
    ['deep brackets', `.word ${'('.repeat(200_000)}`, 'limit of 500 terms'],
    ['a long sum', `.word ${'1+'.repeat(100_000)}1`, 'limit of 500 terms'],
    ['a long chain of symbols', 'x = end\n.rept 50000\nx = x + 1\n.endr\n.word x\nend:', 'too many symbols'],
    ['gigabytes of zeros', '.space 0x7fffffff', 'bytes in a program'],
  ])('%s', (_, source, expected) => expect(errorOf('mips1', source)).toContain(expected));

  it('a file that includes itself', () => {
    const path = join(scratch({ 'a.s': '.include "a.s"' }), 'a.s');
    expect(failure(() => assemble(isas.mips1, readSource(path)))).toContain(
      'a.s:1:1: error: this is over the limit of 100 nested macros, includes',
    );
  });
});
