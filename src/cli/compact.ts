import { basename, extname, join } from 'node:path';
import { type Command, Option } from 'commander';
import { mergeable } from '../campaign/mergeable.js';
import { compact as shorten, type Compacted } from '../compact/compact.js';
import { gather } from '../compact/includes.js';
import type { FaultType } from '../faults/fault.js';
import { assemble, type Assembly } from '../isa/assemble.js';
import type { Processor } from '../processor/processor.js';
import { platformOf, processorOf, programTest, readProgram } from '../project/program-test.js';
import type { CountedDesign, Project } from '../project/project.js';
import { Status } from '../project/status.js';
import { testRequests } from '../project/test.js';
import { compactReport, compactResult, detectedOnlyBy, type GradedProgram } from '../report/compact-report.js';
import type { Report } from '../report/html.js';
import { formatPercent, plural } from '../report/summary.js';
import { InputError } from '../source/diagnostic.js';
import { readSource } from '../source/read.js';
import { SourceFile } from '../source/source-file.js';
import { warn } from './shared/console.js';
import { faultOption } from './shared/fault-choice.js';
import { PROGRAM_FILES } from './generate/products.js';
import { imageOutput } from './shared/image.js';
import { interruption } from './shared/interruption.js';
import { anyModelOption, designOptions, examples, type OutputFlags, positiveNumber } from './shared/options.js';
import { reportOptions, simulationOptions, someText, wholeNumber } from './shared/options.js';
import { type ShowProgress, withProgress } from './shared/progress.js';
import { checkCoverage, claimReport, publish } from './shared/results.js';
import { checkPowerUp, chosenModel, gradeFaults, openProject, type RunFlags } from './shared/steps.js';

interface Flags extends Omit<RunFlags, 'program'>, OutputFlags {
  readonly program: string;
  readonly time?: number;
  readonly evaluations?: number;
  readonly jumps: boolean;
  readonly fault?: FaultType;
}

interface Job {
  readonly project: Project;
  readonly design: CountedDesign;
  readonly processor: Processor;
  readonly flags: Flags;
}

const SECONDS = 150;

export function define(command: Command): void {
  command
    .description('Shorten a program, keeping every detected fault detected. Ctrl-C writes the best so far.')
    .action(compact);
  designOptions(command, 'project')
    .optionsGroup('Compaction:')
    .addOption(new Option('--program <file>', 'the assembly to shorten').argParser(someText).makeOptionMandatory())
    .option('--time <seconds>', 'stop after this long (default: 150, or none with --evaluations)', positiveNumber)
    .option('--evaluations <count>', 'stop after trying this many deletions', wholeNumber(1))
    .option('--no-jumps', 'only delete: never add a jump to keep later code at its address');
  simulationOptions(command)
    .addOption(anyModelOption())
    .addOption(faultOption(['stuck-at', 'transition']));
  reportOptions(command, 'the coverage', 'write the program and its report here (default: out/PROGRAM-compact)');
  examples(command, 'mips --program test.s --model gate --out short', 'my-core.yaml --program post.s --observe memory');
}

async function compact(operand: string, given: Flags): Promise<void> {
  testRequests({ ...given, program: [given.program] });
  const project = await openProject([operand], given);
  const { isa, layout } = platformOf(project.settings);
  const flags = { out: join('out', `${basename(given.program, extname(given.program))}-compact`), ...given };
  const [file, ...images] = PROGRAM_FILES.map((name) => join(flags.out, name));
  const original = readAssembly(flags.program, project);
  const source = readSource(flags.program);
  const { text, included } = gather(source, original, file, isa);
  const inputs = [...project.inputs, flags.program, ...included];
  claimReport(flags, inputs, PROGRAM_FILES);
  const design = await project.load(chosenModel(flags, project), flags.fault);
  const job = { project, design, processor: await processorOf(project, design.circuit), flags };
  const before = await graded(job, flags.program, original);

  const compacted = await runCompaction(job, before, new SourceFile(file, text));

  // From here on only the text counts, so the figures are those that `grade` gives for its file.
  const image = assemble(isa, new SourceFile(file, compacted.text), layout);
  const after = await graded(job, file, image);
  const lost = detectedOnlyBy(before.grading, after.grading);
  if (lost > 0) throw new Error(`the shortened program loses ${plural(lost, 'fault')}, so nothing was written`);
  await checkPowerUp(after.test, project, design.circuit);

  const outputs = images.map((path) => imageOutput(image, path, layout, inputs));
  const products = [
    { path: file, content: compacted.text.replaceAll('\n', source.lineEnd) },
    ...outputs.flatMap(({ files }) => files),
  ];
  const result = compactResult(before, after, compacted);
  const { fingerprint, file: verdicts } = mergeable(project, after.grading, after.test, result, flags.out);
  const report = (): Report => compactReport(result, after.grading, compacted.text, project.settings);
  await publish(flags, { ...result, fingerprint }, report, [...products, verdicts]);
  for (const output of outputs) output.removeStale();
  checkCoverage(flags, 'coverage', result.coverage);
}

function readAssembly(path: string, { settings }: Project): Assembly {
  const { image } = readProgram(path, platformOf(settings), warn);
  if ('listing' in image) return image;
  const hint = 'Deleting code moves the rest, and only assembly says which numbers are addresses. Give its source.';
  throw new InputError('a memory image cannot be compacted', { path }, hint);
}

async function graded(
  { project, design, processor, flags }: Job,
  file: string,
  image: Assembly,
): Promise<GradedProgram> {
  const test = programTest({ path: file, image }, processor, project, flags);
  const grading = await gradeFaults(design, test, project, flags.jobs);
  return { file, instructions: image.instructions, bytes: image.bytes, test, grading };
}

function runCompaction(job: Job, { grading, test }: GradedProgram, source: SourceFile): Promise<Compacted> {
  const { project, design, processor, flags } = job;
  const { jobs, evaluations, observe, timeout, jumps: bridging } = flags;
  const seconds = flags.time ?? (evaluations === undefined ? SECONDS : undefined);
  const detected = design.faults.filter((_, fault) => grading.status[fault] === Status.Detected);
  const options = { init: project.init, jobs, seconds, evaluations, observe, timeout, bridging, areDetected: true };
  const showing = (show: ShowProgress): Promise<Compacted> =>
    shorten(processor, detected, source, {
      ...options,
      signal: interruption(),
      onProgress: ({ pass, done, cycles, seconds }) => {
        const saved = formatPercent((100 * (test.cycles - cycles)) / test.cycles);
        show(done, `pass ${pass}, ${plural(cycles, 'cycle')}, ${saved} fewer, ${Math.round(seconds)} s`);
      },
    });
  return withProgress('Compacting', showing, { long: true });
}
