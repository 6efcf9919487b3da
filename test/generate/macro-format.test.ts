import { describe, expect, test } from 'vitest';
import { freeAreas } from '../../src/generate/areas.js';
import { inheriting, instantiate, uniformly } from '../../src/generate/fragment.js';
import { RandomSource } from '../../src/generate/random-source.js';
import { libraryOf, vocabularyOf } from '../../src/generate/vocabulary.js';
import { decode } from '../../src/isa/encoding.js';
import { attach, refusalOf, smallProject } from '../processor/support.js';
import { scratch } from '../support/tools.js';
import { search, SMALL_LACKS, SMALL_LIBRARY } from './support.js';

const MEMORY = [
  { from: 0, to: 0xfff, access: 'rx' },
  { from: 0x2002, to: 0x200f, access: 'rw' },
  { from: 0x9000, to: 0x9003, access: 'rw' },
];
const core = await attach(smallProject({ lacks: { ...SMALL_LACKS, instructions: 'sub' }, memory: MEMORY }), 'variable');

/** The core with the small library, and after it one that has `code` as its macro, from line 8 on. */
function withMacro(code, kinds = '{}') {
  const body = code.replace(/^/gm, '      ');
  const own = `format: 1\nkinds: ${kinds}\nsnippets: { again: { code: '@again' } }\nmacros:\n  - name: mine\n    tests: it\n    code: |\n${body}\n`;
  const folder = scratch({ 'small.yaml': SMALL_LIBRARY, 'own.yaml': own });
  const { processor } = core;
  return { ...processor, folder, settings: { ...processor.settings, macros: ['small.yaml', 'own.yaml'] } };
}

function instances(code, kinds, count = 1) {
  const processor = withMacro(code, kinds);
  const vocabulary = vocabularyOf(
    processor,
    libraryOf(processor),
    freeAreas(processor, { main: MEMORY[0], fixed: [] }),
  );
  const make = (choose) => instantiate(vocabulary, vocabulary.library.macros.at(-1), choose);
  const choose = uniformly(new RandomSource('format'));
  return { make, choose, all: Array.from({ length: count }, () => make(choose)) };
}

const textOf = ({ lines }) => lines.map(({ text }) => text).join('; ');
const outcomes = (code, kinds) => [...new Set(instances(code, kinds, 200).all.map(textOf))].sort();

test.each([
  ['{1 + 2 * 3 << 1 | 1} {-7 / 2} {7 % 0} {~0 & 0xff} {1 << 40 >> 38} {2 > 1 && !0 ? 5 : 6}', ['0xf -3 0 0xff 4 5']],
  ['{x1 ^ 2 as general}', ['x3']],
  ['@for i in 1..3\n@if i == 2\ntwo\n@else\n{i}\n@end\n@end', ['1; two; 3']],
  ['@for r in reg\n{r}\n@end', ['x1; x2; x3']],
  ['@let a = reg\n@let b = reg\n{a + b + reg}', ['6']],
  ['{cell}', ['0x2004', '0x2008', '0x200c', '0x9000']],
  ['@either\nadd\n@or\nsub\n@or\nmul\n@or\nxor x9\n@or\n@end', ['', 'add']],
  ['@prefer\nnop\nsub\n@or\nadd\n@or\nxor\n@end', ['add']],
])('%j expands as documented', (code, expected) => {
  expect(outcomes(code)).toEqual(expected);
});

test('kinds give just their values', () => {
  expect(outcomes('{k}', '{ k: { bits: 2, signed: true } }')).toEqual(['-1', '-2', '0', '1']);
  expect(outcomes('{k}', '{ k: { from: -2, to: 5, align: 3 } }')).toEqual(['-2', '1', '4']);
  expect(outcomes('{k}', '{ k: { choice: [a, 3] } }')).toEqual(['3', 'a']);
});

test('an illegal word is one bit from an instruction', () => {
  const { isa } = core.processor;
  for (const word of outcomes('{k}', '{ k: { illegal: 4 } }').map(Number)) {
    expect(decode(isa, word, 4)).toBeUndefined();
    expect(Array.from({ length: 32 }, (_, bit) => decode(isa, (word ^ (1 << bit)) >>> 0, 4)).some(Boolean)).toBe(true);
  }
});

test('each iteration has its own labels', () => {
  const [fragment] = instances('@for i in 0..1\n{top}: j {top}\n@end').all;
  const [first, second] = fragment.lines.map(({ text }) => text.split(': j '));
  expect([first[0], second[0]]).toEqual([first[1], second[1]]);
  expect(first[0]).not.toBe(second[0]);
});

test('a gene keeps its meaning when an earlier one changes the structure', () => {
  const { all, make, choose } = instances('@for i in 1..count\n{word}\n@end\n{word}', '{ count: { from: 0, to: 9 } }');
  const [{ genes, lines }] = all;
  const changed = make(inheriting(genes.with(0, { ...genes[0], value: (genes[0].value + 5) % 10 }), choose));
  expect(changed.lines.length).not.toBe(lines.length);
  expect(changed.lines.at(-1).text).toBe(lines.at(-1).text);
});

describe('a mistake in a library is located', () => {
  test.each([
    ['nop\nli x1, {wrod}', /:9:7: error: 'wrod' is not defined[^]*Did you mean 'word'/],
    ['@if 0\n@obsreve x1\n@end', /:9:7: error: there is no snippet 'obsreve'[^]*'observe'/],
    ['@observe', /:8:7: error: '@observe' takes 1 values, but has 0/],
    ['nop\n@either\nnop', /:9:7: error: this '@either' has no '@end'/],
    ['@if 1\n@or\n@end', /:9:7: error: '@or' does not fit the open '@if'/],
    ['li x1, {1 +}', /:8:7: error: expected a number or a name/],
    ['li x1, {1', /:8:7: error: a brace has no partner/],
    ['{here}: li x1, {here + 4}', /:8:7: error: 'here_' is no number/],
    ['nop\naddi x1, x1, 5000', /:9:7: error: .*in 'addi x1, x1, 5000'/],
    ['@for i in 0..1 << 40\n@end', /:8:7: error: this is over the limit of 200,000 steps/],
    ['@again', /:3:\d+: error: this is over the limit of 50 nested/],
    ['nop', /:2:\d+: error: 'signed' does not go with 'register'/, '{ k: { register: general, signed: true } }'],
    ['nop', /:2:\d+: error: unknown key 'bitz'/, '{ k: { bitz: 3 } }'],
  ])('%j', async (code, message, kinds = undefined) => {
    const refusal = await refusalOf(() =>
      search({ ...core, processor: withMacro(code, kinds) }, { budget: { evaluations: 1 } }),
    );
    expect(refusal).toMatch(new RegExp(`own.yaml${message.source}`));
  });
});
