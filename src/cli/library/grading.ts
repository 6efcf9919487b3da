import { statSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { findUntestable } from '../../faults/untestable.js';
import { hex } from '../../isa/image.js';
import { type Breach, Checker, type Measured } from '../../library/check.js';
import { driverOf } from '../../library/driver.js';
import { gradeRoutines } from '../../library/grade.js';
import { type Field, fieldOf } from '../../library/limits.js';
import { factsOf, type LibraryFacts, MANIFEST, readManifest, sourceName } from '../../library/manifest.js';
import { type Module, moduleOf } from '../../library/module.js';
import { homeOf } from '../../library/placement.js';
import type { Campaign } from '../../project/campaign.js';
import { processorOf, programTest } from '../../project/program-test.js';
import type { CountedDesign, Project } from '../../project/project.js';
import type { Test } from '../../project/test.js';
import { gradeReport } from '../../report/grade-report.js';
import { gradeResult } from '../../report/grade-result.js';
import { libraryReport, manifestOf } from '../../report/library-report.js';
import { formatDiagnostic, InputError } from '../../source/diagnostic.js';
import { readSource } from '../../source/read.js';
import { jsonText, print, tell } from '../shared/console.js';
import { listPaths, loadFaults } from '../shared/fault-choice.js';
import { claimUndetected, type ExportFlags, undetectedFiles } from '../shared/fault-export.js';
import { type LimitFlags, overlaid, sectionOf } from './options.js';
import { withProgress } from '../shared/progress.js';
import { checkCoverage, claimReport, publish, REPORT_FILES } from '../shared/results.js';
import { gradeFaults, openProject } from '../shared/steps.js';

type Flags = ExportFlags & LimitFlags;

const CHECK_FAILED = 1;

/** A library that has passed its checks. */
export interface Checked {
  readonly field: Field;
  readonly checker: Checker;
  readonly module: Module;
  readonly routines: readonly Measured[];
}

interface GradedLibrary {
  readonly test: Test;
  readonly grading: Campaign;
  readonly library: LibraryFacts;
}

/** A flag that means nothing here must not pass in silence. */
export function refuseFlags(flags: object, names: readonly string[]): void {
  const given = flags as Record<string, unknown>;
  const name = names.find((one) => given[one] !== undefined);
  const flag = name?.replace(/[A-Z]/g, (letter) => `-${letter.toLowerCase()}`);
  if (flag) throw new InputError(`--${flag} does not go with a library`, undefined, 'Leave it out.');
  if (given.executor === 'slurm') throw new InputError('--executor slurm does not go with a library');
  if (given.observe === 'bus')
    throw new InputError('--observe bus does not go with a library, which only its caller observes');
}

export function reportBreaches(breaches: readonly Breach[], path: string, json: boolean | undefined): void {
  for (const { routine, problem, limit, line } of breaches) {
    const at = line ? { path, line: line.line, lineText: line.text } : { path };
    tell(formatDiagnostic({ message: `${routine} ${problem} (${limit})`, at }, 'error'));
  }
  const listed = breaches.map(({ routine, limit, problem }) => ({ routine, limit, problem }));
  if (json) print(jsonText({ format: 1, breaches: listed }));
  process.exitCode = CHECK_FAILED;
}

/** All routines under one caller, and then each alone. */
export async function gradeChecked(
  { field, checker, module, routines }: Checked,
  design: CountedDesign,
  project: Project,
  { jobs, timeout }: Pick<Flags, 'jobs' | 'timeout'>,
  sample?: Int32Array,
): Promise<GradedLibrary> {
  const { init } = project;
  const { callers } = checker.tester;
  const { program, watching } = driverOf(field, callers, module, routines);
  const test = programTest(program, field.processor, project, { observe: 'memory', timeout, ...watching });
  const grading = await gradeFaults(design, test, project, jobs, sample);
  const counted = sample ? Array.from(sample, (index) => design.faults[index]) : design.faults;
  const untestable = findUntestable(design.circuit, counted, init);
  const faults = counted.filter((_, index) => !untestable[index]);
  const grades = await withProgress('Grading each routine', (show) =>
    gradeRoutines({ field, callers, module }, routines, faults, { init, jobs, onProgress: show }),
  );
  return { test, grading, library: factsOf(field, module, routines, grades, counted.length) };
}

/** `grade --library`: holds a written library to its limits again, and grades it as its callers see it. */
export async function run(operands: string[], flags: Flags & { library: string }): Promise<void> {
  const given = flags.library;
  refuseFlags(flags, [
    'vectors',
    'random',
    'vcd',
    'testbench',
    'program',
    'scope',
    'shard',
    'resume',
    'checkpointEvery',
  ]);
  if (flags.fault === 'seu') throw new InputError('--fault seu does not go with a library');
  const project = await openProject(operands, flags);
  const path = statSync(given, { throwIfNoEntry: false })?.isDirectory() ? join(given, MANIFEST) : given;
  const manifest = readManifest(path);
  const { name, isa, limits, address, routines: listed } = manifest.value;
  const source = readSource(join(dirname(path), sourceName({ name })), manifest.span(['name']));
  const inputs = [...project.inputs, path, source.path, ...listPaths(flags)];
  claimReport(flags, inputs, [MANIFEST]);
  claimUndetected(flags, inputs, [...REPORT_FILES, MANIFEST]);
  const model = flags.model ?? (project.sources.isNetlist ? 'gate' : 'structural');
  const candidates = await loadFaults(project, { ...flags, model });
  const processor = await processorOf(project, candidates.design.circuit);
  if (isa !== processor.isa.name)
    throw new InputError(`this library is for ${isa}, not for ${processor.isa.name}`, manifest.span(['isa']));
  const section = overlaid(
    { settings: limits, locate: (inner) => manifest.span(['limits', ...inner]) },
    project.settings.library,
    sectionOf(flags),
  );
  const field = { ...fieldOf(processor, section), name };
  const names = listed.map((routine) => routine.name);
  const module = moduleOf(field, source, names, field.relocatable ? homeOf(field).from : address);

  const checker = new Checker(field);
  const { routines, breaches } = checker.library(module);
  for (const { name: routine, signature } of routines) {
    const stated = listed[names.indexOf(routine)].signature;
    const problem = `returns ${hex(signature)}, where the manifest has ${hex(stated)}`;
    if (signature !== stated) breaches.push({ routine, limit: 'signature', problem });
  }
  if (breaches.length > 0) return reportBreaches(breaches, source.path, flags.json);

  const checked = { field, checker, module, routines };
  const { design, sample } = await candidates.choose(0);
  const { test, grading, library } = await gradeChecked(checked, design, project, flags, sample);
  const result = { ...gradeResult(grading, { ...test, name: source.path }), library };
  const report = (): ReturnType<typeof gradeReport> =>
    libraryReport(gradeReport(result, grading, project.settings), library, result.top, source.path);
  const content = jsonText(manifestOf(library, result));
  const written = flags.out === undefined ? [] : [{ path: join(flags.out, MANIFEST), content }];
  await publish(flags, result, report, [...written, ...(await undetectedFiles(grading, project, flags))]);
  checkCoverage(flags, 'coverage', result.coverage);
}
