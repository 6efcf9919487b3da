import { join } from 'node:path';
import { beforeAll, describe, expect, test } from 'vitest';
import { sampleFaults } from '../../src/analysis/sample.js';
import { buildDictionary } from '../../src/diagnose/dictionary.js';
import { runProgram } from '../../src/processor/run.js';
import { compareOutcomes, loadSubject } from '../support/board/agreement.js';
import { diagnoseInjected } from '../support/board/suspects.js';
import { missing, scratch } from '../support/tools.js';

const MIPS = `
  .set noreorder
  j start; nop
  .org 0x80
  mfc0 $26, $14; sw $26, 0x700($0); addiu $26, $26, 4; jr $26; rfe
  start: li $1, 0x12345678; li $2, -77; li $8, 0x80001000; li $9, 3
  loop:
  .irp op, add, sub, xor, nor, slt, srav, sllv
    \\op $3, $1, $2; sw $3, 0($8); addiu $8, $8, 4
  .endr
  mult $1, $2; mfhi $4; sh $4, 2($8); divu $0, $2, $9; mflo $4; sb $4, 5($8); lw $2, -4($8); sra $2, $2, 3
  addiu $9, $9, -1; bgtz $9, loop; addiu $8, $8, 8
  syscall; sw $2, 0x704($0)
  end: b end; nop`;

const MCS51 = `
  mov dptr,#0x8000
  mov r7,#3
  mov 0x30,#0x9d
  loop: mov a,0x30
  add a,r7
  acall put
  mov b,#0x37
  mul ab
  acall put
  mov p1,a
  xrl a,p1
  subb a,b
  acall put
  mov r0,#0x30
  xch a,@r0
  mov a,psw
  acall put
  djnz r7,loop
  sjmp .
  put: movx @dptr,a
  inc dptr
  ret`;

describe.skipIf(missing('verilator')).each([
  ['mips', MIPS, ['wrong', 'hang', 'trap', 'masked']],
  ['8051', MCS51, ['wrong', 'hang', 'masked']],
])('the injected %s core on a memory in Verilator', (core, text, outcomes) => {
  let subject;
  beforeAll(async () => {
    subject = await loadSubject(core, join(scratch({ 'test.s': text }), 'test.s'));
  }, 600_000);

  test.each(['0', '1'])('ends as the closed loop says and leaves the same memory, from power-up %s', (init) => {
    const { agreed, disagreements } = compareOutcomes(subject, { sample: 50, seed: 1 + Number(init), init });
    expect(disagreements).toEqual([]);
    for (const outcome of outcomes) expect(agreed[outcome], outcome).toBeGreaterThan(0);
  });

  test('gives responses whose suspects include the injected fault', () => {
    const { design, processor, program } = subject;
    const faults = Array.from(sampleFaults(design, 1000, 1), (index) => design.faults[index]);
    const run = runProgram(processor, program, '0', () => {});
    const dictionary = buildDictionary(processor, run, faults, { init: '0', jobs: 1 });
    const options = { count: 24, seed: 1, folder: scratch() };
    const tallies = diagnoseInjected({ ...subject, design: { ...design, faults } }, dictionary, options);
    expect(tallies.flatMap(({ missed }) => missed)).toEqual([]);
    expect(tallies[0].suspects).toHaveLength(24);
    expect(tallies[0].suspects.filter((count) => count < 10).length).toBeGreaterThan(8);
  });
});
