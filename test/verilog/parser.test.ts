import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import { InputError } from '../../src/source/diagnostic.js';
import { SourceFile } from '../../src/source/source-file.js';
import { buildParser } from '../../src/verilog/grammar/dsl.js';
import { parseSources } from '../../src/verilog/parse.js';
import { missing, scratch } from '../support/tools.js';
import { errorOf, expressionOf, itemsOf, parse, print, statementOf, textOf } from './support.js';

const EVERYDAY = readFileSync(new URL('everyday.sv', import.meta.url), 'utf8');
const OSU_CELLS = '/usr/share/qflow/tech/osu018/osu018_stdcells.v';

const kinds = (nodes) => nodes.map(({ kind, what }) => what ?? kind);
const names = ({ declarators }) => declarators.map(({ name }) => name.text).join();

it("passes chevrotain's checks for ambiguity and reused numbers", () => {
  expect(() => buildParser(true)).not.toThrow();
});

describe('everyday SystemVerilog', () => {
  const unit = parse(EVERYDAY);
  const [design, bench] = unit.modules;

  it('has packages without their classes, and declarations of the compilation unit', () => {
    expect(kinds(unit.declarations)).toEqual(['typedef']);
    expect(kinds(unit.packages[0].items)).toEqual(['parameter', 'typedef', 'typedef', 'function']);
    const count = unit.packages[0].items[3];
    expect(count.automatic).toBe(true);
    expect(count.declarations.map((one) => `${one.direction ?? one.kind} ${names(one)}`)).toEqual([
      'input value',
      'input from',
      'variable total',
    ]);
    expect(count.statements[0]).toMatchObject({
      start: [{ kind: 'variable' }],
      steps: [{ kind: 'increment' }, { operator: '+' }],
    });
  });

  it('has the header of a module', () => {
    expect(design.parameters.map((one) => `${one.kind} ${names(one)} ${one.local}`)).toEqual([
      'parameter N false',
      'typeParameter T false',
      'parameter ZERO true',
    ]);
    expect(design.ports.map(({ name }) => name.text)).toEqual(['clk', 'rst_n', 'words', 'sum', 'other', 'pad']);
    expect(design.items.slice(0, 4).map((port) => `${port.direction}|${textOf(port.type)}|${names(port)}`)).toEqual([
      'input||clk,rst_n',
      'input|bus::word_t [N-1:0]|words',
      'output|T|sum,other',
      'inout|[1:0]|pad',
    ]);
  });

  it('leaves no node for assertions', () => {
    expect(kinds(design.items.slice(4))).toEqual(['variable', 'net', 'process', 'process', 'generateFor', 'gate']);
  });

  it('has instances inside generate constructs', () => {
    const { items, otherwise } = design.items[8].body.items[0].otherwise.items[0];
    expect(items[0].body).toMatchObject({
      bare: true,
      items: [{ instances: [{ connections: [{ implicit: true }], wildcard: {} }] }],
    });
    const [array] = otherwise.items[0].instances;
    expect([
      otherwise.name.text,
      array.dimensions.length,
      ...array.connections.map(({ value }) => print(value)),
    ]).toEqual(['wide', 1, 'clk', '', '{2{twice[0]}}']);
  });

  it('has the table of a primitive', () => {
    const [{ sequential, inputs, rows, initial }] = unit.primitives;
    expect([sequential, inputs.length, print(initial)]).toEqual([true, 2, "1'b0"]);
    expect(rows.map(({ inputs, state, output }) => [...inputs, state, output].join(' '))).toEqual([
      '1 0 ? 0',
      '1 1 ? 1',
      '?0 ? ? -',
    ]);
  });

  it('marks testbench code instead of rejecting it', () => {
    expect(kinds(bench.items)[0]).toBe('an interface or program');
    expect(kinds(bench.items.at(-1).body.statements).slice(2, 5)).toEqual(['a fork block', "'disable fork'", 'empty']);
  });
});

describe('modules', () => {
  it('reads old-style ports of every form', () => {
    const [{ ports, ansi }] = parse('module m(a, .b(c[1]), {d, e}, , f[3:0]); input a; endmodule', 't.v').modules;
    expect(ansi).toBe(false);
    expect(ports.map(({ name, value }) => `${name?.text}=${print(value)}`)).toEqual([
      'a=a',
      'b=c[1]',
      'undefined={d, e}',
      'undefined=',
      'undefined=f[3:0]',
    ]);
    expect(parse('module m #() (); endmodule').modules[0]).toMatchObject({ ports: [], parameters: [] });
  });

  it('takes keywords from the file ending', () => {
    expect(names(parse('module m(input do, logic, final); endmodule', 't.v').modules[0].items[0])).toBe(
      'do,logic,final',
    );
    expect(errorOf(() => parse('module m(input do); endmodule'))).toBe("1:16: expected a name, found 'do'");
    expect(() => itemsOf('logic [3:0] a;', 't.v')).toThrow(
      expect.objectContaining({ hint: expect.stringContaining('.sv') }),
    );
  });

  it('tells variables of a named type from instances', () => {
    expect(
      kinds(itemsOf('t a; t b [2] = 0; t [1:0] c; p::t d; t e (); t f [1:0] (x); t #(1) g (); t (x, y); t #2 h (x);')),
    ).toEqual([...Array(4).fill('variable'), ...Array(5).fill('instantiation')]);
  });

  it('does not drop a strength that could lose, or an interface port', () => {
    expect(kinds(itemsOf('assign (weak0, weak1) a = 1; buf (highz1, strong0) (a, b); pullup (pull1) (a);'))).toEqual([
      "the drive strength 'weak0'",
      "the drive strength 'highz1'",
      'gate',
    ]);
    expect(kinds(parse('module m(input a, link.source l); endmodule').modules[0].items)).toEqual([
      'port',
      'an interface',
    ]);
  });

  it.skipIf(missing(OSU_CELLS))('reads a cell library', () => {
    const { modules, primitives } = parseSources([OSU_CELLS]);
    const text = readFileSync(OSU_CELLS, 'utf8');
    expect([modules.length, primitives.length]).toEqual([
      text.match(/^module/gm).length,
      text.match(/^primitive/gm).length,
    ]);
    expect(modules.every(({ cell }) => cell)).toBe(true);
  });
});

describe('statements', () => {
  it('gives an else to the nearest if', () => {
    const outer = statementOf('if (a) if (b) x = 1; else x = 2;');
    expect([outer.otherwise, textOf(outer.branches[0].body.otherwise)]).toEqual([undefined, 'x = 2;']);
    expect(textOf(statementOf('if (a) assert (b); else x = 2;').otherwise)).toBe('x = 2;');
    expect(statementOf('if (a) assert (b) else x = 2;').otherwise).toBeUndefined();
  });

  it('tells a non-blocking assignment from a comparison, and drops its delay', () => {
    expect(statementOf('{a, b} <= #1 c <= d;')).toMatchObject({ blocking: false, value: { operator: '<=' } });
    expect(print(statementOf("a <= #1 'b0;").value)).toBe('0');
    expect(print(statementOf('a <= #D (b);').value)).toBe('b');
  });

  it.each(['@*', '@(*)', '@( * )', '@ (* )'])('reads %s, which is no attribute', (control) => {
    expect(statementOf(`${control} (* full_case *) a = b;`).events).toBe('*');
  });

  it('reads events in parentheses', () => {
    const { events } = statementOf('@((posedge a) or (b), negedge c[0]);');
    expect(events.map(({ edge, signal }) => `${edge} ${print(signal)}`)).toEqual([
      'posedge a',
      'undefined b',
      'negedge c[0]',
    ]);
  });
});

describe('syntax errors', () => {
  it.each([
    ['module m;\n wire a\n wire b;\nendmodule', "2:8: expected ';', found 'wire'"],
    ['module m; initial begin a = 1; endmodule', "1:32: expected a statement or 'end', found 'endmodule'"],
    ['module m; initial fork a = ; join endmodule', "1:28: expected an expression, found ';'"],
    ['module m; initial a b; endmodule', '1:19: expected a statement, found a declaration'],
    ['module m; initial a + 1; endmodule', "1:21: expected '=' or '<=', found '+'"],
    ['module m; wire a;', "1:17: expected a module item or 'endmodule', but the file ends here"],
    ['module m(a, input b); endmodule', '1:13: this port has a direction, but the first has none'],
    ['module m(input a, ); endmodule', "1:19: expected a port, found ')'"],
    ['module m; n u (.a(1), 2); endmodule', '1:23: connections by name and by position are mixed'],
    ['module m; endmodule : n', "1:23: the end label 'n' does not match 'm'"],
    ['module m; parameter P; endmodule', "1:21: parameter 'P' needs a value"],
    ['module m; initial case (a) default:; default:; endcase endmodule', "1:38: this case has a second 'default'"],
    ['module m; specify endmodule', "1:11: this 'specify' is never closed"],
    ['module m; endmodule\nmodule m; endmodule', "2:8: module 'm' is defined twice"],
    ['primitive p(output y, input a); table 0 1 : 1; endtable endprimitive', '1:39: this row has 2 inputs, not 1'],
    ['<!DOCTYPE html>', "1:1: expected 'module', found '<'"],
    ['`define E a +\nmodule m; assign y = `E * 2; endmodule', "2:25: expected an expression, found '*'"],
  ])('%j', (text, expected) => {
    expect(errorOf(() => parse(text))).toBe(expected);
  });

  it('are all that mutated sources give', () => {
    const pieces = EVERYDAY.match(/\w+|\s+|[^]/g);
    const place = fc.nat(pieces.length - 1);
    fc.assert(
      fc.property(fc.array(fc.tuple(place, fc.nat(3), fc.option(place)), { minLength: 1, maxLength: 3 }), (edits) => {
        const mutated = [...pieces];
        for (const [at, removed, inserted] of edits) mutated.splice(at, removed, pieces[inserted] ?? '');
        try {
          parse(mutated.join(''));
        } catch (error) {
          if (!(error instanceof InputError)) throw error;
          expect(error.at.line).toBeGreaterThan(0);
        }
      }),
      { seed: 1, numRuns: Number(process.env.FUZZ_RUNS ?? 1500) },
    );
  });
});

describe('size', () => {
  const DEEP = 200_000;

  it.each([
    ['parentheses', `assign y = ${'('.repeat(DEEP)}a${')'.repeat(DEEP)};`],
    ['braces', `assign y = ${'{'.repeat(DEEP)}a${'}'.repeat(DEEP)};`],
    ['selects', `assign y = ${'a[1+'.repeat(DEEP)}a${']'.repeat(DEEP)};`],
    ['calls', `assign y = ${'f('.repeat(DEEP)}a${')'.repeat(DEEP)};`],
    ['prefixes', `assign y = ${'~'.repeat(DEEP)}a;`],
    ['blocks', `initial ${'begin '.repeat(DEEP)}`],
    ['cases', `initial ${'case (a) 1: '.repeat(DEEP)}`],
    ['generate blocks', 'if (a) begin '.repeat(DEEP)],
    ['structures', 'struct { '.repeat(DEEP)],
  ])('rejects 200,000 nested %s', (_, body) => {
    expect(errorOf(() => itemsOf(body))).toMatch(/^1:\d+: this is over the limit of (2,000 nested|640 levels)/);
  });

  it('places an error at the end of a file that is cut anywhere', () => {
    const text = 'module m(a,,b);u v(a,,b);and(a,,b);initial f(a,,b);endmodule';
    for (let length = 1; length < text.length; length++) {
      expect(errorOf(() => parseSources([new SourceFile('cut.v', text.slice(0, length))]))).toMatch(/^1:\d+: /);
    }
  });

  it('reads what generators write', () => {
    expect(expressionOf(`${'(c ? a : '.repeat(1500)}b${')'.repeat(1500)}`).kind).toBe('conditional');
    expect(expressionOf(`${'a ^ '.repeat(50_000)}b`).right.name).toBe('b');
    expect(expressionOf(`${'c ? a : '.repeat(50_000)}b`).then.name).toBe('a');
    expect(statementOf(`${'if (c) a = 1; else '.repeat(20_000)};`).branches).toHaveLength(20_000);
    expect(statementOf(`${'if (c) a = 1; else begin '.repeat(150)}${'end '.repeat(150)}`).kind).toBe('if');
  });
});

describe('several files', () => {
  it('carries macros over, and reads a file once however it is named', () => {
    const folder = scratch({
      'a.v': '`define N b\nmodule a; endmodule',
      'b.v': '`include "a.v"\nmodule `N; endmodule',
    });
    const { modules } = parseSources(['a.v', 'b.v', './b.v'].map((name) => `${folder}/${name}`));
    expect(modules.map(({ name }) => name.text)).toEqual(['a', 'b']);
  });

  it('takes from libraries only what is instantiated', () => {
    const folder = scratch({
      'top.v': 'module top; if (1) first u (); own v (); endmodule module own; endmodule',
      'cells.v': 'module first; second u (); endmodule module unused; endmodule module own; wire w; endmodule',
      'lib/second.sv': 'module second; logic l; endmodule',
      'lib/broken.v': 'never read',
    });
    const { modules } = parseSources([join(folder, 'top.v')], {
      libraryFiles: [join(folder, 'cells.v')],
      libraryDirs: [join(folder, 'lib')],
    });
    expect(modules.map(({ name, items }) => `${name.text} ${items.length}`)).toEqual([
      'top 2',
      'own 0',
      'first 1',
      'second 1',
    ]);
  });

  it.each([
    ['CRLF', (text) => text.replaceAll('\n', '\r\n')],
    ['a byte-order mark', (text) => `\ufeff${text}`],
    ['UTF-16', (text) => Buffer.from(`\ufeff${text}`, 'utf16le')],
    ['Latin-1', (text) => Buffer.from(text, 'latin1')],
  ])('reads a source with %s', (_, save) => {
    const folder = scratch({ 't.v': save('`define V 1 + \\\n 2 // größe\nmodule m;\nassign y = `V;\nendmodule\n') });
    expect(print(parseSources([join(folder, 't.v')]).modules[0].items[0].assignments[0].value)).toBe('(1 + 2)');
  });
});
