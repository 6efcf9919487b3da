// Checks that shards, Slurm and killed runs give the files of one process, and times checkpoints. It takes the
// arguments of `faultsmith grade`, without --out: npx tsx bench/campaign.ts mips --program test.s --model gate
// Or a whole search: npx tsx bench/campaign.ts generate 8051 --evaluations 300 --max-cycles 2000 --seeds 2
import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { existsSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { packagePath } from '../src/source/package-path.js';
import { seeded } from '../src/source/seeded.js';
import { slurmMissing, startSlurm, until } from '../test/support/slurm.js';
import { printTable, scratch, seconds } from './measure.js';

const [SHARDS, KILLS, TIMINGS] = [4, 10, 3];
const given = process.argv.slice(2);
const isSearch = given[0] === 'generate';
const DEFAULT = ['mips', '--model', 'structural', '--random', '30000'];
const RUN = [...(isSearch ? given : ['grade', ...(given.length > 0 ? given : DEFAULT)]), '--json'];
/** A search's result.json holds its time. */
const FILES = [isSearch ? 'program.s' : 'result.json', 'faults.csv'];

function launch(args: string[], env: NodeJS.ProcessEnv = {}) {
  const began = performance.now();
  const line = [packagePath('dist', 'faultsmith.js'), ...args];
  const child = spawn(process.execPath, line, { env: { ...process.env, ...env }, stdio: ['ignore', 'ignore', 'pipe'] });
  let said = '';
  child.stderr.on('data', (chunk) => (said += chunk));
  const ended = once(child, 'close').then(([status, signal]) => {
    if (status !== 0 && signal !== 'SIGKILL') throw new Error(`faultsmith ${args.join(' ')} failed:\n${said}`);
    return { seconds: (performance.now() - began) / 1000, killed: signal !== null };
  });
  return { child, ended, said: () => said };
}

const out = (name: string): string[] => ['--out', join(scratch, name)];

function verdict(name: string): string {
  const same = FILES.every((file) =>
    readFileSync(join(scratch, name, file)).equals(readFileSync(join(scratch, 'whole', file))),
  );
  if (!same) process.exitCode = 1;
  return same ? 'identical' : 'DIFFERENT';
}

/** Takes turns, so that both meet the same load. The first run also fills the synthesis cache. */
async function timings(): Promise<[number, number]> {
  const [usual, never]: number[][] = [[], []];
  for (let turn = 0; turn < TIMINGS; turn++) {
    never.push((await launch([...RUN, ...out('whole'), '--checkpoint-every', '1000000']).ended).seconds);
    usual.push((await launch([...RUN, ...out('saved')]).ended).seconds);
  }
  return [Math.min(...never), Math.min(...usual)];
}

async function shards(): Promise<string[]> {
  const names = Array.from({ length: SHARDS }, (_, index) => `${index + 1}`);
  const times: number[] = [];
  for (const name of names) {
    times.push((await launch([...RUN, ...out(name), '--shard', `${name}/${SHARDS}`]).ended).seconds);
  }
  await launch(['merge', ...names.map((name) => join(scratch, name)), ...out('merged')]).ended;
  return [
    `${SHARDS} shards`,
    verdict('merged'),
    `${seconds(Math.min(...times))} to ${seconds(Math.max(...times))} each`,
  ];
}

/** Each run is killed once, in its own tenth of the time, and then resumed. */
async function kills(length: number): Promise<string[][]> {
  const random = seeded(1);
  const rows: string[][] = [];
  for (let turn = 0; turn < KILLS; turn++) {
    const [name, moment] = [`killed-${turn}`, (length * (turn + random())) / KILLS];
    const run = launch([...RUN, ...out(name)]);
    await sleep(moment * 1000);
    run.child.kill('SIGKILL');
    const { killed } = await run.ended;
    const resumed = await launch([...RUN, ...out(name), '--resume']).ended;
    const what = killed ? `kill -9 after ${seconds(moment)}` : `ended before the kill at ${seconds(moment)}`;
    rows.push([what, verdict(name), `${seconds(resumed.seconds)} to resume`]);
  }
  return rows;
}

async function onSlurm(): Promise<string[]> {
  if (slurmMissing()) return ['Slurm', 'skipped: it needs root, and the daemons', ''];
  if (isSearch && !given.includes('--seeds')) return ['Slurm', 'skipped: it needs --seeds', ''];
  const tasks = isSearch ? given[given.indexOf('--seeds') + 1] : `${SHARDS}`;
  const slurm = await startSlurm();
  try {
    const run = launch([...RUN, ...out('slurm'), '--executor', 'slurm', '--tasks', tasks], slurm.env);
    const log = join(scratch, 'slurm', `${RUN[0]}.slurm`, '1.log');
    await until('a task runs', () => existsSync(log) && run.said().includes('Submitted'), 3600);
    slurm.call('scancel', '--full', '--signal=KILL', `${/job array (\d+)/.exec(run.said())?.[1]}_1`);
    const { seconds: time } = await run.ended;
    const lost = run.said().includes('task 1 ended without a result') ? 'one killed' : 'too quick to kill';
    return [`Slurm, ${tasks} tasks, ${lost}`, verdict('slurm'), seconds(time)];
  } finally {
    await slurm.stop();
  }
}

const [never, usual] = await timings();
printTable(
  `faultsmith ${RUN.join(' ')}`,
  ['Run', FILES.join(' and '), 'Time'],
  [
    ['One process, no checkpoints', '', seconds(never)],
    ['One process', verdict('saved'), seconds(usual)],
    ...(isSearch ? [] : [await shards()]),
    await onSlurm(),
    ...(await kills(usual)),
  ],
);
