import { readFileSync } from 'node:fs';
import { basename, join } from 'node:path';
import { describe, expect, it } from 'vitest';
import { SourceFile } from '../../src/source/source-file.js';
import { tokenise } from '../../src/verilog/lexer.js';
import { parseSources } from '../../src/verilog/parse.js';
import { Preprocessor } from '../../src/verilog/preprocess/preprocessor.js';
import { SourceFiles } from '../../src/verilog/preprocess/source-files.js';
import { TokenStream } from '../../src/verilog/token-stream.js';
import { missing, runTool, scratch } from '../support/tools.js';
import { errorOf, parse, textOf } from './support.js';

function words(text, { defines = {}, warn = () => {} } = {}) {
  const tokens = new TokenStream();
  tokenise(new Preprocessor(new SourceFiles([]), defines, warn).run(new SourceFile('t.sv', text)), tokens);
  return Array.from({ length: tokens.length }, (_, token) => tokens.text(token)).join(' ');
}

const MACROS = [
  ["`define W 8 // bits\n`W'h`W", "8 'h8"],
  ['`define N 3\nwire a`N;', 'wire a3 ;'],
  ['`define MAX(a, b) (a > b ? a : b)\n`MAX(`MAX(x, y), z)', '( ( x > y ? x : y ) > z ? ( x > y ? x : y ) : z )'],
  ['`define F(a, b) a b\n`F ({1, 2}, g(3, "4,)")\n)', '{ 1 , 2 } g ( 3 , "4,)" )'],
  ['`define F(a = 1, b = (2, 3), c =) a b c\n`F(, 5) `F(7)', '1 5 7 ( 2 , 3 )'],
  ['`define F() x\n`F()', 'x'],
  ['`define P (a) a\n`P', '( a ) a'],
  ['`define L a \\\n b // c \\\n d\n`L e', 'a b d e'],
  ['`define J(a, b) a``_``b\n`J(x, y)', 'x_y'],
  ['`define S(a) `"a is `\\`"a`\\`"`"\n`S(x)', '"x is \\"x\\""'],
  ['`define V 5\n`define S(a) `"a`"\n`S(`V)', '"5"'],
  ['`define U "http://x"\n`U "`U"', '"http://x" "`U"'],
  ['`define B(x) x+1\n`define A `B\n`A(2)', '2 + 1'],
  ['`define r_1 one\n`define R(n) `r_``n\n`R(1)', 'one'],
  ['`define D(n, v) `define n v\n`D(X, 4)\n`X', '4'],
  ['`define A 1\n`define B `A\n`undef A\n`define A 2\n`B', '2'],
  ['`define C `ifdef X 1 `else 2 `endif\n`C\n`define X\n`C', '2 1'],
  ['`define B\n`ifdef A a `elsif B b `ifndef B c `else d `endif `elsif B e `else f `endif', 'b d'],
  ['`ifdef A `ifdef B `else x `endif `undefined `include "none" // `endif\n`else y `endif', 'y'],
  ['\n`__LINE__ /* `none */', '2'],
];

describe('macros and conditions', () => {
  it.each(MACROS)('expands %j', (text, expected) => {
    expect(words(text)).toBe(expected);
  });

  it.skipIf(missing('verilator'))('agrees with Verilator on all of them', () => {
    const folder = scratch(Object.fromEntries(MACROS.map(([text], index) => [`${index}.sv`, `${text}\n`])));
    const theirs = MACROS.map((_, index) => words(runTool('verilator', ['-E', '-P', join(folder, `${index}.sv`)])));
    expect(theirs).toEqual(MACROS.map(([, expected]) => expected));
  });

  it('leaves a string in a body alone, as the standard says', () => {
    expect(words('`define F(a) "a" a\n`F(1)')).toBe('"a" 1');
  });

  it('takes macros from the command line', () => {
    expect(words('`ifdef A `A `endif', { defines: { A: "4'd3" } })).toBe("4 'd3");
  });

  it.each([
    ['a\n `NONE', "2:2: macro 'NONE' is not defined"],
    ['`define A `B\n`A', "2:1: macro 'B' is not defined"],
    ['`define F(a, b) a\n`F(1)', "2:1: macro 'F' takes (a, b), but is given 1 argument"],
    ['`define F(a) a\n`F;', "2:1: macro 'F' needs arguments"],
    ['`define F(a) a\n`F(1', "2:1: the arguments of macro 'F' are never closed"],
    ['`define A `A\n`A', "2:1: macro 'A' is over the limit of 256 nested macro uses"],
    ['`define A(x) `A(x x)\n`A(1)', '2:1: this is over the limit of 4,000,000 characters from one macro use'],
    ['`ifdef A\n', '1:1: this condition is never closed'],
    ['`endif', '1:1: `endif has no `ifdef before it'],
    ['`ifdef A `else `else `endif', '1:16: `else cannot follow `else'],
    ['`define\nA', '1:1: `define needs a macro name'],
    ['a /* b', '1:3: this comment is never closed'],
    ['(* keep wire a; @(*)', '1:1: this attribute is never closed'],
    ['`pragma protect begin_protected', '1:1: encrypted source is not supported'],
  ])('rejects %j', (text, expected) => {
    expect(errorOf(() => words(text))).toBe(expected);
  });

  it('stops empty macros that multiply', () => {
    const levels = Array.from({ length: 60 }, (_, level) => `\`define M${level + 1} \`M${level}\`M${level}\n`);
    expect(errorOf(() => words(`\`define M0\n${levels.join('')}\`M60`))).toMatch(
      /^62:1: this is over the limit of 4,000,000/,
    );
  });
});

describe('directives', () => {
  it.each(['// synopsys translate_', '//synthesis translate_', '// pragma translate_', '// Synopsys Translate_'])(
    'skips what %soff hides, but follows its directives',
    (pragma) => {
      expect(words(`a ${pragma}off\n b \`NONE \`include "none"\n\`define X c\n${pragma}on\n\`X`)).toBe('a c');
    },
  );

  it('heeds translate_off in a block comment, but not in a skipped branch', () => {
    expect(words('a /* synthesis translate_off */ b /* synthesis translate_on */ c')).toBe('a c');
    expect(words('`ifdef X\n// synopsys translate_off\n`endif\na')).toBe('a');
  });

  it('warns of a translate_off that is never ended', () => {
    const warnings = [];
    expect(words('a // synopsys translate_off\nb', { warn: ({ message }) => warnings.push(message) })).toBe('a');
    expect(warnings).toEqual([expect.stringContaining('no translate_on')]);
  });

  it('gives each module the net type and cell mark in force', () => {
    const { modules } = parse(`\`timescale 1 ns / 10ps module a; endmodule \`default_nettype none \`celldefine
      module b; endmodule \`resetall module c; endmodule`);
    expect(modules.map(({ defaultNetType, cell }) => `${defaultNetType} ${cell}`)).toEqual([
      'wire false',
      'none true',
      'wire false',
    ]);
  });

  it('lets begin_keywords override the file ending', () => {
    expect(
      parse('`begin_keywords "1364-2005"\nmodule m(input do); endmodule\n`end_keywords').modules[0].ports[0].name.text,
    ).toBe('do');
  });
});

describe('includes', () => {
  it('looks in include folders first, then beside the includer, and lists what it read', () => {
    const folder = scratch({
      'rtl/top.v': '`include "a.vh"\n`define NAME "sub\\b.vh"\n`include `NAME\nmodule `A`B; endmodule',
      'rtl/a.vh': '`define A wrong',
      'my inc/a.vh': '`define A right // no line end',
      'rtl/sub/b.vh': '`define B _too',
    });
    const unit = parseSources([join(folder, 'rtl/top.v')], { includeDirs: [join(folder, 'my inc')] });
    expect(unit.modules[0].name.text).toBe('right_too');
    expect(unit.files.map(({ path }) => path.slice(folder.length))).toEqual([
      '/rtl/top.v',
      '/my inc/a.vh',
      '/rtl/sub/b.vh',
    ]);
    expect(unit.tokens.inclusions.map(({ directive }) => textOf({ span: directive }))).toEqual([
      '`include "a.vh"',
      '`include `NAME',
    ]);
  });

  it('builds a file name from macros', () => {
    const folder = scratch({
      't.sv': '`define DIR sub\n`define USE(f) `include `"`DIR/f.svh`"\n`USE(m)',
      'sub/m.svh': 'module m; endmodule',
    });
    expect(parseSources([join(folder, 't.sv')]).modules[0].name.text).toBe('m');
  });

  it('rejects a missing file and one that includes itself', () => {
    const folder = scratch({ 'a.v': '\n`include "none.vh"', 'b.v': '`include "b.v"\n`include "b.v"' });
    expect(errorOf(() => parseSources([join(folder, 'a.v')]))).toBe("2:1: cannot find the included file 'none.vh'");
    expect(errorOf(() => parseSources([join(folder, 'b.v')]))).toBe(
      "1:1: the include of 'b.v' is over the limit of 64 nested includes",
    );
  });
});

describe('the way back to the source', () => {
  const folder = scratch({
    'top.v':
      '`define AND(x) (x & en)\nmodule a; assign y = 1 | `AND( p /* first */ );\n`include "body.vh"\nendmodule\nmodule b;\n`include "body.vh"\nendmodule',
    'body.vh': 'assign z = q;',
  });
  const { modules, tokens } = parseSources([join(folder, 'top.v')]);
  const valueOf = (item) => item.assignments[0].value;

  it('gives text from a macro the span of its use, and anchors in its expansion', () => {
    const { left, right } = valueOf(modules[0].items[0]).right;
    expect([left, right].map(textOf)).toEqual(['`AND( p /* first */ )', '`AND( p /* first */ )']);
    const [start, end] = [tokens.before(right.span.firstToken), tokens.after(right.span.endToken - 1)];
    const { text, use } = start.expansion;
    const source = readFileSync(start.file.path, 'utf8');
    const edited = `${text.slice(0, start.offset)}f(${text.slice(start.offset, end.offset)})${text.slice(end.offset)}`;
    expect(source.slice(0, use.start) + edited + source.slice(use.end)).toContain('assign y = 1 | (p & f(en));');
  });

  it('tells two inclusions of one header apart', () => {
    const anchors = [modules[0].items[1], modules[1].items[0]].map((item) =>
      tokens.before(valueOf(item).span.firstToken),
    );
    expect(anchors.map(({ file, offset }) => `${basename(file.path)} ${offset}`)).toEqual(['body.vh 11', 'body.vh 11']);
    expect(anchors.map(({ inclusion }) => tokens.inclusions.indexOf(inclusion))).toEqual([0, 1]);
  });

  it('spans a number that is half macro', () => {
    const [item] = parse("`define V ff\nmodule m; assign y = 8'h`V; endmodule").modules[0].items;
    expect([textOf(valueOf(item)), valueOf(item).value]).toEqual(["8'h`V", 255n]);
  });

  it('keeps the directives that an expansion carried out', () => {
    const unit = parse('`define M module m; \\\n`undef M \\\nendmodule\n`M');
    expect(unit.tokens.before(0).expansion.directives).toEqual(['`undef M']);
  });
});
