import { describe, expect, test } from 'vitest';
import { missing, runTool } from '../support/tools.js';
import { GNU_TOOLS, gnuAssemble } from './gnu-mips.js';
import { mipsBus, runMips } from './icarus.js';
import { randomMipsProgram, RESULTS } from './mips-programs.js';
import { SEEDS, times } from './random.js';

const USER_INSTRUCTIONS = `add addi addiu addu and andi beq bgez bgezal bgtz blez bltz bltzal bne div divu j jal jalr jr
  lb lbu lh lhu lui lw lwl lwr mfhi mflo mthi mtlo mult multu nor or ori sb sh sll sllv slt slti sltiu sltu sra srav srl
  srlv sub subu sw swl swr xor xori`.split(/\s+/);

test('a random program holds every user instruction', () => {
  const mnemonics = randomMipsProgram(1).match(/^[a-z]+(?= )/gm);
  expect(mnemonics).toEqual(expect.arrayContaining(USER_INSTRUCTIONS));
});

describe.skipIf(missing('iverilog', 'qemu-mipsel', ...GNU_TOOLS))('against qemu', () => {
  test.each(SEEDS)('random program %i leaves the same results, with no unknown output', (seed) => {
    const { executable, image } = gnuAssemble(randomMipsProgram(seed));
    const written = runTool('qemu-mipsel', [executable], { encoding: 'buffer' });
    const expected = times(RESULTS.bytes / 4, (index) => written.readUInt32LE(4 * index));
    const { trace, memory } = runMips(image);
    expect(memory.slice(RESULTS.from / 4, (RESULTS.from + RESULTS.bytes) / 4)).toEqual(expected);
    expect(trace.filter((line) => /[^01]/.test(line))).toEqual([]);
  });
});

describe.skipIf(missing('iverilog', ...GNU_TOOLS))('what qemu cannot judge', () => {
  const run = (source) => runMips(gnuAssemble(`${source}; b .; nop`).image).trace.map(mipsBus);
  const stores = (source) => run(source).filter(({ write }) => write);

  test.each([
    ['forwarding', 'addu $2, $1, $1; addu $3, $2, $1; addu $4, $2, $3', 0],
    ['a branch on a fresh result', 'addu $2, $1, $1; bne $2, $0, 1f; nop; 1:', 0],
    ['a load and its use', 'lw $2, 0($0); addu $3, $1, $2', 1],
    ['a load and a branch on it', 'lw $2, 0($0); beq $2, $0, 1f; nop; 1:', 1],
    ['a load and a later use', 'lw $2, 0($0); nop; addu $3, $2, $2', 0],
    ['a load that is overwritten', 'lw $2, 0($0); addiu $2, $1, 1', 0],
    ['a load to $0', 'lw $0, 0($0); addu $2, $0, $0', 0],
    ['a product', 'mult $1, $1; mflo $2', 0],
    ['a quotient', 'div $0, $1, $1; mflo $2', 34],
    ['work beside a division', 'div $0, $1, $1; addu $2, $1, $1; lw $3, 0($0); mflo $2', 32],
  ])('stalls for %s', (_, source, stalls) => {
    const fetches = run(`li $1, 5; ${source}`).slice(1);
    expect(fetches.filter(({ fetch }, cycle) => fetch === fetches[cycle - 1]?.fetch)).toHaveLength(stalls);
  });

  test.each([
    ['divu', 7, 0, 7, -1],
    ['div', 7, 0, 7, -1],
    ['div', -7, 0, -7, 1],
    ['div', 0x80000000, -1, 0, 0x80000000],
    ['divu', 0xfffffffe, 0xffffffff, 0xfffffffe, 0],
  ])('%s of %i by %i', (name, a, b, hi, lo) => {
    const source = `li $1, ${a}; li $2, ${b}; ${name} $0, $1, $2; mfhi $1; mflo $2; sw $1, 256($0); sw $2, 260($0)`;
    expect(stores(source).map(({ data }) => data)).toEqual([hi >>> 0, lo >>> 0]);
  });

  test('code and data reach the top of the address space, and a jump stays in its 256 MB', () => {
    const source = 'la $1, high + 0xabcd0000; jr $1; nop; high: jal low; nop; low: sw $31, -4($0)';
    expect(stores(source)).toMatchObject([{ address: 0xfffffffc, write: 15, data: 0xabcd0018 }]);
    expect(run(source).map(({ fetch }) => fetch)).toContain(0xa0000018);
  });

  test('the data bus rests at zero', () => {
    const cycles = run('li $1, -1; addu $2, $1, $1; ori $9, $1, 1; mult $1, $2');
    expect(new Set(cycles.flatMap(({ address, read, write, data }) => [address, read, write, data]))).toEqual(
      new Set([0]),
    );
  });
});
