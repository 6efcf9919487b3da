import { join } from 'node:path';
import { describe, expect, test } from 'vitest';
import { readResponse, responseText } from '../../src/diagnose/response.js';
import { keyOf } from '../../src/diagnose/words.js';
import { attach, programOf, refusalOf, smallProject } from '../processor/support.js';
import { scratch } from '../support/tools.js';

const little = (await attach(smallProject())).processor;
const big = (await attach(smallProject({ byteOrder: 'big' }))).processor;
const bytewide = (await attach('8051')).processor;
const { image } = programOf(little, 'signature = 0x1004\nj .');

const read = (name, content, options = {}, processor = little) =>
  readResponse(join(scratch({ [name]: content }), name), processor, image, options);

const TWO_WORDS = new Map([
  [0x1000, 0x00c0ffee],
  [0x1004, 0x12345678],
]);
const BYTES = Buffer.from('eeffc00078563412', 'hex');

describe('the same two words', () => {
  test.each([
    ['address lines', 'r.txt', '0x1000 0x00c0ffee\n0x1004 0x12345678\n'],
    ['bare address lines', 'r.txt', '00001000 00c0ffee\n00001004 12345678'],
    [
      'unpadded lines, out of order',
      'r.txt',
      '# chip 7, address value\n1004 = 12345678 // last\n1000 = C0FFEE ; first address\n',
    ],
    ['a label', 'r.txt', "signature: 32'h1234_5678\n1000h: 0C0FFEEh"],
    ['a spreadsheet', 'r.csv', '\ufeff"Address","Value"\r\n"0x1000","0xC0FFEE"\r\n,\r\n0x1004,0x12345678\r\n'],
    ['semicolons', 'r.csv', 'addr;data\n0x1000;0xc0ffee\n0x1004;0x12345678\n'],
    ['more columns', 'r.csv', 'Lot 7\nnote,value,address,expected\n"a, b",c0ffee,1000,1\n,12345678,1004,2\n'],
    ['UTF-16', 'r.txt', Buffer.from('\ufeff0x1000 0xc0ffee\r\n0x1004 0x12345678\r\n', 'utf16le')],
    ["gdb's x/2wx", 'gdb.txt', '0x1000 <results+4>:\t0x00c0ffee\t0x12345678\n'],
    ["gdb's x/gx", 'gdb.txt', '0x1000:\t0x1234567800c0ffee\n'],
    ["OpenOCD's mdw", 'r.log', '0x00001000: 00c0ffee 12345678 \n'],
    ["U-Boot's md", 'r.log', '00001000: 00c0ffee 12345678    ....xV4.\n'],
    ['hexdump -C', 'r.txt', '00001000  ee ff c0 00 78 56 34 12    |....xV4.|\n00001008\n'],
    ['$readmemh', 'r.hex', '@400 /* results */ 00c0ffee\n12345678\n'],
    ['$writememh', 'r.hex', '// 0x00000000\n00c0ffee\n12345678\nxxxxxxxx\n', { base: 0x1000 }],
    ['objcopy -O verilog', 'r.hex', '@00001000\nEE FF C0 00 78 56 34 12\n'],
    ['halfwords', 'r.txt', '1000 ffee\n1002 c0\n1004 5678\n1006 1234', { width: 2 }],
    ['Intel HEX', 'r.hex', ':08100000EEFFC0007856341227\n:00000001FF\n'],
    ['raw bytes', 'r.bin', BYTES, { base: 0x1000 }],
    ['raw bytes without an ending', 'dump', BYTES, { base: 0x1000 }],
  ])('from %s', (_, name, content, options) => {
    const { values, known, ending, complete } = read(name, content, options);
    expect(values).toEqual(TWO_WORDS);
    expect([...known.values(), ending, complete]).toEqual([0xffffffff, 0xffffffff, undefined, false]);
  });

  test('on a big-endian core', () => {
    expect(read('r.txt', '1000 eeffc000\n1004 78563412', {}, big).values).toEqual(TWO_WORDS);
  });
});

test.each([
  ['hang\n', 'hang'],
  ['  TRAP  # at once', 'trap'],
  ['Outcome = timeout', 'hang'],
  ['outcome: end', 'end'],
])('%j is an outcome alone', (content, ending) => {
  expect(read('r.txt', content)).toMatchObject({ ending, values: new Map() });
});

test('unknown digits and absent bytes are not compared', () => {
  expect(read('r.hex', '@0 12xx5z78').known).toEqual(new Map([[0, 0xff00f0ff]]));
  expect(read('r.txt', '0x1001 0xab')).toMatchObject({
    values: new Map([[0x1000, 0xab00]]),
    known: new Map([[0x1000, 0xff00]]),
  });
});

test('a dump is of the space that the core writes, until a line names another', () => {
  expect([...read('r.txt', '0x10 0x5\nspace: CODE\n0x10 0x6', {}, bytewide).values]).toEqual([
    [keyOf(1, 0x10), 5],
    [keyOf(0, 0x10), 6],
  ]);
});

test.each([
  ['little-endian', little, TWO_WORDS],
  ['big-endian', big, TWO_WORDS],
  ['8-bit', bytewide, new Map([[keyOf(1, 0xff00), 0x10]])],
  ['unwritten', little, new Map()],
])('a written response of a %s memory reads back', (_, processor, values) => {
  const text = responseText('a\nhang\n# b', 'trap', values, processor);
  expect(read('r.txt', text, {}, processor)).toMatchObject({ values, ending: 'trap', complete: true });
});

test.each([
  ['', /the response is empty/],
  ['xxxxxxxx\nxxxxxxxx', /the response is empty/],
  ['0x1000 0x1\n0x1004 oops', /r.txt:2:8: error: expected a hexadecimal value, found 'oops'/],
  ['0x1000 0x1\nsignatur 0x2', /r.txt:2:1: error: expected a hexadecimal address or a label/],
  ['0x1000 0x1\n0x1004', /r.txt:2:1: error: this address has no value/],
  ['0x1000 0x1\n0x1000 0x2', /r.txt:2:8: error: address 0x1000 is given twice/],
  ['0x1000 0x123456789', /has 9 digits, but a word has 8/],
  ['0x1000 4096', /could be decimal or hexadecimal/],
  ['address,a,b\n0,1,2', /r.txt:1:1: error: cannot tell which columns/],
  ['outcome: failed', /r.txt:1:1: error: unknown outcome 'failed'/],
  ['hang\ntrap', /r.txt:2:1: error: the outcome is already given as 'hang'/],
  ['format: 2\nhang', /has format '2'/],
  ['space: xdata\n0 0', /no bus reaches a space 'xdata'/],
])('%j is refused', async (content, message) => {
  expect(await refusalOf(() => read('r.txt', content))).toMatch(message);
});
