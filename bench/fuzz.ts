// Fuzzes every reader with mutants of small valid files.
// Usage: tsx bench/fuzz.ts [INPUTS] [--only PATTERN] [--first NUMBER]
import { mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { basename, dirname, join } from 'node:path';
import { parseArgs } from 'node:util';
import { fuzz } from '../test/fuzz/fuzz.js';
import { TARGETS } from '../test/fuzz/targets.js';

const { values, positionals } = parseArgs({
  allowPositionals: true,
  options: { only: { type: 'string', default: '' }, first: { type: 'string', default: '0' } },
});
const targets = TARGETS.filter(({ name }) => new RegExp(values.only).test(name));
const shares = targets.reduce((sum, { share }) => sum + share, 0);
const wanted = Number(positionals[0] ?? 100_000);

let [inputs, failed] = [0, 0];
console.log(
  '| Reader | Inputs | Accepted | Refused | Failed | Slowest | CPU time |\n| --- | --- | --- | --- | --- | --- | --- |',
);
for (const target of targets) {
  const folder = mkdtempSync(join(tmpdir(), 'faultsmith-fuzz-'));
  const count = Math.ceil((wanted * target.share) / shares);
  const start = process.cpuUsage();
  const { accepted, refused, failures, slowest } = await fuzz(target, folder, Number(values.first), count);
  const seconds = process.cpuUsage(start).user / 1e6;
  console.log(
    `| ${[target.name, count, accepted, refused, failures.length, `${slowest.toFixed(2)} s`, `${seconds.toFixed(0)} s`].join(' | ')} |`,
  );
  // One of each kind is kept beside its sample.
  const kinds = new Map(
    failures.map((failure) => [failure.cause.replace(/'.*?'|\d+|\/\S*/g, '').slice(0, 70), failure]),
  );
  for (const { input, path, text, cause } of kinds.values()) {
    const kept = join(dirname(path), `${input}-${basename(path)}`);
    writeFileSync(kept, text, 'latin1');
    console.error(`${kept}: ${cause.split('\n', 4).join('\n')}`);
  }
  if (failures.length === 0) rmSync(folder, { recursive: true });
  [inputs, failed] = [inputs + count, failed + failures.length];
}
console.log(`${inputs} inputs, ${failed} failed, in ${(process.cpuUsage().user / 1e6).toFixed(0)} CPU-seconds.`);
if (failed > 0) process.exitCode = 1;
