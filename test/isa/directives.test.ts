import { join } from 'node:path';
import seedrandom from 'seedrandom';
import { describe, expect, it } from 'vitest';
import { assemble } from '../../src/isa/assemble.js';
import { loadIsa } from '../../src/isa/load.js';
import { readSource } from '../../src/source/read.js';
import { missing, scratch } from '../support/tools.js';
import { dump, flat, mipsBig, mipsLittle, riscv, sdas } from './judges.js';
import { GNU_DIRECTIVES, INTEL_PROGRAM, MIPS_PROGRAM, RISCV_PROGRAM, SDAS_PROGRAM } from './samples.js';

const mips = loadIsa('mips1');
const mcs51 = loadIsa('mcs51');
const rv32 = loadIsa('rv32i');

/** GNU as pads the end of a section. */
function expectSame(ours, theirs) {
  const rows = (bytes) => bytes.toString('hex').match(/.{1,16}/g);
  expect(rows(flat(ours))).toEqual(rows(theirs.subarray(0, flat(ours).length)));
  expect(theirs.length - flat(ours).length).toBeLessThan(64);
}

function randomExpression(random, operators, unary, depth = 3) {
  const pick = (items) => items[Math.floor(random() * items.length)];
  if (depth === 0) return pick(['', '', ...unary]) + Math.floor(random() * pick([4, 300, 70000]));
  const operator = pick(operators);
  const side = () => randomExpression(random, operators, unary, depth - 1);
  // The brackets keep a shift's count, or a divisor, from growing into something undefined.
  if (/<<|>>|[/%]/.test(operator)) return `(${side()} ${operator} ${1 + Math.floor(random() * 12)})`;
  return pick([`${side()} ${operator} ${side()}`, `(${side()} ${operator} ${side()})`]);
}

const expressions = (operators, unary) =>
  Array.from({ length: 500 }, (_, seed) => randomExpression(seedrandom(String(seed)), operators.split(' '), unary));

describe.each([
  ['MIPS, little-endian', mips, mipsLittle, 'little', MIPS_PROGRAM],
  ['MIPS, big-endian', mips, mipsBig, 'big', MIPS_PROGRAM],
  ['RISC-V', rv32, riscv, 'little', RISCV_PROGRAM],
])('%s against GNU as', (_, isa, judge, byteOrder, program) => {
  const check = (text) => {
    const source = [...isa.header, text].join('\n');
    expectSame(assemble(isa, source, { byteOrder }), judge.bytes(source));
  };
  const test = it.skipIf(missing(judge.tool));

  test('directives, macros and conditions', () => check(GNU_DIRECTIVES));
  test('labels and relocation functions', () => check(program));
  test('random expressions', () => {
    check(
      expressions('+ - * / % << >> & | ^ == != < >= && ||', ['-', '~', '!'])
        .map((text) => `.8byte ${text}`)
        .join('\n'),
    );
  });
  test('parts of a binary file', () => {
    const path = JSON.stringify(join(scratch({ 'blob.bin': Buffer.from([0, 10, 13, 255, 26, 7, 9]) }), 'blob.bin'));
    check(`.incbin ${path}\nhere: .incbin ${path}, 2\n.incbin ${path}, 1, 3\n.balign 4, 0\n.word here`);
  });
  test('common symbols', () => {
    const local = '.lcomm b, 1\n.lcomm h, 3\n.local w\n.comm w, 4, 4\n.lcomm d, 12\n.lcomm e, 1\n.lcomm f, 5';
    const source = `.word h - b\n${local}\n.word w - b, d - b, e - b, f - b\n.comm g, 6\n.comm g, 6\n.word g & 7`;
    const linkable = source.replace('g & 7', '0');
    expectSame(assemble(isa, source, { byteOrder }), judge.bytes(linkable, { as: isa === mips ? ['-G0'] : [] }));
  });
  test('sections, linked one after the other', () => {
    const source = [
      ...isa.header,
      '.data\nfirst: .word code, zeros, 3, 4\n.bss\nzeros: .space 64\n.text\ncode: la $2, first',
    ].join('\n');
    const text = `${isa === rv32 ? source.replace('$2', 'a0') : source}\nnop\nnop\n.data\n.word first, 5, 6, 7`;
    const script =
      'SECTIONS { .text 0x400 : { *(.text) } .data : { *(.data) } .bss : { *(.bss) } /DISCARD/ : { *(*) } }';
    expectSame(
      assemble(isa, text, { byteOrder, origin: 0x400 }),
      judge.bytes(text, { ld: ['-Tp.ld'], files: { 'p.ld': script } }),
    );
  });
});

describe('without .set noreorder', () => {
  const source = `
    a: lw $2, 0($3)
    b: addu $4, $2, $2
       lw $2, 0($3); addu $2, $4, $4
       lwl $2, 3($3); lwr $2, 0($3); sw $2, 0($3)
       mfc0 $5, $12; bnez $5, b
       mfhi $6; mult $2, $3; mflo $6; nop; div $2, $3, $4
       blt $2, $3, a; jal b
       lw $2, a; la $2, b($2)
       .set noreorder
       jr $31; lw $2, 0($3); move $4, $2`;

  it.skipIf(missing(mipsLittle.tool))('inserts the nops that as -O1 does, and says so once', () => {
    const warnings = [];
    expectSame(
      assemble(mips, source, { warn: (warning) => warnings.push(warning) }),
      mipsLittle.bytes(source, { as: ['-O1'] }),
    );
    expect(warnings).toMatchObject([{ message: expect.stringContaining('.set noreorder'), at: { line: 3 } }]);
  });
});

describe.skipIf(missing(sdas.tool))('8051 against sdas8051', () => {
  const check = (text) => {
    const source = [...mcs51.header, text].join('\n');
    expectSame(assemble(mcs51, source), sdas.bytes(source));
  };

  it('directives, macros and local labels', () => check(SDAS_PROGRAM));
  it('every predefined symbol', () =>
    check([...mcs51.symbols.keys()].map((name) => `.db ${name}, ${name.toUpperCase()}`).join('\n')));
  it('random expressions', () => {
    const texts = [
      ...expressions('+ - * / % << >> & | ^', ['-', '~', '<', '>']),
      '1+2<<3',
      '1<<2+1',
      '6&3^1|8',
      '1^3&2',
      '7&1<<1',
    ];
    check(texts.map((text) => `.dw (${text}) & 0xffff`).join('\n'));
  });
});

describe('what the standard assemblers lack', () => {
  it('reads Intel spellings', () => {
    expect(dump(assemble(mcs51, INTEL_PROGRAM))).toBe(
      '0:020100 100:7530ff74017812d20bc29712011080fe2269742773000a0100',
    );
  });

  it('takes any letter case in mnemonics, registers and directives', () => {
    expect(dump(assemble(mips, 'ADDIU $T0, $Zero, %LO(0XAB)\n.WORD 1'))).toBe('0:ab00082401000000');
  });

  it('spreads a program over the address space, and lists it', () => {
    const program = assemble(
      mips,
      '.org 0xfffffff8\nreset: j trap\nnop\n.org 0xf0000080\ntrap: li $2, 0x12345\n.byte 1',
      { noreorder: true },
    );
    expect(dump(program)).toBe('f0000080:0100023c4523423401 fffffff8:2000000800000000');
    expect(program).toMatchObject({ instructions: 4, bytes: 17, end: 0xf0000089 });
    expect(Object.fromEntries(program.symbols)).toEqual({ reset: 0xfffffff8, trap: 0xf0000080 });
    expect(program.listing[3]).toMatchObject({
      address: 0xf0000084,
      bytes: [0x45, 0x23, 0x42, 0x34],
      line: { line: 5 },
    });
  });

  it('starts with the first code section that is used', () => {
    const source = '.data\n.byte 3\n.section .text.init\n.byte 1\n.text\n.byte 2';
    expect(dump(assemble(rv32, source, { origin: 0x80 }))).toBe('80:010203');
  });

  it('assembles a fragment at an address, with labels from outside', () => {
    expect(dump(assemble(mcs51, '1: ajmp exit\nsjmp 1b', { origin: 0x7fe, symbols: new Map([['exit', 0x923]]) }))).toBe(
      '7fe:212380fc',
    );
  });

  it('finds an included file beside the one that names it', () => {
    const folder = scratch({
      'a b/main.s': '.include "inc/x.s"\n.byte N',
      'a b/inc/x.s': '.include "y.s"',
      'a b/inc/y.s': 'N = 7\r\n',
    });
    expect(dump(assemble(rv32, readSource(join(folder, 'a b/main.s'))))).toBe('0:07');
  });

  it.each([
    ['nop\n.org 0x100', 'counts it from the start of the section'],
    ['b .\nli $2, 0x12345', 'only the first is in the delay slot'],
    ['#define N 1', 'C preprocessor'],
  ])('warns of %j', (source, expected) => {
    const messages = [];
    assemble(mips, source, { origin: 0x10, noreorder: true, warn: ({ message }) => messages.push(message) });
    expect(messages).toEqual([expect.stringContaining(expected)]);
  });
});
