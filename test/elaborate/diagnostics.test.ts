import { describe, expect, test } from 'vitest';
import { InputError } from '../../src/source/diagnostic.js';
import { lowered } from '../lower/support.js';

const PORTS = 'input clk, input [7:0] a, output logic [7:0] y';
const LEAF = 'module leaf #(parameter P = 1) (input [7:0] i, output [7:0] o); assign o = i; endmodule';

/** The body is on line 2. */
const design = (body) => `module top (${PORTS});\n${body}\nendmodule\n${LEAF}`;

function errorOf(text, options = { top: 'top' }) {
  try {
    lowered(text, 'variable', options);
  } catch (error) {
    if (error instanceof InputError) return error;
    throw error;
  }
  throw new Error('it was accepted');
}

function warningsOf(body) {
  const warnings = [];
  lowered(design(body), 'variable', { top: 'top', warn: ({ message }) => warnings.push(message) });
  return warnings;
}

describe('an error names its cause and points at it', () => {
  test.each([
    ['assign y = aa;', "'aa' is not declared", 'aa'],
    ['wire w; reg w;', 'declared twice', 'w;'],
    ['lief u (a, y);', "unknown module 'lief'", 'lief'],
    ['leaf u (.in(a));', "no port 'in'", 'in'],
    ['leaf u (a, y, a);', 'only 2 ports', 'a)'],
    ['leaf u (.i(a), .i(a));', 'given twice', 'i(a))'],
    ['leaf #(.Q(1)) u (a, y);', "no parameter 'Q'", 'Q'],
    ['leaf u (a, y); defparam u.Q = 1;', "no parameter 'Q'", 'u.Q'],
    ['defparam nowhere.P = 1;', 'names no instance', 'nowhere'],
    ['leaf u (a, y + 1);', 'only a net or a variable', 'y + 1'],
    ['leaf u [1:0] (a[2:0], y);', 'takes 8 or 16 bits', 'a[2:0]'],
    ['leaf u (a); assign y = u.o;', 'reaches into another instance', 'u.o'],
    ['import nothing::*;', "unknown package 'nothing'", 'nothing'],
    ['localparam A = B, B = A; assign y = A;', 'in terms of itself', 'A;'],
    ['wire [a:0] w;', "'a' is not a constant", 'a:0'],
    ["wire ['bx:0] w;", 'x or z bits', "'bx"],
    ['assign y = a[0:3];', 'runs against', 'a[0:3]'],
    ['assign y = a[a:0];', 'not a constant', 'a:0'],
    ['assign y = {0{a}};', 'no bits', '{0'],
    ['assign y[a] = 0;', 'needs a constant index', 'a]'],
    ['assign a = 0;', "input 'a' is driven", 'a ='],
    ['wire w; always @* w = 1;', 'is a net', 'w = 1'],
    ['reg [7:0] m [2]; assign y = m;', 'a whole array', 'm;'],
    ['reg [7:0] m [2], n [3]; always @* m = n;', 'an array of 2 words', 'n;'],
    ["reg [7:0] m [2]; assign m = '{1, 2, 3};", 'has 3 values', "'{"],
    ['struct packed { logic p; } s; assign y = s.q;', "no member 'q'", 'q;'],
    ['assign y = a * 1.5;', 'real arithmetic on a signal', 'a *'],
    ['real r; always @* y = r;', 'a real that is not a parameter', 'real'],
    ['assign y = $random;', "'$random' in hardware", '$random'],
    ['always #5 y = ~y;', 'without an event list', 'always'],
    ['always @(posedge clk) begin y <= 0; @(posedge clk) y <= 1; end', 'not at the head', '@(posedge clk) y'],
    ['always @(posedge clk or a) y <= 0;', 'mix edges and levels', 'a)'],
    ['always @(posedge clk) fork y <= 0; join', 'not supported', 'fork'],
    ['always @* begin y = 0; break; end', 'inside a loop', 'break'],
    ['always @* begin y = 0; disable other; end', "'disable' is supported only", 'disable'],
    ['initial y = a;', "'a' is not a constant", 'a;'],
    ['tran (y[0], y[1]);', "the switch 'tran'", '(y[0]'],
    ['function f(input v); f = v; endfunction assign y = f();', "no value for 'v'", 'f()'],
    ['reg r; function f(input v); r = v; f = v; endfunction assign y = f(a);', "assigns 'r'", 'f(a)'],
    ['if (1) $error("too small");', 'too small', '$error'],
    ['always @* y = a; always @* y = ~a;', 'by this process and by the one on line 2', 'always @* y = ~a'],
    ['always @* y = a; assign y = 0;', 'also assigned by a process', 'y = 0'],
    ['assign y = y + a;', 'combinational loop', 'y + a'],
  ])('%s', (body, cause, place) => {
    const { message, at } = errorOf(design(body));
    expect(message).toContain(cause);
    expect(at.line).toBe(2);
    expect(body.slice(at.column - 1, at.column - 1 + place.length)).toBe(place);
  });
});

describe('what would never end, or never fit, is an error', () => {
  test.each([
    ['wire [2000000000:0] w;', 'bits in a'],
    ['reg [31:0] m [0:65535][0:65535];', 'bits in a'],
    ['assign y = {2000000000{a}};', 'bits in a'],
    ['top again (clk, a, y);', 'instantiates itself'],
    ['for (genvar i = 0; i < 2; i = i) begin end', 'the value 0 twice'],
    ['for (genvar i = 0; 1; i++) begin end', 'passes of generate loops'],
    ['function automatic f(input v); f = f(v); endfunction assign y = f(a);', 'nested calls'],
    ['function automatic f(input v); f = f(v); endfunction assign y = f(0);', 'nested calls'],
    ['wire [99999:0] w = a; assign y = w * w;', 'bits computed'],
    ["localparam [99999:0] P = '1; assign y = P ** P;", 'bits computed'],
    ['initial forever y = 0;', 'loop passes'],
    ['always @* while (1) y = a;', 'loop passes'],
    ['always @* begin y = 0; while (y != a) y = y + a; end', 'depends on signals'],
  ])('%s', (body, cause) => {
    const { message, at } = errorOf(design(body));
    expect(message).toContain(cause);
    expect(at.line).toBe(2);
  });

  test('long chains of operators are no such thing', () => {
    const chain = (link) => Array.from({ length: 12_000 }, (_, index) => link(index)).join('');
    const body = `assign y[0] = ${chain((index) => `a[${index % 8}] ^ `)} 0;
      assign y[1] = ${chain((index) => `a[${index % 8}] ? 1'b${index % 2} : `)} 0;`;
    expect(lowered(design(body), 'none', { top: 'top' }).circuit.outputs).toHaveLength(1);
  });
});

describe('the top', () => {
  test('is the one design that nothing but a testbench instantiates', () => {
    const { instances } = lowered(
      `${design('leaf u (a, y);')} module bench; top dut (); initial #5 $finish; endmodule`,
    );
    expect(instances.map(({ path }) => path)).toEqual(['top', 'top.u']);
  });

  test('must be named where there are several', () => {
    expect(errorOf(design(''), {}).hint).toContain('top, leaf');
    expect(errorOf(design(''), { top: 'tpo' }).hint).toContain("'top'");
  });

  test('takes parameters as Verilog text', () => {
    const text = 'module m #(W = 1, localparam L = W) (input [L-1:0] a, output y); assign y = ^a; endmodule';
    expect(lowered(text, 'none', { parameters: { W: "2 * 'h3" } }).circuit.inputs[0].bits).toHaveLength(6);
    expect(errorOf(text, { parameters: { L: '2' } }).message).toContain("no parameter 'L'");
    expect(errorOf(text, { parameters: { W: '1; parameter X = 2' } }).message).toContain('not a value');
  });
});

describe('a warning says where a simulator or a synthesiser could differ', () => {
  test.each([
    ['always @(clk) y = a;', "lacks 'a'"],
    ['always @* if (clk) y = a;', "'y' is a latch"],
    ['always @* (* full_case *) case (a[1:0]) 0, 1, 2: y = a; endcase', "'y' is a latch"],
    ['reg [7:0] t; always @* begin y = t; t = a; end', 'read before its process assigns it'],
    ['function f(input v); if (v) f = 1; endfunction assign y = f(a);', 'before it is assigned'],
    ['wire w; assign y = w;', 'never driven'],
    ['leaf u (.o(y));', "input 'i' is not connected"],
    ['leaf u (a[3:0] + a[7:4], y);', 'worked out in 4 bits'],
    ['wire w = a[0]; assign w = a[1]; assign y = w;', 'several drivers'],
    ['always @(posedge clk) y <= a; always @(negedge clk) y <= 0;', 'by this process and by the one'],
    ['logic [7:0] v = a; assign y = a;', 'an initialiser runs once'],
    ['reg t; always @(posedge clk) t = a; always @(posedge clk) y <= t;', 'is a race'],
    ['always @(a[0]) y = a[1];', "lacks 'a'"],
    ['initial #1 y = 0;', 'this delay is ignored'],
  ])('%s', (body, cause) => expect(warningsOf(body)).toEqual([expect.stringContaining(cause)]));

  test('and sound code gets none', () => {
    expect(
      warningsOf('reg [7:0] t; always_latch if (clk) t = a; always @(t or a) begin y = t; y = y + a; end'),
    ).toEqual([]);
  });

  test('there are only so many of a kind', () => {
    const names = Array.from({ length: 30 }, (_, index) => `w${index}`);
    expect(warningsOf(`wire ${names}; assign y = ^{${names}};`)).toHaveLength(6);
  });
});
