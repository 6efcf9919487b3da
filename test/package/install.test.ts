import { cpSync, existsSync, readdirSync, rmSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { pathToFileURL } from 'node:url';
import { beforeAll, describe, expect, test } from 'vitest';
import { packagePath } from '../../src/source/package-path.js';
import { read } from '../cli/command.js';
import { missing, scratch } from '../support/tools.js';
import { blocksOf, commandsOf, shell } from './manual.js';

const UNTRACKED = ['.git', 'node_modules', 'dist', 'schemas', 'out'];
const SLOW = { timeout: 900_000 };

const clone = scratch();
const prefix = scratch();
const npm = {
  npm_config_prefix: prefix,
  npm_config_prefer_offline: 'true',
  npm_config_audit: 'false',
  npm_config_fund: 'false',
};

beforeAll(() => {
  for (const name of readdirSync(packagePath())) {
    if (!UNTRACKED.includes(name)) cpSync(packagePath(name), join(clone, name), { recursive: true });
  }
  // `npm test` must not start these tests again.
  for (const name of readdirSync(join(clone, 'test'))) {
    if (name !== 'source' && name !== 'support') rmSync(join(clone, 'test', name), { recursive: true });
  }
});

function tryOut(folder) {
  cpSync(join(folder, 'node_modules/faultsmith/examples/uart'), folder, { recursive: true });
  const run = (line) =>
    JSON.parse(shell(`node_modules/.bin/faultsmith ${line} --json`, folder, { FAULTSMITH_CACHE: scratch() }));
  expect(run('generate 8051 --evaluations 20 --max-cycles 600').coverage).toBeGreaterThan(20);
  expect(run('compare rtl/*.v --reset rst_n=0 --random 500').gate).toBeGreaterThan(80);
}

test("in a fresh copy, the README's npm commands work", SLOW, () => {
  const commands = blocksOf('README.md', 'sh').flatMap(commandsOf);
  for (const line of commands.filter((command) => command.startsWith('npm '))) {
    // The search is cut from a minute to seconds, which CI can afford.
    shell(line.replace(/^npm start/, '$& -- --time 3 --model statement'), clone, npm);
  }
  expect(existsSync(join(clone, 'out/mips/report.html'))).toBe(true);
  expect(shell(`"${prefix}/bin/faultsmith" --version`, prefix)).toMatch(/^\d+\.\d+/);
});

describe('installed in an empty folder', () => {
  test('from `npm pack`, the command, the typed library and the schemas work', SLOW, () => {
    const folder = scratch({ 'package.json': '{ "type": "module" }' });
    shell(`npm pack --pack-destination "${folder}"`, clone, npm);
    shell('npm install ./faultsmith-*.tgz', folder, npm);
    tryOut(folder);

    const [example] = blocksOf('docs/api.md', 'js');
    writeFileSync(join(folder, 'use.js'), example);
    expect(shell('node use.js', folder)).toMatch(/^\d+\.\d% of \d+ faults/);
    const misuse = "// @ts-expect-error there is no such model\nawait grade('a.v', { model: 'other' });\n";
    writeFileSync(join(folder, 'typed.ts'), example + misuse);
    shell(
      `"${packagePath('node_modules/.bin/tsc')}" --strict --noEmit --module nodenext --target es2022 typed.ts`,
      folder,
    );
    expect(JSON.parse(read(folder, 'node_modules/faultsmith/schemas/project.schema.json')).required).toEqual([
      'format',
    ]);
    expect(read(folder, 'node_modules/faultsmith/dist/THIRD-PARTY-LICENCES.txt')).toContain('chevrotain');
  });

  test.skipIf(missing('git'))('from a git URL, the command works', SLOW, () => {
    const folder = scratch({ 'package.json': '{}' });
    shell('git init -q . && git add -A && git -c user.name=test -c user.email=test@example.com commit -qm test', clone);
    shell(`npm install "git+${pathToFileURL(clone)}"`, folder, npm);
    tryOut(folder);
  });
});
