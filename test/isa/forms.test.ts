import seedrandom from 'seedrandom';
import { describe, expect, it } from 'vitest';
import { assemble } from '../../src/isa/assemble.js';
import { decode, encode, formatInstruction } from '../../src/isa/encoding.js';
import { loadIsa } from '../../src/isa/load.js';
import { candidatesOf } from '../../src/isa/match.js';
import { Pass } from '../../src/isa/pass.js';
import { choose } from '../../src/isa/select.js';
import { parseLine } from '../../src/isa/statement.js';
import { missing } from '../support/tools.js';
import { failure, flat, mipsBig, mipsLittle, riscv, sdas } from './judges.js';

const mips = loadIsa('mips1');
const mcs51 = loadIsa('mcs51');
const rv32 = loadIsa('rv32i', { extensions: ['M', 'Zicsr', 'Zifencei', 'Machine'] });

const EDGES = [0, 1, 11, 12, 15, 16, 31, 32].flatMap((bit) => [-1, 0, 1].flatMap((d) => [2 ** bit + d, d - 2 ** bit]));

function randomOperand(isa, operand, size, random) {
  const pick = (items) => items[Math.floor(random() * items.length)];
  const { kind, min, max, align, registers, names, takes, bits } = operand;
  const any = min + align * Math.floor((random() * (max - min + align)) / align);
  if (registers) {
    const number = Math.min(max, pick([0, 1, 2, 2, max, any, any, any]));
    return pick([...registers.numbers].filter(([, value]) => value === number))[0];
  }
  if (['simm', 'data'].includes(operand.name) && random() < 0.1) return 'later';
  if (names.size > 0) return pick([...names.keys()]);
  const number = pick(
    [min, max, any, any, 0, pick(EDGES), pick(EDGES)].filter((n) => n >= min && n <= max && n % align === 0),
  );
  if (kind === 'relative') return pick(['ahead', 'behind', `.+(${number + (operand.from === 'next' ? size : 0)})`]);
  if (kind === 'page') return bits > 16 ? pick(['ahead', number]) : `start+((.+${size}-start)&0xf800)+${number}`;
  if (bits === 32 && takes !== 'constant' && (takes === 'label' || random() < 0.5))
    return `${pick(['ahead', 'behind'])}+${any & 0x1fffc}`;
  // GNU as for RISC-V cannot write a larger address into a relocation.
  if (operand.name === 'address' && isa === rv32) return number & 0x7fffffff;
  return number < 0 || random() < 0.5 ? number : `0x${number.toString(16)}`;
}

function chosenForm(isa, text) {
  const line = { path: 'p', line: 1, text };
  const [statement] = parseLine(text, isa);
  return choose(candidatesOf(statement, line, isa), statement, new Pass(isa, {}, undefined).scope(line), isa).form;
}

/** Up to `count` lines that take exactly this form. */
function linesFor(isa, form, count, random) {
  const lines = [];
  for (
    let attempt = 0;
    attempt < (lines.length > 0 ? 100 : 5000) && lines.length < (form.operands.length > 0 ? count : 1);
    attempt++
  ) {
    const text = formatInstruction(
      form,
      form.operands.map((operand) => randomOperand(isa, operand, form.size ?? 4, random)),
    );
    const problem = failure(() => assemble(isa, `start: behind: ${text}\nahead: later = 5`, { noreorder: true }));
    if (problem === 'accepted') {
      if (chosenForm(isa, text) === form) lines.push(text);
    } else if ('size' in form) expect(problem).toContain(`needs ${form.when?.text}`);
  }
  return lines;
}

describe.each([
  ['MIPS, little-endian', mips, mipsLittle, 'little', []],
  ['MIPS, big-endian', mips, mipsBig, 'big', []],
  ['RISC-V', rv32, riscv, 'little', []],
  ['8051', mcs51, sdas, 'big', ['jmp far', 'call far']],
])('%s', (name, isa, judge, byteOrder, unknownToJudge) => {
  it.skipIf(missing(judge.tool))(`gives the bytes of ${judge.tool} for every form`, () => {
    const random = seedrandom(name + (process.env.SEED ?? ''));
    const forms = [...isa.forms.values()].flat().filter(({ syntax }) => !unknownToJudge.includes(syntax));
    const byForm = forms.map((form) => linesFor(isa, form, 24, random));
    expect(forms.filter((_, index) => byForm[index].length === 0).map(({ syntax }) => syntax)).toEqual([]);

    const lines = byForm
      .flat()
      .map((text, at) => `L${at}: ${text.replace('ahead', `L${at + 1}`).replace('behind', `L${at}`)}`);
    const header = isa.header.filter((line) => line !== '.set noat');
    const source = [...header, 'start:', ...lines, `L${lines.length}:`, 'later = 5'].join('\n');
    const ours = assemble(isa, source, { byteOrder });
    const theirs = judge.bytes(source);
    const wrong = ours.listing.find(
      ({ address, bytes }) => !theirs.subarray(address, address + bytes.length).equals(Buffer.from(bytes)),
    );
    expect(wrong?.line.text).toBeUndefined();
    expect(flat(ours).equals(theirs.subarray(0, ours.bytes))).toBe(true);
    expect(theirs.length - ours.bytes).toBeLessThan(16);
  });
});

describe('encodings', () => {
  it('has all 255 opcodes of the 8051', () => {
    const isLegal = (opcode) => [1, 2, 3].some((size) => decode(mcs51, opcode * 256 ** (size - 1), size));
    expect(Array.from({ length: 256 }, (_, opcode) => opcode).filter((opcode) => !isLegal(opcode))).toEqual([0xa5]);
  });

  it.each([mips, mcs51, rv32])('decodes what $name encodes', (isa) => {
    for (const instruction of isa.instructions) {
      const word = encode(
        instruction,
        instruction.operands.map(({ max }) => max),
      );
      expect(decode(isa, word, instruction.size)).toEqual({
        instruction,
        values: instruction.operands.map(({ max }) => max),
      });
    }
  });

  it('finds a word of an extension illegal unless it is chosen', () => {
    expect(decode(loadIsa('rv32i'), 0x02b50533, 4)).toBeUndefined();
    expect(decode(rv32, 0x02b50533, 4)).toMatchObject({ instruction: { mnemonic: 'mul' }, values: [10, 10, 11] });
    expect(decode(rv32, 0xfe000ee3, 4)).toMatchObject({ instruction: { mnemonic: 'beq' }, values: [0, 0, -4] });
  });
});
