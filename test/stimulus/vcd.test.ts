import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import { InputError } from '../../src/source/diagnostic.js';
import { randomStimulus } from '../../src/stimulus/random.js';
import { readVcd } from '../../src/stimulus/vcd/replay.js';
import { vcdText } from '../../src/stimulus/vcd/write.js';
import { missing, runTool, scratch } from '../support/tools.js';
import { ACCUMULATOR, accumulator, ACCUMULATOR_PINS as PINS, linesOf, pinsOf, warnings } from './support.js';

function read(text, options = {}, pins = PINS) {
  const { messages, warn } = warnings();
  const replay = readVcd(join(scratch({ 'd.vcd': text }), 'd.vcd'), pins, { newModel: accumulator, warn, ...options });
  return { ...replay, lines: linesOf(replay), messages };
}

const scope = (name, body) => `$scope module ${name} $end\n${body}$upscope $end\n`;
const variables = (codes, type = 'wire') =>
  [
    `${type} 1 ${codes[0]} clk`,
    `${type} 1 ${codes[1]} rst`,
    `${type} 4 ${codes[2]} d [3:0]`,
    `wire 4 ${codes[3]} sum[3:0]`,
    `wire 1 ${codes[4]} odd`,
  ]
    .map((variable) => `$var ${variable} $end\n`)
    .join('');
const dump = (scopes, body) => `$version test $end $timescale 10 ps $end\n${scopes}$enddefinitions $end\n${body}\n`;
const plain = (body) => dump(scope('dut', variables('crdso')), body);

describe('reading a dump', () => {
  it('takes inputs from just before each rising edge, and extends short values', () => {
    const { lines, difference } = read(
      plain('#0 1c 1r b0 d #5 0c #10 1c 0r b11 d #15 0c #20 bx1 d #20 1c #25 0c #30 1c'),
    );
    expect([lines, difference]).toEqual([['10000', '00011', '0xxx1'], undefined]);
  });

  it('reports the first difference from the recorded outputs', () => {
    const { difference, cycles } = read(plain('#0 0c 1r b0 d bx s\n#10 1c 0r b110 s\n#15 0c\n#20 1c\n#25 0c\n#30 1c'));
    expect(cycles).toBe(3);
    expect(difference).toMatchObject({ cycle: 1, port: 'sum', recorded: '0110', simulated: '0101', at: { line: 13 } });
    expect(difference.message).toContain('cycle 1 (200 ps)');
  });

  it('joins a vector that was dumped bit by bit', () => {
    const bits = [0, 1, 2, 3].map((bit) => `$var wire 1 d${bit} d [${bit}] $end\n`).join('');
    const text = dump(
      scope('t', `$var wire 1 c clk $end $var wire 1 long_identifier rst $end\n${bits}`),
      '#0 0c 0long_identifier 1d0 0d1 0d2 0d3 #1 1c',
    );
    expect(read(text)).toMatchObject({ lines: ['00001'], messages: [expect.stringContaining('not recorded')] });
  });

  it('makes a cycle of each change of the inputs where there is no clock', () => {
    const newModel = () => ({ ...accumulator(), outputs: new Uint8Array(5).fill(2) });
    const pins = { ...PINS, clocks: [] };
    expect(read(plain('#0 xr #1 0r b1 d #2 b1 s #3 b10 d #4 1c'), { newModel }, pins).lines).toEqual([
      '00001',
      '00010',
    ]);
  });

  it('needs several clocks to rise together', () => {
    const text = (body) =>
      dump(scope('t', `${variables('crdso')}$var wire 1 k slow $end\n`), `#0 0c 0k 1r b0 d ${body}`);
    const pins = { ...PINS, clocks: ['clk', 'slow'] };
    expect(read(text('#1 1c 1k'), {}, pins).cycles).toBe(1);
    expect(() => read(text('#1 1c'), {}, pins)).toThrow("the clock 'clk' rises without 'slow' at 10 ps");
  });

  it.each([
    [plain('#0 0c'), "the clock 'clk' never rises"],
    [plain('#0 0c #5 1c #6 $dumpoff xc $end #9 $dumpon 0c $end'), 'the dump was paused'],
    [plain('#5 0c #4 1c'), "'#4' is no time after #5"],
    [plain('#0 b10000 d'), 'does not have 4 bits'],
    [plain('#0 1?'), 'names no declared signal'],
    [plain('#0 0c').replace('wire 4 d', 'wire 8 d'), "'dut.d' has 8 bits, but the design's port has 4"],
    [plain('#0 0c').replace(' rst ', ' reset '), "the scope 'dut' lacks the inputs rst"],
    ['<dump></dump>', 'this is not a value change dump'],
  ])('rejects bad dump %#', (text, expected) => {
    expect(() => read(text)).toThrow(expected);
  });
});

describe('finding the scope', () => {
  const body = `#0 ${['crd', 'CRD', '123'].map(([c, r, d]) => `0${c} 1${r} b0 ${d}`).join(' ')} #1 1c 1C 11`;
  const others = [...'crdCRD123'].map((code) => `$var wire 1 ${code} other $end\n`).join('');
  const scopeIn = (scopes, options) => read(dump(scopes + others, body), options).scope;
  const nested = scope('dut', variables('CRDSO') + scope('core', variables('12345')));

  it("prefers the instance to the testbench's variables and to its own parts", () => {
    expect(scopeIn(scope('tb', variables('crdso', 'reg') + nested))).toBe('tb.dut');
    expect(scopeIn(scope('TOP', scope('tb', variables('crdso') + nested)))).toBe('TOP.tb.dut');
  });

  it('asks which of two instances is meant', () => {
    const two = scope('tb', scope('a', variables('crdso')) + scope('b', variables('CRDSO')));
    expect(() => scopeIn(two)).toThrow('several scopes have the ports of the design: tb.a, tb.b');
    expect([scopeIn(two, { scope: 'tb.b' }), scopeIn(two, { scope: 'a' })]).toEqual(['tb.b', 'tb.a']);
    expect(() => scopeIn(two, { scope: 'tb.c' })).toThrow("the dump has no scope 'tb.c'");
  });
});

describe('writing a dump', () => {
  const stimulus = (cycles) => randomStimulus(PINS, { cycles, seed: 3 });
  const written = (cycles, pins = PINS) => [...vcdText(accumulator(), stimulus(cycles), pins, 'acc')].join('');

  it('reads back, across chunks and with Windows line ends', () => {
    const { lines, difference, messages } = read(written(20_000).replaceAll('\n', '\r\n'));
    expect([lines.join(), difference, messages]).toEqual([linesOf(stimulus(20_000)).join(), undefined, []]);
  });

  it('gives flip-flops without a clock port a clock', () => {
    const pins = pinsOf({ rst: 1, d: 4 }, { sum: 4, odd: 1 }, [], [{}]);
    expect(read(written(200, pins), {}, pins).lines).toEqual(linesOf(stimulus(200)));
  });

  it('is a located error when cut within any line', () => {
    const text = written(3);
    for (let length = 1; length < text.length; length++) {
      if (text[length - 1] === '\n' || text.slice(0, length).endsWith('$end')) continue;
      expect(() => read(text.slice(0, length)), `${length}`).toThrow(
        expect.objectContaining({
          message: expect.stringContaining('truncated'),
          at: expect.objectContaining({ line: expect.any(Number) }),
        }),
      );
    }
  });

  it('gives nothing but input errors when mutated', () => {
    const text = written(5);
    const place = fc.nat(text.length - 1);
    fc.assert(
      fc.property(place, fc.nat(6), place, fc.nat(6), (at, removed, from, inserted) => {
        try {
          const { cycles, lines } = read(
            text.slice(0, at) + text.slice(from, from + inserted) + text.slice(at + removed),
          );
          expect(lines).toHaveLength(cycles);
        } catch (error) {
          if (!(error instanceof InputError)) throw error;
        }
      }),
      { seed: 1, numRuns: 300 },
    );
  });
});

describe.skipIf(missing('iverilog', 'vvp'))('dumps from Icarus', () => {
  function record(body) {
    const testbench = `module tb; reg clk = 0, rst = 0; reg [3:0] d = 0; wire [3:0] sum; wire odd;
      acc dut(clk, rst, d, sum, odd);
      initial begin $dumpfile("d.vcd"); $dumpvars; ${body} #1 $finish; end
      task tick; begin #5 clk = 1; #5 clk = 0; end endtask
    endmodule`;
    const cwd = scratch({ 't.v': ACCUMULATOR + testbench });
    runTool('iverilog', ['t.v'], { cwd });
    runTool('vvp', ['a.out'], { cwd });
    return read(readFileSync(join(cwd, 'd.vcd')));
  }

  it('replays inputs that follow the edge', () => {
    const replay = record('repeat (3) begin #5 clk = 1; d <= d + 1; #5 clk = 0; end');
    expect(replay).toMatchObject({
      scope: 'tb.dut',
      lines: ['00000', '00001', '00010'],
      difference: undefined,
      messages: [],
    });
  });

  it('replays inputs that win the race with the edge', () => {
    const replay = record('repeat (3) begin #5 d = d + 1; clk = 1; #5 clk = 0; end');
    expect(replay).toMatchObject({
      lines: ['00001', '00010', '00011'],
      difference: undefined,
      messages: [expect.stringContaining('very time')],
    });
  });

  it('replays one input that wins the race beside another that follows the edge', () => {
    const replay = record(
      'rst = 1; tick; d = 2; repeat (3) begin #5 rst = 0; #0 clk = 1; d <= d + 3; #5 clk = 0; d = d + 1; end',
    );
    expect(replay).toMatchObject({ lines: ['10000', '00010', '00110', '01010'], difference: undefined });
    expect(replay.messages).toEqual(['these inputs change at the very time of a clock edge: rst']);
  });

  it('adds a cycle for a reset that no edge sees', () => {
    const replay = record('#1 rst = 1; #1 rst = 0; d = 1; tick; tick; #1 rst = 1; #1 rst = 0; tick;');
    expect(replay).toMatchObject({
      cycles: 5,
      lines: ['10000', '00001', '00001', '10001', '00001'],
      difference: undefined,
    });
    expect(replay.messages).toEqual([expect.stringContaining("'rst' pulses")]);
  });

  it('reports a run that no reading explains', () => {
    expect(record('tick; force dut.sum = 9; tick;').difference).toMatchObject({ cycle: 1, recorded: '1001' });
  });
});

describe.skipIf(missing('verilator', 'g++', 'make'))('a dump from Verilator', () => {
  it('replays a harness that sets inputs together with the clock', () => {
    const harness = `#include "Vacc.h"
      #include "verilated_vcd_c.h"
      int main() {
        Verilated::traceEverOn(true);
        Vacc top; VerilatedVcdC vcd; top.trace(&vcd, 9); vcd.open("d.vcd");
        for (int t = 0; t < 8; t++) { top.clk = t & 1; if (t & 1) top.d = t; top.eval(); vcd.dump(t); }
        vcd.close();
      }`;
    const cwd = scratch({ 'acc.v': ACCUMULATOR, 'main.cpp': harness });
    const quickly = ['-MAKEFLAGS', 'OPT_FAST=-O0 OPT_GLOBAL=-O0'];
    runTool('verilator', ['--cc', '--exe', '--build', '--trace', ...quickly, 'acc.v', 'main.cpp'], { cwd });
    runTool(join(cwd, 'obj_dir/Vacc'), [], { cwd });
    expect(read(readFileSync(join(cwd, 'd.vcd')))).toMatchObject({
      lines: ['00001', '00011', '00101', '00111'],
      difference: undefined,
    });
  });
});
