import { describe, expect, test } from 'vitest';
import { refusalOf } from '../processor/support.js';
import { check, fieldFor } from './support.js';

const RAM = { from: 0x8000, to: 0x83ff };
const CODE = { from: 0x1000, to: 0x1fff };

describe('on MIPS', () => {
  const LIMITS = { routineCycles: 40, code: CODE, ram: RAM, stack: 16, reserved: '$t9', forbidden: ['mult', 'not'] };
  const checkMips = (body, limits = {}) => check('mips', { ...LIMITS, ...limits }, `li $v0, 7|${body}|jr $ra|nop`);

  test('a routine within every limit is measured', async () => {
    const body =
      'addiu $sp, $sp, -16|sw $s0, 4($sp)|li $s0, 0x83fc|sw $v0, 0($s0)|lw $v0, 0($s0)|lw $s0, 4($sp)|addiu $sp, $sp, 16';
    const { routines, breaches } = await checkMips(body);
    expect(breaches).toEqual([]);
    // Ten instructions and a call of three. The lowest word that it touches is 12 bytes down.
    expect(routines).toMatchObject([{ signature: 7, cycles: 13, bytes: 40, stack: 12 }]);
  });

  test.each([
    ['routineCycles', 'li $t0, 20|1: bnez $t0, 1b|addiu $t0, $t0, -1', /takes 49 cycles, more than 40/],
    ['routineCycles', 'b .|nop', /has not returned/],
    ['code', 'b 1f|nop|.space 0x1000|1:', /reaches 0x2000, outside 0x1000..0x1fff/],
    ['code', 'li $t0, 0x8000|jr $t0|nop', /fetches from 0x8000/],
    ['ram', 'li $t0, 0x8400|sb $v0, 0($t0)', /writes to 0x8400/],
    ['ram', 'lw $t0, 0x7ffc($zero)', /reads 0x7ffc/],
    ['ram', 'sw $v0, 0($sp)', /writes to/],
    ['ram', 'move $t1, $ra|bal 1f|nop|1: sw $zero, -4($ra)|move $ra, $t1', /writes to 0x100c/],
    ['stack', 'sw $v0, -20($sp)', /takes 20 bytes of stack/],
    ['reserved', 'move $t0, $t9|li $t9, 1|move $t9, $t0', /uses \$t9/],
    ['reserved', 'li $k1, 0', /uses \$k1/],
    ['reserved', '.word 0x24190001', /uses \$t9, which is reserved, in the word/],
    ['forbidden', 'mult $v0, $v0', /runs 'mult'/],
    ['forbidden', 'not $t0, $v0', /runs 'not'/],
    ['forbidden', '.word 0x00420018', /runs 'mult'/],
    ['forbidden', 'mtc0 $zero, $12', /runs 'mtc0'/],
    ['traps', 'syscall', /raises an exception/],
    ['traps', 'li $t0, 0x7fffffff|add $t0, $t0, $t0', /raises an exception/],
    ['relocatable', 'j 1f|nop|1:', /not relocatable: at 0x1[\da-f]+ it fetches from 0x100c/],
    ['relocatable', 'move $t1, $ra|bal 1f|nop|1: move $v0, $ra|move $ra, $t1', /not relocatable: .* returns/],
    ['relocatable', 'move $t1, $ra|bal 1f|nop|1: srl $v0, $ra, 31|move $ra, $t1', /not relocatable: at 0xffff/],
    ['convention', 'li $s3, 0', /changes \$s3/],
    ['convention', 'addiu $sp, $sp, -8', /changes \$sp/],
    ['independence', 'move $v0, $a2', /depends on its caller/],
    ['independence', 'mfhi $v0', /depends on its caller/],
    ['independence', 'li $t0, 0x8010|lw $v0, 0($t0)', /depends on its caller/],
    ['independence', 'lw $v0, -4($sp)', /depends on its caller/],
    ['independence', 'move $v0, $sp', /depends on its caller/],
    // No pattern would show this one.
    ['independence', 'sltiu $v0, $a0, 1', /bits of its signature come from them/],
  ])('%s: %s', async (limit, body, problem) => {
    const { breaches } = await checkMips(body);
    expect(breaches).toMatchObject([{ routine: 'routine1', limit, problem: expect.stringMatching(problem) }]);
  });

  test('at a fixed address, a routine may know where it is', async () => {
    const { routines } = await checkMips('j 1f|nop|1: la $v0, 1b', { relocatable: false });
    expect(routines).toMatchObject([{ signature: 0x100c }]);
  });

  test('state that only another routine changes shows in the order of calls', async () => {
    // Words that the instruction set does not know pass the list of forbidden ones: mfc0 and mtc0 of Status.
    const [read, write] = ['.word 0x40026001|nop|jr $ra|nop', 'li $v0, 4|.word 0x40826001|jr $ra|nop'];
    const { breaches } = await check('mips', LIMITS, read, write);
    expect(breaches).toMatchObject([{ routine: 'routine1', problem: expect.stringMatching(/order of calls/) }]);
  });

  test.each([
    [{ ram: undefined }, /needs a range of RAM/],
    [{ ram: { from: 0x8000, to: 0x8400 } }, /does not hold whole words.*\n.*last address/],
    [{ ram: { from: 0x8000, to: 0x7fff } }, /ends before it starts/],
    [{ ram: { from: 0, to: 2 ** 33 - 1 } }, /reaches 0x100000000, where no memory/],
    [{ ram: CODE }, /overlap/],
    [{ reserved: '$s9' }, /no register '\$s9'/],
    [{ reserved: '$t9..$ra' }, /\$ra cannot be reserved/],
    [{ forbidden: 'mutl' }, /no instruction 'mutl'\n.*Did you mean/],
    [{ convention: 'sdcc' }, /is for mcs51/],
    [{ convention: 'n64' }, /no calling convention 'n64'/],
    [{ relocatable: false, code: undefined }, /needs an address/],
  ])('%j is refused', async (limits, message) => {
    expect(await refusalOf(() => fieldFor('mips', { ...LIMITS, ...limits }))).toMatch(message);
  });
});

describe('on the 8051', () => {
  const LIMITS = { code: CODE, ram: RAM, stack: 4, reserved: ['r2', '0x50..0x53'] };
  const check8051 = (body) => check('8051', LIMITS, `${body}|mov dptr,#0x1234|ret`);

  test('a byte may be borrowed, and the stack is measured inside the core', async () => {
    const { routines, breaches } = await check8051('push 0x21|mov 0x21,#1|pop 0x21');
    expect(breaches).toEqual([]);
    expect(routines).toMatchObject([{ signature: 0x1234, bytes: 11, stack: 3 }]);
  });

  test.each([
    ['convention', 'mov r0,#0x28|mov @r0,#0', /changes 0x28/],
    ['convention', 'setb RS0', /changes PSW/],
    ['reserved', 'mov P1,#0', /uses P1/],
    ['reserved', 'setb TR0', /uses 0x88/],
    ['reserved', 'inc 2', /uses r2/],
    ['reserved', 'mov r0,#0x51|mov @r0,#0', /changes 0x51, which is reserved/],
    ['stack', 'push B|push B|push B|pop B|pop B|pop B', /takes 5 bytes/],
    ['ram', 'mov dptr,#0x7fff|movx @dptr,a', /writes to 0x7fff/],
    ['relocatable', 'ljmp 1$|1$:', /not relocatable/],
    ['independence', 'mov DPL,0x40|mov DPH,#0|ret', /depends on its caller/],
  ])('%s: %s', async (limit, body, problem) => {
    const { breaches } = await check8051(body);
    expect(breaches).toMatchObject([{ limit, problem: expect.stringMatching(problem) }]);
  });
});
