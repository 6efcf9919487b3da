// Times whole processes from outside, so that start-up, parsing and the fault-free run all count.
import { spawnSync } from 'node:child_process';
import { mkdtempSync, readFileSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { packagePath } from '../src/source/package-path.js';

export const scratch = mkdtempSync(join(tmpdir(), 'faultsmith-bench-'));
process.on('exit', () => rmSync(scratch, { recursive: true, force: true }));

export function timed(command: string, args: string[], env: NodeJS.ProcessEnv = {}) {
  const start = performance.now();
  const run = spawnSync(command, args, {
    cwd: scratch,
    encoding: 'utf8',
    maxBuffer: 1 << 30,
    env: { ...process.env, ...env },
  });
  if (run.error) throw run.error;
  return { ...run, seconds: (performance.now() - start) / 1000 };
}

/** Runs the built command with `--json`, and reports the run whose time is the median. */
export function faultsmith(args: (string | number)[], runs = 1) {
  const memoryFile = join(scratch, 'peak-memory');
  const probe = fileURLToPath(new URL('peak-memory.cjs', import.meta.url));
  const line = ['--require', probe, packagePath('dist', 'faultsmith.js'), ...args.map(String), '--json'];
  const results = Array.from({ length: runs }, () => {
    const { status, stdout, stderr, seconds } = timed(process.execPath, line, { PEAK_MEMORY_FILE: memoryFile });
    if (status !== 0) throw new Error(`faultsmith ${args.join(' ')} failed:\n${stderr}`);
    return { seconds, megabytes: Number(readFileSync(memoryFile, 'utf8')) / 1024, result: JSON.parse(stdout) };
  });
  return results.sort((a, b) => a.seconds - b.seconds)[runs >> 1];
}

export const geometricMean = (values: number[]): number =>
  Math.exp(values.reduce((sum, value) => sum + Math.log(value), 0) / values.length);

export const count = (value: number): string => Math.round(value).toLocaleString('en-US');
export const seconds = (value: number): string => `${value.toFixed(value < 10 ? 2 : 1)} s`;
export const times = (value: number): string => `${value.toFixed(1)}×`;

/** As Markdown, the form in which docs/ holds it. */
export function printTable(title: string, header: string[], rows: string[][]): void {
  const widths = header.map((name, column) => Math.max(3, name.length, ...rows.map((row) => row[column].length)));
  const line = (cells: string[]): string =>
    `| ${cells.map((cell, column) => cell.padEnd(widths[column])).join(' | ')} |`;
  console.log(
    ['', title, '', line(header), line(widths.map((width) => '-'.repeat(width))), ...rows.map(line)].join('\n'),
  );
}
