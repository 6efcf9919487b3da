import { LIMITS } from '../../src/source/limits.js';
import { casesOf, DEEP, doublingFiles, type Hostile, levels, nest, slow } from './hostile.js';

const GRADE = 'grade bad.sv --random 1 --jobs 1';
const source = casesOf('bad.sv', GRADE);
const top = (body: string): string =>
  `module top(input clk, input [31:0] a, output logic [31:0] y);\n${body}\nendmodule\n`;
const rtl: typeof source = (name, body, cause) =>
  source(name, () => top(typeof body === 'string' ? body : body()), cause);
const value: typeof source = (name, text, cause) =>
  rtl(name, () => `assign y = a + ${typeof text === 'string' ? text : text()};`, cause);
const gateTop = (body: string): string => `module top(input a, output y);\nnot (y, a);\n${body}\nendmodule\n`;
const netlist = (name: string, body: () => string, cause: Hostile['cause']): Hostile =>
  source(`netlist, ${name}`, () => gateTop(body()), cause);
const model = (name: string, body: () => string, cause: Hostile['cause']): Hostile =>
  source(
    `cell model, ${name}`,
    () => `${gateTop('BUF g(z, a);')}\`celldefine\nmodule BUF(output reg Y, input A);\n${body()}\nendmodule\n`,
    cause,
  );

const doublingMacros = (leaf: string, count = 60): string =>
  `\`define M0 ${leaf}\n${levels(count, (n) => `\`define M${n} \`M${n - 1} \`M${n - 1}`)}`;
const doublingModules = (leaf: string, count = 60): string =>
  `module m0(input a, output y); ${leaf} endmodule\n` +
  levels(count, (n) => `module m${n}(input a, output y); wire w; m${n - 1} p(a, w), q(w, y); endmodule`);
const recursive = (body: string): string =>
  `module top #(N = 40) (input [31:0] a, output [31:0] y); wire [31:0] w; ${body}
  if (N == 0) assign y = ~a; else begin top #(N - 1) p(a, w), q(w, y); end endmodule`;
const constantCall = (body: string): string =>
  `function automatic integer f(input integer n); ${body} endfunction\nlocalparam P = f(50);\nassign y = a + P;`;
const includeTwice = (name: string, leaf: string, cause: Hostile['cause']): Hostile => ({
  name,
  files: () => doublingFiles('.v', (file) => `\`include "${file}"\n`, leaf),
  cause,
  command: 'faults bad40.v',
});

const TEXT = [
  source('a macro that names itself', `\`define A \`A\n${top('assign y = `A;')}`, LIMITS.macroDepth),
  source('two macros that name each other', '`define A `B+1\n`define B `A `A\n`A', LIMITS.macroDepth),
  source('a macro that doubles its argument', '`define A(x) `A(x x)\n`A(1)', LIMITS.macroText),
  source('a macro that names an include through itself', '`define A `include `A\n`A', LIMITS.macroDepth),
  source('macros that double', `${doublingMacros('a +')}\`M60`, LIMITS.macroText),
  source('empty macros that double', `${doublingMacros('')}\`M60`, LIMITS.macroText),
  source(
    'many uses of a large macro',
    () => doublingMacros('a,'.repeat(500), 10) + '`M10\n'.repeat(999),
    LIMITS.generatedText,
  ),
  slow(source('many uses of an empty one', () => doublingMacros('', 15) + '`M15\n'.repeat(9999), LIMITS.scannedText)),
  source('an include that names itself', '`include "bad.sv"\n`include "bad.sv"\n', LIMITS.includeDepth),
  { ...source('a -D that names itself', '`A', LIMITS.macroDepth), command: `${GRADE} -D A=\`A` },
  {
    ...source('two includes that name each other', '', LIMITS.includeDepth),
    files: () => ({ 'bad.sv': '`include "bad2.vh"', 'bad2.vh': '`include "bad.sv"' }),
  },
  slow(includeTwice('includes that double', '', LIMITS.scannedText)),
  includeTwice('large includes that double', 'wire w;\n'.repeat(9999), LIMITS.generatedText),
  source('an HTML page', '\n<!DOCTYPE html>\n<html lang="en">\n', /an HTML page/),
];

const NESTING = [
  value('parentheses', () => nest('(', 'a', ')'), LIMITS.brackets),
  value('parentheses that never close', () => '('.repeat(DEEP), LIMITS.brackets),
  value('braces', () => nest('{', 'a', '}'), LIMITS.syntaxDepth),
  value('replications', () => nest('{1{', 'a', '}}'), LIMITS.syntaxDepth),
  value('selects', () => nest('a[', '0', ']'), LIMITS.syntaxDepth),
  value('selects in a row', () => `a${'[0]'.repeat(DEEP)}`, /nested too deeply/),
  value('calls', () => nest('$signed(', 'a', ')'), LIMITS.syntaxDepth),
  value('patterns', () => nest("'{", 'a', '}'), LIMITS.syntaxDepth),
  value('prefix operators', () => `${'~'.repeat(DEEP)}a`, LIMITS.brackets),
  value('a chain of operators', () => `${'a + '.repeat(DEEP)}a`, LIMITS.chain),
  value('a chain of conditionals', () => `${'a ? a : '.repeat(DEEP)}a`, LIMITS.chain),
  value('conditionals in conditionals', () => nest('a ? ', 'a', ' : a', 90_000), /nested too deeply/),
  value("a chain of 'inside'", () => `a${' inside {1}'.repeat(DEEP)}`, /nested too deeply/),
  source('arguments of macros', () => `\`define A(x) x\n${nest('`A(', 'a', ')')}`, LIMITS.macroText),
  source('conditions', () => nest('`ifndef A\n', '', '`endif\n'), LIMITS.brackets),
  rtl('brackets in an assertion', () => `assert property ${nest('(', 'a', ')')};`, LIMITS.brackets),
  rtl('brackets in a target', () => `assign ${nest('{', 'y', '}')} = a;`, LIMITS.syntaxDepth),
  rtl('brackets in an event list', () => `always @${nest('(', 'a', ')')} y = a;`, /over the limit/),
  rtl('dimensions', () => `wire ${'[0:0]'.repeat(9999)} w = a; assign y = w;`, LIMITS.dimensions),
  rtl('blocks', () => `always @* ${nest('begin ', 'y = a;', ' end')}`, LIMITS.syntaxDepth),
  rtl('ifs', () => `always @* ${'if (a) '.repeat(DEEP)} y = a;`, LIMITS.syntaxDepth),
  rtl("a chain of 'else if'", () => `always @* ${'if (a) ; else '.repeat(DEEP)} y = a;`, LIMITS.chain),
  rtl('generate blocks', () => nest('if (1) begin ', '', ' end'), LIMITS.syntaxDepth),
  rtl(
    'parameters that each need the next',
    () => `assign y = P1;${levels(20_000, (n) => `localparam P${n} = P${n + 1};`)}`,
    /nested too deeply/,
  ),
  netlist('parentheses', () => `buf (z, ${nest('(', 'a', ')')});`, LIMITS.brackets),
];

const RECURSION = [
  rtl('a module that instantiates itself', 'top again(clk, a, y);', /instantiates itself/),
  rtl('the same under a condition', 'if (1) begin top p(clk, a, y), q(clk, a, y); end', LIMITS.hierarchyDepth),
  source(
    'two modules that instantiate each other',
    'module p(input a); q u(a); endmodule module q(input a); p u(a); endmodule',
    /every module is instantiated/,
  ),
  source(
    'the same below the top',
    `${top('p u(a);')} module p(input a); q u(a); endmodule module q(input a); p u(a); endmodule`,
    /itself, through/,
  ),
  source(
    'netlist, a module that instantiates itself',
    `${gateTop('m u(a);')} module m(input a); not (y, a); m u(y); endmodule`,
    /instantiates itself/,
  ),
  source('modules that double', doublingModules('assign y = a + 1;'), LIMITS.scopes),
  source('netlist, modules that double', doublingModules('not (y, a);'), LIMITS.cells),
  source('a recursion that doubles', recursive(''), LIMITS.scopes),
  slow(
    source(
      'the same with no two instances alike',
      'module top #(N = 40, K = 1) (input a, output y); wire w; if (N == 0) assign y = ~a; else begin top #(N - 1, 2 * K) p(a, w); top #(N - 1, 2 * K + 1) q(w, y); end endmodule',
      LIMITS.scopes,
    ),
  ),
  slow(
    source(
      'the same with much in each',
      recursive(levels(200, (n) => `wire [31:0] w${n} = a + ${n};`)),
      /over the limit|more memory/,
    ),
  ),
  source(
    'arrays of arrays of instances',
    `${top('p u[999:0] (a[0]);')} module p(input a); q u[999:0] (a); endmodule module q(input a); wire w = ~a; endmodule`,
    LIMITS.scopes,
  ),
  rtl('a parameter that names itself', 'localparam P = Q, Q = P + 1; assign y = a + P;', /in terms of itself/),
  rtl('a type that names itself', 'typedef struct packed { t m; } t; t w; assign y = w;', /in terms of itself/),
  rtl('a constant function that calls itself', constantCall('f = f(n + 1);'), LIMITS.callDepth),
  rtl(
    'a function that calls itself',
    'function automatic f(input n); f = f(n); endfunction assign y = f(a);',
    LIMITS.callDepth,
  ),
  rtl('a task that calls itself', 'task automatic t; begin y = a; t; end endtask always @* t;', LIMITS.callDepth),
  slow(rtl('a constant function that doubles', constantCall('f = n ? f(n - 1) + f(n - 1) : 1;'), LIMITS.constantWork)),
  slow(value('operands that are shared at each level', nest('$clog2(', 'a', ')', 12), LIMITS.work)),
  slow(rtl('the same in a process', `always @* y = ${nest('$countones(', 'a', ')', 12)};`, LIMITS.designNodes)),
  slow(
    model(
      'parameters that double',
      () =>
        `parameter P0 = 0;${levels(60, (n) => `parameter P${n} = P${n - 1} + P${n - 1};`)} wire [P60:0] w; always @* Y = A;`,
      LIMITS.work,
    ),
  ),
  slow(model('comparisons of comparisons', () => `always @* Y = A${' == A'.repeat(60)};`, LIMITS.work)),
  slow(model('assignments that double', () => `always @* begin Y = A; ${'Y = Y ^ Y;'.repeat(60)} end`, LIMITS.work)),
];

const LOOPS = [
  rtl('an endless while', 'always @* while (1) y = a;', LIMITS.unrolledSteps),
  rtl('an endless for', 'integer i; always @* for (i = 0; i < 8; i = i) y[i] = a[i];', LIMITS.unrolledSteps),
  slow(
    rtl(
      'a counter too narrow to end',
      'reg [3:0] i; always @(posedge clk) for (i = 0; i < 16; i = i + 1) y <= a;',
      LIMITS.unrolledSteps,
    ),
  ),
  slow(
    rtl('a loop that counts the wrong way', 'always @* for (int i = 0; i < 8; i--) y = y + a;', LIMITS.unrolledSteps),
  ),
  rtl('an endless loop that builds gates', 'always @* begin y = 1; forever y = y * a + 1; end', LIMITS.unrolledSteps),
  slow(
    rtl(
      'the same with its counter in its body',
      'int i; always @* begin i = 0; y = 0; while (i >= 0) begin y = y + a; i++; end end',
      /over the limit/,
    ),
  ),
  rtl(
    'an endless loop with a long body',
    `always @* forever begin ${'y[0] = a[0] ^ clk;'.repeat(999)} end`,
    LIMITS.unrolledSteps,
  ),
  slow(
    rtl(
      'endless loops in endless loops',
      'always @* for (int i = 0; i >= 0; i++) repeat (99999) y = a;',
      LIMITS.unrolledSteps,
    ),
  ),
  rtl('two billion repeats', 'always @* repeat (2000000000) y[0] = clk;', LIMITS.unrolledSteps),
  rtl('a loop that a signal ends', 'always @* begin y = 0; while (clk) y[0] = ~y[0]; end', LIMITS.undecidedPasses),
  slow(
    rtl(
      'a loop up to a signal',
      'always @* begin y = 0; for (int i = 0; i < a; i++) y = y + a; end',
      LIMITS.undecidedPasses,
    ),
  ),
  rtl('an always without events', 'always y = ~y;', /without an event list/),
  slow(rtl("an endless 'initial' block", 'initial forever y = y + 1;', LIMITS.constantWork)),
  slow(
    rtl(
      'the same with a wide value',
      'reg [99999:0] w; initial forever w = ~w ^ w; assign y = w;',
      LIMITS.constantWork,
    ),
  ),
  {
    ...slow(rtl('the same around $readmemh', '', LIMITS.designWork)),
    files: () => ({ 'bad.sv': top('reg m [0:1]; initial forever $readmemh("m.hex", m);'), 'm.hex': '0' }),
  },
  slow(
    rtl('an endless constant function', constantCall('for (f = 0; n > 0; f = f + 1) n = n | 1;'), LIMITS.constantWork),
  ),
  rtl('a generate loop that stands still', 'for (genvar i = 0; i < 8; i = i) assign y[i] = a[i];', /twice/),
  slow(rtl('an endless generate loop', 'for (genvar i = 0; i >= 0; i++) begin wire w = a; end', LIMITS.scopes)),
  slow(
    rtl(
      'generate loops in generate loops',
      'for (genvar i = 0; i < 9999; i++) for (genvar j = 0; j < 9999; j++) wire w = a;',
      LIMITS.scopes,
    ),
  ),
];

const WIDTHS = [
  rtl('a wire of two billion bits', 'wire [1999999999:0] w; assign y = w;', LIMITS.vectorBits),
  source(
    'a port of two billion bits',
    'module top(input [2000000000:0] a, output y); assign y = ^a; endmodule',
    LIMITS.vectorBits,
  ),
  netlist('a wire of two billion bits', () => 'wire [1999999999:0] w;', LIMITS.vectorBits),
  source(
    'wiring of two billion bits',
    'module top(input [0:2000000000] a, output y); assign y = a[0]; endmodule',
    LIMITS.vectorBits,
  ),
  rtl('a range beyond 64 bits', "wire [128'd1 << 100:0] w;", /too large/),
  {
    ...source(
      'a --param of two billion',
      'module top #(W = 1) (input [W:0] a, output y); assign y = ^a; endmodule',
      LIMITS.vectorBits,
    ),
    command: `${GRADE} --param W=2000000000`,
  },
  rtl('a memory of two billion words', 'reg [31:0] m [0:1999999999];', LIMITS.arrayBits),
  rtl('a memory of many dimensions', 'reg m [999][999][999];', LIMITS.arrayBits),
  rtl(
    'a memory of 16 million bits',
    'reg [31:0] m [0:499999]; always @(posedge clk) m[a] <= a; assign y = m[a];',
    LIMITS.memoryBits,
  ),
  rtl('a table of 16 million bits', 'wire [31:0] m [0:499999]; assign y = m[a];', LIMITS.gates),
  rtl('many large memories', 'for (genvar i = 0; i < 99; i++) reg [31:0] m [0:499999];', LIMITS.designBits),
  rtl(
    'many wide wires',
    `wire [999999:0] w0 = {31250{a}};${levels(30, (n) => `wire [999999:0] w${n} = ~w${n - 1};`)} assign y = w30;`,
    LIMITS.drivenBits,
  ),
  rtl('a pattern of 16 million bits', "reg m [16000000] = '{default: 0};", LIMITS.elements),
  rtl('two billion instances', 'top u [1999999999:0] (clk, a, y);', /itself/),
  rtl('two billion gates', 'assign y = a + 1; not u [1999999999:0] (y, a);', LIMITS.rangeSize),
  netlist('two billion gates', () => 'not u [1999999999:0] (z, a);', LIMITS.vectorBits),
  slow(
    netlist('a million gates on a million bits', () => 'wire [999999:0] p, q; not u [999999:0] (p, q);', LIMITS.work),
  ),
  rtl('an enumeration of two billion names', 'enum { A[2000000000] } e;', LIMITS.rangeSize),
  value('a replication', '{2000000000{a}}', LIMITS.vectorBits),
  value('replications of replications', nest('{999{', 'a', '}}', 9), LIMITS.vectorBits),
  netlist('a replication', () => 'assign z = {2000000000{a}};', LIMITS.vectorBits),
  value('a literal of two billion bits', "2000000000'd1", LIMITS.vectorBits),
  value('a literal of two million digits', () => '9'.repeat(2_000_000), LIMITS.vectorBits),
  value('a part select', 'a[2000000000:0]', LIMITS.vectorBits),
  value('a cast', "2000000000'(a)", LIMITS.vectorBits),
  rtl('a width from a shift', 'wire [(1 << 30):0] w;', LIMITS.vectorBits),
  rtl('a width from a power', 'wire [2 ** 30:0] w;', LIMITS.vectorBits),
  value('a power of wide constants', "{999999{1'b1}} ** {999999{1'b1}}", LIMITS.constantWork),
  value('a power of wide signals', '{99{a}} ** {99{a}}', LIMITS.work),
  value('a product of wide signals', '{9999{a}} * {9999{a}}', LIMITS.work),
  slow(value('a quotient of wide signals', '{250{a}} / {250{~a}}', LIMITS.gates)),
  slow(value('shifts of a wide signal', `({30000{a}}${' << a'.repeat(99)})`, /over the limit/)),
  value('a logarithm of a wide signal', '$clog2({30000{a}})', LIMITS.work),
  rtl(
    'a case on a wide signal',
    'wire [999999:0] w; always @* case (w) 0: y = a; default: y = 0; endcase',
    LIMITS.work,
  ),
  slow(
    rtl(
      'many wide constants',
      `always @* case (a) ${levels(9999, (n) => `1000000'd${n}: y = a;`)} endcase`,
      /over the limit|more memory/,
    ),
  ),
];

export const HOSTILE_VERILOG: readonly Hostile[] = [...TEXT, ...NESTING, ...RECURSION, ...LOOPS, ...WIDTHS];
