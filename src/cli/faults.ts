import { join } from 'node:path';
import type { Command } from 'commander';
import { faultsCsv } from '../report/csv.js';
import { faultsResult, faultsSummary } from '../report/faults-report.js';
import { jsonText, print } from './console.js';
import { anyModelOption, designOptions, examples, jsonOption, type OutputFlags, sampleOption } from './options.js';
import { seedOption, someText } from './options.js';
import { claimFolder, writeAtomically } from './output.js';
import { printSummary } from './results.js';
import { chosenModel, openProject, type RunFlags, sampled } from './steps.js';

export function define(command: Command): void {
  command.description("List a design's faults, as CSV.").action(faults);
  designOptions(command)
    .optionsGroup('Faults:')
    .addOption(anyModelOption())
    .addOption(sampleOption())
    .addOption(seedOption());
  jsonOption(command).option('--out <dir>', 'write faults.csv and result.json here, and print only counts', someText);
  examples(command, 'rtl/*.v --model statement', "mips --include 'alu' --out faults");
}

async function faults(operands: string[], flags: RunFlags & OutputFlags): Promise<void> {
  const { json, out } = flags;
  const project = await openProject(operands, flags);
  if (out !== undefined) claimFolder(out, ['faults.csv', 'result.json'], project.inputs);
  const counted = await project.load(chosenModel(flags, project));
  const design = await sampled(counted, flags);

  if (!json && out === undefined) return print(faultsCsv(design));
  const result = faultsResult(design, counted.faults.length);
  if (out !== undefined) {
    writeAtomically(join(out, 'faults.csv'), faultsCsv(design));
    writeAtomically(join(out, 'result.json'), jsonText(result));
  }
  if (json) print(jsonText(result));
  else await printSummary(faultsSummary(result, project.settings));
}
