// Runs the built command on each input that must be refused, under a 1 GB heap, and times it.
// Usage: tsx bench/limits.ts [PATTERN]
import { spawnSync } from 'node:child_process';
import { mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { packagePath } from '../src/source/package-path.js';
import { HOSTILE_FORMATS } from '../test/limits/hostile-formats.js';
import { HOSTILE_VERILOG } from '../test/limits/hostile-verilog.js';
import { COMPANIONS, flawIn, type Hostile } from '../test/limits/hostile.js';

const MAX_SECONDS = 10;
const GIVE_UP_SECONDS = 300;
/** On a busy machine only this says how long the run needs. */
const REPORT_CPU = `data:text/javascript,process.on('exit', () => {
  const { user, system } = process.cpuUsage();
  console.log((user + system) / 1e6);
})`;

function refuse(hostile: Hostile): { seconds: number; cpu: number; flaw?: string } {
  const cwd = mkdtempSync(join(tmpdir(), 'faultsmith-'));
  try {
    for (const [name, text] of Object.entries({ ...COMPANIONS, ...hostile.files() }))
      writeFileSync(join(cwd, name), text);
    const node = ['--max-old-space-size=1024', '--import', REPORT_CPU, packagePath('dist', 'faultsmith.js')];
    const start = performance.now();
    const { status, signal, stdout, stderr } = spawnSync(process.execPath, [...node, ...hostile.command.split(' ')], {
      cwd,
      encoding: 'utf8',
      timeout: GIVE_UP_SECONDS * 1000,
      killSignal: 'SIGKILL',
    });
    const seconds = (performance.now() - start) / 1000;
    const flaw = status === 2 ? flawIn(stderr, hostile) : `it ended with ${signal ?? status}`;
    const cpu = Number(stdout.trimEnd().split('\n').at(-1));
    return {
      seconds,
      cpu,
      flaw: flaw ? `${flaw}: ${stderr.slice(0, 400)}` : seconds > MAX_SECONDS ? 'it took too long' : undefined,
    };
  } finally {
    rmSync(cwd, { recursive: true });
  }
}

const pattern = new RegExp(process.argv[2] ?? '');
const runs = [...HOSTILE_VERILOG, ...HOSTILE_FORMATS]
  .filter(({ name, slow }) => pattern.test(slow ? `${name} (slow)` : name))
  .map((hostile) => {
    const { seconds, cpu, flaw } = refuse(hostile);
    console.log(
      `${seconds.toFixed(1).padStart(5)} s ${cpu.toFixed(1).padStart(5)} CPU-s  ${hostile.name}${flaw ? `\n  FAILED: ${flaw}` : ''}`,
    );
    return { seconds, flaw };
  });
const failed = runs.filter(({ flaw }) => flaw).length;
const slowest = Math.max(...runs.map(({ seconds }) => seconds));
console.log(`${runs.length} inputs, ${failed} failed; the slowest took ${slowest.toFixed(1)} s.`);
if (failed > 0) process.exitCode = 1;
