import { spawnSync } from 'node:child_process';
import { existsSync, mkdirSync, readdirSync, rmSync, statSync, symlinkSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { fileURLToPath } from 'node:url';
import { beforeAll, describe, expect, it } from 'vitest';
import { seeded } from '../../src/source/seeded.js';
import { COMMAND, faultsmith, read, refusal, succeed } from '../cli/command.js';
import { scratch } from '../support/tools.js';
import { filesOf, launch, TIMER } from './support.js';

const folder = scratch({ 'timer.v': TIMER });
const GRADE = 'grade timer.v --reset rst=1 --random 100000 --json';
const OFTEN = '--jobs 1 --checkpoint-every 0.01';

let whole;
beforeAll(() => {
  succeed(folder, `${GRADE} --jobs 1 --out whole`);
  whole = filesOf(folder, 'whole');
});

/** A folder that holds an earlier result. */
function earlier(out) {
  mkdirSync(join(folder, out));
  for (const name of ['result.json', 'faults.csv', 'report.html'])
    writeFileSync(join(folder, out, name), `old ${name}`);
  return filesOf(folder, out);
}

/** Kills a run some time after it has written a new checkpoint. False if it ended before that. */
async function killed(out, milliseconds) {
  const stamp = () => statSync(join(folder, out, 'grade.checkpoint'), { throwIfNoEntry: false })?.ctimeMs;
  const before = stamp();
  const run = launch(folder, `${GRADE} ${OFTEN} --resume --out ${out}`);
  while (!run.over && stamp() === before) await sleep(2);
  await sleep(milliseconds);
  run.child.kill('SIGKILL');
  expect([0, 'SIGKILL'], run.stderr).toContain(await run.ended);
  return (await run.ended) === 'SIGKILL';
}

describe('--resume', () => {
  it('gives the files of an uninterrupted run after kill -9 at 10 random moments', async () => {
    const random = seeded(1);
    for (let kills = 0; kills < 10;) {
      if (await killed('killed', random() * 40)) kills++;
      else expect(filesOf(folder, 'killed')).toEqual(whole);
    }
    succeed(folder, `${GRADE} --jobs 2 --resume --out killed`);
    expect(filesOf(folder, 'killed')).toEqual(whole);
  });

  it('does not repeat a run that has ended, but does replace the result of another', () => {
    expect(succeed(folder, `${GRADE} --resume --out whole`).stderr).toContain('has already ended');
    expect(filesOf(folder, 'whole')).toEqual(whole);
    const { stdout, stderr } = succeed(folder, `${GRADE.replace('100000', '9')} --resume --out whole`);
    expect([JSON.parse(stdout).cycles, stderr.includes('has already ended')]).toEqual([13, false]);
  });

  it('refuses the checkpoint of another run, or a damaged one, and keeps it', async () => {
    while (!(await killed('other', 0)));
    const path = join(folder, 'other', 'grade.checkpoint');
    const { size } = statSync(path);
    expect(refusal(folder, `${GRADE} --seed 2 --resume --out other`)).toContain('differs in its stimulus');
    expect(refusal(folder, `${GRADE} --sample 9 --init 1 --resume --out other`)).toContain('in its faults, --init');
    expect(statSync(path).size).toBe(size);
    writeFileSync(path, Buffer.from(filesOf(folder, 'whole')['verdicts.json.gz'], 'base64').subarray(0, 50));
    expect(refusal(folder, `${GRADE} --resume --out other`)).toContain('this checkpoint is damaged');
    expect(refusal(folder, `${GRADE} --resume`)).toContain('--resume needs --out');
  });
});

describe('a failure leaves earlier results whole:', () => {
  const SHORT = 'grade timer.v --reset rst=1 --random 50';
  const canMount = spawnSync('unshare', ['--mount', 'mount', '-t', 'tmpfs', 'none', folder]).status === 0;

  /** Runs in a small file system of its own, and copies what is left in it back to `out`. */
  function onSmallDisk(out, options) {
    const script = `mkdir $1.disk && mount -t tmpfs -o size=200k none $1.disk && cp $1/* $1.disk && mount -o remount,$2 $1.disk
      "$3" "$4" ${SHORT} --out $1.disk; status=$?; rm $1/*; cp -r $1.disk/. $1; exit $status`;
    const args = ['--mount', 'sh', '-c', script, 'sh', out, options, process.execPath, COMMAND];
    return spawnSync('unshare', args, { cwd: folder, encoding: 'utf8' });
  }

  it.skipIf(!canMount).each([
    ['a disk that fills up', 'rw', /cannot write '.*report.html': the disk is full/],
    ['a disk that is full already', 'size=12k', /cannot write '.*': the disk is full/],
    ['an unwritable folder', 'ro', /cannot write '.*': the file system is read-only/],
  ])('%s', (name, options, message) => {
    const out = name.replaceAll(' ', '-');
    const before = earlier(out);
    const { status, stderr } = onSmallDisk(out, options);
    expect([status, stderr]).toEqual([2, expect.stringMatching(message)]);
    expect(filesOf(folder, out)).toEqual(before);
  });

  it.skipIf(!existsSync('/dev/full'))('a device that takes nothing', () => {
    const before = earlier('device');
    symlinkSync('/dev/full', join(folder, 'device', 'lcov.info'));
    const { status, stderr } = faultsmith(folder, `${SHORT} --out device`);
    expect([status, stderr]).toEqual([2, expect.stringContaining('the disk is full')]);
    expect(filesOf(folder, 'device')).toEqual(before);
  });

  it.each(['throw', 'vanish'])('a thread that dies in the middle of a window (%s)', async (CRASH) => {
    const before = earlier(CRASH);
    const NODE_OPTIONS = `--require ${JSON.stringify(fileURLToPath(new URL('crash-thread.cjs', import.meta.url)))}`;
    const endless = GRADE.replace('100000', '100000000');
    const run = launch(folder, `${endless} --model structural --init 0 --jobs 2 --out ${CRASH}`, {
      CRASH,
      NODE_OPTIONS,
    });
    expect([await run.ended, run.stdout]).toEqual([3, '']);
    expect(run.stderr).toContain('error: a worker thread of the simulator crashed');
    expect(run.stderr).not.toMatch(/^\s+at /m);
    rmSync(join(folder, CRASH, 'grade.checkpoint'), { force: true });
    expect(filesOf(folder, CRASH)).toEqual(before);
  });

  it("a program of the user's where a generated one would go", () => {
    mkdirSync(join(folder, 'own'));
    writeFileSync(join(folder, 'own', 'program.s'), 'nop\n');
    expect(refusal(folder, 'generate mips --evaluations 1 --out own')).toContain(
      'a source that faultsmith did not write',
    );
    expect(filesOf(folder, 'own')).toEqual({ 'program.s': 'nop\n' });
  });

  it('an output that is a link to a source', () => {
    earlier('link');
    writeFileSync(join(folder, 'unused.v'), TIMER);
    symlinkSync('../unused.v', join(folder, 'link', 'lcov.info'));
    expect(refusal(folder, `${SHORT} --out link`)).toMatch(/would overwrite '.*unused.v'/);
    expect([read(folder, 'unused.v'), readdirSync(join(folder, 'link')).length]).toEqual([TIMER, 4]);
  });
});
