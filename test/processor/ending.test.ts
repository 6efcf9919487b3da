import { beforeAll, describe, expect, test } from 'vitest';
import { attach, bytesAt, HANDSHAKE, refusalOf, run, smallProject } from './support.js';

describe('on a pipeline with delay slots', () => {
  let mips;
  beforeAll(async () => (mips = await attach('mips')));
  const runMips = (text, init) => run(mips, `.set noreorder\n${text}`, init);

  test.each(['b .', 'j .', '1: beq $0, $0, 1b'])("'%s' ends a program once its last store is done", (halt) => {
    const result = runMips(`li $2, 77\nli $3, 7\ndiv $0, $2, $3\nmflo $2\nsw $2, 0x400($0)\n${halt}\nnop`);
    expect([result.halt, ...bytesAt(result, 0x400, 1)]).toEqual([20, 11]);
    expect(result.cycles).toBeGreaterThan(41);
    expect(result.cycles).toBeLessThan(56);
  });

  test('a long counted loop that jumps to itself is not the end', () => {
    const { cycles } = runMips('li $2, 20000\n1: bne $2, $0, 1b\naddiu $2, $2, -1\nb .\nnop');
    expect(cycles - runMips('li $2, 0\n1: bne $2, $0, 1b\naddiu $2, $2, -1\nb .\nnop').cycles).toBe(40000);
  });

  test('a halt that is jumped over is not the end', () => {
    const result = runMips('b 1f\nli $2, 40\nb .\n1: addiu $2, $2, -1\nbne $2, $0, 1b\nnop\nb .\nnop');
    expect(result.halt).toBe(24);
  });

  test("a store in the halt's delay slot does not keep the program alive", () => {
    expect(runMips('li $2, 9\nb .\nsw $2, 0x400($0)').cycles).toBeLessThan(20);
  });

  test.each([
    ['a loop', 'nop\n1: nop\nb 1b\nnop', /^test.s:3:1: error: the program never ends: it stays in the loop at 0x4/],
    [
      'a loop that counts and stores',
      '1: addiu $2, $2, 1\nsw $2, 0x400($0)\nb 1b\nnop',
      /^test.s:2:1: .*stays in the loop/,
    ],
    ['a missing halt', 'li $2, 1\nli $3, 2', /^test.s:3:1: .*runs on into empty memory[^]*such as 'b \.'/],
  ])('%s never ends', async (_, text, message) => {
    expect(await refusalOf(() => runMips(text))).toMatch(message);
  });

  test('a branch on a register that was never written is unknown', async () => {
    expect(await refusalOf(() => runMips('beq $5, $0, 1f\nnop\nnop\n1: b .\nnop', 'x'))).toMatch(
      /^test.s:\d+:1: .* is unknown in cycle [4-6]\b/,
    );
  });
});

test("a core that prefetches tells 'djnz r0, .' from the halt behind it", async () => {
  const core = await attach('8051');
  const cycles = (count, halt) => run(core, `mov r0,#${count}\ndjnz r0,.\n${halt} .`).cycles;
  for (const halt of ['sjmp', 'ajmp', 'ljmp']) expect(cycles(201, halt) - cycles(1, halt)).toBe(800);
});

describe('on a core with a free-running counter', () => {
  const refusal = async (processor, text, options) => {
    const attached = await attach(smallProject(processor, options));
    return refusalOf(() => run(attached, text));
  };

  test('a halt signal or a halt address ends a program', async () => {
    const attached = await attach(smallProject({ halt: { signal: 'stopped', address: 0x7f0 } }));
    expect(run(attached, 'nop\nebreak').cycles).toBe(9);
    expect(run(attached, 'nop\nnop\nsw x0, 0x7f0(x0)').cycles).toBe(10);
  });

  test('an endless loop is still proven so', async () => {
    expect(await refusal({}, '1: addi x1, x1, 3\nj 1b')).toMatch(/never ends: it stays in the loop at 0x0/);
  });

  test('a loop that may yet end runs into the cycle limit', async () => {
    const text = 'li x1, 1\n1: addi x1, x1, 1\nbne x1, x0, 1b\nj .';
    expect(await refusal({ cycleLimit: 40000 }, text)).toMatch(
      /^test.s:[23]:1: .*not ended after 40000 cycles[^]*'cycleLimit'/,
    );
  });

  test('a core that stops says where', async () => {
    expect(await refusal({}, 'nop\nnop\nebreak')).toMatch(/^test.s:3:1: .*the core stops at 0x8[^]*under 'halt'/);
  });

  test.each([
    [
      'the wrong reset level',
      {},
      { reset: 'rst_n=1' },
      /never fetches a second instruction[^]*all at 0x0[^]*reset was 1 for 4 cycles/,
    ],
    [
      'the wrong request',
      { buses: [{ ...HANDSHAKE, request: 'stopped' }] },
      {},
      /never fetches the program[^]*made no transfer: 'stopped'/,
    ],
    [
      'the wrong reset vector',
      { resetVector: 0x100 },
      {},
      /never fetches the program[^]*1 reads and 0 writes, all at 0x0[^]*lies at 0x100/,
    ],
  ])('with %s the message says what the bus did', async (_, processor, options, message) => {
    expect(await refusal(processor, 'nop\nj .', options)).toMatch(message);
  });
});
