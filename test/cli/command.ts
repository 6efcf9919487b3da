import { spawnSync } from 'node:child_process';
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import Papa from 'papaparse';
import { expect } from 'vitest';
import { packagePath } from '../../src/source/package-path.js';

export const COMMAND = packagePath('dist', 'faultsmith.js');

/** Runs the built command in `folder`. A string of arguments is split at its spaces. */
export function faultsmith(folder, args) {
  const words = typeof args === 'string' ? args.split(' ') : args;
  const env = { ...process.env, FAULTSMITH_CACHE: join(folder, '.cache') };
  return spawnSync(process.execPath, [COMMAND, ...words], { cwd: folder, env, encoding: 'utf8', maxBuffer: 1 << 28 });
}

/** For a run that must succeed. */
export function succeed(folder, args) {
  const run = faultsmith(folder, args);
  expect(run.status, run.stderr).toBe(0);
  return run;
}

export const resultOf = (folder, args) =>
  JSON.parse(succeed(folder, typeof args === 'string' ? `${args} --json` : [...args, '--json']).stdout);

/** For bad input: status 2, nothing on standard output, and no stack trace. Returns the message. */
export function refusal(folder, args) {
  const { status, stdout, stderr } = faultsmith(folder, args);
  expect(status, stderr).toBe(2);
  expect(stdout).toBe('');
  expect(stderr).not.toMatch(/^\s+at .*:\d+:\d+/m);
  return stderr;
}

export const read = (...path) => readFileSync(join(...path), 'utf8');

export const readCsv = (...path) => Papa.parse(read(...path), { header: true, skipEmptyLines: true }).data;
