import { join } from 'node:path';
import { afterEach, describe, expect, it, vi } from 'vitest';
import { readFileList } from '../../src/verilog/file-list.js';
import { scratch } from '../support/tools.js';
import { errorOf } from './support.js';

const FILES = { 'a.v': '', 'b.v': '', 'my rtl/c d.v': '', 'inc/h.vh': '', 'sub/a.v': '' };

function read(list, files = {}, options = {}) {
  const folder = scratch({ ...FILES, ...files, 'list.f': list });
  vi.stubEnv('ROOT', folder);
  return JSON.parse(JSON.stringify(readFileList(join(folder, 'list.f'), options)).replaceAll(`${folder}/`, ''));
}

afterEach(() => vi.unstubAllEnvs());

describe('file lists', () => {
  it('reads sources between comments', () => {
    expect(read('// one\n# two\na.v /* b.v\n */ b.v // three\nmain.cpp').sources).toEqual(['a.v', 'b.v']);
  });

  it.each([
    'my rtl/c d.v',
    '"my rtl/c d.v"',
    "'my rtl/c d.v'",
    'my\\ rtl/c\\ d.v',
    'my rtl\\c d.v  ',
    '$ROOT/my rtl/c d.v',
  ])('finds a path with spaces written %s', (written) => {
    expect(read(`${written}\na.v b.v`).sources).toEqual(['my rtl/c d.v', 'a.v', 'b.v']);
  });

  it('reads include folders and macros in all spellings', () => {
    const list = read('+incdir+inc+my rtl\n-Isub -I ${ROOT}/inc\n+define+A+B=2+F="a+b.hex" -DC=$clog2(4) -D E=');
    expect(list.includeDirs).toEqual(['inc', 'my rtl', 'sub', 'inc']);
    expect(list.defines).toEqual({ A: '1', B: '2', F: '"a+b.hex"', C: '$clog2(4)', E: '' });
  });

  it('reads libraries, the top and parameters', () => {
    expect(read('-v $(ROOT)/a.v -y sub +libext+.v+.vlib --top-module cpu -GW=8 +parameter+cpu.D=2')).toMatchObject({
      sources: [],
      libraryFiles: ['a.v'],
      libraryDirs: ['sub'],
      libraryExtensions: ['.v', '.vlib'],
      top: 'cpu',
      parameters: { W: '8', D: '2' },
    });
  });

  it('starts from the current folder under -f, and from the list under -F', () => {
    const files = { 'sub/inner.f': 'package.json', 'sub/package.json': '' };
    expect(read('-f sub/inner.f -F sub/inner.f', files)).toMatchObject({
      sources: ['package.json', 'sub/package.json'],
      lists: ['list.f', 'sub/inner.f', 'sub/inner.f'],
    });
  });

  it('also looks beside the list that named this one', () => {
    expect(read('-f sub/inner.f', { 'sub/inner.f': 'b.v' }).sources).toEqual(['b.v']);
  });

  it('warns of options that mean nothing here', () => {
    const warn = vi.fn();
    expect(read('-Wall --Mdir obj a.v', {}, { warn }).sources).toEqual(['a.v']);
    expect(warn.mock.calls.map(([{ message }]) => message)).toEqual([
      "the option '-Wall' is ignored",
      "the option '--Mdir' is ignored",
    ]);
  });

  it('reads a list saved on Windows', () => {
    expect(read(Buffer.from('\ufeffa.v\r\nsub\\a.v\r\n', 'utf16le')).sources).toEqual(['a.v', 'sub/a.v']);
  });

  it.each([
    ['a.v\nnone.v', /^2:1: cannot read 'none.v'/],
    ['$FAULTSMITH_UNSET/a.v', /^1:1: the environment variable FAULTSMITH_UNSET is not set/],
    ['-f list.f', /^1:4: the list .* names itself/],
    ['a.v -y', /^1:5: '-y' needs a value/],
    ['+define+1A', /^1:1: '1A' is not a name/],
  ])('rejects %j', (list, expected) => {
    expect(errorOf(() => read(list))).toMatch(expected);
  });
});
