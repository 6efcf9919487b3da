import { describe, expect, test } from 'vitest';
import { referenceVerdicts } from '../../src/engine/reference.js';
import { Flag } from '../../src/engine/types.js';
import { siteTable } from '../../src/lower/lower.js';
import { traceOf } from '../support/icarus.js';
import { elaborated, lowered } from './support.js';

const module = (ports, body) => `module m (${ports});\n${body}\nendmodule`;

/** Each site as `kind name:faults`, sorted. */
function sites(text, model = 'variable') {
  const nameOf = (site) => (site.signal ?? (site.references ?? site.assignment.target)[0].signal).name;
  const count = ({ stuck }) => stuck.reduce((sum, both) => sum + (both & 1) + (both >> 1), 0);
  return siteTable(elaborated(text), model)
    .sites.map((site) => `${site.kind} ${nameOf(site)}:${count(site)}`)
    .sort()
    .join(', ');
}

const names = (design) => [...new Set(design.faults.map(({ site, bit }) => `${site}#${bit}`))];

/** The outputs with the `nth` fault that has this site and value. */
function faulty(design, site, stuck, vectors, nth = 0) {
  const fault = design.faults.filter((each) => each.site === site && each.stuck === stuck)[nth];
  return traceOf(design.circuit, vectors, { fault }).join(' ');
}

describe('the variable model', () => {
  test.each([
    [
      'the published multiplexer',
      'input a, b, s, output reg c',
      'always @* if (s) c = a; else c = b;',
      'output c:2, read a:2, read b:2, read s:2',
    ],
    [
      'two reads and their stem',
      'input a, b, output y',
      'assign y = (a & b) | a;',
      'output y:2, read a:2, read a:2, read b:2, stem a:2',
    ],
    [
      'stems go bit by bit',
      'input [3:0] a, output [1:0] y',
      'assign y = a[1:0] & a[2:1];',
      'output y:4, read a:4, read a:4, stem a:2',
    ],
    [
      'an output that is also read',
      'input clk, output reg q',
      'always @(posedge clk) q <= ~q;',
      'output q:2, read clk:2, read q:2, stem q:2',
    ],
    [
      'a select is an operator',
      'input [7:0] a, input [1:0] i, output y',
      'assign y = a[i];',
      'output y:2, read a:8, read i:4',
    ],
    [
      'an array is seen at its edges',
      'input clk, input [2:0] i, j, input [3:0] d, output [3:0] y',
      'reg [3:0] m [0:7]; always @(posedge clk) m[i] <= d; assign y = m[j] ^ m[0];',
      'output y:8, read clk:2, read d:8, read i:6, read j:6, read m:8, read m:8',
    ],
    [
      'so is a ROM',
      'input i, output [3:0] y',
      'reg [3:0] m [0:1]; initial begin m[0] = 1; m[1] = 1; end assign y = m[i];',
      'output y:8, read i:2, read m:8',
    ],
    [
      'a loop has one site for each read',
      'input [7:0] a, output reg [3:0] y',
      'integer i; always @* for (i = 0; i < 4; i++) y[i] = a[2 * i];',
      'output y:8, read a:8',
    ],
    [
      'a generate loop has one for each pass',
      'input a, output [1:0] y',
      'for (genvar i = 0; i < 2; i++) assign y[i] = a;',
      'output y:4, read a:2, read a:2, stem a:2',
    ],
    [
      'a function has one for all its calls',
      'input a, b, output y',
      'function f(input v); f = ~v; endfunction assign y = f(a) & f(b) & f(0);',
      'output y:2, read a:2, read b:2, read f.v:2',
    ],
    [
      'parameters rule code out',
      'input a, b, output reg y',
      'parameter P = 0; always @* if (b && P) y = b; else y = P ? b : a;',
      'output y:2, read a:2',
    ],
    [
      'code that only prints',
      'input a, b, output reg y',
      'always @(a or b) begin y = a; if (b) $display(nowhere.x); end',
      'output y:2, read a:2',
    ],
    [
      'a reset is one pin',
      'input clk, rst, d, output reg q',
      'always @(posedge clk or posedge rst) if (rst) q <= 0; else q <= d;',
      'output q:2, read clk:2, read d:2, read rst:2',
    ],
  ])('%s', (_, ports, body, expected) => expect(sites(module(ports, body))).toBe(expected));

  test('each instance has its own faults, and connections are reads', () => {
    const { faults, instances } = lowered(
      `module leaf (input a, output y); assign y = a; endmodule
       module top (input a, output y); wire w; leaf u (a, w); if (1) begin : g leaf v (w, y); end endmodule`,
      'variable',
    );
    const places = faults
      .filter(({ stuck }) => stuck)
      .map(({ instance, site }) => `${instances[instance].path} ${site}`);
    expect(places).toEqual(['top y', 'top a', 'top w', 'top.u y', 'top.u a', 'top.g.v y', 'top.g.v a']);
    expect(faults.map(({ id }) => id)).toEqual([...faults.keys()]);
  });

  test('bits are numbered as the source numbers them', () => {
    const body = 'struct packed { logic [5:4] tag; logic on; } s; assign s = a; assign y = ^s ^ m[1][3] ^ m[a[9]][2];';
    const design = lowered(module('input [7:9] a, input [3:2] m [2], output y', body), 'variable');
    expect(names(design).sort()).toEqual(['a#7', 'a#8', 'a#9', 'm#2', 'm[1]#3', 's.on#0', 's.tag#4', 's.tag#5', 'y#0']);
  });

  test('a stem acts on all reads, a branch on one, and an output on none inside', () => {
    const design = lowered(module('input a, output p, q', 'assign p = a; assign q = p;'), 'variable');
    expect([0, 1, 2].map((nth) => faulty(design, 'p', 1, ['0'], nth))).toEqual(['11', '10', '01']);
  });

  test('a fault makes no latch, and the table says where one would be', () => {
    const text = module('input s, a, output reg y', 'always @* if (s) y = a; else if (!s) y = 1;');
    const design = lowered(text, 'variable');
    expect(design.circuit.registers).toEqual([]);
    expect(faulty(design, 's', 1, ['11', '01'], 2)).toBe('1 0');
    expect(siteTable(elaborated(text), 'variable').presets).toMatchObject([{ signal: { name: 'y' }, bits: [0] }]);
  });

  test.each([
    'case (a[1:0]) 0: t = 1; 1: t = 2; 2, 3: t = b; endcase',
    "casez (a) 8'b1???????: t = 1; 8'b?1??????: t = 2; 8'b?0??????: t = b; endcase",
    'if (a < b) t = 1; else if (a == b) t = 2; else if (a > b) t = b;',
  ])('a complete choice makes no latch and no loop: %s', (choice) => {
    const text = module('input [7:0] a, b, output reg [7:0] t', `always @* begin ${choice} t = t + a; end`);
    for (const model of ['none', 'variable', 'statement']) expect(lowered(text, model).circuit.registers).toEqual([]);
  });

  test('a read is executed only on its own path', () => {
    const { circuit, faults } = lowered(
      module('input s, a, b, output reg y', 'always @* if (s) y = a; else y = b;'),
      'variable',
    );
    const { flags } = referenceVerdicts(circuit, faults, [Uint8Array.of(1, 0, 0)], '0');
    expect(faults.filter((_, index) => !(flags[index] & Flag.Executed)).map(({ site }) => site)).toEqual(['b', 'b']);
  });

  test('a floating bit stays floating', () => {
    const text = module('input s, a, b, output y', "wire t = s ? a : 1'bz; assign y = t; assign y = s ? 1'bz : b;");
    expect(faulty(lowered(text, 'variable'), 't', 0, ['001', '110'])).toBe('1 0');
    expect(siteTable(elaborated(text), 'variable').sites.filter(({ floats }) => floats)).toHaveLength(1);
  });
});

describe('the statement model', () => {
  test.each([
    ['inputs count as assignments', 'input [1:0] a, output [1:0] y', 'assign y = ~a;', 'assignment y:4, input a:4'],
    [
      'a constant bit has one fault, and an x none',
      'input s, output reg [3:0] y',
      "always @* if (s) y = 4'b01xz; else y = s;",
      'assignment y:2, assignment y:5, input s:2',
    ],
    [
      'loop counters and bounds have none',
      'input [3:0] a, output reg [3:0] y',
      'integer i, n, half; always @* begin half = 2; n = 2 * half; i = 0; while (i < n) begin y[i] = a[i]; i = i + 1; end end',
      'assignment y:2, input a:8',
    ],
    [
      'gates and declarations assign too',
      'input a, output y',
      'wire w = ~a; not (y, w);',
      'assignment w:2, assignment y:2, input a:2',
    ],
    ['initial values do not', 'output reg [1:0] y = 1, z', 'initial z = 2;', ''],
  ])('%s', (_, ports, body, expected) => expect(sites(module(ports, body), 'statement')).toBe(expected));

  test('other assignments to the same target stay sound', () => {
    const design = lowered(
      module('input s, a, output reg y', 'always @* begin y = a; if (s) y = ~a; end'),
      'statement',
    );
    expect(faulty(design, 'y', 1, ['00', '11'])).toBe('1 0');
    expect(faulty(design, 'y', 1, ['00', '11'], 1)).toBe('0 1');
  });

  test('a stuck bit is written also while a latch keeps its value', () => {
    const design = lowered(module('input open, d, output reg q', 'always @* q = open ? d : q;'), 'statement');
    expect(faulty(design, 'q', 1, ['00'])).toBe('1');
  });

  test('the parts of a concatenation keep their names', () => {
    const design = lowered(module('input [2:0] a, output c, output [5:4] s', 'assign {c, s} = a;'), 'statement');
    expect(names(design)).toEqual(['a#0', 'a#1', 'a#2', 's#4', 's#5', 'c#0']);
  });
});

test.each([
  'always @(posedge clk or posedge rst) if (rst) q <= 0; else if (clk) q <= d;',
  'wire clear = ~rst; always @(negedge rst or posedge clk) if (clear) q <= 0; else q <= d;',
])('a reset is not taken for a clock: %s', (body) => {
  expect(lowered(module('input clk, rst, d, output reg q', body)).circuit.clocks).toEqual(['clk']);
});

describe('without sites the circuit is lean', () => {
  const gates = (ports, body) => lowered(module(ports, body)).circuit.op.filter((op) => op > 2).length;
  test.each([
    ['an adder', 'input [31:0] a, b, output [31:0] y', 'assign y = a + b;', 3 * 32],
    ['a comparator', 'input [31:0] a, b, output y', 'assign y = a < b;', 2 * 32],
    ['a shifter', 'input [31:0] a, input [4:0] n, output [31:0] y', 'assign y = a >> n;', 5 * 32],
    ['a signed multiplier', 'input signed [15:0] a, b, output [31:0] y', 'assign y = a * b;', 4 * 16 * 16],
    [
      'a register file',
      'input clk, e, f, input [4:0] i, j, input [31:0] d, output [31:0] y',
      'reg [31:0] m [0:31]; always @(posedge clk) if (e) if (f) m[i] <= d; assign y = m[j];',
      2 * 32 * 32 + 100,
    ],
  ])('%s', (_, ports, body, most) => expect(gates(ports, body)).toBeLessThanOrEqual(most));
});
