import { readFileSync, writeFileSync } from 'node:fs';
import { basename, join } from 'node:path';
import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import { assemble } from '../../src/isa/assemble.js';
import { imageFiles } from '../../src/isa/image-write.js';
import { joinPieces } from '../../src/isa/image.js';
import { loadIsa } from '../../src/isa/load.js';
import { loadProgram } from '../../src/isa/program.js';
import { missing, runTool, scratch } from '../support/tools.js';
import { dump, failure, flat, mipsBig, mipsLittle, riscv, sdas } from './judges.js';

const mips = loadIsa('mips1');
const mcs51 = loadIsa('mcs51');
const rv32 = loadIsa('rv32i');
const LAYOUT = { byteOrder: 'little', wordBytes: 4, base: 0, origin: 0 };
const folder = scratch();

function load(name, content, options = {}, isa = mips) {
  writeFileSync(join(folder, name), content);
  return loadProgram(join(folder, name), isa, { ...LAYOUT, ...options });
}

const nonZero = ({ segments }) =>
  segments
    .flatMap(({ address, bytes }) => [...bytes].map((byte, at) => [address + at, byte]))
    .filter(([, byte]) => byte);

describe('writing', () => {
  const sparse = assemble(
    mips,
    '.org 0x80\n.word 1\n.org 0xbfc00000\n.word 2\n.org 0xbfc00009\n.byte 3\n.org 0xfffffffc\n.word 4',
  );

  it('gives back any image from .hex and .ihx', () => {
    const pieces = fc.uniqueArray(
      fc.tuple(
        fc.constantFrom(0, 1, 1023, 1024, 2 ** 26 - 2),
        fc.nat(31),
        fc.uint8Array({ minLength: 1, maxLength: 33 }),
      ),
      { minLength: 1, selector: ([slot]) => slot },
    );
    const layouts = fc.record({ byteOrder: fc.constantFrom('big', 'little'), wordBytes: fc.constantFrom(1, 2, 4) });
    const property = fc.property(pieces, layouts, fc.constantFrom('p.hex', 'p.ihx'), (given, layout, name) => {
      const image = {
        segments: joinPieces(
          given.map(([slot, skew, bytes]) => ({ address: slot * 64 + skew + 20, bytes, at: { path: '' } })),
        ),
      };
      const [{ content }] = imageFiles(image, name, { ...LAYOUT, ...layout });
      expect(nonZero(load('unnamed', content, layout))).toEqual(nonZero(image));
    });
    fc.assert(property, { seed: 1, numRuns: 150 });
  });

  it('splits a sparse raw image, and warns when one part is read alone', () => {
    const files = imageFiles(sparse, join(folder, 'split.bin'), { ...LAYOUT, base: 0xbfc00000 });
    expect(files.map(({ path, content }) => `${basename(path)} ${Buffer.from(content).toString('hex')}`)).toEqual([
      'split.bin 02000000000000000003',
      'split.fffffffc.bin 04000000',
      'split.00000080.bin 01000000',
    ]);
    for (const { path, content } of files) writeFileSync(path, content);
    const warnings = [];
    load('split.bin', files[0].content, { warn: ({ message }) => warnings.push(message) });
    expect(warnings).toEqual([expect.stringContaining('only part of the program')]);
  });

  it('refuses an unknown ending', () =>
    expect(failure(() => imageFiles(sparse, 'p.elf', LAYOUT))).toContain('End its name with'));

  it.skipIf(missing('iverilog'))('writes what $readmemh reads', () => {
    const image = assemble(mips, '.word 0x11223344\n.org 12\n.byte 0x55', { byteOrder: 'big' });
    const bench =
      'module t; reg [31:0] m[0:3]; initial begin $readmemh("p.hex", m); $display("%h %h %h", m[0], m[1], m[3]); end endmodule';
    const cwd = scratch({
      't.v': bench,
      'p.hex': imageFiles(image, 'p.hex', { ...LAYOUT, byteOrder: 'big' })[0].content,
    });
    runTool('iverilog', ['t.v'], { cwd });
    expect(runTool('vvp', ['a.out'], { cwd })).toContain('11223344 xxxxxxxx 55000000');
  });

  it.skipIf(missing('mipsel-linux-gnu-objcopy'))('writes Intel HEX that objcopy reads', () => {
    const image = assemble(mips, '.org 0xbfc0fff4\n.rept 9\n.word .\n.endr');
    const cwd = scratch({ 'p.ihx': imageFiles(image, 'p.ihx', LAYOUT)[0].content });
    runTool('mipsel-linux-gnu-objcopy', ['-Iihex', '-Obinary', 'p.ihx', 'p.bin'], { cwd });
    expect(readFileSync(join(cwd, 'p.bin'))).toEqual(flat(image));
  });
});

describe.each([
  ['little', mips, mipsLittle],
  ['big', mips, mipsBig],
  ['little', rv32, riscv],
])('reading what GNU tools write, %s-endian', (byteOrder, isa, judge) => {
  it.skipIf(missing(judge.tool))(isa.name, () => {
    const source = [
      ...isa.header,
      '.globl go',
      'nop',
      'go: j go',
      'nop',
      'nop',
      '.data',
      'table: .word 1, 2, go, table',
      '.bss',
      '.space 64',
    ].join('\n');
    const script =
      'SECTIONS { .text 0x8000fff0 : { *(.text) } .data 0x2000 : AT(0x80010000) { *(.data) } .bss : { *(.bss) } .MIPS.abiflags 0x400000 : AT(0x400000) { *(.MIPS.abiflags) } /DISCARD/ : { *(.reginfo) } }';
    const cwd = judge.build(source, { ld: ['-Tp.ld', '-ego'], files: { 'p.ld': script } });
    const options = { ...LAYOUT, byteOrder, base: 0x8000fff0 };
    const read = (path, overrides = {}) => loadProgram(path, isa, { ...options, ...overrides });
    const expected = dump(read(judge.copy(cwd, 'raw', '-Obinary')));
    const elf = read(join(cwd, 'p.elf'));
    expect(dump(elf)).toBe(expected);
    expect([elf.entry, elf.symbols.get('go'), elf.symbols.get('table')]).toEqual([0x8000fff4, 0x8000fff4, 0x2000]);
    for (const flags of [['-Oihex'], ['-Overilog'], ['-Overilog', '--verilog-data-width=4']]) {
      expect(dump(read(judge.copy(cwd, 'p.hex', ...flags)))).toBe(expected);
    }
    expect(failure(() => read(join(cwd, 'p.o')))).toContain('Link it first');
    expect(failure(() => read(join(cwd, 'p.elf'), { byteOrder: byteOrder === 'big' ? 'little' : 'big' }))).toContain(
      '-endian',
    );
    expect(failure(() => loadProgram(join(cwd, 'p.elf'), mcs51, options))).toContain('is for machine');
    expect(failure(() => load('cut.elf', readFileSync(join(cwd, 'p.elf')).subarray(0, 200), options, isa))).toContain(
      'cut short',
    );
  });
});

describe('reading', () => {
  it.skipIf(missing(sdas.tool))("takes sdld's Intel HEX", () => {
    const source = [...mcs51.header, '.org 0x100', 'go: sjmp go', '.org 0', 'ljmp go'].join('\n');
    expect(dump(loadProgram(join(sdas.build(source), 'p.ihx'), mcs51, LAYOUT))).toBe('0:020100 100:80fe');
  });

  it.each([
    ['p.txt', '// boot\n@4 dead_beef /* two\nlines */ 13', '10:efbeadde13000000'],
    ['p.mem', Buffer.from('\ufeff24020001\r\n', 'utf16le'), '40:01000224'],
    ['p.hex', ':0100000041BE\r\n:00000001FF\r\n\x1a', '0:41'],
    ['p.bin', 'text', '40:74657874'],
    ['p.dat', Buffer.from([0, 0, 0, 0]), '40:00000000'],
    ['p.txt', 'start: nop', '80:00000000'],
  ])('tells what %s holds (%#)', (name, content, expected) => {
    expect(dump(load(name, content, { base: 0x40, origin: 0x80 }))).toBe(expected);
  });

  it('lets the ending decide between assembly and hexadecimal words', () => {
    expect(dump(load('p.asm', 'da a', { wordBytes: 1 }, mcs51))).toBe('0:d4');
    expect(dump(load('p.hex', 'da a', { wordBytes: 1 }, mcs51))).toBe('0:da0a');
  });

  it.each([
    [':0100000041BF\n:00000001FF', '1:12: error: the checksum'],
    [':0100000041BE\n:02000100', '2:2: error: this record should have 14 digits'],
    [':0100000041BE\n', "1:14: error: the end-of-file record ':00000001FF' is missing"],
    [':0100000041BE\n:0100000041BE\n:00000001FF', '2: error: address 0x0 is filled twice'],
    ['00000000\n0000xxxx', '2:1: error: expected a hexadecimal word'],
    ['0000000011111111', '1:1: error: this word has 16 digits'],
    ['@80000000 00000000', '1:1: error: this address counts 4-byte words'],
    ['S00600004844521B', 'S-records are not supported'],
    ['// nothing', 'the program is empty'],
    ['\0\0\0\0', 'name it .bin'],
  ])('refuses %j', (content, expected) => expect(failure(() => load('p.hex', content))).toContain(expected));
});
