import { join } from 'node:path';
import { describe, expect, test } from 'vitest';
import { mcs51Stream } from '../../bench/random-streams.js';
import { selfCheckOf } from '../../src/processor/self-check.js';
import { readProgram } from '../../src/project/program-test.js';
import { choices, times } from '../cores/random.js';
import { search, SMALL_LACKS, SMALL_LIBRARY } from '../generate/support.js';
import { flat, mipsLittle, sdas } from '../isa/judges.js';
import { bytesAt, HANDSHAKE, programOf, run } from '../processor/support.js';
import { missing, scratch } from '../support/tools.js';
import { addedLines, coreWith, shortened, smallCore } from './support.js';

const small = await smallCore();
const repeated = (count, ...lines) => times(count, () => lines).flat();
const textOf = (...lines) => lines.flat().join('\n');
const SET = ['li x1, 0x12345678', 'li x2, -1', 'li x3, 0x400'];

function randomProgram(seed) {
  const { below, pick } = choices(seed);
  const reg = () => `x${1 + below(2)}`;
  const cell = () => `${4 * below(6)}(x3)`;
  const step = (index) =>
    pick([
      () => `addi ${reg()}, ${reg()}, ${below(8) - 4}`,
      () => `lui ${reg()}, ${below(4)}`,
      () => `${pick(['sw', 'sw', 'sb'])} ${reg()}, ${cell()}`,
      () => `lw ${reg()}, ${cell()}`,
      () => `bne ${reg()}, ${reg()}, over${index}\naddi x1, x1, 1\nover${index}:`,
      () => `li x2, ${1 + below(3)}\nloop${index}: addi x2, x2, -1\nsw x1, ${cell()}\nbne x2, x0, loop${index}`,
    ])();
  return textOf(
    SET,
    Array.from({ length: 20 }, (_, index) => step(index)),
    'j .',
  );
}

describe('a random program', () => {
  test.each([
    [1, 2, HANDSHAKE, { init: '1' }],
    [3, 3, { ...HANDSHAKE, protocol: 'four-phase' }, { init: 'x' }],
    [4, 2, HANDSHAKE, { observe: 'memory' }],
  ])('%i loses cycles and no fault, by deletions alone', async (seed, PROTOCOL, bus, options) => {
    const core = await smallCore({ buses: [bus] }, { parameters: { PROTOCOL } });
    const given = randomProgram(seed);
    const { text, saved } = await shortened(core, given, { ...options, bridging: false });
    expect(saved).toBeGreaterThan(0.02);
    expect(addedLines(given, text)).toEqual([]);
  });

  test('stops after its evaluations, and at once when aborted', async () => {
    const given = randomProgram(5);
    expect(await shortened(small, given, { evaluations: 7 })).toMatchObject({ evaluations: 7, stopped: 'evaluations' });
    const aborted = await shortened(small, given, { signal: AbortSignal.abort() });
    expect(aborted).toMatchObject({ text: given, stopped: 'interrupted' });
  });
});

describe("a user's text", () => {
  test('keeps its comments, labels, macros, data and marked lines', async () => {
    const kept = [
      '# A heading',
      '.macro show r',
      '  sw \\r, 0(x3)',
      '.endm',
      'start: lw x1, %lo(table)(x0)  # from the table',
      '  li x3, 0x400',
      '  show x1',
      'idle:',
      '  /* a block',
      '     comment */',
      '  nop  # faultsmith: keep',
      '  # faultsmith: keep begin',
      '  addi x2, x0, 0',
      '  # faultsmith: keep end',
      '  j .',
      '.org 0x200',
      'table: .word 0x5a5aa5a5, 7',
    ];
    const given = textOf(
      kept.slice(0, 7),
      ['  show x1', 'idle: show x1  # once more', '  show x1; show x1', '  show x1  /* a block'],
      kept.slice(9),
    );
    const core = { ...small, design: { ...small.design, faults: small.design.faults.filter(isOnData) } };
    const { text } = await shortened(core, given, { bridging: false });
    const words = (lines) => lines.map((line) => line.trim()).filter((line) => !line.includes('show x1'));
    expect(words(text.replace(/^idle:.*/m, 'idle:').split('\n'))).toEqual(words(kept));
    expect(text.match(/show x1/g)).toHaveLength(1);
  });

  test('goes on setting a register that is 0 at power-up anyway', async () => {
    const { text } = await shortened(small, textOf('li x1, 0', repeated(12, 'li x2, 0', 'sw x1, 0x400(x0)'), 'j .'));
    expect(text).toMatch(/^li x1, 0\n/);
  });

  test('still passes its own checks, can still fail, and reports its verdict', async () => {
    const check = ['li x1, 5', 'addi x1, x1, 2', 'li x2, 7', 'bne x1, x2, fail'];
    const ending = ['li x1, 0x60d', 'j report', 'fail: li x1, 0xbad', 'nop', 'report: sw x1, 0x400(x0)', 'j .'];
    const { text, saved } = await shortened(small, textOf(repeated(12, ...check), ending), { bridging: false });
    expect(saved).toBeGreaterThan(0.1);
    expect(text.endsWith(textOf('bne x1, x2, fail', ending))).toBe(true);
    expect(bytesAt(run(small, text), 0x400, 2)).toEqual([0x0d, 0x06]);
  });

  test('may end by stopping the core', async () => {
    const core = await smallCore({ halt: { signal: 'stopped' } });
    const { text, saved } = await shortened(core, textOf(SET, repeated(25, 'sw x1, 0(x3)'), 'ebreak', 'j .'));
    expect(saved).toBeGreaterThan(0.3);
    expect(text).toContain('ebreak');
  });
});

const isOnData = ({ site }) => site === 'wdata';

describe('on the shipped cores', () => {
  const agrees = (core, judge, text) => {
    if (missing(judge.tool)) return;
    const ours = flat(programOf(core.processor, text).image);
    expect(judge.bytes(text).subarray(0, ours.length)).toEqual(ours);
  };

  test('a jump over a gap keeps the addresses that faults of the program counter need', async () => {
    const core = await coreWith('mips', ({ site }) => site === 'imem_addr');
    const loop = ['li $2, 3', 'loop: addiu $2, $2, -1', 'bne $2, $0, loop', 'nop'];
    const given = textOf('.set noreorder', loop, repeated(130, 'addiu $3, $0, 1'), 'b .', 'nop');
    const { text, saved, addedJumps } = await shortened(core, given);
    expect(saved).toBeGreaterThan(0.6);
    expect(addedJumps).toBeGreaterThan(0);
    expect(addedLines(given, text)).toHaveLength(4 * addedJumps);
    agrees(core, mipsLittle, text);
  });

  test('an 8051 stream still assembles with sdas', async () => {
    const core = await coreWith('8051', ({ site }, index) => site === 'code_addr' || index % 40 === 0);
    const { text, saved, addedJumps } = await shortened(core, mcs51Stream(1, 40), { evaluations: 60 });
    expect(saved).toBeGreaterThan(0.1);
    expect(addedJumps).toBeGreaterThan(0);
    agrees(core, sdas, text);
  });
});

describe('a generated program', () => {
  const random = (maxCycles) => ({ strategy: 'random', budget: { maxCycles } });

  test('loses whole fragments with their comments, and nothing of a test that it tops up', async () => {
    const settings = { lacks: SMALL_LACKS, macros: 'macros.yaml' };
    const core = await smallCore(settings, { files: { 'macros.yaml': SMALL_LIBRARY } });
    const path = join(scratch({ 'own.s': textOf(SET, repeated(9, 'nop'), 'j .') }), 'own.s');
    const start = readProgram(path, core.processor, core.warn);
    const { text: given } = await search(core, { ...random(1500), start });
    const { text, saved } = await shortened(core, given, { fragmentsOnly: true, bridging: false });
    expect(saved).toBeGreaterThan(0.1);
    const [before, after] = [given, text].map((each) => each.split('\n\n'));
    expect(after).toEqual(before.filter((part) => !/^# \d+\. /.test(part) || after.includes(part)));
  });

  test('that checks itself gets new signatures, and passes', async () => {
    const core = await coreWith('mips', (_, index) => index % 400 === 0);
    const { text: given } = await search(core, { ...random(500), observe: 'memory' });
    const { text, saved } = await shortened(core, given, { fragmentsOnly: true, observe: 'memory', evaluations: 12 });
    expect(saved).toBeGreaterThan(0.05);
    const [verdict] = selfCheckOf(core.processor, programOf(core.processor, text).image).verdicts;
    expect(bytesAt(run(core, text), verdict.address, 4)).toEqual([0x0d, 0x60, 0, 0]);
  });
});
