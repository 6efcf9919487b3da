import { join } from 'node:path';
import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import { missing, runTool, scratch } from '../support/tools.js';
import { bitsOf, errorOf, expressionOf, print, textOf } from './support.js';

describe('expressions', () => {
  it.each([
    ['a + b * c ** d - e', '((a + (b * (c ** d))) - e)'],
    ['-a ** b ** c', '(((-a) ** b) ** c)'],
    ['a ? b : c ? d : e', '(a ? b : (c ? d : e))'],
    ['a ? b ? c : d : e || f', '(a ? (b ? c : d) : (e || f))'],
    ['(a ? b : c) ? d : e', '((a ? b : c) ? d : e)'],
    ['a ^~ b & ~&c', '(a ~^ (b & (~&c)))'],
    ['a &&& b', '(a && (&b))'],
    ['a + 1 inside {1, [2:$]} == b', '(((a + 1) inside {1, [2:]}) == b)'],
    ['m[a ? 1 : 2 : 0][i+:4].f[j-:2]', 'm[(a ? 1 : 2):0][i+:4].f[j-:2]'],
    ['{a, {N+1{b, c}}}[3]', '{a, {(N + 1){b, c}}}[3]'],
    ['{<<8{a}} | {>>{b, c}}', '({<<8{a}} | {>>{b, c}})'],
    ["p::t'(a) + 8'(b) + (W+1)'(c) + signed'(d)", "(((p::t'(a) + 8'(b)) + (W + 1)'(c)) + signed'(d))"],
    ["int'(a) + $bits(logic [3:0])", "(<int>'(a) + $bits(<logic [3:0]>))"],
    ["'{a: 1, default: '0}", "'{a: 1, default: '0}"],
    ["t'{2{a, b}}", "t'{2{a, b}}"],
    ['f(a, , .c(1)) + g() + $unit::k + $time', '(((f(a, , .c(1)) + g()) + $unit::k) + $time())'],
    ['(1:2:3)', '2'],
    ['\\a+b [1] + (* keep *) \\c ', '(a+b[1] + c)'],
    ['1.5e3 + 2_0.0', '(real 1500 + real 20)'],
    ['"a\\n\\101\\"" ', '"a\\nA\\""'],
    ["c==2'd1?a:b", "((c == 2'b01) ? a : b)"],
    ['(a = b) + i++', "(<an assignment inside an expression> + <'++' or '--' inside an expression>)"],
  ])('reads %s', (text, expected) => {
    expect(print(expressionOf(text))).toBe(expected);
  });

  it('reads two signs as Verilog does in a .v file', () => {
    expect(print(expressionOf('a--b++c', 't.v'))).toBe('((a - (-b)) + (+c))');
  });

  it('gives an operator the parentheses of its operands, but not its own', () => {
    const product = expressionOf('( (a + b) * (c) )');
    expect([product, product.left, product.right].map(textOf)).toEqual(['(a + b) * (c)', 'a + b', 'c']);
  });

  it.each([
    ["4'b12", "1:22: '2' is not a digit of this binary number"],
    ["0'd1", '1:22: a number must be at least 1 bit wide'],
    ["2000000000'd1", '1:22: this is over the limit of 1,048,576 bits in a vector or a number'],
    ['a ? b', "1:27: expected ':', found ';'"],
    ['(a + b', "1:28: expected ')', found ';'"],
    ['(a : b)', "1:22: this has a ':' without a '?'"],
    ['a + ', "1:26: expected an expression, found ';'"],
    ['2 (a)', "1:24: expected an operator, found '('"],
    ["'{a: 1, 2}", '1:22: this pattern gives some values by key and others by position'],
    ['"open', '1:22: this string is never closed'],
  ])('rejects %s', (text, expected) => {
    expect(errorOf(() => expressionOf(text))).toBe(expected);
  });
});

describe.skipIf(missing('iverilog', 'vvp'))('against Icarus', () => {
  function display(expressions) {
    const lines = expressions.map((text) => `$display("%b", ${text});`).join('\n');
    const folder = scratch({
      't.v': `module t; reg [5:0] a = 5, b = 3, c = 2, d = 0; initial begin\n${lines}\nend endmodule`,
    });
    runTool('iverilog', ['-o', join(folder, 't'), join(folder, 't.v')]);
    return runTool('vvp', [join(folder, 't')])
      .trim()
      .split('\n');
  }

  it('groups operators the same way', () => {
    const binary = fc.constantFrom(
      ...'** * / % + - << >> <<< >>> < <= > >= == != === !== & ^ ~^ ^~ | && ||'.split(' '),
    );
    const { text } = fc.letrec((tie) => ({
      primary: fc.oneof(
        { maxDepth: 3 },
        fc.constantFrom('a', 'b', 'c', 'd'),
        tie('text').map((inner) => `(${inner})`),
      ),
      term: fc
        .tuple(fc.constantFrom('', '', '', '-', '!', '~', '&', '~|', '^'), tie('primary'))
        .map((parts) => parts.join('')),
      text: fc.oneof(
        { maxDepth: 4 },
        tie('term'),
        fc.tuple(tie('term'), binary, tie('term'), binary, tie('text')).map((parts) => parts.join(' ')),
        fc.tuple(tie('text'), tie('text'), tie('text')).map(([c, t, e]) => `${c} ? ${t} : ${e}`),
      ),
    }));
    const written = fc.sample(text, { seed: 1, numRuns: 600 });
    expect(display(written.map((one) => print(expressionOf(one, 't.v'))))).toEqual(display(written));
  });

  it('gives numbers the same bits', () => {
    const digits = fc.oneof(
      fc.stringMatching(/^[bB] ?[01xzXZ?][01xz_]{0,12}$/),
      fc.stringMatching(/^[oO][0-7xz][0-7xz_]{0,6}$/),
      fc.stringMatching(/^[hH][0-9a-fxz][0-9A-Fxz_]{0,18}$/),
      fc.stringMatching(/^[dD]([0-9][0-9_]{0,22}|[xz])$/),
    );
    const number = fc.tuple(fc.integer({ min: 1, max: 70 }), fc.constantFrom("'", " 's"), digits);
    const written = [
      ...fc.sample(number, { seed: 2, numRuns: 500 }).map((parts) => parts.join('')),
      "'hx",
      "'bz1",
      "'d7",
      '12',
    ];
    expect(written.map((one) => bitsOf(expressionOf(one)))).toEqual(display(written));
  });
});
