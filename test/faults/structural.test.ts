import { describe, expect, test } from 'vitest';
import { FaultSimulator } from '../../src/engine/simulator.js';
import { lowerDesign } from '../../src/lower/lower.js';
import { synthesise } from '../../src/netlist/synthesise.js';
import { placeOf } from '../../src/source/diagnostic.js';
import { elaborated, lowered } from '../lower/support.js';
import { firstDifference, randomVectors, traceOf } from '../support/icarus.js';
import { randomDesign } from '../support/random-verilog.js';

const sites = (text) =>
  lowered(text, 'structural').faults.map(({ site, stuck }) => `${site.replace(/^(and|xor|mux)\d+/, '$1')} ${stuck}`);
const registers = (text) => lowered(text, 'structural').circuit.registers.map(({ name }) => name);

describe('the fault list', () => {
  test('an And keeps four of its six faults', () => {
    const text = 'module m (input a, b, output y); assign y = a & b; endmodule';
    expect(sites(text)).toEqual(['a 1', 'b 1', 'and/Y 0', 'and/Y 1']);
    expect(lowered(text, 'structural').faults.map(({ classSize }) => classSize)).toEqual([1, 1, 3, 1]);
  });

  test('a signal with two readers has a stem and two branches', () => {
    const faults = sites('module m (input a, b, c, output y, z); assign y = a ^ b, z = a ^ c; endmodule');
    expect(faults.length).toBe(2 * (3 + 2 + 2));
  });

  test.each([
    ['always @(posedge clk) if (r) q <= 0; else if (e) q <= d;'],
    ['always @(posedge clk or posedge r) if (r) q <= 0; else if (e) q <= d;'],
    ['reg next; always @* begin next = q; if (e) next = d; end always @(posedge clk) q <= r ? 0 : next;'],
  ])('a reset and an enable are pins, and no gates: %s', (body) => {
    const faults = sites(`module m (input clk, r, e, d, output reg q); ${body} endmodule`);
    expect(faults).toEqual(['clk', 'r', 'e', 'd', 'm.q/Q'].flatMap((site) => [`${site} 0`, `${site} 1`]));
  });

  test('dead, constant and duplicate registers go', () => {
    const text = `module m (input clk, e, d, output y);
      reg dead, zero, later, first, second;
      always @(posedge clk) begin dead <= d; if (e) zero <= 0; later <= zero & d; first <= d; second <= d; end
      assign y = later | (first & second & e);
    endmodule`;
    expect(registers(text)).toEqual([expect.stringMatching(/first|second/)]);
  });

  test('locally redundant logic goes', () => {
    const faults = sites('module m (input a, b, output y); assign y = (a & b) | (a & ~b); endmodule');
    expect(faults.filter((site) => site.includes('/'))).toEqual([]);
  });

  test('each fault has the instance and line of its operator', () => {
    const { faults, instances } = lowered(
      `module adder (input [3:0] a, b, output [3:0] y);
         assign y = a + b;
       endmodule
       module top (input [3:0] a, b, output [3:0] y); adder u (a, b, y); endmodule`,
      'structural',
    );
    const gates = faults.filter(({ site }) => site.includes('/'));
    const places = gates.map(({ instance, span, kind }) => `${instances[instance].path} ${placeOf(span).line} ${kind}`);
    expect([...new Set(places)]).toEqual(['top.u 2 arithmetic']);
    expect(faults.map(({ id }) => id)).toEqual([...faults.keys()]);
  });
});

test('whatever the RTL is known to give, the structural circuit gives', () => {
  const count = Number(process.env.RANDOM_DESIGNS ?? 60);
  const resets = (name, cycle) => ({ rst: Number(cycle % 11 === 0), rst_n: Number(cycle % 11 > 0) })[name];
  // 416 has two resets, of which the first changes the enable.
  const differences = [416, ...Array(count).keys()].map((seed) => {
    const { top, text } = randomDesign(seed);
    const design = elaborated(text, { name: 'design.v', top });
    const clocks = design.top.ports.map(({ name }) => name).filter((name) => name === 'clk');
    const [rtl, gates] = ['none', 'structural'].map((model) => lowerDesign(design, { model, clocks }).circuit);
    const vectors = randomVectors(rtl, 16, seed, resets);
    const difference = firstDifference(rtl, traceOf(gates, vectors), traceOf(rtl, vectors, { init: 'x' }));
    return difference ? `seed ${seed}: ${difference}` : [];
  });
  expect(differences.flat()).toEqual([]);
}, 600_000);

test('a test that uses two words of a register file gets about its gate coverage', async () => {
  const design = elaborated(`module file (input clk, write, input [3:0] to, from, input [7:0] data, output [7:0] y);
    reg [7:0] words [0:15];
    always @(posedge clk) if (write) words[to] <= data;
    assign y = words[from] + data;
  endmodule`);
  const coverage = ({ circuit, faults }) => {
    const vectors = randomVectors(circuit, 300, 1).map((bits) =>
      Uint8Array.from(bits, (bit, at) => ([1, 2, 3, 5, 6, 7].includes(at) ? 0 : bit)),
    );
    const simulator = new FaultSimulator(circuit, faults, { init: '0', jobs: 1 });
    simulator.run(vectors);
    return (100 * simulator.verdicts().detectedAt.filter((cycle) => cycle >= 0).length) / faults.length;
  };
  const gate = coverage(await synthesise(design));
  expect(gate).toBeLessThan(40);
  expect(Math.abs(coverage(lowerDesign(design, { model: 'structural' })) - gate)).toBeLessThan(3);
}, 60_000);

test.each([
  ["2'b1?: next = 1; 2'b01: next = b; default: next = c;"],
  ["2'b1?: next = d; 2'b01: next = b; default: next = c;"],
])('a register that selects an arm of its own case is not taken to hold: %s', (arms) => {
  const text = `module m (input clk, r, a, b, c, d, output reg q);
    reg next;
    always @* casez ({q, a}) ${arms} endcase
    always @(posedge clk) q <= r ? 0 : next;
  endmodule`;
  const [rtl, gates] = ['none', 'structural'].map((model) => lowered(text, model).circuit);
  const vectors = randomVectors(rtl, 200, 1);
  expect(traceOf(gates, vectors)).toEqual(traceOf(rtl, vectors));
});
