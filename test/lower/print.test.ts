import { join } from 'node:path';
import { describe, expect, test } from 'vitest';
import { lowerDesign } from '../../src/lower/lower.js';
import { printDesign } from '../../src/lower/print/print-design.js';
import { compileInIcarus, firstDifference, knownShare, randomVectors, traceOf } from '../support/icarus.js';
import { randomDesign } from '../support/random-verilog.js';
import { missing, runTool, scratch } from '../support/tools.js';
import { designsOf, SYSTEM_VERILOG, VERILOG } from './constructs.js';
import { elaborated, lowered, resets } from './support.js';

const directed = [...designsOf(SYSTEM_VERILOG, 's'), ...designsOf(VERILOG, 'v')];

function printed({ top, text }) {
  const design = elaborated(text, { top, name: top.startsWith('s') ? 'design.sv' : 'design.v' });
  const clocks = design.top.ports.map(({ name }) => name).filter((name) => name === 'clk');
  const { circuit } = lowerDesign(design, { model: 'none', clocks });
  return { ...printDesign(design), circuit, clocks, vectors: randomVectors(circuit, 30, top, resets) };
}

test('the printed design, read back as Verilog-2005, behaves as the original', () => {
  const random = Array.from({ length: 25 }, (_, seed) => randomDesign(seed, { unknowns: false }));
  for (const source of [...directed, ...random]) {
    const { text, top, circuit, clocks, vectors } = printed(source);
    const again = lowered(text, 'none', { name: 'printed.v', top, clocks }).circuit;
    expect(traceOf(again, vectors), source.title ?? source.top).toEqual(traceOf(circuit, vectors));
  }
});

test('an unsigned index may select below 0', () => {
  const { text, top, circuit, vectors } = printed({
    top: 'm',
    text: `module m (input [4:-3] down, input [1:0] i, output [3:0] y);
      assign y = down[i -: 4]; endmodule`,
  });
  expect(traceOf(lowered(text, 'none', { name: 'printed.v', top }).circuit, vectors)).toEqual(
    traceOf(circuit, vectors),
  );
});

test('instances and registers keep their names', () => {
  const { text, top } = printDesign(
    elaborated(`module leaf (input clk, output logic [5:4] count); always_ff @(posedge clk) count <= count + 1; endmodule
      module top (input clk, output [1:0] y); if (1) begin : g leaf u (clk, y); end endmodule`),
  );
  const { registers } = lowered(text, 'none', { name: 'printed.v', top }).circuit;
  expect(registers.map(({ name }) => name).sort()).toEqual([`${top}.g.u.count[4]`, `${top}.g.u.count[5]`]);
});

describe.skipIf(missing('yosys', 'iverilog'))('what Yosys makes of printed SystemVerilog', () => {
  test('behaves as the original', () => {
    const benches = designsOf(SYSTEM_VERILOG, 's').map(printed);
    const folder = scratch({ 'printed.v': benches.map(({ text }) => text).join('\n') });
    runTool(
      'yosys',
      ['-q', '-p', 'read_verilog printed.v; hierarchy -check; proc; memory; opt; write_verilog -noattr out.v'],
      { cwd: folder },
    );
    const traces = compileInIcarus([join(folder, 'out.v')], benches)();
    benches.forEach(({ top, circuit, vectors }, index) => {
      expect(firstDifference(circuit, traceOf(circuit, vectors), traces[index]), top).toBeUndefined();
      expect(knownShare(traces[index]), top).toBeGreaterThan(0.8);
    });
  });
});
