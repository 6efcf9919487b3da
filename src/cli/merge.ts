import { join } from 'node:path';
import type { Command } from 'commander';
import { mergeParts } from '../campaign/merge.js';
import { gradingOf, mergeReport, mergeResult } from '../campaign/merge-result.js';
import { readPart } from '../campaign/read-result.js';
import { packVerdicts, VERDICTS_FILE } from '../campaign/verdicts-file.js';
import { faultsCsv } from '../report/csv.js';
import { InputError } from '../source/diagnostic.js';
import { warn } from './shared/console.js';
import { claimUndetected, formatOf, undetectedOf } from './shared/fault-export.js';
import { examples, type OutputFlags, reportOptions, someText, texts } from './shared/options.js';
import type { OutputFile } from './shared/output.js';
import { checkCoverage, claimReport, publish, REPORT_FILES } from './shared/results.js';

interface Flags extends OutputFlags {
  readonly undetected?: string;
}

export function define(command: Command): void {
  command
    .description('Join the shards of a test into its result, or several tests of a design into their joint coverage.')
    .argument('<result...>', "folders that 'grade', 'generate' or 'merge' wrote, or their result.json", texts)
    .action(merge);
  reportOptions(command, 'the coverage').option(
    '--undetected <file>',
    'list the undetected faults here, as CSV',
    someText,
  );
  examples(command, 'shards/* --out report --min-coverage 90', 'alu-test decoder-test/result.json --json');
}

/** The other forms name a fault by its nets, which only the sources tell. */
function checkListForm(flags: Flags): void {
  if (formatOf(flags) === 'csv') return;
  const hint = "Write a .csv, and convert it with 'faultsmith faults DESIGN --fault-list FILE --list-format FORM'.";
  throw new InputError('merge lists the undetected faults only as CSV', undefined, hint);
}

async function merge(names: string[], flags: Flags): Promise<void> {
  const { out, undetected } = flags;
  checkListForm(flags);
  const parts = names.map(readPart);
  const merged = mergeParts(parts, warn);
  if (merged.design.type === 'seu' && flags.minCoverage !== undefined) {
    throw new InputError('--min-coverage does not go with upsets', undefined, "Check 'seu.vulnerability' in the JSON.");
  }
  const inputs = parts.flatMap(({ paths }) => paths);
  claimReport(flags, inputs, [VERDICTS_FILE]);
  claimUndetected(flags, inputs, [...REPORT_FILES, VERDICTS_FILE]);

  const result = mergeResult(merged);
  const files: OutputFile[] = [];
  if (out !== undefined) files.push({ path: join(out, VERDICTS_FILE), content: packVerdicts(merged, result) });
  if (undetected !== undefined) {
    const left = undetectedOf(gradingOf(merged, merged.findings));
    files.push({ path: undetected, content: faultsCsv(left.design, left) });
  }
  await publish(flags, result, () => mergeReport(result, merged), files);
  checkCoverage(flags, 'coverage', result.coverage);
}
