import { join } from 'node:path';
import { beforeAll, describe, expect, test } from 'vitest';
import { readProgram } from '../../src/project/program-test.js';
import { attach, refusalOf, smallProject } from '../processor/support.js';
import { scratch } from '../support/tools.js';
import { gradeAfresh, search, SMALL_LACKS, SMALL_LIBRARY } from './support.js';

const small = (processor = {}, files = {}) =>
  attach(
    smallProject(
      { macros: 'small.yaml', lacks: SMALL_LACKS, ...processor },
      { files: { 'small.yaml': SMALL_LIBRARY, ...files } },
    ),
    'variable',
  );

let core;
beforeAll(async () => (core = await small()));

describe.each(['evolve', 'two-phase', 'random'])('%s', (strategy) => {
  test.each([
    ['cycles', 'maxCycles', 90],
    ['bytes', 'maxBytes', 150],
    ['instructions', 'maxInstructions', 30],
  ])('stays within its %s, and counts what grading afresh gives', async (unit, key, limit) => {
    const result = await search(core, { strategy, budget: { evaluations: 130, [key]: limit } });
    const fresh = gradeAfresh(core, result.text);
    expect(fresh).toMatchObject({ detected: result.detected, cycles: result.cycles });
    expect(fresh[unit]).toBeLessThanOrEqual(limit);
    expect(fresh[unit]).toBeGreaterThan(0.7 * limit);
    expect(result.evaluations).toBeLessThanOrEqual(130);
    expect(core.warnings).toEqual([]);
  });
});

test('evolve beats random at the same length, and its best never gets worse', async () => {
  const budget = { evaluations: 600, maxCycles: 200 };
  const [evolved, baseline] = [await search(core, { budget }), await search(core, { budget, strategy: 'random' })];
  expect(evolved.detected).toBeGreaterThan(baseline.detected);
  const curve = evolved.history.map(({ detected }) => detected);
  expect(curve).toEqual(curve.toSorted((a, b) => a - b));
});

test.each(['evolve', 'two-phase'])('%s gives one program for a seed on any number of threads', async (strategy) => {
  const text = async (seed, jobs) =>
    (await search(core, { strategy, seed, jobs, budget: { evaluations: 250, maxCycles: 150 } })).text;
  const body = (program) => program.slice(program.indexOf('_start'));
  const first = await text(5, 1);
  expect(await text(5, 2)).toBe(first);
  expect(body(await text(6, 1))).not.toBe(body(first));
});

test('a target stops the search', async () => {
  const { stopped, detected, evaluations } = await search(core, { budget: { target: 55, evaluations: 5000 } });
  expect(stopped).toBe('target');
  expect(detected / core.design.faults.length).toBeGreaterThanOrEqual(0.55);
  expect(evaluations).toBeLessThan(1000);
});

test('an abort gives the best program so far', async () => {
  const controller = new AbortController();
  const onProgress = ({ evaluations }) => evaluations > 64 && setImmediate(() => controller.abort());
  const result = await search(core, { budget: { seconds: 3600 }, signal: controller.signal, onProgress });
  expect(result.stopped).toBe('interrupted');
  expect(result.text).toMatch(/^# 1\. \w+: /m);
  expect(gradeAfresh(core, result.text).detected).toBe(result.detected);
});

test('a budget that the prologue alone exceeds is an error', async () => {
  expect(await refusalOf(() => search(core, { budget: { maxCycles: 10 } }))).toMatch(
    /10 cycles is too small[^]*--max-cycles/,
  );
});

test('a program keeps to the memory map, however small', async () => {
  const memory = [
    { from: 0, to: 0x1ff, access: 'rx' },
    { from: 0x8000, to: 0x803f, access: 'rw' },
  ];
  const mapped = await small({ memory });
  const { text } = await search(mapped, { strategy: 'random', budget: {} });
  expect(gradeAfresh(mapped, text).bytes).toBeGreaterThan(0x140);
  expect(text).toMatch(/\bsw\b/);
  expect(mapped.warnings).toEqual([]);
});

test('macros that hang, stop the core, stray or depend on power-up state are reported and left out', async () => {
  const extra = `
    format: 1
    program: { prologue: 'li x1, 0' }
    macros:
      - { name: spin, tests: nothing, code: "{again}: nop\\nj {again}" }
      - { name: xor, tests: nothing, code: 'xor x1, x1, x1' }
      - { name: scribble, tests: nothing, code: 'sw x0, 4(x0)' }
      - { name: peek, tests: nothing, code: 'lw x1, -4(x0)' }
      - { name: stale, tests: nothing, code: 'sw x2, -4(x0)' }
      - { name: mul, tests: nothing, code: 'mul x1, x1, x1' }`;
  const broken = await small(
    { macros: ['small.yaml', 'extra.yaml'], halt: { signal: 'stopped' }, lacks: { ...SMALL_LACKS, macros: 'bne' } },
    { 'extra.yaml': extra },
  );
  const { text } = await search(broken, { strategy: 'random', budget: { maxCycles: 400 } });
  expect(broken.warnings.map((warning) => /left out the macro (.*)/.exec(warning)[1])).toEqual([
    "'spin': it hangs",
    "'xor': it stops the core",
    "'scribble': it writes over the program",
    "'peek': it reads an address, which it has not written",
    "'stale': it depends on power-up state",
  ]);
  expect(new Set(text.match(/(?<=^# \d+\. )\w+/gm))).toEqual(new Set(['addi', 'lw']));
});

test('a macro that shows unset RAM on a port, and on no bus, is left out too', async () => {
  const core8051 = await attach('8051', 'variable');
  const folder = scratch({
    'leak.yaml': "{ format: 1, macros: [{ name: leak, tests: nothing, code: 'mov P1,0x55' }] }",
  });
  const settings = { ...core8051.processor.settings, macros: ['mcs51', 'leak.yaml'] };
  await search({ ...core8051, processor: { ...core8051.processor, folder, settings } }, { budget: { evaluations: 1 } });
  expect(core8051.warnings).toEqual([expect.stringContaining("'leak': it depends on power-up state")]);
});

test('a short halt with code behind it becomes a short jump', async () => {
  const mcs51 = await attach('8051', 'variable');
  const path = join(scratch({ 'mine.s': 'acall put\ndone: sjmp done\nput: mov P1,#5\nret\n' }), 'mine.s');
  const start = readProgram(path, mcs51.processor, mcs51.warn);
  const { text, detected } = await search(mcs51, { start, strategy: 'random', budget: { maxCycles: 100 } });
  expect(text).toMatch(/^done:\s+sjmp \. \+ 30\b.*\nput: mov P1,#5$/m);
  expect(gradeAfresh(mcs51, text).detected).toBe(detected);
});

describe('topping up', () => {
  const MINE =
    'li x1, 0x1234\njal x3, done\ntable: .word 7\ndone: lw x2, 0(x3)\nsw x2, 0x100(x0)\nend: j end # stop\n.word 9\n';

  test.each([
    ['assembly', (program) => program, /^done: lw x2/m],
    ['an image', ({ path, image: { segments, symbols } }) => ({ path, image: { segments, symbols } }), /\.byte 0xb7, /],
  ])('%s keeps what it detected and adds more', async (_, given, kept) => {
    const before = gradeAfresh(core, MINE);
    const result = await search(core, {
      start: given(readProgram(join(scratch({ 'mine.s': MINE }), 'mine.s'), core.processor, core.warn)),
      budget: { evaluations: 100 },
    });
    const after = gradeAfresh(core, result.text);
    expect(result.text).toMatch(kept);
    expect(after.detected).toBe(result.detected);
    expect(after.detected).toBeGreaterThan(before.detected * 1.2);
    const again = readProgram(join(scratch({ 'again.s': result.text }), 'again.s'), core.processor, core.warn);
    const twice = await search(core, { start: again, budget: { evaluations: 30 } });
    expect(gradeAfresh(core, twice.text).detected).toBe(twice.detected);
    const early = ({ detectedAt }) => detectedAt.map((cycle) => (cycle < 14 ? cycle : -1));
    expect(early(after)).toEqual(early(before));
  });
});
