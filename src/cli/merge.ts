import { join } from 'node:path';
import type { Command } from 'commander';
import { mergeParts } from '../campaign/merge.js';
import { mergeReport, mergeResult } from '../campaign/merge-result.js';
import { readPart } from '../campaign/read-result.js';
import { packVerdicts, VERDICTS_FILE } from '../campaign/verdicts-file.js';
import { warn } from './console.js';
import { examples, type OutputFlags, reportOptions, texts } from './options.js';
import { checkCoverage, claimReport, publish } from './results.js';

export function define(command: Command): void {
  command
    .description('Join the shards of a test into its result, or several tests of a design into their joint coverage.')
    .argument('<result...>', "folders that 'grade', 'generate' or 'merge' wrote, or their result.json", texts)
    .action(merge);
  reportOptions(command, 'the coverage');
  examples(command, 'shards/* --out report --min-coverage 90', 'alu-test decoder-test/result.json --json');
}

async function merge(names: string[], flags: OutputFlags): Promise<void> {
  const { out } = flags;
  const parts = names.map(readPart);
  const merged = mergeParts(parts, warn);
  const inputs = parts.flatMap(({ paths }) => paths);
  claimReport(flags, inputs, [VERDICTS_FILE]);

  const result = mergeResult(merged);
  const files = out === undefined ? [] : [{ path: join(out, VERDICTS_FILE), content: packVerdicts(merged, result) }];
  await publish(flags, result, () => mergeReport(result, merged), files);
  checkCoverage(flags, 'coverage', result.coverage);
}
