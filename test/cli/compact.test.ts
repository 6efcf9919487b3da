import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, it } from 'vitest';
import { scratch } from '../support/tools.js';
import { COMMAND, read, readCsv, refusal, resultOf, succeed } from './command.js';
import { TINY_PROCESSOR } from './designs.js';

const sums = (count) => Array.from({ length: count }, (_, step) => `  add a,#${(37 * step) % 256}\n  show\n`).join('');
const folder = scratch({
  ...TINY_PROCESSOR,
  'src/mine.s': `; Größe\n.include "show.inc"\n  mov a,#1\n.include "sums.inc"\n  sjmp .\n`.replaceAll('\n', '\r\n'),
  'src/show.inc': '.macro show\n  mov P1,a\n.endm\n',
  'src/sums.inc': sums(30),
  'src/long.s': `.include "show.inc"\n${sums(1000)}  sjmp .\n`,
  'src/program.s': 'sjmp .\n',
});
const detected = (out) =>
  readCsv(folder, out, 'faults.csv')
    .filter(({ status }) => status === 'detected')
    .map(({ id }) => id);

describe('compact', () => {
  const command = 'compact tiny.yaml --program src/mine.s';
  const result = resultOf(folder, `${command} --jobs 1 --out one`);

  it('writes a program that grades as reported, with every fault of the original', () => {
    const { program, original, faults, cycles, reduction } = result;
    expect(result).toMatchObject({ format: 1, model: 'variable', observe: 'bus', lost: 0, stopped: 'complete' });
    const before = resultOf(folder, 'grade tiny.yaml --program src/mine.s --out before');
    expect(original).toMatchObject({ cycles: before.cycles, detected: before.faults.detected });
    expect(reduction).toBeCloseTo(100 * (1 - cycles / before.cycles));
    expect(reduction).toBeGreaterThan(40);
    for (const file of [program.file, 'one/program.hex', 'one/program.bin']) {
      expect(resultOf(folder, `grade tiny.yaml --program ${file}`)).toMatchObject({ faults, cycles });
    }
    expect(detected('one')).toEqual(expect.arrayContaining(detected('before')));
  });

  it('keeps the line ends, takes in a file of code and still finds a file of macros', () => {
    expect(readFileSync(join(folder, 'one/program.s'), 'utf8')).toMatch(/^; Größe\r\n.include "..\/src\/show.inc"\r\n/);
    expect(read(folder, 'one/program.s')).toContain('; from sums.inc\r\n');
  });

  it('writes the same on two threads, and says what the guarantee covers', () => {
    const { stdout } = succeed(folder, `${command} --jobs 2 --out two`);
    expect(read(folder, 'two/program.s')).toBe(read(folder, 'one/program.s'));
    expect(stdout).toContain('are still detected (variable model, bus observation, power-up 0)');
  });

  it('refuses an image, and to write over its input', () => {
    expect(refusal(folder, 'compact tiny.yaml --program one/program.hex')).toContain('image cannot be compacted');
    expect(refusal(folder, 'compact tiny.yaml --program src/program.s --out src')).toContain('overwrite an input');
  });

  it('writes the best program so far at Ctrl-C', async () => {
    const args = 'compact tiny.yaml --program src/long.s --out stopped --json'.split(' ');
    const child = spawn(process.execPath, [COMMAND, ...args], { cwd: folder });
    let stdout = '';
    child.stdout.on('data', (text) => (stdout += text));
    child.stderr.on('data', (text) => /^Compacting/m.test(text) && !child.killed && child.kill('SIGINT'));
    expect(await once(child, 'close')).toEqual([0, null]);
    const { stopped, faults, lost } = JSON.parse(stdout);
    expect([stopped, lost]).toEqual(['interrupted', 0]);
    expect(resultOf(folder, 'grade tiny.yaml --program stopped/program.s').faults).toEqual(faults);
  });
});

describe('generate', () => {
  const search = 'generate tiny.yaml --model variable --max-cycles 400 --evaluations 1500';

  it('ends with compaction, except of the baseline', () => {
    const whole = resultOf(folder, `${search} --no-compact --out whole`);
    const { compaction, cycles } = resultOf(folder, `${search} --out short`);
    expect([whole.compaction, compaction.cyclesBefore]).toEqual([undefined, whole.cycles]);
    expect(compaction.evaluations).toBeGreaterThan(0);
    expect(cycles).toBeLessThanOrEqual(whole.cycles);
    expect(detected('short')).toEqual(expect.arrayContaining(detected('whole')));
    expect(resultOf(folder, `${search} --strategy random`).compaction).toBeUndefined();
  });
});
