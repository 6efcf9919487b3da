import { existsSync } from 'node:fs';
import { join } from 'node:path';
import type { Command } from 'commander';
import type { RtlModel } from '../faults/sites.js';
import { BANNER, inject, type InjectedFile } from '../inject/inject.js';
import { siteTable } from '../lower/lower.js';
import type { DesignFlags } from '../project/settings.js';
import { faultsCsv } from '../report/csv.js';
import { faultsResult, faultsSummary } from '../report/faults-report.js';
import { InputError } from '../source/diagnostic.js';
import { readBytes } from '../source/read.js';
import { jsonText, print } from './shared/console.js';
import { designOptions, examples, jsonOption, modelOption, someText } from './shared/options.js';
import { claimFolder, writeTogether } from './shared/output.js';
import { printSummary } from './shared/results.js';
import { openProject } from './shared/steps.js';

interface Flags extends DesignFlags {
  readonly model?: RtlModel;
  readonly json?: boolean;
  readonly out: string;
}

export function define(command: Command): void {
  command.description('Write the Verilog again with its faults built in; +fault=ID picks one.').action(run);
  designOptions(command)
    .optionsGroup('Faults:')
    .addOption(modelOption(['variable', 'statement'], 'variable'));
  jsonOption(command).requiredOption('--out <dir>', 'write the sources, faults.csv and result.json here', someText);
  examples(command, 'rtl/*.v --out injected', 'mips --model statement --out injected');
}

async function run(operands: string[], flags: Flags): Promise<void> {
  const { model = 'variable', json, out } = flags;
  const project = await openProject(operands, flags);
  const design = project.sources.elaborated();
  const counted = await project.load(model);
  const files = inject(design, siteTable(design, model), project.settings.parameters);

  claimFolder(out, [...files.map(({ name }) => name), 'faults.csv', 'result.json'], project.inputs);
  checkNothingLost(out, files);
  const written = files.map(({ source, name }) => ({ source, file: name }));
  const result = { ...faultsResult(counted), list: undefined, files: written };
  const reports = [
    { name: 'faults.csv', content: faultsCsv(counted) },
    { name: 'result.json', content: jsonText(result) },
  ];
  writeTogether([...files, ...reports].map(({ name, content }) => ({ path: join(out, name), content })));

  if (json) return print(jsonText(result));
  await printSummary(faultsSummary({ ...result, list: [] }, project.settings));
  print(`\nCompile the sources in ${out} in place of yours, and run with +fault=ID from ${join(out, 'faults.csv')}.\n`);
}

/** The folder may hold other sources of the user's under the same names. Only an earlier injection is replaced. */
function checkNothingLost(out: string, files: readonly InjectedFile[]): void {
  const present = files.flatMap((file) => {
    const path = join(out, file.name);
    return existsSync(path) ? { ...file, path, old: readBytes(path) } : [];
  });
  const isInjected = (content: Uint8Array): boolean =>
    Buffer.from(content.subarray(0, BANNER.length)).toString() === BANNER;
  // A file without faults is a plain copy, so only its neighbours can show that it is ours.
  const ours = present.some(({ old }) => isInjected(old));
  const lost = present.find(({ old, content }) => !isInjected(old) && !old.equals(content) && !ours);
  if (lost)
    throw new InputError(`writing '${lost.path}' would overwrite a source file`, undefined, 'Choose another folder.');
}
