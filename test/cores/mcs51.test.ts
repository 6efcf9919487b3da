import { describe, expect, test } from 'vitest';
import { missing } from '../support/tools.js';
import { run8051 } from './icarus.js';
import { OPCODES, random8051Program } from './mcs51-programs.js';
import { SEEDS, times } from './random.js';
import { runUcsim } from './ucsim.js';

/** A random program first writes each byte of the internal RAM, which has no reset. */
const FILLING = 128;

describe.skipIf(missing('iverilog', 's51'))('against ucsim', () => {
  test.each(SEEDS)('random program %i runs every opcode, with the same state after each instruction', (seed) => {
    const program = random8051Program(seed);
    const core = run8051(program);
    const addresses = [...new Set(core.trace.map((line) => parseInt(line.slice(16, 32), 2)))];
    const judge = runUcsim(program, core.states.length - 1, addresses);
    const opcodes = core.states.map(({ pc }) => program.code[parseInt(pc, 16)]);

    expect(judge.states).toHaveLength(core.states.length - 1);
    for (let step = FILLING; step < core.states.length; step++) {
      const after = `after opcode ${opcodes[step - 1].toString(16)} at ${core.states[step - 1].pc}`;
      expect(core.states[step], after).toEqual(judge.states[step - 1]);
    }
    expect(addresses.map((address) => core.xdata[address])).toEqual(judge.xdata);
    expect(new Set(opcodes)).toEqual(new Set(OPCODES));
    expect(core.trace.filter((line) => /[^01]/.test(line))).toEqual([]);
  });
});

describe.skipIf(missing('iverilog'))('against the documented behaviour', () => {
  const run = (hex, pins) =>
    run8051({
      code: Buffer.concat([Buffer.from(`${hex}80fe`.replaceAll(' ', ''), 'hex')], 0x10000),
      xdata: Buffer.alloc(0x10000),
      pins,
    });
  const hex = (byte) => byte.toString(16).padStart(2, '0');

  test.each([
    ['parity ignores a write to PSW', '75d001 e5d0', { acc: '00' }],
    ['a bit instruction switches the register bank', '750011 750822 b2d3 e8', { acc: '22' }],
    ['an absent register reads 0', '7588ff 75c0ff 74ff e588 45c0', { acc: '00', latches: 'ffffffff' }],
    ['an indirect address wraps', '78b0 765a e530', { acc: '5a', latches: 'ffffffff' }],
    ['the stack wraps', '75817f 745a c0e0 e4 e500', { acc: '5a', sp: '80' }],
    ['PUSH SP pushes the new value', 'c081 e508', { acc: '08' }],
    ['POP SP keeps the popped value', '750733 d081', { sp: '33' }],
    ['division by zero', '745a d3 84', { acc: '5a', b: '00', psw: '04' }],
    ['A5 is one byte that does nothing', 'a5 04', { acc: '01', pc: '0002' }],
    ['DPTR carries between its bytes', '9012ff a3', { dptr: '1300' }],
    ['MOVC wraps past the end of the code space', '90fffe 7404 93', { acc: 'fe' }],
    ['AJMP at the end of a page lands in the next', `0207fe ${'00'.repeat(0x7fb)} 0102 0000`, { pc: '0802' }],
  ])('%s', (_, program, state) => {
    expect(run(program).states.at(-1)).toMatchObject(state);
  });

  test('P2 is read from its pins, but modified and used as an address from its latch', () => {
    const { states, xdata } = run('15a0 e5a0 7834 f2', [0, 0, 0x0f, 0]);
    expect(states.at(-1)).toMatchObject({ acc: '0e', latches: 'fffffeff' });
    expect(xdata[0xfe34]).toBe(0x0e);
  });

  test('DA follows the two steps of its definition for every A, AC and CY', () => {
    const cases = times(1024, (index) => ({ a: index & 255, psw: (index >> 2) & 0xc0 }));
    const { states } = run(cases.map(({ a, psw }) => `75d0${hex(psw)} 74${hex(a)} d4`).join(''));
    const expected = cases.map(({ a, psw }) => {
      const low = (a & 15) > 9 || psw & 0x40 ? a + 6 : a;
      const sum = low >> 4 > 9 || psw & 0x80 ? low + 0x60 : low;
      return { acc: hex(sum & 255), psw: hex(sum > 255 ? psw | 0x80 : psw) };
    });
    expect(cases.map((_, index) => states[3 * index + 3])).toMatchObject(expected);
  });

  test.each([
    ['INC A', '04', 3],
    ['SJMP', '8000', 3],
    ['ADD A,R0', '28', 4],
    ['MOVX @R0,A', 'f2', 4],
    ['LCALL', '120005', 5],
    ['CJNE @R0,#data', 'b60000', 6],
    ['MUL', 'a4', 10],
  ])('%s takes its number of cycles', (_, program, cycles) => {
    // The trace also has the reset, the three cycles of MOV R0,#0 and the fetch of the final jump.
    expect(run(`7800 ${program}`).trace).toHaveLength(cycles + 5);
  });
});
