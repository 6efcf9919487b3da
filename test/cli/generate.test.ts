import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, it } from 'vitest';
import { scratch } from '../support/tools.js';
import { COMMAND, read, resultOf, succeed } from './command.js';

const folder = scratch({ 'add.s': '.set noreorder\naddiu $2, $0, 5\nsw $2, 0x100($0)\nb .\nnop\n' });
// A few small modules keep the search short.
const DESIGN = 'mips --model variable --include alu --include hazard';

describe('generate', () => {
  const search = `generate ${DESIGN} --evaluations 60 --seed 4 --max-cycles 200 --max-bytes 900 --max-instructions 190`;
  const result = resultOf(folder, `${search} --jobs 1`);

  it('reports what grading its program afresh gives, from the assembly or an image', () => {
    const { program, faults, cycles, modules } = result;
    expect(result).toMatchObject({ format: 1, seed: 4, strategy: 'evolve', stopped: 'evaluations' });
    expect(program).toMatchObject({ file: join('out', 'mips', 'program.s'), cycles });
    expect(cycles).toBeLessThanOrEqual(200);
    expect(program.instructions).toBeLessThanOrEqual(190);
    for (const file of [program.file, 'out/mips/program.hex']) {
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
      'generate mips --include alu --program add.s --strategy random --target 30 --out topped',
    );
    expect(topped).toMatchObject({ model: 'structural', strategy: 'random', stopped: 'target' });
    expect(topped.coverage).toBeGreaterThanOrEqual(30);
  });

  it('writes the best program so far at Ctrl-C', async () => {
    const args = 'generate mips --include alu --time 3600 --jobs 1 --out stopped --json'.split(' ');
    const child = spawn(process.execPath, [COMMAND, ...args], { cwd: folder });
    let stdout = '';
    child.stdout.on('data', (text) => (stdout += text));
    child.stderr.on('data', (text) => /^Searching/m.test(text) && !child.killed && child.kill('SIGINT'));
    expect(await once(child, 'close')).toEqual([0, null]);
    expect(JSON.parse(stdout).stopped).toBe('interrupted');
    expect(read(folder, 'stopped/result.json')).toBe(stdout);
    expect(read(folder, 'stopped/program.s')).toContain('Self-test program');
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
