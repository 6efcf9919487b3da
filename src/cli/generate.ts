import { basename, extname, join } from 'node:path';
import type { Command } from 'commander';
import { platformOf, processorOf } from '../project/program-test.js';
import { weightsOf } from '../project/weights.js';
import { generateReport, generateResult } from '../report/generate-report.js';
import { type GenerateFlags, generateOptions } from './generate-options.js';
import { estimateGates, PROGRAM_FILES, writeProgram } from './generate-products.js';
import { type Job, runSearch } from './generate-search.js';
import { checkCoverage, claimReport, publish } from './results.js';
import { checkPowerUp, gradeFaults, openProject } from './steps.js';

export function define(command: Command): void {
  command.description('Evolve a self-test program for a processor. Ctrl-C writes the best so far.').action(generate);
  generateOptions(command);
}

async function generate(operand: string, given: GenerateFlags): Promise<void> {
  const project = await openProject([operand], given);
  platformOf(project.settings);
  const flags = { out: join('out', basename(operand, extname(operand))), ...given };
  const inputs = [...project.inputs, ...(flags.program ? [flags.program] : [])];
  claimReport(flags, inputs, PROGRAM_FILES);
  const design = await project.load(flags.model ?? (project.sources.isNetlist ? 'gate' : 'structural'));
  const processor = await processorOf(project, design.circuit);
  const weights = design.model === 'gate' ? undefined : await weightsOf(project);
  const job: Job = { project, design, processor, flags, inputs };

  const { generated, searchedFaults } = await runSearch(job);

  // From here on only the written file counts, so the figures are those that `grade` gives for it.
  const { program, test } = writeProgram(job, generated);
  await checkPowerUp(test, project, design.circuit);
  const grading = await gradeFaults(design, test, project, flags.jobs);
  const estimated = weights && (await estimateGates(job, grading, weights, test));

  const generation = { ...flags, grading, estimated, generated, program, test, searchedFaults };
  const result = generateResult(generation);
  await publish(flags, result, () => generateReport(result, generation, project.settings));
  checkCoverage(flags, 'coverage', result.coverage);
}
