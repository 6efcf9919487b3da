import { join } from 'node:path';
import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import { randomStimulus } from '../../src/stimulus/random.js';
import { traceText } from '../../src/stimulus/trace.js';
import { readVectors } from '../../src/stimulus/vectors.js';
import { scratch } from '../support/tools.js';
import { accumulator, ACCUMULATOR_PINS as PINS, linesOf, pinsOf, warnings } from './support.js';

const open = (name, content, pins = PINS, warn) => readVectors(join(scratch({ [name]: content }), name), pins, warn);
const read = async (...args) => linesOf(await open(...args));
const errorOf = (...args) =>
  open(...args).then(
    () => 'no error',
    ({ at, message }) => `${at.line}:${at.column}: ${message}`,
  );

const SAVED = [
  ['LF', (text) => text],
  ['CRLF', (text) => text.replaceAll('\n', '\r\n')],
  ['CR', (text) => text.replaceAll('\n', '\r')],
  ['no last line end', (text) => text.trimEnd()],
  ['a byte-order mark', (text) => `\ufeff${text}`],
  ['UTF-16', (text) => Buffer.from(`\ufeff${text}`, 'utf16le')],
  ['big-endian UTF-16', (text) => Buffer.from(text, 'utf16le').swap16()],
  ['Latin-1', (text) => Buffer.from(text, 'latin1')],
];

describe('vectors', () => {
  it.each(SAVED)('reads every form of line, saved with %s', async (_, save) => {
    const text = '* größe\n10011\n\n  2: 01100\n3:1 x_Z01 # note\n4: 00001 11111\n11111\n';
    expect(await read('v.txt', save(text))).toEqual(['10011', '01100', '1xx01', '00001', '11111']);
  });

  it('reads the same at any width and across chunks, as often as asked', async () => {
    const sizes = fc.record({
      width: fc.integer({ min: 1, max: 130 }),
      numbered: fc.boolean(),
      end: fc.constantFrom('\n', '\r\n', '\r'),
    });
    await fc.assert(
      fc.asyncProperty(sizes, async ({ width, numbered, end }) => {
        const pins = pinsOf({ a: width });
        const lines = linesOf(randomStimulus(pins, { cycles: Math.ceil(600_000 / (width + 20)), seed: width }));
        const stimulus = await open(
          'v',
          lines.map((bits, index) => `${numbered ? `${index}: ` : ''}${bits}${end}`).join(''),
          pins,
        );
        expect(stimulus.cycles).toBe(lines.length);
        expect(linesOf(stimulus).join()).toBe(lines.join());
      }),
      { seed: 1, numRuns: 8 },
    );
  });

  it('counts lines across chunks', async () => {
    expect(await errorOf('v', `${'10011\r\n'.repeat(100_000)}1\r\n`)).toMatch(/^100001:1:/);
  });

  it('names the line and the ports of a vector of the wrong width', async () => {
    await expect(open('v', '10011\n2: 100110\n')).rejects.toMatchObject({
      message: 'this vector has 6 bits, but the inputs have 5',
      at: { line: 2, column: 4, lineText: '2: 100110' },
      hint: expect.stringContaining('rst, d (4 bits). Leave out clk.'),
    });
  });

  it('rejects other characters, an empty file and a folder', async () => {
    expect(await errorOf('v', '10021\n')).toBe("1:4: expected 0, 1 or x, found '2'");
    expect(await errorOf('v', '10\n01\n')).toMatch(/^1:1: this vector has 2 bits/);
    expect(await errorOf('v', '# nothing\n')).toMatch(/holds no vectors/);
    await expect(readVectors(scratch(), PINS)).rejects.toThrow('it is a folder');
  });

  it('counts numbered lines where the clock is the only input', async () => {
    expect(await read('v', '1:\n\n2:\n', pinsOf({}))).toEqual(['', '']);
  });
});

describe('CSV vectors', () => {
  it.each(SAVED)('reads a spreadsheet saved with %s', async (_, save) => {
    const text = 'Größe, of the test;;\n;;\nCycle;D[3:0]; RST \n0;0011;1\n;;\n\n1;"1x00";0\n';
    expect(await read('v.CSV', save(text))).toEqual(['10011', '01x00']);
  });

  it('reads numbers with a base, and a column that can only be decimal', async () => {
    expect(await read('v.csv', 'rst,d\n0,0xA\n0,4\'d3\n0,\'b1\nx,x\n0,0\n0,="0011"\n')).toEqual([
      '01010',
      '00011',
      '00001',
      'xxxxx',
      '00000',
      '00011',
    ]);
    expect(await read('v.csv', 'rst\td\n0\t10\n1.0\t12\n')).toEqual(['01010', '11100']);
  });

  it('tells ports apart that differ only in case', async () => {
    expect(await read('v.csv', 'A,a\n1,0\n', pinsOf({ a: 1, A: 1 }))).toEqual(['01']);
  });

  it('passes over outputs, and warns of other columns', async () => {
    const { messages, warn } = warnings();
    expect(await read('v.csv', 'clk,rst,d,sum,extra\n0,1,0000,0101,7\n', PINS, warn)).toEqual(['10000']);
    expect(messages).toEqual([
      "the column 'clk' is ignored: each row is one whole clock cycle",
      "the column 'extra' is ignored: it names no port",
    ]);
  });

  it('follows quoted line ends across chunks', async () => {
    const rows = '1,0011,"a\nlong\nnote"\n'.repeat(30_000);
    expect(await errorOf('v.csv', `rst,d,note\n${rows}1,2222,\n`)).toMatch(/^90002:3:/);
  });

  it.each([
    ['rst,d\n1,10\n', "2:3: '10' is not a value of the 4 bits of 'd'"],
    ['rst,d\n1,0x1f\n', "2:3: '0x1f' is not a value of the 4 bits of 'd'"],
    ['rst,d\n1,7\n1,0011\n', "3:3: '0011' is not a value of the 4 bits of 'd'"],
    ['rst,d\n# note, more\n#N/A,0000\n', "3:1: '#n/a' is not a value of the 1 bit of 'rst'"],
    ['rst,d\n1\n', "2:3: this row has no value for 'd'"],
    ['rst,d\n1,0000,1\n', '2:1: this row has 3 cells, but the header has 2'],
    ['title\nrst,data\n1,0000\n', '2:1: no column is named d (4 bits)'],
    ['rst,d,D\n', "1:7: two columns are named 'd'"],
    ['rst,d\n1,0000\n1,"0000\n', '3:undefined: a quoted cell is never closed'],
  ])('rejects %j', async (text, expected) => {
    expect(await errorOf('v.csv', text)).toBe(expected);
  });
});

describe('random stimulus', () => {
  const random = (options) => linesOf(randomStimulus(PINS, { cycles: 50, seed: 1, ...options }));

  it('holds the reset first and never again', () => {
    const lines = random({ reset: { name: 'rst', level: 0, cycles: 2 } });
    expect(lines.slice(0, 2)).toEqual(['00000', '00000']);
    expect(
      lines
        .slice(2)
        .map((line) => line[0])
        .join(''),
    ).toBe('1'.repeat(50));
  });

  it('depends on the seed alone, and a longer run extends a shorter', () => {
    expect(random({ cycles: 80 }).slice(0, 50)).toEqual(random());
    expect(random({ seed: 2 })).not.toEqual(random());
  });

  it('sets every bit of a wide design about half the time', () => {
    const lines = linesOf(randomStimulus(pinsOf({ a: 70 }), { cycles: 2000, seed: 1 }));
    const shares = Array.from({ length: 70 }, (_, bit) => lines.filter((line) => line[bit] === '1').length / 2000);
    expect(Math.max(...shares.map((share) => Math.abs(share - 0.5)))).toBeLessThan(0.05);
  });

  it('rejects a reset that is no input', () => {
    expect(() => random({ reset: { name: 'reset', level: 1 } })).toThrow("the reset 'reset' is not an input");
  });
});

it('traces the outputs before each edge', async () => {
  const stimulus = await open('v', '10000\n00011\n00000\n');
  expect([...traceText(accumulator(), stimulus)]).toEqual(['01011\n', '01010\n', '10000\n']);
});
