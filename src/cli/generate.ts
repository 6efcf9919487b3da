import { basename, extname, join } from 'node:path';
import type { Command } from 'commander';
import { mergeable } from '../campaign/mergeable.js';
import { VERDICTS_FILE } from '../campaign/verdicts-file.js';
import { platformOf, processorOf, readProgram } from '../project/program-test.js';
import { weightsOf } from '../project/weights.js';
import { generateReport, generateResult } from '../report/generate-report.js';
import type { Report } from '../report/html.js';
import { warn } from './shared/console.js';
import { compactGenerated } from './generate/compaction.js';
import { checkGenerateFlags, type GenerateFlags, generateOptions } from './generate/options.js';
import { estimateGates, productsOf, PROGRAM_FILES } from './generate/products.js';
import { chooseProgram, type Job, searchHere } from './generate/search.js';
import { runTask, searchOnSlurm } from './generate/slurm.js';
import { interruption } from './shared/interruption.js';
import { wantsLibrary } from './library/options.js';
import { checkCoverage, claimReport, publish } from './shared/results.js';
import { checkPowerUp, gradeFaults, openProject } from './shared/steps.js';

export function define(command: Command): void {
  command.description('Evolve a self-test program for a processor. Ctrl-C writes the best so far.').action(generate);
  generateOptions(command);
}

async function openJob(operand: string, given: GenerateFlags): Promise<Job> {
  checkGenerateFlags(given);
  const project = await openProject([operand], given);
  const platform = platformOf(project.settings);
  const flags = { out: join('out', basename(operand, extname(operand))), ...given };
  const inputs = [...project.inputs, ...(flags.program ? [flags.program] : [])];
  claimReport(flags, inputs, [...PROGRAM_FILES, VERDICTS_FILE, 'generate.checkpoint']);
  const start = flags.program === undefined ? undefined : readProgram(flags.program, platform, warn);
  const design = await project.load(flags.model ?? (project.sources.isNetlist ? 'gate' : 'structural'), flags.fault);
  return { project, design, processor: await processorOf(project, design.circuit), start, flags, inputs };
}

async function generate(operand: string, given: GenerateFlags, command: Command): Promise<void> {
  const job = await openJob(operand, given);
  const { project, design, flags } = job;
  if (wantsLibrary(flags, project.settings.library)) return (await import('./library/generate.js')).run(job);
  if (flags.taskResult !== undefined) return runTask(job, flags.taskResult);
  // The estimate is calibrated for stuck-at faults only.
  const weights = design.model === 'gate' || design.type ? undefined : await weightsOf(project);

  const onSlurm = flags.executor === 'slurm' ? await searchOnSlurm(job, command) : undefined;
  const signal = interruption();
  const { programs, tidy } = onSlurm ?? (await searchHere(job, signal));
  const chosen = await chooseProgram(job, programs, signal);
  if (flags.diagnostic) return (await import('./diagnose/generate.js')).finish(job, chosen, signal, tidy);
  const generated = await compactGenerated(job, chosen.generated, signal);

  // From here on only the program's text counts, so the figures are those that `grade` gives for it.
  const { program, test, files, removeStale } = productsOf(job, generated);
  await checkPowerUp(test, project, design.circuit);
  const grading = await gradeFaults(design, test, project, flags.jobs);
  const estimated = weights && (await estimateGates(job, grading, weights, test));

  const generation = { ...flags, seeds: undefined, ...chosen, generated, grading, estimated, program, test };
  const result = generateResult(generation);
  const { fingerprint, file } = mergeable(project, grading, test, result, flags.out);
  const report = (): Report => generateReport(result, generation, project.settings);
  await publish(flags, { ...result, fingerprint }, report, [...files, file]);
  removeStale();
  if (!signal.aborted) tidy();
  checkCoverage(flags, 'coverage', result.coverage);
}
