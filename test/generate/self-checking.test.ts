import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { describe, expect, test } from 'vitest';
import { expandPart } from '../../src/generate/frame.js';
import { libraryOf, vocabularyOf } from '../../src/generate/vocabulary.js';
import { prepare } from '../../src/generate/workbench.js';
import { loadProgram } from '../../src/isa/program.js';
import { observeMemory, Outcome } from '../../src/processor/closed-loop/observe.js';
import { reseal } from '../../src/processor/reseal.js';
import { PASSED, readVerdict, RUNNING, selfCheckOf } from '../../src/processor/self-check.js';
import { System } from '../../src/processor/system.js';
import { flat, riscv } from '../isa/judges.js';
import { attach, programOf, refusalOf, run, smallProject } from '../processor/support.js';
import { missing, scratch } from '../support/tools.js';
import { search, SMALL_LIBRARY } from './support.js';

const BUS = { protocol: 'asynchronous', address: 'addr', request: 'req', write: 'we', fetch: 'fetching' };
const LACKS = {
  registers: 'x8..x31',
  instructions: `sub and or slt sltu sll srl sra slti sltiu andi ori srai auipc jalr la lb lbu lh lhu sb sh blt bge bltu
    bgeu fence`.split(/\s+/),
};

const rvProject = (processor = {}, files = {}) =>
  smallProject(
    { buses: [{ ...BUS, readData: 'rdata', writeData: 'wdata' }], lacks: LACKS, ...processor },
    { sources: fileURLToPath(new URL('rv_core.v', import.meta.url)), parameters: {}, files },
  );

const withLibrary = (library) => rvProject({ macros: 'own.yaml' }, { 'own.yaml': library });
const evolve = (core, options) => search(core, { observe: 'memory', budget: { evaluations: 96 }, ...options });

/** The fault-free system after a program, or after some of its cycles. */
function after(core, text, cycles = run(core, text).cycles) {
  const system = new System(core.processor.board, '0');
  for (const { address, bytes } of programOf(core.processor, text).image.segments) system.code.load(address, bytes);
  while (system.cycle < cycles) system.step();
  return system;
}

const layoutOf = ({ processor }, text) => selfCheckOf(processor, programOf(processor, text).image);
const verdictOf = (core, text, cycles?) => readVerdict(after(core, text, cycles), layoutOf(core, text).verdicts.at(-1));

/** Grades the text afresh, looking only at its last verdict. */
function detectedByVerdict(core, text) {
  const watched = layoutOf(core, text).verdicts.slice(-1);
  const options = { init: '0', jobs: 1, watched } as const;
  const { outcomes } = observeMemory(core.processor, programOf(core.processor, text), core.design.faults, options);
  return Array.from(outcomes, (outcome) => outcome !== Outcome.Masked);
}

const count = (flags) => flags.filter(Boolean).length;
const EXPECTED = /(selftest_expected_\w+ = )\w+/g;

describe('a self-checking program from the rv32i library', async () => {
  const core = await attach(rvProject(), 'variable');
  const generated = await evolve(core);
  const { text } = generated;
  const { checks } = layoutOf(core, text);
  const { symbols } = programOf(core.processor, text).image;

  test('passes on the sound core, and says so only at its end', () => {
    expect(core.warnings).toEqual([]);
    expect(checks.length).toBeGreaterThan(8);
    expect(verdictOf(core, text)).toEqual({ status: PASSED, signature: symbols.get(checks.at(-1).symbol) });
    expect(verdictOf(core, text, generated.cycles >> 1).status).toBe(RUNNING);
  });

  test('shows in its verdict the faults that the search credited', () => {
    const detected = count(detectedByVerdict(core, text));
    expect(detected / core.design.faults.length).toBeGreaterThan(0.75);
    expect(Math.abs(detected - generated.detected)).toBeLessThanOrEqual(0.003 * detected);
  });

  test('stops at a check that fails, and names it', () => {
    const wrong = text.replace(/(selftest_expected_3 = )\w+/, '$10x1');
    expect(verdictOf(core, wrong)).toEqual({ status: 3, signature: symbols.get('selftest_expected_3') });
    expect(run(core, wrong).halt).toBe(run(core, text).halt);
  });

  test('ends with a wrong signature where no comparison works', () => {
    const blind = text.replace(/beq +\w+, \w+, (selftest_checked)/g, 'beq x0, x0, $1');
    const disturbed = blind.replace(/(selftest_checked_1:\n)/, '$1xori x5, x5, 1\n');
    const shifted = blind.replace(/(selftest_checked_1:\n)/, '$1xori x5, x5, 0\n');
    expect(verdictOf(core, disturbed).signature).not.toBe(verdictOf(core, shifted).signature);
  });

  test('gets its expected signatures back from the core', () => {
    expect(reseal(core.processor, text.replace(EXPECTED, '$10x0'), '0', 100_000)).toBe(text);
    const shorter = text.replace(/^# 2\. .*?(?=^# 3\. |^selftest_expected)/ms, '');
    expect(verdictOf(core, shorter).status).not.toBe(PASSED);
    expect(verdictOf(core, reseal(core.processor, shorter, '0', 100_000)).status).toBe(PASSED);
    expect(
      reseal(core.processor, text.replace('selftest_checked_2:', '$&\nj selftest_ready'), '0', 500),
    ).toBeUndefined();
  });

  test.skipIf(missing(riscv.tool))('gives the same image in GNU as', () => {
    const ours = flat(programOf(core.processor, text).image);
    expect(riscv.bytes(text).subarray(0, ours.length).equals(ours)).toBe(true);
  });

  const topUp = (given) => {
    const path = join(scratch({ 'given.s': given }), 'given.s');
    const start = { path, image: loadProgram(path, core.processor.isa, core.processor.layout) };
    return evolve(core, { start, budget: { evaluations: 8 } });
  };

  test('can be topped up, and then reports a failure of its first part too', async () => {
    const longer = (await topUp(text)).text;
    expect(layoutOf(core, longer).verdicts).toHaveLength(2);
    expect(verdictOf(core, longer).status).toBe(PASSED);
    expect(verdictOf(core, longer.replace(/(selftest_expected_3 = )\w+/, '$10x1')).status).toBe(1);
    expect(reseal(core.processor, longer.replace(EXPECTED, '$10x0'), '0', 100_000)).toBe(longer);
  });

  test('keeps and checks what a plain test leaves in memory', async () => {
    const given = (value) => `li x1, 0x9000\nli x2, ${value}\nsw x2, 0(x1)\nsw x1, 4(x1)\nsw x2, 64(x1)\nj .\n`;
    const whole = (await topUp(given(77))).text;
    expect(verdictOf(core, whole).status).toBe(PASSED);
    expect([0x9000, 0x9005, 0x9040].map((address) => after(core, whole).code.peek(address))).toEqual([77, 0x90, 77]);
    expect(verdictOf(core, whole.replace('li x2, 77', 'li x2, 76')).status).toBe(1);
  });

  test('can instead record a word for each fragment', async () => {
    const recording = (await evolve(core, { signature: 'record', budget: { evaluations: 16 } })).text;
    const [{ results }] = layoutOf(core, recording).verdicts;
    const { code } = after(core, recording);
    const fragments = recording.match(/^# \d+\. /gm).length;
    const filled = Array.from({ length: fragments + 1 }, (_, slot) => code.isDefined(results + 4 * slot));
    expect(filled).toEqual([...Array(fragments).fill(true), false]);
  });
});

describe("a user's own library", () => {
  const manual = readFileSync(new URL('../../docs/macros.md', import.meta.url), 'utf8');
  const section = /```yaml\n(selfCheck:.*?)```/s.exec(manual)[1].replace('a0', 'x5').replace('a1', 'x6');
  const library = SMALL_LIBRARY + section.replaceAll('a2', 'x7');
  const refusal = (path) =>
    refusalOf(async () => evolve(await attach(path, 'variable'), { budget: { evaluations: 1 } }));

  test('works with the section that the manual shows', async () => {
    const core = await attach(withLibrary(library), 'variable');
    expect(verdictOf(core, (await evolve(core, { budget: { evaluations: 8 } })).text).status).toBe(PASSED);
  });

  test.each([
    [
      'no section',
      SMALL_LIBRARY,
      /project.yaml:\d+:\d+: error: .* needs 'bits', 'seed', 'report', 'check', 'fail' under/,
    ],
    ['a part missing', library.replace(/ {2}fail: .*\n/, ''), /own.yaml:\d+:1: error: .* needs 'fail' under/],
    ['a register that the core lacks', library.replace('[x5]', '[x9]'), /own.yaml:.* no register left for 'sig'/],
    ['a verdict in the wrong order', library.replace('{sig}, 4(', '{sig}, 8('), /own.yaml:.* 'report' does not store/],
    ['a check that cannot fail', library.replace('beq {sig}', 'beq {tmp}'), /own.yaml:.* do not report a wrong/],
    ['a check that cannot pass', library.replace('beq {sig}', 'bne {sig}'), /own.yaml:.* does not let a right/],
    ['a check that does not assemble', library.replace('j {fail}', 'jmp {fail}'), /own.yaml:.* 'jmp/],
    ['no folding', library.replace(/ {4}observe:\n {6}takes.*/s, ''), /own.yaml:.* no macro changes the signature/],
    ['a verdict outside RAM', library + '  verdict: { from: 0, to: 63 }\n', /own.yaml:.* no 8 free bytes of RAM/],
  ])('is refused with %s', async (_, text, message) => {
    expect(await refusal(withLibrary(text))).toMatch(message);
  });

  test('loses a macro that overwrites the signature', async () => {
    const careless = library.replace('macros:\n', "macros:\n  - { name: careless, tests: it, code: 'li x5, 1' }\n");
    const core = await attach(withLibrary(careless), 'variable');
    await evolve(core, { budget: { evaluations: 1 } });
    expect(core.warnings.join()).toContain("'careless': it overwrites the signature");
  });

  test('has its verdict where the project reads results', async () => {
    const core = await attach(rvProject({ results: [{ from: 0xc002, to: 0xc0ff }] }), 'variable');
    const bench = prepare(core.design, core.processor, {
      init: '0',
      jobs: 1,
      warn: core.warn,
      budget: {},
      observe: 'memory',
    });
    bench.drafter.close();
    expect(bench.frame.verdict).toMatchObject({ from: 0xc004, to: 0xc00b });
  });
});

describe.each([
  ['mips1', () => 'mips', 32, (value) => `li $8, ${value}`, '$8'],
  ['rv32i', rvProject, 32, (value) => `li x7, ${value}`, 'x7'],
  ['mcs51', () => '8051', 8, (value) => `mov 0x30,#${value}`, 0x30],
])('the fold of %s', (_, project, bits, load, result) => {
  test('does not lose an error that repeats in one bit', async () => {
    const core = await attach(project());
    const library = libraryOf(core.processor, true);
    const vocabulary = vocabularyOf(core.processor, library, { data: [], code: [], image: [], trap: [] });
    const lines = (routine, ...values) =>
      expandPart(vocabulary, routine, () => 0, ...values).lines.map(({ text }) => text);
    const place = { space: core.processor.board.spaces.length - 1, address: 0x8000, bytes: library.selfCheck.bits / 8 };
    const signature = (values) => {
      const text = [
        ...core.processor.isa.header,
        ...lines(library.selfCheck.parts.seed, 0x1234),
        ...values.flatMap((value) => [load(value), ...lines(library.snippets.get('observe'), result)]),
        ...lines(library.selfCheck.parts.report, place.address, PASSED),
        core.processor.isa.halts[0],
      ].join('\n');
      return readVerdict(after(core, text, 5 * text.split('\n').length), place).signature;
    };
    // A sum loses the top bit, an exclusive or any bit, and a rotation the bit that has gone once round.
    for (const error of [1, 2 ** (bits - 1)]) {
      for (const distance of [1, 2, 8, 16, 32]) {
        const sound = [0, ...Array(distance - 1).fill(5), error];
        const twice = [sound.with(0, error).with(distance, 0), sound.with(distance, 0), sound.with(0, error)];
        expect(new Set([sound, ...twice].map(signature)).size).toBe(4);
      }
    }
  });
});
