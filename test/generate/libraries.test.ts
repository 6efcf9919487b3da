import { describe, expect, test } from 'vitest';
import { freeAreas } from '../../src/generate/areas.js';
import { instantiate, uniformly } from '../../src/generate/fragment.js';
import { Frame } from '../../src/generate/frame.js';
import { Unsuitable } from '../../src/generate/macros/expand.js';
import { Signature } from '../../src/generate/signature.js';
import { verdictAt } from '../../src/processor/self-check.js';
import { RandomSource } from '../../src/generate/random-source.js';
import { openingOf } from '../../src/generate/top-up.js';
import { libraryOf, vocabularyOf } from '../../src/generate/vocabulary.js';
import { Machine } from '../../src/engine/machine.js';
import { X } from '../../src/circuit/circuit.js';
import { failure, flat, mipsLittle, riscv, sdas } from '../isa/judges.js';
import { attach, programOf, run, smallProject } from '../processor/support.js';
import { missing } from '../support/tools.js';
import { gradeAfresh, search } from './support.js';

const RV32 = { extensions: ['M', 'Zicsr', 'Zifencei'], trapVector: 0x40 };

/** One instance of each macro, whatever a core would make of it. */
async function everyMacro(project, selfChecking = false) {
  const { processor } = await attach(project);
  const vocabulary = vocabularyOf(
    processor,
    libraryOf(processor, selfChecking),
    freeAreas(processor, { main: { from: 0, to: 0x7fff }, fixed: [] }),
  );
  const choose = uniformly(new RandomSource('every macro'));
  const { selfCheck } = vocabulary.library;
  const given = [
    { from: 0x9000, to: 0x9003 },
    { from: 0x9101, to: 0x9302 },
  ];
  const signature = selfCheck && new Signature(vocabulary, 'check', verdictAt(0, 0x8000, selfCheck.bits / 8), given);
  const frame = new Frame(processor, vocabulary, choose, undefined, undefined, signature);
  const textOf = (fragments) =>
    frame.text(
      [],
      fragments.map((code, index) => {
        const expected = (0x9e3779b1 * index) % 2 ** (selfCheck?.bits ?? 0);
        return { code, comment: code.purpose, check: { number: index + 1, expected } };
      }),
    );
  const draw = () =>
    vocabulary.library.macros
      .map((macro) => instantiate(vocabulary, macro, choose))
      .filter((fragment) => !selfChecking || !(fragment instanceof Unsuitable));
  return { processor, textOf, draw, fragments: draw() };
}

describe.each([
  ['mips1', () => 'mips', mipsLittle],
  ['mcs51', () => '8051', sdas],
  ['rv32i', () => smallProject(RV32), riscv],
])('%s', (_, project, judge) => {
  test('has a macro for every instruction and addressing mode', async () => {
    const { processor, textOf, fragments } = await everyMacro(project());
    const named = fragments
      .filter(({ macro }) => !macro.recipe)
      .flatMap((fragment) => {
        const { listing } = programOf(processor, textOf([fragment])).image;
        const words = fragment.macro.name.split(' ');
        return listing.map(({ instruction }) => instruction).filter(({ mnemonic }) => words.includes(mnemonic));
      });
    expect(
      processor.isa.instructions.filter((instruction) => !named.includes(instruction)).map(({ syntax }) => syntax),
    ).toEqual([]);
  });

  test.each([false, true])('assembles whatever is drawn (self-checking: %s)', async (selfChecking) => {
    const { processor, textOf, draw } = await everyMacro(project(), selfChecking);
    const messages = Array.from({ length: selfChecking ? 6 : 25 }, draw)
      .flat()
      .map((fragment) => failure(() => programOf(processor, textOf([fragment]))));
    // Two far parts of one fragment may land on each other, which the search notices and skips.
    expect(messages.filter((message) => message !== 'accepted' && !message.includes('filled twice'))).toEqual([]);
  });

  test.skipIf(missing(judge.tool)).each([false, true])(
    `gives the same image in ${judge.tool} (self-checking: %s)`,
    async (selfChecking) => {
      const { processor, textOf, fragments } = await everyMacro(project(), selfChecking);
      const text = textOf(fragments);
      const ours = flat(programOf(processor, text).image);
      expect(judge.bytes(text).subarray(0, ours.length).equals(ours)).toBe(true);
    },
  );
});

test('the halt of a self-checking 8051 program has room for the jump of a top-up', async () => {
  const { processor, textOf } = await everyMacro('8051', true);
  // Without the loops that collect a given test's data, and with an image too long for a short jump to pass.
  const text = `${textOf([]).replace(/djnz .*/g, '')}\n.org 0x1000\n.db 1`;
  const program = { path: 'test.s', image: { segments: programOf(processor, text).image.segments } };
  const jump = (target) => ({ lines: [{ text: `ljmp ${target}` }] });
  expect(openingOf(processor, program, jump, { init: '0', warn: () => {} }).address).toBeGreaterThan(0x1000);
});

describe.each([
  ['mips', mipsLittle],
  ['8051', sdas],
])('a program for the %s core', (project, judge) => {
  test('is graded as counted, and needs no power-up state', async () => {
    const core = await attach(project, 'variable');
    const { text, detected, cycles } = await search(core, { budget: { evaluations: 260, maxCycles: 1500 } });
    expect(core.warnings).toEqual([]);
    expect(gradeAfresh(core, text)).toMatchObject({ detected, cycles });
    expect(detected / core.design.faults.length).toBeGreaterThan(0.6);

    const unknown = run(core, text, 'x');
    const machine = new Machine(core.design.circuit, 'x');
    let unknownCycles = 0;
    for (const vector of unknown.stimulus) {
      machine.inputs.set(vector);
      machine.settle();
      unknownCycles += Number(machine.outputs.includes(X));
      machine.tick();
    }
    expect([unknown.cycles, unknownCycles]).toEqual([cycles, 0]);

    if (missing(judge.tool)) return;
    const ours = flat(programOf(core.processor, text).image);
    expect(judge.bytes(text).subarray(0, ours.length).equals(ours)).toBe(true);
  });
});
