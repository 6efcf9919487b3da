import { join } from 'node:path';
import type { Command } from 'commander';
import { faultsResult, faultsSummary } from '../report/faults-report.js';
import { InputError } from '../source/diagnostic.js';
import { jsonText, print } from './shared/console.js';
import { type FaultFlags, faultOptions, listPaths, loadFaults } from './shared/fault-choice.js';
import { checkFormat, LIST_ENDINGS, listText } from './shared/fault-export.js';
import {
  anyModelOption,
  designOptions,
  examples,
  jsonOption,
  type OutputFlags,
  sampleOption,
} from './shared/options.js';
import { seedOption, someText, wholeNumber } from './shared/options.js';
import { claimFolder, writeTogether } from './shared/output.js';
import { printSummary } from './shared/results.js';
import { openProject } from './shared/steps.js';

interface Flags extends FaultFlags, OutputFlags {
  readonly cycles?: number;
}

export function define(command: Command): void {
  command.description("List a design's faults, as CSV or for another fault simulator.").action(faults);
  faultOptions(designOptions(command).optionsGroup('Faults:').addOption(anyModelOption()), 'the list, by default csv')
    .addOption(sampleOption())
    .addOption(seedOption())
    .option('--cycles <count>', 'with --fault seu: the length of the test', wholeNumber(1));
  jsonOption(command).option('--out <dir>', 'write faults.csv and result.json here, and print only counts', someText);
  examples(
    command,
    'rtl/*.v --model statement',
    "mips --include 'alu' --out faults",
    'gates.v --liberty cells.lib --fault transition --list-format z01x --list-scope tb.dut',
  );
}

function checkFlags(flags: Flags): void {
  const { fault, cycles, json, out, listFormat = 'csv' } = flags;
  checkFormat(listFormat, flags);
  if (fault === 'seu' && cycles === undefined) {
    throw new InputError(
      '--fault seu needs --cycles',
      undefined,
      "With a test's length, the upsets are those of 'grade'.",
    );
  }
  if (fault !== 'seu' && cycles !== undefined) throw new InputError('--cycles goes only with --fault seu');
  if (json && out === undefined && listFormat !== 'csv') {
    throw new InputError('--json and --list-format would both be printed', undefined, 'Add --out, or leave one out.');
  }
}

async function faults(operands: string[], flags: Flags): Promise<void> {
  const { json, out, cycles = 0, listFormat = 'csv' } = flags;
  checkFlags(flags);
  const project = await openProject(operands, flags);
  const lists = [...new Set(['csv', listFormat] as const)].map((form) => ({
    form,
    name: `faults${LIST_ENDINGS[form]}`,
  }));
  const inputs = [...project.inputs, ...listPaths(flags)];
  if (out !== undefined) claimFolder(out, [...lists.map(({ name }) => name), 'result.json'], inputs);
  const { design: counted, sample } = await (await loadFaults(project, flags)).choose(cycles);
  const design = sample ? { ...counted, faults: Array.from(sample, (index) => counted.faults[index]) } : counted;

  if (!json && out === undefined) return print(await listText(listFormat, design, project, flags));
  const bits = design.listed ? undefined : design.upsets?.registers.reduce((sum, { bits }) => sum + bits, 0);
  const result = faultsResult(design, bits === undefined ? counted.faults.length : bits * cycles);
  if (out !== undefined) {
    const files = [];
    for (const { form, name } of lists)
      files.push({ path: join(out, name), content: await listText(form, design, project, flags) });
    writeTogether([...files, { path: join(out, 'result.json'), content: jsonText(result) }]);
  }
  if (json) print(jsonText(result));
  else await printSummary(faultsSummary(result, project.settings));
}
