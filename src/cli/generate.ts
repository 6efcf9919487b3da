import { basename, extname, join } from 'node:path';
import { type Command, Option } from 'commander';
import { estimateCoverage } from '../analysis/estimate.js';
import type { Weights } from '../analysis/weights.js';
import { findUntestable } from '../faults/untestable.js';
import { generate as search, type Generated, STRATEGIES, type Strategy } from '../generate/generate.js';
import { assemble } from '../isa/assemble.js';
import type { Processor } from '../processor/processor.js';
import type { Campaign } from '../project/campaign.js';
import { platformOf, processorOf, programTest, readProgram } from '../project/program-test.js';
import type { CountedDesign, Project } from '../project/project.js';
import type { Test } from '../project/test.js';
import { weightsOf } from '../project/weights.js';
import { generateReport, generateResult, type Generation } from '../report/generate-report.js';
import { formatPercent, plural } from '../report/summary.js';
import { readSource } from '../source/read.js';
import { warn } from './console.js';
import { writeImage } from './image.js';
import { interruption } from './interruption.js';
import { ALL_MODELS, designOptions, examples, modelOption, type OutputFlags, percentage } from './options.js';
import { positiveNumber, reportOptions, sampleOption, simulationOptions, someText, wholeNumber } from './options.js';
import { writeAtomically } from './output.js';
import { type ShowProgress, withProgress } from './progress.js';
import { checkCoverage, claimReport, publish } from './results.js';
import { checkPowerUp, gradeFaults, openProject, type RunFlags, sampled } from './steps.js';

interface Flags extends Omit<RunFlags, 'program'>, OutputFlags {
  readonly strategy: Strategy;
  readonly time?: number;
  readonly evaluations?: number;
  readonly maxCycles?: number;
  readonly maxBytes?: number;
  readonly maxInstructions?: number;
  readonly target?: number;
  readonly program?: string;
}

const PROGRAM_FILES = ['program.s', 'program.hex', 'program.bin'];

export function define(command: Command): void {
  command.description('Evolve a self-test program for a processor. Ctrl-C writes the best so far.').action(generate);
  designOptions(command, 'project')
    .optionsGroup('Search:')
    .addOption(new Option('--strategy <name>', 'how to search').choices(STRATEGIES).default('evolve'))
    .option('--time <seconds>', 'stop after this long (default: 60, or 600 with --target)', positiveNumber)
    .option('--evaluations <count>', 'stop after this many candidates; a seed then gives one program', wholeNumber(1))
    .option('--target <percent>', 'stop at this coverage', percentage)
    .option('--max-cycles <count>', 'the longest that the program may run (default: 20000)', wholeNumber(1))
    .option('--max-bytes <count>', 'the most memory that it may fill', wholeNumber(1))
    .option('--max-instructions <count>', 'the most instructions that it may hold', wholeNumber(1))
    .option('--program <file>', 'top up this test', someText);
  simulationOptions(command)
    .addOption(modelOption(ALL_MODELS, 'structural'))
    .addOption(sampleOption('guide the search by'));
  reportOptions(command, 'the coverage', 'write the program and its report here (default: out/PROJECT)');
  examples(
    command,
    'mips --time 90 --max-cycles 5000 --out out/mips',
    'my-core.yaml --evaluations 20000 --seed 7 --json',
  );
}

async function generate(operand: string, given: Flags): Promise<void> {
  const project = await openProject([operand], given);
  const { settings } = project;
  const { isa, layout } = platformOf(settings);
  const flags = { out: join('out', basename(operand, extname(operand))), ...given };
  claimReport(flags, [...project.inputs, ...(flags.program ? [flags.program] : [])], PROGRAM_FILES);
  const design = await project.load(flags.model ?? (project.sources.isNetlist ? 'gate' : 'structural'));
  const processor = await processorOf(project, design.circuit);
  const weights = design.model === 'gate' ? undefined : await weightsOf(project);
  const guide = await sampled(design, flags);

  const generated = await runSearch(guide, processor, project, flags);

  // From here on only the written file counts, so the figures are those that `grade` gives for it.
  const [file, ...images] = PROGRAM_FILES.map((name) => join(flags.out, name));
  writeAtomically(file, generated.text);
  const image = assemble(isa, readSource(file), { ...layout, warn });
  for (const path of images) writeImage(image, path, layout, project.inputs);
  const test = programTest({ path: file, image }, processor, project);
  await checkPowerUp(test, project, design.circuit);
  const grading = await gradeFaults(design, test, project, flags.jobs);
  const estimated = weights && (await estimateGates(grading, weights, test, project, flags.jobs));

  const program = { file, instructions: image.instructions, bytes: image.bytes };
  const generation = { ...flags, grading, estimated, generated, program, test, searchedFaults: guide.faults.length };
  const result = generateResult(generation);
  await publish(flags, result, () => generateReport(result, generation, settings));
  checkCoverage(flags, 'coverage', result.coverage);
}

async function runSearch(
  design: CountedDesign,
  processor: Processor,
  { init }: Project,
  flags: Flags,
): Promise<Generated> {
  const { strategy, seed, jobs, time: seconds, evaluations, maxCycles, maxBytes, maxInstructions, target } = flags;
  const budget = { seconds, evaluations, maxCycles, maxBytes, maxInstructions, target };
  const start = flags.program === undefined ? undefined : readProgram(flags.program, processor, warn);
  const untestable = findUntestable(design.circuit, design.faults, init);
  const options = { strategy, seed, init, jobs, budget, start, untestable, warn, signal: interruption() };
  const searchShowing = (show: ShowProgress): Promise<Generated> =>
    search(design, processor, {
      ...options,
      onProgress: ({ done, detected, cycles, seconds }) => {
        const coverage = formatPercent((100 * detected) / design.faults.length);
        show(done, `${coverage} of ${design.model} faults in ${plural(cycles, 'cycle')}, ${Math.round(seconds)} s`);
      },
    });
  const generated = await withProgress('Searching', searchShowing, { long: true });
  if (generated.stopped === 'time' && generated.evaluations === 0) {
    warn({ message: 'the time was up before the search had tried anything', hint: 'Raise --time.' });
  }
  return generated;
}

/** The estimate always comes from the structural faults, whichever guided the search. */
async function estimateGates(
  graded: Campaign,
  weights: Weights,
  test: Test,
  project: Project,
  jobs: number,
): Promise<Generation['estimated']> {
  const isStructural = graded.design.model === 'structural';
  const grading = isStructural ? graded : await gradeFaults(await project.load('structural'), test, project, jobs);
  return { grading, estimate: estimateCoverage(grading.design, weights, (faults) => grading.verdicts(faults)) };
}
