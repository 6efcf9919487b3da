import { describe, expect, test } from 'vitest';
import { missing } from '../support/tools.js';
import { GNU_TOOLS, gnuAssemble } from './gnu-mips.js';
import { mipsBus, runMips } from './icarus.js';
import { times } from './random.js';

const [LOAD_ERROR, STORE_ERROR, SYSCALL, BREAK, RESERVED, OVERFLOW] = [4, 5, 8, 9, 10, 12];
const DELAY_SLOT = 0x80000000;
const [LOG, SHOWN, DATA] = [0x7000, 0x7100, 0x7200];
const FIRST_BAD_ADDRESS = 1;

/**
 * The handler logs Cause, EPC, BadVAddr and Status, and returns to the address in $27. The
 * first exception is the frame's own: it gives BadVAddr a value. `sw REGISTER, shown($0)` reports a value.
 */
const framed = (body) => `
  shown = ${SHOWN}; data = ${DATA}
  li $1, 0x7fffffff; li $2, 0x80000000; li $3, 3; li $4, 100; li $5, 55; mthi $3; mtlo $3
  la $27, start; lw $0, ${FIRST_BAD_ADDRESS}($0)
  .org 0x80
  .irp number, 13, 14, 8, 12
    mfc0 $26, $\\number; sw $26, ${LOG}($0)
  .endr
  jr $27; rfe
  start: la $27, resume
  ${body}
  b .; nop
  .org data; .word 0x7fffffff, 0x1234`;

function run(body) {
  const { image, labels } = gnuAssemble(framed(body));
  const { trace } = runMips(image);
  expect(trace.filter((line) => /[^01]/.test(line))).toEqual([]);
  const cycles = trace.map(mipsBus);
  const storedAt = (place) => cycles.filter(({ write, address }) => write && address === place).map(({ data }) => data);
  const log = storedAt(LOG).slice(4);
  const exceptions = times(log.length / 4, (index) => {
    const [cause, epc, badAddress, status] = log.slice(4 * index);
    return { cause, epc, badAddress, status };
  });
  const accesses = cycles.filter(({ read, write, address }) => (read || write) && address !== LOG && address !== SHOWN);
  return { labels, exceptions, shown: storedAt(SHOWN), accesses };
}

const FAULTS = [
  ['syscall', SYSCALL],
  ['break', BREAK],
  ['.word 0xfc250000', RESERVED],
  ['add $5, $1, $3', OVERFLOW],
  ['add $5, $2, $2', OVERFLOW],
  ['addi $5, $2, -1', OVERFLOW],
  ['sub $5, $0, $2', OVERFLOW],
  ['lw $5, data + 2($0)', LOAD_ERROR, DATA + 2],
  ['lw $5, 2($1)', LOAD_ERROR, 0x80000001],
  ['lh $5, data + 1($0)', LOAD_ERROR, DATA + 1],
  ['lhu $5, data + 3($0)', LOAD_ERROR, DATA + 3],
  ['sw $5, data + 1($0)', STORE_ERROR, DATA + 1],
  ['sh $5, data + 3($0)', STORE_ERROR, DATA + 3],
];

const SHOW = 'sw $5, shown($0); sw $6, shown($0); mflo $7; sw $7, shown($0)';

describe.skipIf(missing('iverilog', ...GNU_TOOLS))('exceptions', () => {
  describe.each(FAULTS)('%s', (instruction, code, badAddress = FIRST_BAD_ADDRESS) => {
    const record = (epc, flags = 0) => ({ cause: code * 4 + flags, epc, badAddress, status: 0 });

    test('completes what is before it and nothing else', () => {
      const { labels, exceptions, shown, accesses } = run(`
        li $6, 6; at: ${instruction}; mtlo $4; sw $4, data($0); resume: ${SHOW}`);
      expect(exceptions).toEqual([record(labels.at)]);
      expect(shown).toEqual([55, 6, 3]);
      expect(accesses).toEqual([]);
    });

    test('in a delay slot restarts at the branch, taken or not', () => {
      const { labels, exceptions, shown } = run(`
        li $6, 6; la $27, 1f; taken: jal 2f; ${instruction}; 2: li $6, 7
        1: la $27, resume; untaken: bne $0, $0, 1b; ${instruction}; li $6, 8
        resume: ${SHOW}; sw $31, shown($0)`);
      expect(exceptions).toEqual([record(labels.taken, DELAY_SLOT), record(labels.untaken, DELAY_SLOT)]);
      expect(shown).toEqual([55, 6, 3, labels.taken + 8]);
    });

    test('while the next instruction waits for the divider leaves the division running', () => {
      const { labels, exceptions, shown } = run(`
        li $6, 6; div $0, $4, $3; at: ${instruction}; mfhi $6; resume: ${SHOW}`);
      expect(exceptions).toEqual([record(labels.at)]);
      expect(shown).toEqual([55, 6, 33]);
    });

    test('hides the exceptions just behind it', () => {
      const { labels, exceptions } = run(`
        la $27, second; first: ${instruction}; break; syscall
        second: la $27, resume; third: ${instruction}; .word 0xfc000000; resume:`);
      expect(exceptions).toEqual([record(labels.first), record(labels.third)]);
    });
  });

  test.each(['jr $8', 'jalr $9, $8'])(
    '%s to a misaligned address faults on the fetch, after its delay slot',
    (jump) => {
      for (const offset of [1, 2, 3]) {
        const { labels, exceptions, shown, accesses } = run(`
        la $8, target + ${offset}; ${jump}; li $6, 6; target: sw $4, data($0); li $5, 0; resume: ${SHOW}`);
        const bad = labels.target + offset;
        expect(exceptions).toEqual([{ cause: LOAD_ERROR * 4, epc: bad, badAddress: bad, status: 0 }]);
        expect(shown).toEqual([55, 6, 3]);
        expect(accesses).toEqual([]);
      }
    },
  );

  test('an exception in the delay slot comes before the bad fetch', () => {
    const { labels, exceptions } = run('at: jr $3; syscall; resume:');
    expect(exceptions).toEqual([{ cause: SYSCALL * 4 + DELAY_SLOT, epc: labels.at, badAddress: 1, status: 0 }]);
  });

  test('a faulting load releases the instruction that waits for it', () => {
    const { labels, exceptions, shown } = run(`li $6, 6; at: lw $5, 1($0); addu $6, $5, $5; resume: ${SHOW}`);
    expect(exceptions).toMatchObject([{ cause: LOAD_ERROR * 4, epc: labels.at }]);
    expect(shown).toEqual([55, 6, 3]);
  });

  test('an instruction that waits for a load is judged on the loaded value', () => {
    const { labels, exceptions, shown } = run(`
      lw $1, data + 4($0); add $6, $1, $1; lw $8, data($0); at: add $5, $8, $8; resume: ${SHOW}`);
    expect(exceptions).toMatchObject([{ cause: OVERFLOW * 4, epc: labels.at }]);
    expect(shown).toEqual([55, 0x2468, 3]);
  });

  test('a delay slot restarts at a branch that was stalled', () => {
    const { labels, exceptions } = run('lw $8, data($0); at: bne $8, $0, resume; sw $0, 0($8); resume:');
    expect(exceptions).toMatchObject([{ cause: STORE_ERROR * 4 + DELAY_SLOT, epc: labels.at, badAddress: 0x7fffffff }]);
  });

  test('an instruction after a stalled delay slot is not in one', () => {
    const { labels, exceptions } = run('div $0, $4, $3; b at; mflo $6; nop; at: syscall; resume:');
    expect(exceptions).toMatchObject([{ cause: SYSCALL * 4, epc: labels.at }]);
  });

  test.each([
    'mult $4, $4',
    'div $0, $4, $3',
    'mtc0 $0, $12',
    'rfe',
    'sw $4, data($0)',
    'lw $5, data($0)',
    'j 0',
    'jr $3',
  ])('%s has no effect behind an exception', (instruction) => {
    const { exceptions, shown, accesses } = run(`
        li $6, 6; mtc0 $3, $12; syscall; ${instruction}; nop; resume: ${SHOW}`);
    expect(exceptions).toMatchObject([{ cause: SYSCALL * 4, status: 0b001100 }]);
    expect(shown).toEqual([55, 6, 3]);
    expect(accesses).toEqual([]);
  });

  test('returning to EPC retries the instruction, back to back, until its cause is mended', () => {
    const { image } = gnuAssemble(`
      li $1, 0x101; li $3, 7; b start; nop
      .org 0x80; mfc0 $26, $14; addiu $1, $1, 1; jr $26; rfe
      start: b 1f; sw $3, 0($1); 1: b .; nop`);
    const cycles = runMips(image).trace.map(mipsBus);
    expect(cycles.filter(({ fetch }) => fetch === 0x80)).toHaveLength(3);
    expect(cycles.filter(({ write }) => write)).toMatchObject([{ address: 0x104, data: 7 }]);
  });

  test('unsigned arithmetic, comparisons and addresses never overflow', () => {
    const body = 'addu $5, $1, $1; addiu $5, $1, 1; subu $5, $0, $2; slt $5, $2, $1; lb $5, 0x7fff($1); resume:';
    expect(run(body).exceptions).toEqual([]);
  });

  test('Status is a stack, and the only register that mtc0 writes', () => {
    const show = (number) => `mfc0 $8, $${number}; sw $8, shown($0)`;
    const { labels, exceptions, shown } = run(`
      li $9, 0xffffffdb; mtc0 $9, $12; ${show(12)}; at: break; resume: ${show(12)}; rfe; ${show(12)}
      mtc0 $9, $8; mtc0 $9, $13; mtc0 $9, $14; mtc0 $9, $28; ${[8, 12, 13, 14, 28].map(show).join(';')}`);
    expect(exceptions).toMatchObject([{ status: 0b101100 }]);
    expect(shown).toEqual([0b011011, 0b101011, 0b101010, FIRST_BAD_ADDRESS, 0b101010, BREAK * 4, labels.at, 0]);
  });

  test('every encoding outside the integer instruction set is reserved', () => {
    const except = (count, defined) => times(count, (code) => code).filter((code) => !defined.includes(code));
    const range = (from, to) => times(to - from + 1, (index) => from + index);
    const functions = [0, ...range(2, 4), ...range(6, 9), 12, 13, ...range(16, 19), ...range(24, 27), ...range(32, 39)];
    const words = [
      ...except(64, [...range(0, 16), ...range(32, 38), ...range(40, 43), 46]).map((opcode) => opcode * 2 ** 26),
      ...except(64, [...functions, 42, 43]),
      ...except(32, [0, 1, 16, 17]).map((rt) => 0x04000000 + (rt << 16)),
      ...except(32, [0, 4]).map((rs) => 0x40000000 + (rs << 21)),
      ...except(64, [16]).map((funct) => 0x42000000 + funct),
    ];
    const { exceptions } = run(`${words.map((word) => `la $27, 1f; .word ${word}; 1:`).join('\n')} resume:`);
    expect(exceptions.map(({ cause }) => cause)).toEqual(words.map(() => RESERVED * 4));
  });
});
