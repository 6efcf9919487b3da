import { readFileSync } from 'node:fs';
import { describe, expect, it } from 'vitest';
import { assemble } from '../../src/isa/assemble.js';
import { loadIsa } from '../../src/isa/load.js';
import { scratch } from '../support/tools.js';
import { dump, failure } from './judges.js';

const example = /```yaml\n(format: 1[^]*?)```/.exec(readFileSync('docs/isa.md', 'utf8'))[1];
const load = (text, options = {}) => loadIsa('tiny.yaml', { relativeTo: scratch({ 'tiny.yaml': text }), ...options });

describe("the manual's instruction set", () => {
  it('assembles instructions of one and two units, in either byte order', () => {
    const source = 'top: li r1, 5\nli lr, top + 0x1234\nld r2, [r1 + 6]\ninc r2\nbnz r2, top\nmul r1, r2';
    const isa = load(example, { extensions: ['mul'] });
    expect(dump(assemble(isa, source, { byteOrder: 'big' }))).toBe('0:22053e0012344443640155fa1281');
    expect(dump(assemble(isa, source))).toBe('0:0522003e341243440164fa558112');
  });

  it.each([
    ['0100 rd rs offset', '0100 rd rs 0 offset', '0100', 'this encoding has 17 bits'],
    ['0100 rd rs offset', '0100 rd rz offset', 'rz', "'rz' is not an operand of this instruction"],
    ['0100 rd rs offset', '0100 rd rs 0 offset[5:1]', '0100', "this encoding leaves out bit 6 of 'offset'"],
    ['0100 rd rs offset', '0100 rd rs offset[7:2]', 'offset[', "'offset' has the bits [6:1]"],
    [
      '0100 rd rs offset',
      '0011 rd rs offset',
      '0011',
      "the encoding of 'ld rd, [rs + offset]' overlaps that of 'ldi rd, wide' on line",
    ],
    ['ld rd, [rs + offset]', 'ld rd, [rs + ofset]', 'ofset', "unknown operand 'ofset'"],
    ['addi rd, 1', 'adi rd, 1', 'adi', "unknown instruction 'adi'"],
    ['addi rd, 1', 'addi 1, rd', '1,', 'expected a register (r0 to r7)'],
    ['addi rd, 1', 'addi rd, one', 'one', "'one' has no value here"],
    ['rs: { registers: general }', 'rs: { registers: genral }', 'genral', "no registers are named 'genral'"],
    ['rs: { registers: general }', 'rs: { sign: signed }', 'rs', "the operand 'rs' needs 'bits' or 'registers'"],
    ['lr: 7', 'lr: 8', 'general', "'lr' would be register 8"],
    ['unitBytes', 'unitbytes', 'unitbytes', "unknown key 'unitbytes'"],
    ['jmp .]', 'jump .]', 'jump', "unknown tiny instruction 'jump'"],
  ])('locates the mistake %s -> %s', (right, wrong, culprit, message) => {
    const lines = example.replace(right, wrong).split('\n');
    const line = lines.findIndex((text, index) => text !== example.split('\n')[index]);
    const column = lines[line].indexOf(culprit) + 1;
    expect(failure(() => load(lines.join('\n')))).toContain(`tiny.yaml:${line + 1}:${column}: error: ${message}`);
  });

  it('stops a pseudo-instruction that expands to itself', () => {
    expect(failure(() => assemble(load(example.replace('addi rd, 1', 'inc rd')), 'inc r1'))).toContain(
      'expand without end',
    );
  });
});

it('says what there is to choose from', () => {
  expect(failure(() => loadIsa('mips'))).toContain('Name one of mcs51, mips1, rv32i');
  expect(failure(() => loadIsa('rv32i', { extensions: ['F'] }))).toContain('Its extensions are: M,');
});
