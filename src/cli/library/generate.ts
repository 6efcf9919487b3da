import { join } from 'node:path';
import { mergeable } from '../../campaign/mergeable.js';
import { findUntestable } from '../../faults/untestable.js';
import { assemble } from '../../isa/assemble.js';
import { Checker } from '../../library/check.js';
import { driverOf, driverText } from '../../library/driver.js';
import { type GeneratedLibrary, generateLibrary } from '../../library/generate.js';
import { headerText } from '../../library/header.js';
import { type Field, fieldOf } from '../../library/limits.js';
import { headerName, MANIFEST, sourceName } from '../../library/manifest.js';
import { moduleOf } from '../../library/module.js';
import { homeOf } from '../../library/placement.js';
import { bodyLines, libraryText } from '../../library/source.js';
import { weightsOf } from '../../project/weights.js';
import { generateReport, generateResult } from '../../report/generate-report.js';
import { libraryReport, manifestOf } from '../../report/library-report.js';
import { formatPercent, plural } from '../../report/summary.js';
import { InputError } from '../../source/diagnostic.js';
import { SourceFile } from '../../source/source-file.js';
import { jsonText, warn } from '../shared/console.js';
import { estimateGates, type Products, PROGRAM_FILES } from '../generate/products.js';
import type { Job } from '../generate/search.js';
import { imageOutput } from '../shared/image.js';
import { interruption } from '../shared/interruption.js';
import { type Checked, gradeChecked, refuseFlags, reportBreaches } from './grading.js';
import { overlaid, sectionOf } from './options.js';
import { claimFolder } from '../shared/output.js';
import { type ShowProgress, withProgress } from '../shared/progress.js';
import { checkCoverage, publish } from '../shared/results.js';
import { sampled } from '../shared/steps.js';

/** `generate`, where the project or a flag asks for a library. */
export async function run(job: Job): Promise<void> {
  const { project, design, processor, flags, inputs } = job;
  refuseFlags(flags, ['program', 'resume', 'seeds', 'diagnostic', 'checkpointEvery']);
  if (project.init === 'x')
    throw new InputError('a library is graded from power-up 0 or 1', undefined, 'Use --init 0 or --init 1.');
  const field = fieldOf(processor, overlaid(project.settings.library, sectionOf(flags)));
  if (sourceName(field).toLowerCase() === 'program.s')
    throw new InputError("a library cannot be named 'program', as its caller is", field.locate(['name']));
  claimFolder(flags.out, [sourceName(field), headerName(field), MANIFEST], inputs);
  const weights = design.model === 'gate' || design.type ? undefined : await weightsOf(project);

  const { generated, searchedFaults } = await search(job, field);

  // From here on only the written text counts, so the figures are those that `grade --library` gives for it.
  const top = design.instances[0].module;
  const title = [
    `Self-test library for ${top}, written by faultsmith. ${headerName(field)} says how to call it.`,
    `Strategy ${flags.strategy}, seed ${flags.seed}, guided by ${design.model} faults.`,
  ];
  const { from: address } = homeOf(field);
  const source = new SourceFile(join(flags.out, sourceName(field)), libraryText(field, generated.code, address, title));
  const names = generated.code.routines.map(({ name }) => name);
  const module = moduleOf(field, source, names, address);
  const checker = new Checker(field);
  const { routines, breaches } = checker.library(module);
  if (breaches.length > 0) return reportBreaches(breaches, source.path, flags.json);
  const checked = { field, checker, module, routines };
  const { program, files, removeStale } = filesOf(job, checked, source, generated, top);
  const { test, grading, library } = await gradeChecked(checked, design, project, flags);
  const estimated = weights && (await estimateGates(job, grading, weights, test));

  const listed = { ...generated, text: source.text, outline: [] };
  const generation = {
    ...flags,
    seeds: undefined,
    grading,
    estimated,
    generated: listed,
    program,
    test,
    searchedFaults,
  };
  const result = { ...generateResult(generation), stimulus: source.path, library };
  const report = (): ReturnType<typeof generateReport> =>
    libraryReport(generateReport(result, generation, project.settings), library, result.top, source.path);
  const { fingerprint, file } = mergeable(project, grading, test, result, flags.out);
  const manifest = { path: join(flags.out, MANIFEST), content: jsonText(manifestOf(library, result)) };
  await publish(flags, { ...result, fingerprint }, report, [...files, manifest, file]);
  removeStale();
  checkCoverage(flags, 'coverage', result.coverage);
}

async function search(job: Job, field: Field): Promise<{ generated: GeneratedLibrary; searchedFaults: number }> {
  const { init } = job.project;
  const design = await sampled(job.design, job.flags);
  const { strategy, seed, jobs, time: seconds, evaluations, maxCycles, maxBytes, maxInstructions, target } = job.flags;
  const budget = { seconds, evaluations, maxCycles, maxBytes, maxInstructions, target };
  const untestable = findUntestable(design.circuit, design.faults, init);
  const showing = (show: ShowProgress): Promise<GeneratedLibrary> =>
    generateLibrary(design, field, {
      ...{ strategy, seed, init, jobs, budget, untestable, warn, signal: interruption() },
      onProgress: ({ done, detected, cycles, seconds }) => {
        const coverage = formatPercent((100 * detected) / design.faults.length);
        show(done, `${coverage} of ${design.model} faults in ${plural(cycles, 'cycle')}, ${Math.round(seconds)} s`);
      },
    });
  const generated = await withProgress('Searching', showing, { long: true });
  if (generated.code.routines.every(({ sections }) => sections.length === 0))
    warn({ message: 'the search found no test that fits', hint: "Raise its budgets, or the library's limits." });
  return { generated, searchedFaults: design.faults.length };
}

/** The library, its header, and the program that calls it. */
function filesOf(
  { flags: { out }, inputs }: Job,
  { field, checker, module, routines }: Checked,
  source: SourceFile,
  { code }: GeneratedLibrary,
  top: string,
): Omit<Products, 'test'> {
  const { isa, layout } = field.processor;
  const [file, ...paths] = PROGRAM_FILES.map((name) => join(out, name));
  const driver = driverOf(field, checker.tester.callers, module, routines);
  const text = driverText(field, driver, module, bodyLines(field, code));
  const image = assemble(isa, new SourceFile(file, text), layout);
  const images = paths.map((path) => imageOutput(image, path, layout, inputs));
  return {
    program: { file, instructions: image.instructions, bytes: image.bytes },
    files: [
      { path: source.path, content: source.text },
      { path: join(out, headerName(field)), content: headerText(field, module, routines, top) },
      { path: file, content: text },
      ...images.flatMap(({ files }) => files),
    ],
    removeStale: () => images.forEach((output) => output.removeStale()),
  };
}
