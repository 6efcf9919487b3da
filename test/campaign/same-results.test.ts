import { readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { afterAll, beforeAll, describe, expect, it } from 'vitest';
import { read, readCsv, succeed } from '../cli/command.js';
import { ACCUMULATOR, ACCUMULATOR_BENCH, ACCUMULATOR_VECTORS, GATES } from '../cli/designs.js';
import { smallProject } from '../processor/support.js';
import { slurmMissing, startSlurm, until } from '../support/slurm.js';
import { missing } from '../support/tools.js';
import { filesOf, launch, STORES, TIMER } from './support.js';

const files = {
  'acc.v': ACCUMULATOR,
  'acc.vec': ACCUMULATOR_VECTORS.replace('100011', '1x0011'),
  'tb.v': ACCUMULATOR_BENCH,
  'gates.bench': GATES,
  'timer.v': TIMER,
  'stores.s': STORES,
  'some.csv': `id\n${Array.from({ length: 60 }, (_, index) => index * 15 + 1).join('\n')}\n`,
};
const folder = dirname(smallProject({}, { files }));

/** Between them, every way to choose faults and to give a stimulus. */
const CASES = Object.entries({
  sample: 'acc.v --vectors acc.vec --init x --exclude hold --sample 31 --seed 5',
  upsets: 'timer.v --reset rst=1 --random 300 --fault seu --sample 400',
  memory: 'project.yaml --program stores.s --observe memory --fault-list some.csv',
  transition: !missing('iverilog') && 'acc.v --testbench tb.v --fault transition --model structural',
}).filter(([, args]) => args);

const LONG = 'timer.v --reset rst=1 --random 150000';

const known = new Map();

/** The files of one process that is left alone. */
function whole(args) {
  const out = `whole-${known.size}`;
  if (!known.has(args)) {
    succeed(folder, `grade ${args} --jobs 1 --json --out ${out}`);
    known.set(args, filesOf(folder, out));
  }
  return known.get(args);
}

describe('merged shards', () => {
  it.each(CASES)('give the files of one process: %s', (name, args) => {
    for (const index of [1, 2]) succeed(folder, `grade ${args} --jobs 1 --shard ${index}/2 --out ${name}-${index}`);
    const [first, second] = [1, 2].map((index) => JSON.parse(read(folder, `${name}-${index}`, 'result.json')));
    expect(Math.abs(first.faults.total - second.faults.total)).toBeLessThanOrEqual(1);
    succeed(folder, `merge ${name}-2 ${name}-1/result.json --out ${name}`);
    expect(filesOf(folder, name)).toEqual(whole(args));
    expect(new Set(readCsv(folder, name, 'faults.csv').map(({ status }) => status)).size).toBeGreaterThan(1);
  });

  it('need only what --json printed, even where a shard has no faults', () => {
    const args = 'gates.bench --random 3 --sample 2';
    const names = [1, 2, 3].map((index) => {
      writeFileSync(join(folder, `${index}.json`), succeed(folder, `grade ${args} --shard ${index}/3 --json`).stdout);
      return `${index}.json`;
    });
    succeed(folder, `merge ${names.join(' ')} --out printed`);
    for (const name of ['result.json', 'faults.csv']) expect(read(folder, 'printed', name)).toBe(whole(args)[name]);
  });
});

describe.skipIf(slurmMissing())('Slurm', () => {
  let slurm;
  beforeAll(async () => (slurm = await startSlurm()));
  afterAll(() => slurm?.stop());

  const onSlurm = (args, ...more) =>
    launch(folder, ['grade', ...args.split(' '), '--executor', 'slurm', '--tasks', '2', ...more], slurm.env);

  async function finish(run, status = 0) {
    expect(await run.ended, run.stderr).toBe(status);
    await until('the queue is empty', () => slurm.queue().length === 0);
    return run.stderr;
  }

  it('listens on loopback only', () => {
    const ports = slurm.ports.map((port) => port.toString(16).toUpperCase().padStart(4, '0'));
    const listening = readFileSync('/proc/net/tcp', 'utf8').match(/\w{8}:\w{4}(?= 0{8}:0{4} 0A)/g);
    expect(listening.filter((address) => ports.includes(address.slice(9))).sort()).toEqual(
      ports.map((port) => `0100007F:${port}`).sort(),
    );
  });

  it.each(CASES)('gives the files of one process: %s', async (name, args) => {
    const out = `${name} %a '$(touch run)' "\\`;
    expect(await finish(onSlurm(args, '--out', out))).toMatch(/Submitted job array \d+ with 2 tasks/);
    expect(filesOf(folder, out)).toEqual(whole(args));
    expect(readdirSync(join(folder, out))).not.toContain('grade.slurm');
    expect(readdirSync(folder)).not.toContain('run');
  });

  it('gives them when a task is killed, and when the submitting process is', async () => {
    const flags = ['--out', 'killed', '--checkpoint-every', '0.02', '--resume'];
    const first = onSlurm(LONG, ...flags);
    const work = () => (first.stderr.includes('Submitted') ? readdirSync(join(folder, 'killed', 'grade.slurm')) : []);
    await until('a task has a checkpoint', () => work().includes('1.checkpoint'));
    slurm.call('scancel', '--full', '--signal=KILL', `${/job array (\d+)/.exec(first.stderr)[1]}_1`);
    await until('the task is submitted again', () => first.over || first.stderr.includes('with 1 task'));
    first.child.kill('SIGKILL');
    expect(await first.ended, first.stderr).toBe('SIGKILL');
    expect(first.stderr).toContain('task 1 ended without a result');
    await until('the task resumes', () => read(folder, 'killed', 'grade.slurm', '1.log').includes('Resuming'));

    expect(await finish(onSlurm(LONG, ...flags))).not.toContain('Submitted');
    expect(filesOf(folder, 'killed')).toEqual(whole(LONG));
  });

  it('passes options to sbatch, cancels on Ctrl-C, and resumes only the same run', async () => {
    const [[, args]] = CASES;
    const run = onSlurm(args, '--out', 'stopped', '--sbatch', '-p closed --time=7', '--sbatch=--comment=a b; $x');
    await until('the array is queued', () => run.over || slurm.queue().length === 2);
    expect(slurm.queue('%P|%l|%k')).toEqual(['closed|7:00|a b; $x', 'closed|7:00|a b; $x']);
    run.child.kill('SIGINT');
    expect(await finish(run, 130)).toContain('the job array is cancelled');

    expect(await finish(onSlurm(`${args} --seed 6`, '--out', 'stopped', '--resume'), 2)).toContain('cannot resume');
    await finish(onSlurm(args, '--out', 'stopped', '--resume'));
    expect(filesOf(folder, 'stopped')).toEqual(whole(args));
  });

  it('shows why sbatch refuses, and the log of a task that keeps failing', async () => {
    const args = 'gates.bench --random 3';
    expect(await finish(onSlurm(args, '--out', 'no', '--sbatch=--partition=none'), 2)).toContain('invalid partition');
    const broken = '--sbatch=--export=ALL,NODE_OPTIONS=--no-such-option';
    const said = await finish(onSlurm(args, '--out', 'no', '--retries', '1', broken), 3);
    expect(said).toMatch(/task \d of the job array has failed 2 times[^]*--no-such-option is not allowed/);
    expect(readdirSync(join(folder, 'no'))).toEqual(['grade.slurm']);
  });
});

it('says so where there is no Slurm', async () => {
  const run = launch(folder, 'grade gates.bench --random 3 --executor slurm --out none', { PATH: folder });
  expect(await run.ended).toBe(2);
  expect(run.stderr).toContain("--executor slurm needs Slurm, but 'squeue' is not on the PATH");
  expect(readdirSync(join(folder, 'none'))).toEqual([]);
});
