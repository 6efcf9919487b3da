// With no fault chosen, the injected text must do what the original does, under testbenches that we did not write for it.
import { spawnSync } from 'node:child_process';
import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, test } from 'vitest';
import { missing, runTool } from '../support/tools.js';
import { DESIGNS, VERILATOR_ONLY } from './designs.js';
import { injected, MODELS, together, withFolders } from './support.js';

/** What a testbench prints with the original, and a way to run it with the injected design. */
function underTestbench(design, testbench, model, flags = []) {
  const { folder, sources, paths } = injected({ 'design.v': design }, model, { top: 'top' });
  writeFileSync(join(folder, 'tb.v'), testbench);
  const [original, run] = [sources, paths].map((files, index) => {
    const program = join(folder, `${index}.vvp`);
    runTool('iverilog', [...flags, '-o', program, ...files, join(folder, 'tb.v')]);
    return (...plusargs) => runTool('vvp', ['-n', program, ...plusargs], { timeout: 20_000 });
  });
  return { original: original(), run };
}

const COUNTERS = `module top (input clk, input rst, output [3:0] q, n, r);
  count a (clk, q), b (~clk, n);
  cleared c (clk, rst, r);
endmodule
module count (input clk, output reg [3:0] q = 0); always @(posedge clk) q <= q + 1; endmodule
module cleared (input clk, rst, output reg [3:0] q = 0);
  always @(posedge clk or posedge rst) if (rst) q <= 5; else q <= q + 1;
endmodule`;

const SIZED = `module top #(parameter W = 4) (input signed [W-1:0] a, input [W-1:0] b, output [2*W-1:0] y);
  assign y = b[W-1] ? {a, b} : a >>> 1;
endmodule`;

describe.skipIf(missing('iverilog')).each(MODELS)('the %s model', (model) => {
  test.each(['-g2005', '-g2012'])('adds no edge at time 0, with %s', (standard) => {
    const testbench = `module tb;
      reg high = 1, low = 0;
      wire [11:0] a, b;
      top first (high, high, a[11:8], a[7:4], a[3:0]), second (low, low, b[11:8], b[7:4], b[3:0]);
      initial #1 $display("%h %h", a, b);
    endmodule`;
    const { original, run } = underTestbench(COUNTERS, testbench, model, [standard]);
    expect(original).toMatch(/^\w{3} \w{3}\n$/);
    expect(run()).toBe(original);
  });

  test('passes x and z, and starts no process that the original leaves idle', () => {
    const design = `module top (input [3:0] a, input s, output [3:0] same, output reg [3:0] held, idle, output [1:0] part);
      assign same = a;
      assign part = a[s +: 2];
      always @* if (s) held = a; else if (!s) held = ~a;
      reg never;
      always @* case (never) 1: idle = 1; default: idle = 2; endcase
    endmodule`;
    const testbench = `module tb;
      reg [3:0] a; reg s; wire [3:0] same, held, idle; wire [1:0] part;
      top dut (a, s, same, held, idle, part);
      initial begin $monitor("%b %b %b %b", same, held, idle, part); #1 a = 4'b01xz; #1 s = 1; #1 s = 1'bx; a = 4'bz110; end
    endmodule`;
    const { original, run } = underTestbench(design, testbench, model);
    expect(original).toContain('z110 01xz xxxx xx');
    expect(run()).toBe(original);
  });

  test('survives other parameters, and warns that its numbers do not', () => {
    const testbench = `module tb;
      wire [13:0] y, z;
      top #(7) negative (-7'sd9, 7'd3, y), joined (7'sd9, 7'd99, z);
      initial #1 $display("%b %b", y, z);
    endmodule`;
    const { original, run } = underTestbench(SIZED, testbench, model);
    expect(run()).toBe(original);
    expect(run('+fault=0')).toContain('faults were numbered for another value of W');
  });

  test('keeps faults out of a module that the testbench uses for itself, and refuses an unknown fault', () => {
    const design = `module top (input a, output y); inverter u (a, y); endmodule
      module inverter (input a, output y); assign y = !a; endmodule`;
    const testbench = `module tb;
      reg a; wire y, own;
      top u (a, y); inverter mine (a, own);
      initial begin a = 0; #1 $write("%b%b", y, own); a = 1; #1 $display("%b%b", y, own); end
    endmodule`;
    const { original, run } = underTestbench(design, testbench, model);
    const count = Number(/from 0 to (\d+)/.exec(run('+fault=99'))[1]) + 1;
    const faulty = Array.from({ length: count }, (_, id) => run(`+fault=${id}`));
    expect(new Set(faulty)).toEqual(new Set(['0100\n', '1110\n']));
    expect(run('+fault=-1')).toBe(original);
  });
});

describe.skipIf(missing('verilator')).each(MODELS)('the %s model', (model) => {
  const warnings = (files, ...flags) => {
    const { stderr } = spawnSync('verilator', ['--lint-only', ...flags, ...withFolders(files)], { encoding: 'utf8' });
    return [...new Set(stderr.match(/^%\w+-\w+|^%Error: (?!Exiting).*/gm))];
  };

  test('needs no flag in Verilator that the original does not', () => {
    const divided = `${COUNTERS} module divided (input clk, output [3:0] q); wire [3:0] p; count a (clk, p), b (p[0], q); endmodule`;
    for (const top of ['top', 'divided']) {
      expect(warnings(injected({ 'design.v': divided }, model, { top }).paths, '--top-module', top)).toEqual([]);
    }
    const { sources, paths } = injected(together({ ...DESIGNS, ...VERILATOR_ONLY }), model);
    expect(warnings(sources, '--timing')).toEqual(expect.arrayContaining(warnings(paths, '--timing')));
  });
});
