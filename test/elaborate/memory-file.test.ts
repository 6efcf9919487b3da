import { join } from 'node:path';
import { describe, expect, test } from 'vitest';
import { traceOf } from '../support/icarus.js';
import { scratch } from '../support/tools.js';
import { lowered } from '../lower/support.js';

/** The four words of a memory, from address 1 up, after `load`. */
function loaded(content, load = '$readmemh(FILE, m)', range = '1:4') {
  const text = `module m #(parameter FILE = "my data.hex") (output [31:0] y); reg [7:0] m [${range}];
    initial ${load}; assign y = {m[1], m[2], m[3], m[4]}; endmodule`;
  const warnings = [];
  const name = join(scratch({ 'my data.hex': content }), 'design.v');
  const { circuit } = lowered(text, 'none', { name, warn: ({ message }) => warnings.push(message) });
  const words = traceOf(circuit, [''], { init: 'x' })[0].match(/.{8}/g);
  return [...words.map((bits) => (bits.includes('x') ? bits : parseInt(bits, 2))), ...warnings];
}

const UNKNOWN = 'xxxxxxxx';

describe('$readmemh and $readmemb', () => {
  test('read words, addresses and comments', () => {
    expect(loaded('0A // 99\n/* 98\n */ @3 f_F/**/x1')).toEqual([10, UNKNOWN, 255, 'xxxx0001']);
    expect(loaded('1 10 11 100', '$readmemb(FILE, m)')).toEqual([1, 2, 3, 4]);
  });

  test('fill from the lowest address, or as the bounds say', () => {
    expect(loaded('1 2 3 4', undefined, '4:1')).toEqual([1, 2, 3, 4]);
    expect(loaded('1 2', '$readmemh(FILE, m, 3)')).toEqual([UNKNOWN, UNKNOWN, 1, 2]);
    expect(loaded('1 2 3', '$readmemh(FILE, m, 4, 2)')).toEqual([UNKNOWN, 3, 2, 1]);
  });

  test.each([
    ['CRLF and a byte-order mark', '\ufeff1\r\n2\r\n3\r\n4\r\n'],
    ['UTF-16', Buffer.from('\ufeff1\n2\n3\n4', 'utf16le')],
    ['Latin-1 comments', Buffer.from('// caf\xe9\n1 2 3 4', 'latin1')],
  ])('take %s', (_, content) => expect(loaded(content)).toEqual([1, 2, 3, 4]));

  test('see no plusargs', () => {
    expect(loaded('1', 'if ($value$plusargs("file=%s", name)) $readmemh(name, m); else $readmemh(FILE, m)')[0]).toBe(1);
  });

  test('warn of words that do not fit', () => {
    expect(loaded('1 2 3 4 5')).toEqual([1, 2, 3, 4, expect.stringContaining('outside addresses 1 to 4')]);
  });

  test('warn of an empty file', () => expect(loaded('').at(-1)).toContain('is empty'));

  test('refuse what is wrong', () => {
    expect(() => loaded('1\n0xg')).toThrow(expect.objectContaining({ at: expect.objectContaining({ line: 2 }) }));
    expect(() => loaded('@9 1')).toThrow('outside addresses');
    expect(() => loaded('', '$readmemh("other.hex", m)')).toThrow("cannot read 'other.hex'");
    expect(() => loaded('', '$readmemh(FILE, m, 0)')).toThrow('addresses 1 to 4 only');
  });
});
