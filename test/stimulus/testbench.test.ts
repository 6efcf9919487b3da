import { readdirSync } from 'node:fs';
import { join } from 'node:path';
import { afterEach, describe, expect, it, vi } from 'vitest';
import { runTestbench } from '../../src/stimulus/testbench/run.js';
import { missing, scratch } from '../support/tools.js';
import { ACCUMULATOR, accumulator, ACCUMULATOR_PINS as PINS, linesOf, warnings } from './support.js';

const testbench = (body, instance = 'acc dut(clk, rst, d, , );') => `\`timescale 1ns/10ps
module tb;
  reg clk = 0, rst = 1; reg [3:0] d = 0;
  always #5 clk = ~clk;
  ${instance}
  initial begin ${body} end
endmodule
`;
const THREE_CYCLES = 'repeat (3) begin @(posedge clk); rst <= 0; d <= d + 1; end $finish;';
const THREE_VECTORS = ['10000', '00001', '00010'];

async function run(files, options = {}, design = {}) {
  const folder = scratch({ 'my rtl/acc.v': ACCUMULATOR, ...files });
  const before = readdirSync(folder, { recursive: true });
  const { messages, warn } = warnings();
  const replay = await runTestbench(join(folder, 'tb.v'), PINS, {
    design: { top: 'acc', sources: [join(folder, 'my rtl/acc.v')], ...design },
    newModel: accumulator,
    warn,
    ...options,
  });
  expect(readdirSync(folder, { recursive: true })).toEqual(before);
  return { ...replay, lines: linesOf(replay), messages };
}

afterEach(() => vi.unstubAllEnvs());

it('says so where Icarus is missing', async () => {
  vi.stubEnv('PATH', scratch());
  await expect(run({ 'tb.v': testbench(THREE_CYCLES) })).rejects.toThrow(
    "needs Icarus Verilog, but 'iverilog' is not on the PATH",
  );
});

describe.skipIf(missing('iverilog', 'vvp'))('a testbench', () => {
  it('is replayed whatever it dumps itself, and leaves no file behind', async () => {
    const temporary = scratch();
    const files = { 'tb.v': testbench(`$dumpfile("own.vcd"); $dumpvars; $dumpoff; ${THREE_CYCLES}`) };
    const folder = scratch({ 'acc.v': ACCUMULATOR, ...files });
    vi.stubEnv('TMPDIR', temporary);
    const replay = await runTestbench(join(folder, 'tb.v'), PINS, {
      design: { top: 'acc', sources: [join(folder, 'acc.v')] },
      newModel: accumulator,
    });
    expect([linesOf(replay), replay.scope, replay.difference]).toEqual([THREE_VECTORS, 'tb.dut', undefined]);
    expect([readdirSync(temporary), readdirSync(folder), readdirSync('.').includes('own.vcd')]).toEqual([
      [],
      ['acc.v', 'tb.v'],
      false,
    ]);
  });

  it('may include the design, hide under translate_off, use SystemVerilog and be saved as UTF-16', async () => {
    const text = `\`include "my rtl/acc.v"\n// synopsys translate_off\n${testbench(THREE_CYCLES, 'int unused; acc dut(.clk, .rst, .d);')}`;
    expect((await run({ 'tb.v': Buffer.from(`\ufeff${text}`, 'utf16le') })).lines).toEqual(THREE_VECTORS);
  });

  it("gives a design's delays its own timescale, and ignores other top modules", async () => {
    const design = `\`default_nettype none\n${ACCUMULATOR.replaceAll('<=', '<= #1')} module spare; absent u(); endmodule`;
    const replay = await run({
      'my rtl/acc.v': design,
      'tb.v': testbench(THREE_CYCLES, 'acc dut(clk, rst, d, , implicit);'),
    });
    expect(replay).toMatchObject({ lines: THREE_VECTORS, difference: undefined });
  });

  it('finds data files beside it and macros from the command line, and warns of a missing file', async () => {
    const body = '$readmemh("data.hex", data); $readmemh("none.hex", data); d = data[0] + `STEP; #6 $stop;';
    const files = { 'tb.v': testbench(body, 'reg [3:0] data [0:0]; acc dut(clk, rst, d, , );'), 'data.hex': '6\n' };
    expect(await run(files, {}, { defines: { STEP: '1' } })).toMatchObject({
      lines: ['10111'],
      messages: [expect.stringContaining('none.hex')],
    });
  });

  it('needs --scope to choose among instances', async () => {
    const files = {
      'tb.v': testbench(
        THREE_CYCLES,
        'genvar i; for (i = 0; i < 2; i = i + 1) begin : g acc \\u.x (clk, rst, d ^ i[3:0], , ); end',
      ),
    };
    await expect(run(files)).rejects.toMatchObject({ hint: 'Give --scope one of: tb.g[0].u.x, tb.g[1].u.x.' });
    expect((await run(files, { scope: 'tb.g[1].u.x' })).lines).toEqual(['10001', '00000', '00011']);
  });

  it("has Icarus's errors located in the user's file", async () => {
    const text = `\`define TWO 1; \\\n d = 2\n${testbench('d = `TWO;\n undeclared = 1;')}`;
    await expect(run({ 'tb.v': text })).rejects.toMatchObject({
      message: expect.stringContaining('undeclared'),
      at: { path: expect.stringMatching(/tb\.v$/), line: 9, lineText: ' undeclared = 1; end' },
    });
  });

  it('must instantiate the design, and must end', async () => {
    await expect(run({ 'tb.v': testbench('$finish;', '') })).rejects.toThrow("does not instantiate 'acc'");
    await expect(run({ 'tb.v': testbench('') }, { seconds: 3 })).rejects.toThrow('did not end within 3 seconds');
  });
});
