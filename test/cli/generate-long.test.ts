import { spawn, spawnSync } from 'node:child_process';
import { once } from 'node:events';
import { cpSync, existsSync, readdirSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { afterAll, beforeAll, describe, expect, it } from 'vitest';
import { slurmMissing, startSlurm, until } from '../support/slurm.js';
import { scratch } from '../support/tools.js';
import { COMMAND, read, refusal, resultOf, succeed } from './command.js';
import { TINY_PROCESSOR } from './designs.js';

const folder = scratch({
  ...TINY_PROCESSOR,
  'extra.yaml': '{ format: 1, macros: [{ name: nop, tests: nothing, code: nop }] }',
  'far.s': 'nop\n.org 0x40000000\nnop\n',
  'near.s': 'nop\n',
  'crash.cjs': `const wait = Atomics.wait;
    let tasks = 0;
    if (require('node:worker_threads').workerData?.[1]?.ground)
      Atomics.wait = (...args) => { if (++tasks > 3) throw new Error('out of luck'); return wait(...args); };`,
});
const SEARCH = 'generate tiny.yaml --model variable --max-cycles 60';

describe('generate --resume', () => {
  const search = `${SEARCH} --jobs 1 --evaluations 500`;

  beforeAll(async () => {
    const args = `${search} --checkpoint-every 0.01 --out killed`.split(' ');
    const child = spawn(process.execPath, [COMMAND, ...args], { cwd: folder, stdio: 'ignore' });
    const closed = once(child, 'close');
    await until('a checkpoint', () => existsSync(join(folder, 'killed', 'generate.checkpoint')));
    child.kill('SIGKILL');
    await closed;
    cpSync(join(folder, 'killed'), join(folder, 'other'), { recursive: true });
  });

  it('goes on after kill -9 to the program of a run that had no checkpoint', () => {
    expect(succeed(folder, `${search} --out killed --resume`).stderr).toContain('Resuming from');
    expect(succeed(folder, `${search} --out whole --resume`).stderr).not.toContain('Resuming');
    for (const file of ['program.s', 'faults.csv'])
      expect(read(folder, 'killed', file)).toBe(read(folder, 'whole', file));
    expect(readdirSync(join(folder, 'killed'))).toEqual(readdirSync(join(folder, 'whole')));
    expect(readdirSync(join(folder, 'killed'))).not.toContain('generate.checkpoint');
  });

  it('refuses the checkpoint of other flags or macros, and keeps it', () => {
    expect(refusal(folder, `${search} --out other --resume --seed 2 --max-bytes 99`)).toMatch(
      /generate\.checkpoint: error: cannot resume: .*--seed, --max-bytes/,
    );
    writeFileSync(join(folder, 'more.yaml'), read(folder, 'tiny.yaml').replace('macros.yaml', '[$&, extra.yaml]'));
    expect(refusal(folder, `${search.replace('tiny', 'more')} --out other --resume`)).toMatch(
      /differs in its macros$/m,
    );
    expect(existsSync(join(folder, 'other', 'generate.checkpoint'))).toBe(true);
  });

  it('reports a crashed scoring thread, and leaves earlier results whole', () => {
    const before = read(folder, 'whole', 'program.s');
    const args = [
      '--require',
      './crash.cjs',
      COMMAND,
      ...`${SEARCH} --evaluations 2000 --jobs 2 --out whole`.split(' '),
    ];
    const { status, stderr } = spawnSync(process.execPath, args, { cwd: folder, encoding: 'utf8' });
    expect(stderr).toContain('error: a worker thread of the search crashed: out of luck');
    expect(status).toBe(3);
    expect(read(folder, 'whole', 'program.s')).toBe(before);
  });
});

describe('generate --seeds', () => {
  const search = `${SEARCH} --evaluations 40 --seed 5 --seeds 2`;
  let local;
  beforeAll(() => void (local = resultOf(folder, `${search} --jobs 1 --out local`)));

  it('writes one program within the budget that is at least as good as that of any seed', () => {
    expect(local.seeds.map(({ seed }) => seed)).toEqual([5, 6]);
    for (const { coverage } of local.seeds) expect(local.coverage).toBeGreaterThanOrEqual(coverage);
    expect(local.program.cycles).toBeLessThanOrEqual(60);
  });

  describe.skipIf(slurmMissing())('on Slurm', () => {
    let slurm;
    beforeAll(async () => void (slurm = await startSlurm()));
    afterAll(() => slurm?.stop());

    it('writes the same program, and leaves no work behind', () => {
      const args = [COMMAND, ...`${search} --executor slurm --out cluster`.split(' ')];
      const env = { ...process.env, ...slurm.env };
      const { status, stderr } = spawnSync(process.execPath, args, { cwd: folder, env, encoding: 'utf8' });
      expect(status, stderr).toBe(0);
      expect(stderr).toMatch(/Submitted job array \d+ with 2 tasks/);
      expect(read(folder, 'cluster', 'program.s')).toBe(read(folder, 'local', 'program.s'));
      expect(readdirSync(join(folder, 'cluster'))).toEqual(readdirSync(join(folder, 'local')));
    });
  });
});

it('a raw image takes the parts of the one that it replaces away, and no other file', () => {
  writeFileSync(join(folder, 'other.40000000.bin'), '');
  const images = () => readdirSync(folder).filter((name) => name.endsWith('.bin'));
  succeed(folder, 'assemble mips --program far.s --out image.bin');
  expect(images()).toEqual(['image.40000000.bin', 'image.bin', 'other.40000000.bin']);
  succeed(folder, 'assemble mips --program near.s --out image.bin');
  expect(images()).toEqual(['image.bin', 'other.40000000.bin']);
});
