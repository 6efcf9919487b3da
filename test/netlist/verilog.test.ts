import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, test } from 'vitest';
import { referenceVerdicts } from '../../src/engine/reference.js';
import { isNetlist } from '../../src/netlist/is-netlist.js';
import { SourceFile } from '../../src/source/source-file.js';
import { parseSources } from '../../src/verilog/parse.js';
import { missing, runTool } from '../support/tools.js';
import { STRUCTURE } from './samples.js';
import { errorOf, icarusTraces, netlistOf, randomVectors, traceOf, written } from './support.js';

test.skipIf(missing('iverilog'))(
  'hierarchy, buses, escaped names, constants and primitives behave as in Icarus',
  () => {
    const design = netlistOf(STRUCTURE);
    const vectors = randomVectors(design, 100, 2024);
    expect([traceOf(design, vectors)]).toEqual(
      icarusTraces(written({ 'n.v': STRUCTURE }).verilog, ['top'], design, vectors),
    );
  },
);

test('a fault has its instance, pin, bit and line', () => {
  const { faults, instances } = netlistOf(STRUCTURE);
  const places = faults.map(
    ({ instance, site, bit, span }) =>
      `${instances[instance].path} ${site} ${bit} ${span.file.position(span.start).line}`,
  );
  expect(places).toEqual(expect.arrayContaining(['top.u.high x/A1 0 2', 'top each[3]/A2 0 10', 'top p 5 7']));
});

test('the connections of a large netlist, which are read late, are those that a small one has', () => {
  const cell = '  \\$_AND_ g (.A(\\a[0] ), .B(b), .Y(y)), h (.A(a[1]), .B(b), .Y());\n';
  const [small, large] = [1, 5000].map((count) => {
    const { items } = parseSources([new SourceFile('n.v', `module top;\n${cell.repeat(count)}endmodule`)]).modules[0];
    return items[0].instances;
  });
  const plain = (instances) =>
    JSON.stringify(
      instances.map(({ name, span, connections }) => [name, span, connections]),
      (key, value) => (key === 'file' || typeof value === 'bigint' ? undefined : value),
    );
  expect(large[0].readConnections().length).toBe(3);
  expect(JSON.parse(plain(large))).toEqual(JSON.parse(plain(small)));
});

test('an inout port carries the value from outside unless the netlist drives it', () => {
  const design = netlistOf('module top(input d, e, inout pad, output y); bufif1 (pad, d, e); not (y, pad); endmodule');
  const vectors = ['001', '000', '110', '011'].map((row) => Uint8Array.from(row, Number));
  expect(traceOf(design, vectors)).toEqual(['10', '01', '10', '01']);
});

test('an undriven net is unknown, with a warning', () => {
  const warnings = [];
  const design = netlistOf('module top(input a, output y); and g(y, a, b); endmodule', {
    warn: (each) => warnings.push(each.message),
  });
  expect(warnings).toEqual(["nothing drives net 'b'"]);
  expect(traceOf(design, [Uint8Array.of(0), Uint8Array.of(1)], 'x')).toEqual(['0', 'x']);
});

const RTL = `module count(input clk, rst, en, output reg [3:0] n); always @(posedge clk or posedge rst)
    if (rst) n <= 5; else if (en) n <= n + 1; endmodule
  module top(input clk, rst, input [3:0] a, output [3:0] n, output reg [3:0] sum = 9, output reg held);
    count c(clk, rst, a[0], n);
    always @(posedge clk) if (a[3]) sum <= a[1] ? sum + n : sum ^ a;
    always @* if (a[2]) held = n[0];
  endmodule`;

describe.skipIf(missing('yosys', 'iverilog'))('what Yosys writes', () => {
  test.each(['', '-flatten'])('with synth %s is the same as cells and as expressions, and is the RTL', (flatten) => {
    const { folder, verilog } = written({ 'rtl.v': RTL });
    const script = `read_verilog rtl.v; synth ${flatten} -top top; write_verilog -noexpr cells.v; write_verilog -noattr plain.v`;
    runTool('yosys', ['-q', '-p', script], { cwd: folder });
    const [cells, plain] = ['cells.v', 'plain.v'].map((name) => {
      expect(isNetlist(parseSources([join(folder, name)]))).toBe(true);
      return netlistOf(readFileSync(join(folder, name), 'utf8'));
    });
    const vectors = randomVectors(cells, 100, 8);
    vectors.forEach((vector, cycle) => (vector[0] = Number(cycle % 40 === 0)));
    const [trace] = icarusTraces(verilog, ['top'], cells, vectors);
    const verdicts = (design) => referenceVerdicts(design.circuit, design.faults, vectors, 'x').detectedAt.sort();
    expect(traceOf(cells, vectors, 'x')).toEqual(trace);
    expect(traceOf(plain, vectors, 'x')).toEqual(trace);
    expect(verdicts(plain)).toEqual(verdicts(cells));
  });
});

const FLOP = 'module dff(input c, d, output reg q); always @(posedge c) q <= d; endmodule\n';
const INVERTER = 'module inv(input a, output y); assign y = ~a; endmodule\n';
const WIRED = 'module top(input c, a, output y); inv i(a, n); dff f(c, n, y); endmodule\n';

test.each([
  ['gate primitives', true, { 'a.v': STRUCTURE }],
  [
    'cells of a library that is not there',
    true,
    { 'a.v': 'module top(input a, output y); INVX1 u(.A(a), .Y(y)); endmodule' },
  ],
  [
    'gates with a behavioural flip-flop',
    true,
    { 'a.v': FLOP + 'module top(input c, a, output y); not (n, a); dff f(c, n, y); endmodule' },
  ],
  ['a file of one-bit models', true, { 'a.v': WIRED, 'cells.v': FLOP + INVERTER }],
  ['two small modules wired up', false, { 'a.v': WIRED + FLOP + INVERTER }],
  ['one expression', false, { 'a.v': INVERTER }],
  ['processes', false, { 'a.v': RTL }],
  [
    'RTL beside a primitive',
    false,
    { 'a.v': 'module top(input a, b, output y, z); not (y, a); assign z = a & b; endmodule' },
  ],
  [
    'words from Yosys',
    false,
    { 'a.v': '/* Generated by Yosys */ module top(input [3:0] a, output [3:0] y); assign y = a + 1; endmodule' },
  ],
])('%s: a netlist is %s', (_, expected, files) => {
  expect(isNetlist(parseSources(written(files).verilog))).toBe(expected);
});

test.each([
  ['not (y, a); buf b(y, a);', "2:17: error: net 'y' is driven by both"],
  ['assign y = a + 1;', "2:12: error: '+' is not supported in a netlist"],
  ['wire [3:0] w; not (y, w[4]);', "2:23: error: 'w[3:0]' has no bit 4"],
  ["assign y = 1'b0; not g(y, a);", "2:22: error: 'g' drives a net that is tied to 1'b0"],
  ['nand g(y, a, y);', 'error: combinational loop'],
  ['wire [2000000000:0] w;', '2:6: error: this is over the limit'],
  ['and (y);', "2:5: error: 'and' cannot have 1 terminals"],
  ['ring r(a, y); endmodule module ring(input a, output y); ring r(a, y);', 'instantiates itself'],
  ['ram r(y); endmodule module ram(output y);', "2:5: error: 'ram' is a black box"],
])('%s is a located error', (line, message) => {
  expect(errorOf(() => netlistOf(`module top(input a, output y);\n${line}\nendmodule`))).toContain(message);
});
