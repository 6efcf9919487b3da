import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, it } from 'vitest';
import { scratch } from '../support/tools.js';
import { COMMAND, read, resultOf, succeed } from './command.js';
import { TINY_PROCESSOR } from './designs.js';

const folder = scratch({
  ...TINY_PROCESSOR,
  'mine.s': 'mov a,#0x5a\nmov P1,a\nsjmp .\n',
  'add.s': '.set noreorder\naddiu $2, $0, 5\nsw $2, 0x100($0)\nb .\nnop\n',
});
const DESIGN = 'tiny.yaml --model variable';

describe('generate', () => {
  const search = `generate ${DESIGN} --evaluations 60 --seed 4 --max-cycles 40 --max-bytes 90 --max-instructions 14`;
  const result = resultOf(folder, `${search} --jobs 1`);

  it('reports what grading its program afresh gives, from the assembly or an image', () => {
    const { program, faults, cycles, modules } = result;
    expect(result).toMatchObject({ format: 1, seed: 4, strategy: 'evolve', stopped: 'evaluations' });
    expect(program).toMatchObject({ file: join('out', 'tiny', 'program.s'), cycles });
    expect(cycles).toBeLessThanOrEqual(40);
    expect(program.instructions).toBeLessThanOrEqual(14);
    for (const file of [program.file, 'out/tiny/program.hex']) {
      expect(resultOf(folder, `grade ${DESIGN} --program ${file}`)).toMatchObject({ faults, cycles, modules });
    }
  });

  it('writes the same program on two threads, and prints its RTL and estimated gate coverage', () => {
    const { stdout } = succeed(folder, `${search} --jobs 2 --out two`);
    expect(read(folder, 'two/program.s')).toBe(read(folder, result.program.file));
    expect(stdout).toContain(`RTL coverage: ${result.coverage.toFixed(2)}% (variable model`);
    expect(stdout).toContain(`Estimated gate coverage: ${result.estimate.toFixed(2)}% (structural model`);
  });

  it('tops up a test until it reaches a target', () => {
    const topped = resultOf(
      folder,
      'generate tiny.yaml --program mine.s --strategy two-phase --target 65 --out topped',
    );
    expect(topped).toMatchObject({ model: 'structural', strategy: 'two-phase', stopped: 'target' });
    expect(topped.coverage).toBeGreaterThanOrEqual(65);
    expect(read(folder, 'topped/program.s')).toContain('mov a,#0x5a');
  });

  it('writes the best program so far at Ctrl-C', async () => {
    const args = `generate ${DESIGN} --time 3600 --out stopped --json`.split(' ');
    const child = spawn(process.execPath, [COMMAND, ...args], { cwd: folder });
    let stdout = '';
    child.stdout.on('data', (text) => (stdout += text));
    child.stderr.on('data', (text) => /^Searching/m.test(text) && !child.killed && child.kill('SIGINT'));
    expect(await once(child, 'close')).toEqual([0, null]);
    const { stopped, faults } = JSON.parse(stdout);
    expect(stopped).toBe('interrupted');
    expect(resultOf(folder, `grade ${DESIGN} --program stopped/program.s`).faults).toEqual(faults);
  });
});

describe('assemble', () => {
  it('picks the format by the ending', () => {
    const words = ['24020005', 'ac020100', '1000ffff', '00000000'];
    expect(resultOf(folder, 'assemble mips --program add.s --out add.hex')).toMatchObject({
      instructions: 4,
      bytes: 16,
    });
    expect(read(folder, 'add.hex')).toBe(`@00000000\n${words.join('\n')}\n`);
    succeed(folder, 'assemble mips --program add.s --out add.bin');
    expect(readFileSync(join(folder, 'add.bin')).swap32().toString('hex')).toBe(words.join(''));
    succeed(folder, 'assemble mips --program add.bin --out add.ihx');
    expect(read(folder, 'add.ihx')).toMatch(/^:1000000005000224000102AC.*\n:00000001FF\n$/);
  });
});
