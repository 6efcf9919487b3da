import { Checkpoint } from '../../campaign/checkpoint.js';
import { findUntestable } from '../../faults/untestable.js';
import { combinePrograms, generate, type Generated, type GenerateOptions } from '../../generate/generate.js';
import type { Journal } from '../../generate/stepping.js';
import type { Processor } from '../../processor/processor.js';
import type { Program } from '../../processor/run.js';
import type { CountedDesign, Project } from '../../project/project.js';
import type { Generation } from '../../report/generate-report.js';
import { formatPercent, plural } from '../../report/summary.js';
import type { Warn } from '../../source/diagnostic.js';
import { tell, warn } from '../shared/console.js';
import { type GenerateState, identityOf } from './checkpoint.js';
import { type GenerateFlags, seedsOf } from './options.js';
import { type ShowProgress, withProgress } from '../shared/progress.js';
import { sampled } from '../shared/steps.js';

/** One `generate` command, with its design loaded. */
export interface Job {
  readonly project: Project;
  readonly design: CountedDesign;
  readonly processor: Processor;
  /** The test to top up. */
  readonly start?: Program;
  readonly flags: GenerateFlags & { readonly out: string };
  /** The files that no output may replace. */
  readonly inputs: readonly string[];
}

/** The programs of the job's seeds, in order. An interruption leaves fewer. */
export interface Searched {
  readonly programs: readonly Generated[];
  /** Removes the work in progress, once the results are written. */
  tidy(): void;
}

/** The rest of a diagnostic program's budgets goes to its sibling fragments. */
const SHARE_BEFORE_SIBLINGS = 0.8;

const warned = new Set<string>();

/** Every seed screens the same macros. */
const warnOnce: Warn = (warning) => {
  if (!warned.has(warning.message)) warn(warning);
  warned.add(warning.message);
};

export function optionsOf(job: Job, guide: CountedDesign, show: ShowProgress, signal?: AbortSignal): GenerateOptions {
  const { start, flags, project } = job;
  const { strategy, seed, jobs, observe } = flags;
  const { time: seconds, evaluations, maxCycles, maxBytes, maxInstructions, target } = flags;
  return {
    ...{ strategy, seed, jobs, observe, start, signal },
    ...(flags.diagnostic && { signature: 'record', share: SHARE_BEFORE_SIBLINGS }),
    init: project.init,
    budget: { seconds, evaluations, maxCycles, maxBytes, maxInstructions, target },
    untestable: findUntestable(guide.circuit, guide.faults, project.init),
    warn: warnOnce,
    onProgress: ({ done, detected, cycles, seconds }) => {
      const coverage = formatPercent((100 * detected) / guide.faults.length);
      show(done, `${coverage} of ${guide.model} faults in ${plural(cycles, 'cycle')}, ${Math.round(seconds)} s`);
    },
  };
}

async function searchSeed(job: Job, seed: number, journal: Journal, signal?: AbortSignal): Promise<Generated> {
  const guide = await sampled(job.design, { ...job.flags, seed });
  const generated = await withProgress(
    seedsOf(job.flags).length > 1 ? `Searching with seed ${seed}` : 'Searching',
    (show) => generate(guide, job.processor, { ...optionsOf(job, guide, show, signal), seed, journal }),
    { long: true },
  );
  if (generated.stopped === 'time' && generated.evaluations === 0) {
    warnOnce({ message: 'the time was up before the search had tried anything', hint: 'Raise --time.' });
  }
  return generated;
}

/** Searches with one seed after another on this machine's threads, keeping a checkpoint in the output folder. */
export async function searchHere(job: Job, signal?: AbortSignal): Promise<Searched> {
  const { out, resume, checkpointEvery: seconds } = job.flags;
  const checkpoint = new Checkpoint<GenerateState>(out, 'generate', identityOf(job), { warn, seconds });
  const state = checkpoint.start(resume);
  if (state) tell(`Resuming from ${checkpoint.path}.`);
  const finished = [...(state?.finished ?? [])];
  let saved = state?.current;
  for (const seed of seedsOf(job.flags).slice(finished.length)) {
    const journal: Journal = { saved, offer: (take) => checkpoint.offer(() => ({ finished, current: take() })) };
    const generated = await searchSeed(job, seed, journal, signal);
    finished.push(generated);
    // The last checkpoint stays as it is, for --resume to go on from.
    if (generated.stopped === 'interrupted') break;
    saved = undefined;
    checkpoint.save({ finished });
  }
  return { programs: finished, tidy: () => checkpoint.remove() };
}

/** The one program of a job: that of its seed, or a set cover over those of its seeds. */
export async function chooseProgram(
  job: Job,
  programs: readonly Generated[],
  signal: AbortSignal,
): Promise<Pick<Generation, 'generated' | 'searchedFaults' | 'seeds'>> {
  const guide = await sampled(job.design, job.flags);
  const searchedFaults = guide.faults.length;
  const numbers = seedsOf(job.flags);
  if (numbers.length === 1) return { generated: programs[0], searchedFaults };
  const seeds = programs.map((program, index) => ({ ...program, seed: numbers[index] }));
  const combining = (show: ShowProgress): Promise<Generated> =>
    combinePrograms(guide, job.processor, optionsOf(job, guide, show, signal), seeds);
  const combined = signal.aborted ? undefined : await withProgress('Combining', combining, { long: true });
  const best = programs.reduce((one, other) => (other.detected > one.detected ? other : one));
  const chosen = combined && (!signal.aborted || combined.detected >= best.detected) ? combined : best;
  const total = (key: 'seconds' | 'evaluations'): number =>
    programs.reduce((sum, program) => sum + program[key], combined?.[key] ?? 0);
  const last = { ...chosen.history.at(-1)!, seconds: best.seconds + (combined?.seconds ?? 0) };
  const generated: Generated = {
    ...chosen,
    seconds: total('seconds'),
    evaluations: total('evaluations'),
    history: [...best.history, last],
    stopped: signal.aborted ? 'interrupted' : chosen.stopped === 'target' ? 'target' : best.stopped,
  };
  return { generated, searchedFaults, seeds };
}
