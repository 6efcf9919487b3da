import { readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { afterAll, beforeEach, describe, expect, test, vi } from 'vitest';
import { elaborate } from '../../src/elaborate/elaborate.js';
import { lowerDesign } from '../../src/lower/lower.js';
import { synthesise } from '../../src/netlist/synthesise.js';
import { parseSources } from '../../src/verilog/parse.js';
import { missing, runTool, scratch } from '../support/tools.js';
import { errorOf, icarusTraces, netlistOf, OSU, randomVectors, results, traceOf, written } from './support.js';

let cache;
beforeEach(() => void vi.stubEnv('FAULTSMITH_CACHE', (cache = scratch())));
afterAll(() => void vi.unstubAllEnvs());

function load(files, options = {}) {
  const { folder, verilog } = written(typeof files === 'string' ? { 'rtl.v': files } : files);
  const design = elaborate(parseSources(verilog, { ...options, includeDirs: [join(folder, 'my includes')] }), options);
  const events = [];
  const gates = (more = {}) =>
    synthesise(design, {
      ...options,
      warn: (each) => events.push(each.message),
      onStart: () => events.push('start'),
      ...more,
    });
  return { folder, verilog, events, gates, rtl: lowerDesign(design, { model: 'none' }) };
}

function expectSameTrace(gates, rtl) {
  const vectors = randomVectors(rtl, 200, 17);
  const names = ({ circuit }) => [
    circuit.clocks,
    ...[circuit.inputs, circuit.outputs].map((ports) => ports.map(({ name }) => name)),
  ];
  expect(names(gates)).toEqual(names(rtl));
  expect(new Set(traceOf(rtl, vectors)).size).toBeGreaterThan(3);
  expect(traceOf(gates, vectors)).toEqual(traceOf(rtl, vectors));
}

const PARTS = `module product(input [5:0] a, b, output [11:0] y); assign y = a * b; endmodule
module total(input clk, rst, input [11:0] x, output reg [11:0] sum = 12'h5a3);
  always @(posedge clk or posedge rst) if (rst) sum <= 12'h00f; else sum <= {sum[10:0], sum[11]} ^ x;
endmodule
module top(output [11:0] sum, input [5:0] z, input clk, input [0:5] a, input [3:0] quiet, output odd);
  wire [11:0] y;
  reg rst = 0;
  always @(posedge clk) rst <= &quiet;
  product p(z, a, y);
  total t(clk, rst, y, sum);
  assign odd = ^z;
endmodule`;

const faultsBy = ({ faults, instances }) =>
  Object.fromEntries(instances.map(({ path }, index) => [path, faults.filter(({ instance }) => instance === index)]));

test('gates keep the ports and initial values of the RTL, lie in its instances, and come from the cache next time', async () => {
  const { gates, rtl, events } = load(PARTS);
  const design = await gates();
  expectSameTrace(design, rtl);
  const by = faultsBy(design);
  // A parity tree of six inputs and one flip-flop, a 6 by 6 multiplier, and a 12-bit signature register.
  expect(by['top'].length).toBeLessThan(110);
  expect(by['top.p'].length).toBeGreaterThan(1.5 * by['top.t'].length);
  expect(by['top.t'].map(({ site }) => site)).toContain('sum[11]/C');
  expect(new Set(by['top.p'].map(({ span }) => span.file.position(span.start).line))).toEqual(new Set([1]));

  const moved = load(PARTS);
  expect((await moved.gates()).faults.length).toBe(design.faults.length);
  expect([events, moved.events]).toEqual([['start'], []]);

  const entry = join(cache, readdirSync(cache)[0]);
  writeFileSync(entry, readFileSync(entry).fill(0, 200, 210));
  expect((await moved.gates()).faults.length).toBe(design.faults.length);
  expect(moved.events).toEqual(['start']);
});

test('a recoded state machine behind a reset synchroniser does not hide where the logic after it lies', async () => {
  const { gates } = load(`module steps(input clk, rst, go, output pick); reg [1:0] state;
      always @(posedge clk or posedge rst) if (rst) state <= 0;
        else case (state) 0: if (go) state <= 2; 2: state <= 1; 1: state <= go ? 3 : 0; 3: state <= 0; endcase
      assign pick = state == 2 || state == 3; endmodule
    module product(input [3:0] a, b, output [7:0] y); assign y = a * b; endmodule
    module top(input clk, rst, go, input [3:0] a, output reg [7:0] q); reg [7:0] chain; reg [3:0] b; wire [7:0] y;
      wire reset = |chain;
      always @(posedge clk or posedge rst) if (rst) chain <= 255; else chain <= chain << 1;
      steps s(clk, reset, go, pick); product p(pick ? a : ~a, b, y);
      always @(posedge clk or posedge reset) if (reset) {b, q} <= 0; else {b, q} <= {b ^ a, y ^ q}; endmodule`);
  const design = await gates();
  const by = faultsBy(design);
  expect(by['top.s'].map(({ site }) => site)).toContain('state[3]/Q');
  expect(by['top.p'].length).toBeGreaterThan(250);
});

test('includes, defines, parameters, memory files, encodings and odd names reach Yosys as text', async () => {
  const files = {
    'my includes/step size.vh': '\ufeff`define STEP 3\r\n',
    'data/rom; 1.hex': '1f 2e 3d 4c\r\n',
    'a dir/-top; write_json x.v': Buffer.from(
      `\ufeff\`include "step size.vh" // caf\xe9
      module \\top;help #(parameter N = 1, FILE = "none") (input clk, input [1:0] a, output reg [7:0] y);
        reg [7:0] rom [0:3];
        initial $readmemh(FILE, rom);
        always @(posedge clk) begin y <= rom[a] + N * \`STEP + \`BIAS; $display("%d", a * a); end
      endmodule
      module bench; initial forever begin @(negedge x) wait (x); end endmodule`,
      'utf16le',
    ),
  };
  const parameters = { N: '2 + 3', FILE: '"../data/rom; 1.hex"' };
  const { gates, rtl, events } = load(files, { top: 'top;help', parameters, defines: { BIAS: "8'd7 /* ; help */" } });
  expectSameTrace(await gates(), rtl);
  expect(events).toEqual(['start']);
});

test('a three-state port, a latch and a kept hierarchy survive', async () => {
  const { gates, rtl } =
    load(`(* keep_hierarchy *) module hold(input e, d, output reg q); always @* if (e) q = d; endmodule
    module top(input e, input [1:0] d, inout pad, output y, q); assign pad = e ? d[0] : 1'bz, y = ~pad; hold h(e, d[1], q); endmodule`);
  expectSameTrace(await gates(), rtl);
});

test('a full_case comment does not stop a register from holding its value', async () => {
  const { gates, rtl, events } = load(`module top(input clk, input [1:0] s, d, output reg [1:0] p, q);
    always @(posedge clk) case (s) /* synopsys full_case parallel_case */ 0: p <= d; 1: q <= d; endcase endmodule`);
  expectSameTrace(await gates(), rtl);
  expect(events[1]).toContain("ignores 'full_case'");
});

test('what Yosys cannot read is handed over as plain Verilog, with a warning', async () => {
  const { gates, rtl, events } = load({
    'rtl.sv': `package p; typedef struct packed { logic [3:0] high, low; } pair; endpackage
      module inner import p::*; (input logic clk, input logic [3:0] a, output pair q);
        always_ff @(posedge clk) q <= '{high: q.low + a, low: a inside {[3:9]} ? a : ~a};
      endmodule
      module top(input logic clk, input logic [3:0] a, output logic [7:0] q); inner u(.*); endmodule`,
  });
  const design = await gates();
  expectSameTrace(design, rtl);
  expect(events.join()).toContain('Yosys cannot read');
  expect(faultsBy(design)['top.u'].length).toBeGreaterThan(design.faults.length * 0.6);
});

test('in SystemVerilog, Yosys is not trusted with a name that it has to declare itself', async () => {
  const { gates, rtl, events } = load({
    'rtl.sv': `module top(input logic [1:0] a, output logic [1:0] y);
      assign t = ^a;
      assign y = {t, a[0]}; endmodule`,
  });
  expectSameTrace(await gates(), rtl);
  expect(events.join()).toContain('implicitly declared');
});

test.skipIf(missing(`${OSU}.lib`))('gates mapped to a library keep their initial values', async () => {
  const { gates, rtl } = load(PARTS);
  const design = await gates({ liberty: [`${OSU}.lib`] });
  expectSameTrace(design, rtl);
  expect(design.faults.filter(({ site }) => site.startsWith('NAND2X1')).length).toBeGreaterThan(0);
});

test('a Yosys that is not there is an error that says so', async () => {
  await expect(load(PARTS).gates({ yosys: join(cache, 'absent') })).rejects.toThrow(/cannot run '.*absent' as Yosys/);
});

describe.skipIf(missing('yosys', 'iverilog'))('with the system Yosys', () => {
  test('the gates are those of its standard script, and behave as the RTL does in Icarus', async () => {
    const { gates, folder, verilog } = load(PARTS);
    const design = await gates({ yosys: 'yosys' });
    runTool('yosys', ['-q', '-p', 'read_verilog -defer rtl.v; synth -flatten -top top; write_verilog -noexpr net.v'], {
      cwd: folder,
    });
    const vectors = randomVectors(design, 30, 3);
    const verdicts = (each) =>
      results(each, vectors, 'x')
        .map((row) => row.replace(/^\S+/, ''))
        .sort();
    expect(verdicts(design)).toEqual(verdicts(netlistOf(readFileSync(join(folder, 'net.v'), 'utf8'))));
    expect([traceOf(design, vectors, 'x')]).toEqual(icarusTraces(verilog, ['top'], design, vectors));
  });

  test('a failure is an error at the line that Yosys names', async () => {
    const script = `#!/bin/sh\n[ "$1" = -V ] && exec echo Yosys 0\necho 'rtl.v:2: ERROR: not today' >&2; exit 1\n`;
    const yosys = join(scratch(), 'my yosys');
    writeFileSync(yosys, script, { mode: 0o755 });
    await expect(load(PARTS).gates({ yosys })).rejects.toMatchObject({
      message: 'Yosys cannot synthesise this design: not today',
      at: { path: expect.stringMatching(/.\/rtl\.v$/), line: 2 },
    });
  });

  test('a cache that cannot be written is a warning', async () => {
    vi.stubEnv('FAULTSMITH_CACHE', join(scratch({ file: '' }), 'file'));
    const { gates, events } = load(PARTS);
    await gates({ yosys: 'yosys' });
    expect(events[1]).toContain('the netlist is not cached');
  });

  test.each(['', '-flatten'])("a user's netlist from synth %s is attributed to the RTL's instances", (flatten) => {
    const { folder, rtl } = load(PARTS);
    runTool('yosys', ['-q', '-p', `synth ${flatten} -top top; write_verilog -noexpr net.v`, 'rtl.v'], { cwd: folder });
    const design = netlistOf(readFileSync(join(folder, 'net.v'), 'utf8'), { rtl });
    expectSameTrace(design, rtl);
    const by = faultsBy(design);
    expect(by['top'].length).toBeLessThan(110);
    expect(by['top.p'].length).toBeGreaterThan(1.5 * by['top.t'].length);
  });
});

describe("a user's netlist beside its RTL", () => {
  const RTL = `module core(input clk, a, b, output reg q); always @(posedge clk) q <= a & ~b; endmodule
    module top(input clk, a, b, output q); core u1(clk, a, b, q); endmodule`;
  const netlist = (ports) => `module top_W8(${ports}); not U7(n, b); and \\u1/U9 (d, a, n); or U8(e, d, scan);
    \\$_DFF_P_ u1_q_reg(.C(clk), .D(e), .Q(q)); endmodule`;

  test('takes its port order and instances, and holds added inputs at 0', () => {
    const { rtl } = load(RTL);
    const warnings = [];
    const design = netlistOf(netlist('output q, input b, scan, a, clk'), {
      rtl,
      warn: (each) => warnings.push(each.message),
    });
    const vectors = randomVectors(rtl, 40, 5555);
    expect(traceOf(design, vectors)).toEqual(traceOf(rtl, vectors));
    expect(faultsBy(design)['top.u1'].map(({ site }) => site)).toEqual(
      expect.arrayContaining(['U9/Y', 'U7/Y', 'u1_q_reg/Q']),
    );
    expect(warnings).toEqual(["the RTL has no port 'scan', so it is held at 0"]);
  });

  test('must have its ports', () => {
    expect(errorOf(() => netlistOf(netlist('output q, input b, clk'), load(RTL)))).toContain(
      "the netlist has no port 'a'",
    );
  });
});
