import { describe, expect, it } from 'vitest';
import { z } from 'zod';
import { InputError, placeOf } from '../../src/source/diagnostic.js';
import { SourceFile } from '../../src/source/source-file.js';
import { parseYaml } from '../../src/source/yaml.js';

const schema = z.strictObject({
  format: z.literal(1),
  name: z.string().optional(),
  order: z.enum(['little', 'big']).optional(),
  memory: z.array(z.strictObject({ base: z.int().min(0), size: z.int() })).optional(),
  reset: z.union([z.string(), z.strictObject({ port: z.string() })]).optional(),
  extra: z.unknown().optional(),
});
const parse = (text) => parseYaml(new SourceFile('p.yaml', text), schema);

function failure(text) {
  try {
    parse(text);
  } catch (error) {
    if (!(error instanceof InputError)) throw error;
    return `${error.at.line}:${error.at.column} ${error.message} | ${error.hint ?? ''}`;
  }
  return 'accepted';
}

const bomb = Array.from({ length: 12 }, (_, i) => `  k${i + 1}: &a${i + 1} [${Array(9).fill(`*a${i}`)}]`).join('\n');

describe('YAML errors', () => {
  it.each([
    ['nmae: x', "2:1 unknown key 'nmae' | Did you mean 'name'?"],
    ['colour: x', "2:1 unknown key 'colour' | The keys here are: format, name,"],
    ['memory:\n  - { base: 0, sise: 4 }', "3:16 unknown key 'sise' | Did you mean 'size'?"],
    ['memory:\n  - base: 0', "3:5 'memory[0].size' is missing"],
    ['memory:\n  - { base: -1, size: 4 }', "3:13 'memory[0].base': too small"],
    ['name: 8051', "2:7 'name' must be text, but is 8051 | Put it in quotes."],
    ['name:', "2:1 'name' must be text, but is nothing"],
    ['order: litle', "2:8 'order' must be 'little' or 'big', but is 'litle' | Did you mean 'little'?"],
    ['reset: [a]', "2:8 'reset' must be text or keys with values, but is a list"],
    ['reset: { prot: a }', "2:10 unknown key 'prot' | Did you mean 'port'?"],
    ['name: a\nname: b', "3:1 the key 'name' is given twice"],
    ['memory:\n\t- 1', '3:1 bad YAML'],
    ['name: *.v', "2:7 no anchor is named '.v'"],
    ['name: !rst', '2:7 bad YAML'],
    ['extra: &a [*a]', "2:12 the alias '*a' contains itself"],
    ['---\nname: a', '2:1 the file holds several YAML documents'],
    [`extra:\n  k0: &a0 [x]\n${bomb}`, 'with its aliases expanded'],
    [`extra: ${'['.repeat(20000)}`, 'nested levels'],
  ])('case %#', (text, expected) => expect(failure(`format: 1\n${text}\n`)).toContain(expected));

  it('reports a newer format before its unknown keys', () => {
    expect(failure('novel: 1\nformat: 2')).toContain('2:9 this file has format 2');
  });

  it('reports an empty file', () => expect(failure('')).toContain('1:1 the file must be keys with values'));
});

describe('YAML values', () => {
  it('reads integers with separators and in binary', () => {
    const { value } = parse('format: 1\nextra: [0xBFC0_0000, 0b101, 10_000, -0x80]');
    expect(value.extra).toEqual([0xbfc00000, 5, 10000, -128]);
  });

  it('locates paths, and text inside scalars', () => {
    const yaml = parse('format: 1\nname: | # nop\n  nop\n\n    nop x\nextra: [a, "b c"]');
    expect(placeOf(yaml.span(['extra', 1]))).toMatchObject({ line: 6, column: 12 });
    expect(placeOf(yaml.keySpan(['extra']))).toMatchObject({ line: 6, column: 1 });
    expect(placeOf(yaml.textSpan(['name'], 1))).toMatchObject({ line: 3, column: 3, length: 3 });
    expect(placeOf(yaml.textSpan(['name'], 3, 7))).toMatchObject({ line: 5, column: 9 });
    expect(placeOf(yaml.textSpan(['extra', 1], 1, 3))).toMatchObject({ line: 6, column: 15 });
  });
});
