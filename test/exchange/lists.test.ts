import { join } from 'node:path';
import { describe, expect, it } from 'vitest';
import { listedFaults, readFaultList } from '../../src/exchange/read.js';
import { hopeList, z01xList } from '../../src/exchange/write.js';
import { transitionDesign } from '../../src/faults/transition.js';
import { sampleUpsets, upsetDesign } from '../../src/faults/upsets.js';
import { readBench } from '../../src/netlist/bench.js';
import { faultsCsv } from '../../src/report/csv.js';
import { formatDiagnostic, InputError } from '../../src/source/diagnostic.js';
import { seeded } from '../../src/source/seeded.js';
import { lowered } from '../lower/support.js';
import { netlistOf, written } from '../netlist/support.js';
import { scratch } from '../support/tools.js';

const BENCH = 'INPUT(a)\nINPUT(b)\nOUTPUT(y)\nOUTPUT(q)\nn = NOT(a)\nm = NAND(n, b)\ny = OR(m, q)\nq = DFF(m)\n';
const RTL = `module part(input clk, input [1:0] d, output reg [1:0] q); always @(posedge clk) q <= d ^ (q & d); endmodule
module top(input clk, s, input [3:0] a, output [3:0] y, output z); reg [1:0] words [0:1];
  for (genvar i = 0; i < 2; i++) begin : lane part u (clk, a[2*i +: 2] ^ {2{s}}, y[2*i +: 2]); end
  always @(posedge clk) words[s] <= a[1:0];
  assign z = words[0][1] ^ words[1][1] ^ s;
endmodule`;
const CELLS = `module DFF(input C, D, output reg Q); always @(posedge C) Q <= D; endmodule
module AO(input A, B, C, output Y); assign Y = A & B | C; endmodule
module INV(input A, output Y); assign Y = ~A; endmodule`;
const GATES = `module sub(input clk, input [1:0] i, output [1:0] o); wire n, m;
  INV U1 (.A(i[0]), .Y(n)); AO U2 (.A(n), .B(i[1]), .C(i[1]), .Y(m));
  DFF \\r_reg[0]  (.C(clk), .D(m), .Q(o[0])); DFF r_reg_0_ (.C(clk), .D(o[0]), .Q(o[1]));
endmodule
module top(input clk, input [1:0] a, output [1:0] y); sub core (clk, a, y); endmodule`;

const bench = readBench(join(scratch({ 's.bench': BENCH }), 's.bench'));
const models = written({ 'cells.v': CELLS }).verilog;
const gates = netlistOf(GATES, { models, cellModels: models });
const variable = lowered(RTL, 'variable');
const DESIGNS = {
  bench,
  gates,
  variable,
  statement: lowered(RTL, 'statement'),
  structural: lowered(RTL, 'structural'),
};

const warnings = [];
function imported(text, design, options = {}) {
  const list = readFaultList(join(scratch({ list: text }), 'list'), design.type ?? 'stuck-at');
  return listedFaults(list, design, { warn: (warning) => warnings.push(warning.message), ...options }).faults;
}
const named = (...args) =>
  imported(...args)
    .map(({ site, stuck }) => `${site}/${stuck}`)
    .join(' ');

function refusal(...args) {
  try {
    imported(...args);
  } catch (error) {
    if (error instanceof InputError) return formatDiagnostic(error, 'error').replace(/^.*?list:/, '');
    throw error;
  }
  return 'accepted';
}

const WRITERS = {
  csv: (design, faults) => faultsCsv({ ...design, faults }),
  hope: (design, faults) => [...hopeList(design, faults)].join(''),
  z01x: (design, faults) => [...z01xList(design, faults, [], 'tb.dut')].join(''),
};

/** What testcrush's grammar takes for a line of a FaultList. */
const Z01X_LINE =
  /^ +([A-Z]{2}|--) ([01RF]|~ \(\d+\)) \{(PORT|FLOP|VARI) "[\w.]+(\[\d+\])?"\}( \(\* "\w+"->id=\d+; \*\))?$/;

describe.each(Object.keys(DESIGNS))('a list of %s faults', (name) => {
  const stuck = DESIGNS[name];
  const cases = Object.keys(WRITERS).flatMap((form) => ['stuck-at', 'transition', 'seu'].map((type) => [type, form]));

  it.each(cases.filter((each) => each.join() !== 'seu,hope'))(
    'of type %s comes back from %s as it was',
    (type, form) => {
      const design = type === 'seu' ? upsetDesign(stuck) : type === 'transition' ? transitionDesign(stuck) : stuck;
      const all =
        type === 'seu' ? sampleUpsets(design.faults, design.faults.length, 9, { size: 40, seed: 1 }) : design.faults;
      const random = seeded(name);
      const half = all.map(() => random() < 0.5);
      warnings.length = 0;
      for (const side of [true, false]) {
        const faults = all.filter((_, index) => half[index] === side);
        const text = WRITERS[form](design, faults);
        const brief = (list) => list.map(({ id, site, upset }) => ({ id, site, upset }));
        expect(brief(imported(text, design))).toEqual(brief(faults));
        if (form === 'z01x') for (const line of text.split('\n').slice(1, -2)) expect(line).toMatch(Z01X_LINE);
      }
      expect(warnings).toEqual([]);
    },
  );
});

describe("HOPE's form", () => {
  it('names stems by their nets, and branches by both ends', () => {
    expect(WRITERS.hope(bench, bench.faults)).toContain('m /1\n');
    expect(WRITERS.hope(bench, bench.faults)).toContain('m->q /0\n');
    expect(WRITERS.hope(bench, bench.faults)).toContain('q->q_PO /1\n');
    expect(WRITERS.hope(gates, gates.faults)).toMatch(/^core\.n \/1$/m);
  });

  it('takes any member of a class, counts it once, and knows which members a delay does not have', () => {
    const text = '* from the log\r\n\r\n\t a /1\r\nn -> m/0  b /0 potential detected\r\nm /1 # again\r\n';
    expect(named(text, bench)).toBe('m/1');
    expect(named(text, transitionDesign(bench))).toBe('b/0 n/0 m/1');
  });

  it('takes a name that several sites have for all of them', () => {
    expect(imported('s /0', variable)).toEqual(variable.faults.filter(({ site, stuck }) => site === 's' && !stuck));
  });
});

describe('a Z01X list', () => {
  const list = (...lines) => `FaultList {\n${lines.join('\n')}\n}\n`;

  it('is found in a whole report, under any scope, with ranges and with equivalents that are no lines of ours', () => {
    const text = `Date("x");\n# FaultList {\nStatusGroups {\n SA "Safe" (UT, UB);\n}\nFaultList SAF {
      < 1 2> ON 0 { PORT "tb.wrap.dut.core.U1.A" }(* "test1"->time="  45ns"; *) // merges with U2
          -- 0 {PORT "tb.wrap.dut.core.i[0]"}
      NN 1 (7.52ns) {PORT "tb.wrap.dut.core.o[1]"}
          -- 1 {PORT "tb.wrap.dut.core.\\r_reg[0] .D"}
      NA 0 {PORT "tb.wrap.dut.y[1:0]"} NA 1 {WIRE "tb.wrap.dut.clk"}
    }`;
    expect(named(text, gates).split(' ').sort()).toEqual(['U1/Y/1', 'U2/Y/1', 'clk/1', 'r_reg_0_/Q/0', 'y/0']);
  });

  it('gives each fault its equivalents', () => {
    const [fault] = imported('core.n /1', gates);
    expect(
      WRITERS.z01x(gates, [fault])
        .split('\n')
        .map((line) => line.trim()),
    ).toEqual(
      expect.arrayContaining([
        'NA 1 {PORT "tb.dut.core.U1.Y"}',
        '-- 0 {PORT "tb.dut.core.U1.A"}',
        '-- 1 {PORT "tb.dut.core.U2.A"}',
        '-- 0 {PORT "tb.dut.a[0]"}',
      ]),
    );
  });

  it('has an upset for each cycle that it gives', () => {
    const upsets = imported(list('NA ~ (6, 4) {FLOP "t.lane_1_.u.q[1]"}'), upsetDesign(variable));
    expect(upsets.map(({ site, bit, upset }) => `${site}[${bit}] ${upset.cycle}`)).toEqual(['q[1] 4', 'q[1] 6']);
  });

  it.each([
    [
      list('NA 0 {PORT "t.core.U1.A"}', 'NA 0 {PORT "t.core.U1.B"}', 'NA 0 {PORT "t.x"}'),
      /^3:13: .*no fault 't.core.U1.B', nor 1 more[^]*Did you mean 'core.U1.A'/,
    ],
    [list('NA 0 {PORT "t.core.U1.A"}', 'NA 0 {PORT "t.other.core.U1.A"}'), /^3:13: .*no fault/],
    [list('NA 0 {PORT "t.core.U1.A"}', 'NA 0 {PORT "t.clk"}', 'NA 0 {PORT "u.clk"}'), /^4:13: [^]*design is at 't'/],
    [list('NA R {PORT "t.clk"}'), /^2:13: .*a transition fault, not a stuck-at[^]*--fault transition/],
    [list('NA 0 {PORT "t.clk"} + {PORT "t.a[0]"}'), /^2:21: .*several places/],
    [list('NA Z {PORT "t.clk"}'), /^2:4: error: expected a fault type/],
    [list('NA 0 {PORT "t.a[99999999:0]"}'), /^2:13: .*over the limit/],
    ['FaultList {\nNA 0 {PORT "t.clk"}\n', /^2:19: .*ends inside/],
    ['FaultGenerate { NA [0,1] {PORT "t.**"} }', /no FaultList/],
    [list(), /names no fault/],
  ])('is refused, with its place: %j', (text, message) => expect(refusal(text, gates)).toMatch(message));

  it('keeps to a scope that is given', () => {
    expect(refusal(list('NA 0 {PORT "t.u.clk"}'), gates, { scope: 't' })).toMatch(/no fault 't.u.clk'/);
  });
});

describe('a CSV list', () => {
  it('may have only ids or only names, as a spreadsheet saves them', () => {
    expect(imported('\ufeffID\r\n3.00E+00\r\n\r\n1.0\r\n', bench).map(({ id }) => id)).toEqual([1, 3]);
    expect(named('Faults left\n\n Stuck ; Site;note\n1;"a";why\n0; m->q \n;;\n', bench)).toBe('m/1 m->q/0');
  });

  it('goes by name, with a warning, where the ids have moved', () => {
    warnings.length = 0;
    expect(named('id,site,stuck\n0,y,0\n', bench)).toBe('y/0');
    expect(warnings).toEqual(['this id is not that of the fault that is named']);
  });

  it.each([
    ['id\n1\n9999\n', /^3:1: .*no fault 9999/],
    ['id\nseven\n', /^2:1: error: the 'id' of this row is 'seven'/],
    ['id\n1E+1\n', /whole number/],
    ['site,stuck\nz,2\n', /must be 0 or 1/],
    ['site,stuck\nwordz[0],1\n', /Did you mean 'words\[0\]'/],
    ['instance,site\ntop.lane[0].v,d\n', /Did you mean 'top.lane\[0\].u'/],
    ['site,bit\ny,4\n', /Its bits with faults are 0, 1, 2, 3/],
    ['id,site,stuck,line\n9999,s,0,77\n', /faults have this name, but none has this id or line/],
    ['site,fault\ns,slow-to-rise\n', /--fault transition/],
    ['site,stuck\n"s,0\n', /quoted cell/],
    ['site,stuck\ns,0,0\n', /3 cells/],
    ['s /0\ns /2\n', /^2:1: error: expected a fault/],
  ])('is refused, with its place: %j', (text, message) => expect(refusal(text, variable)).toMatch(message));

  it('refuses an upset outside the test', () => {
    expect(refusal('site,upset\nq,9\n', upsetDesign(bench), { cycles: 9 })).toMatch(/no cycle 9[^]*0 to 8/);
  });
});
