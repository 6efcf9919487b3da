import { symlinkSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, test } from 'vitest';
import { read, refusal, resultOf, succeed } from '../cli/command.js';
import { scratch } from '../support/tools.js';
import { DESIGNS } from './designs.js';
import { injected, MODELS } from './support.js';

const TOP = 'module top (input a, b, output y);\n  // Größe\n  part u (a & b, y);\nendmodule\n';
const PART = 'module part (input a, output y);\n  assign y = !a;\nendmodule\n';

const namesOf = (files) => injected(files, 'variable').written.map(({ name }) => name);
const topOf = (content) => Buffer.from(injected({ 'top.v': content, 'part.v': PART }, 'variable').written[0].content);

describe('the files', () => {
  test('lie side by side, unless their names or includes need their folders', () => {
    expect(namesOf({ 'rtl/top.v': TOP, 'lib/part.v': PART })).toEqual(['top.v', 'part.v']);
    expect(namesOf({ 'x/a/core.v': TOP, 'x/b/core.v': PART })).toEqual(['a/core.v', 'b/core.v']);
    const including = { 'rtl/top.v': `\`include "../inc/part.vh"\n${TOP}`, 'inc/part.vh': PART };
    expect(namesOf(including)).toEqual(['rtl/top.v', 'inc/part.vh']);
  });

  test('keep line ends and code page, and lose what simulators cannot read', () => {
    const clean = topOf(TOP).toString();
    expect(topOf(TOP.replaceAll('\n', '\r\n')).toString()).toBe(clean.replaceAll('\n', '\r\n'));
    expect(topOf(Buffer.from(TOP, 'latin1')).toString('latin1')).toBe(clean);
    expect(topOf(`\uFEFF${TOP}`).toString()).toBe(clean);
    expect(topOf(Buffer.from(`\uFEFF${TOP}`, 'utf16le')).toString()).toBe(clean);
  });

  test.each(MODELS)('keep every comment and indent, and leave headers alone, under the %s model', (model) => {
    const { out } = injected(DESIGNS.expressions, model);
    const [before, after] = [DESIGNS.expressions['top.v'], read(out, 'top.v')];
    for (const comment of before.match(/\/\/.*/g)) expect(after).toContain(comment);
    const indents = (text) =>
      text
        .slice(text.indexOf('module expressions'))
        .split('\n')
        .slice(0, 20)
        .map((line) => /^ */.exec(line)[0]);
    expect(indents(after)).toEqual(indents(before));
    expect(read(injected(DESIGNS.preprocessor, model).out, 'body.vh')).toBe(DESIGNS.preprocessor['body.vh']);
  });
});

test('what no text can express is an error at its place', () => {
  const text = 'module top (input [1:0] a [2], b [2], output y);\n  assign y = a == b;\nendmodule\n';
  expect(() => injected({ 'top.sv': text }, 'variable')).toThrow(
    expect.objectContaining({
      message: expect.stringContaining('an array is compared'),
      at: expect.objectContaining({ line: 2, column: 14 }),
    }),
  );
});

describe('the command', () => {
  test('writes the list that `faults` gives, and may be run again', () => {
    const folder = scratch({ 'top.v': TOP, 'part.v': PART });
    succeed(folder, 'inject top.v part.v --out out');
    const result = resultOf(folder, 'inject top.v part.v --out out --model statement');
    expect(result).toMatchObject({ format: 1, model: 'statement', files: [{ file: 'top.v' }, { file: 'part.v' }] });
    expect(read(folder, 'out/faults.csv')).toBe(succeed(folder, 'faults top.v part.v --model statement').stdout);
    expect(read(folder, 'out/part.v')).toContain('assign y = `FS_WRITE(');
  });

  test('overwrites no source, of this design or another', () => {
    const folder = scratch({ 'rtl/top.v': TOP, 'rtl/part.v': PART, 'other/part.v': '// mine\n' });
    symlinkSync('rtl', join(folder, 'alias'));
    for (const out of ['alias', 'other'])
      expect(refusal(folder, `inject rtl/top.v rtl/part.v --out ${out}`)).toContain('would overwrite');
    expect([read(folder, 'rtl/top.v'), read(folder, 'other/part.v')]).toEqual([TOP, '// mine\n']);
  });
});
