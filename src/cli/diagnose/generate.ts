import { join } from 'node:path';
import { mergeable } from '../../campaign/mergeable.js';
import { UNDETECTED } from '../../diagnose/classes.js';
import type { Dictionary } from '../../diagnose/dictionary.js';
import { addSiblings } from '../../diagnose/siblings.js';
import { endingOf } from '../../diagnose/syndrome.js';
import type { Generated } from '../../generate/generate.js';
import { assemble } from '../../isa/assemble.js';
import { Outcome } from '../../processor/closed-loop/rules.js';
import { runProgram } from '../../processor/run.js';
import { Status } from '../../project/status.js';
import { diagnosableFigure, diagnosableTable } from '../../report/diagnose-report.js';
import { CLASSES_FILE, classesCsv, dictionaryResult } from '../../report/diagnose-result.js';
import { generateReport, generateResult, type Generation } from '../../report/generate-report.js';
import type { Report } from '../../report/html.js';
import { plural } from '../../report/summary.js';
import { DICTIONARY_FILE, gradingOf, keepDictionary, simulateFaults } from './dictionary.js';
import { productsOf } from '../generate/products.js';
import { type Job, optionsOf } from '../generate/search.js';
import { withProgress } from '../shared/progress.js';
import { checkCoverage, publish } from '../shared/results.js';
import { checkPowerUp, gradeFaults, sampled } from '../shared/steps.js';

const OUTCOMES = { end: Outcome.Wrong, hang: Outcome.Hang, trap: Outcome.Trap };

const outcomesOf = ({ classOf, syndromes }: Dictionary): Uint8Array =>
  Uint8Array.from(classOf, (number) =>
    number === UNDETECTED ? Outcome.Masked : OUTCOMES[endingOf(syndromes[number])],
  );

async function withSiblings(
  job: Job,
  found: Generated,
  signal: AbortSignal,
): Promise<Generated & { siblings: number }> {
  const guide = await sampled(job.design, job.flags);
  return withProgress(
    'Adding siblings',
    (show) =>
      addSiblings(guide, job.processor, found, {
        ...optionsOf(job, guide, show, signal),
        onProgress: (done, siblings) => show(done, done === undefined ? 'finding the classes' : `${siblings} so far`),
      }),
    { long: true },
  );
}

/** The end of `generate --diagnostic`. The dictionary is the final grading too, and stays beside the program. */
export async function finish(
  job: Job,
  chosen: Pick<Generation, 'generated' | 'searchedFaults' | 'seeds'>,
  signal: AbortSignal,
  tidy: () => void,
): Promise<void> {
  const { project, design, processor, flags } = job;
  const { siblings, ...generated } = await withSiblings(job, chosen.generated, signal);

  const { program, test, files, removeStale } = productsOf(job, generated);
  await checkPowerUp(test, project, design.circuit);
  const written = { path: program.file, image: assemble(processor.isa, generated.text, processor.layout) };
  const run = runProgram(processor, written, project.init, () => undefined);
  const subject = { project, design, processor, program: written, run, flags };
  const dictionary = await simulateFaults(subject, design.faults);
  const { status } = await gradeFaults(design, { ...test, memory: undefined }, project, flags.jobs);
  const onBus = status.map((own) => Number(own === Status.Detected));
  const grading = {
    ...gradingOf(subject, dictionary),
    outcomes: outcomesOf(dictionary),
    onBus,
    timeout: dictionary.timeout,
  };

  const generation = { ...flags, seeds: undefined, ...chosen, generated, grading, program, test };
  const result = generateResult(generation);
  const diagnosis = dictionaryResult(design, dictionary);
  const { fingerprint, file } = mergeable(project, grading, test, result, flags.out);
  const report = (): Report => {
    const { summary, ...rest } = generateReport(result, generation, project.settings);
    const kept = `${join(flags.out, DICTIONARY_FILE)}, with ${plural(siblings, 'sibling fragment')}`;
    const facts = [...summary.facts, ['Dictionary', kept] as const];
    const figures = [...summary.figures, diagnosableFigure({ ...result, ...diagnosis })];
    return {
      ...rest,
      summary: { ...summary, facts, figures, tables: [...summary.tables, diagnosableTable(diagnosis)] },
    };
  };
  const classes = { path: join(flags.out, CLASSES_FILE), content: classesCsv(design, dictionary) };
  const { diagnosable } = diagnosis;
  await publish(flags, { ...result, siblings, diagnosable, diagnosis, fingerprint }, report, [...files, file, classes]);
  keepDictionary(subject, dictionary, flags.out);
  removeStale();
  if (!signal.aborted) tidy();
  checkCoverage(flags, 'coverage', result.coverage);
}
