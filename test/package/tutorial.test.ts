import { chmodSync, cpSync } from 'node:fs';
import { delimiter, join } from 'node:path';
import { expect, test } from 'vitest';
import { packagePath } from '../../src/source/package-path.js';
import { COMMAND, read, readCsv } from '../cli/command.js';
import { missing, scratch } from '../support/tools.js';
import { blocksOf, commandsOf, shell } from './manual.js';

const cache = scratch();

/** Runs commands in a copy of the example, and returns the copy and what each printed. */
function follow(commands) {
  const folder = scratch({ 'bin/faultsmith': `#!/bin/sh\nexec "$NODE" "$COMMAND" "$@"\n` });
  chmodSync(join(folder, 'bin', 'faultsmith'), 0o755);
  cpSync(packagePath('examples', 'uart'), folder, { recursive: true });
  const env = { PATH: join(folder, 'bin') + delimiter + process.env.PATH, NODE: process.execPath, COMMAND };
  return {
    folder,
    printed: commands.map((line) => shell(line, folder, { ...env, FAULTSMITH_CACHE: cache })),
  };
}

test.skipIf(missing('iverilog'))(
  'every command of the tutorial works, and shows what it says',
  { timeout: 600_000 },
  () => {
    const commands = blocksOf('docs/tutorial.md', 'sh').flatMap(commandsOf);
    const { folder, printed } = follow(commands);
    const outputOf = (part) => printed[commands.findIndex((line) => line.includes(part))];
    const resultIn = (name) => JSON.parse(read(folder, 'out', name, 'result.json'));

    const missed = readCsv(folder, 'out/tb/faults.csv').filter(({ status }) => status !== 'detected');
    expect(missed.map(({ site }) => site)).toEqual(expect.arrayContaining(['with_parity', 'divisor']));
    expect(resultIn('both').coverage).toBeGreaterThan(resultIn('tb').coverage);
    expect(outputOf('# PASS')).not.toContain('FAIL');
    expect(outputOf('# FAIL')).toContain('FAIL');
    expect(resultIn('field').observe).toBe('memory');
    expect(outputOf('--response')).toMatch(/\b2,?425\b/);
    expect(resultIn('whole').faults.total).toBe(resultIn('half1').faults.total + resultIn('half2').faults.total);
  },
);

test.skipIf(missing('iverilog'))("the README's faultsmith commands work", { timeout: 600_000 }, () => {
  const commands = blocksOf('README.md', 'sh').flatMap(commandsOf);
  // install.test.ts runs the others.
  const own = commands.filter((line) => !line.startsWith('npm '));
  expect(own.length).toBeGreaterThan(3);
  follow(['iverilog -o sim tb.v rtl/*.v && vvp sim', ...own]);
});
