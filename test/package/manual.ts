import { spawnSync } from 'node:child_process';
import { readFileSync } from 'node:fs';
import { expect } from 'vitest';
import { packagePath } from '../../src/source/package-path.js';

/** The contents of a page's code blocks in one language. */
export const blocksOf = (page, language) =>
  [...readFileSync(packagePath(page), 'utf8').matchAll(/^```(\w*)\n(.*?)^```/gms)]
    .filter(([, given]) => given === language)
    .map(([, , text]) => text);

export const commandsOf = (block) => block.split('\n').filter((line) => line.trim() !== '');

/** Runs a line as a user's shell would. It must succeed. */
export function shell(line, cwd, env = {}) {
  // Those of the `npm test` that runs this would point an inner npm at this project.
  const inherited = Object.entries(process.env).filter(
    ([name]) => !/^(npm_(package|lifecycle|config_local)|VITEST)/.test(name),
  );
  const options = { cwd, env: { ...Object.fromEntries(inherited), ...env }, maxBuffer: 1 << 28 };
  const { status, stdout, stderr } = spawnSync('sh', ['-c', line], { ...options, encoding: 'utf8' });
  expect(status, `${line}\n${stdout}\n${stderr}`).toBe(0);
  return stdout;
}
