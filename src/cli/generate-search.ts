import { findUntestable } from '../faults/untestable.js';
import { generate, type Generated } from '../generate/generate.js';
import type { Processor } from '../processor/processor.js';
import { readProgram } from '../project/program-test.js';
import type { CountedDesign, Project } from '../project/project.js';
import { formatPercent, plural } from '../report/summary.js';
import { warn } from './console.js';
import type { GenerateFlags } from './generate-options.js';
import { interruption } from './interruption.js';
import { type ShowProgress, withProgress } from './progress.js';
import { sampled } from './steps.js';

/** One `generate` command, with its design loaded. */
export interface Job {
  readonly project: Project;
  readonly design: CountedDesign;
  readonly processor: Processor;
  readonly flags: GenerateFlags & { readonly out: string };
  /** The files that no output may replace. */
  readonly inputs: readonly string[];
}

export async function runSearch(job: Job): Promise<{ generated: Generated; searchedFaults: number }> {
  const { processor, flags } = job;
  const { init } = job.project;
  const design = await sampled(job.design, flags);
  const { strategy, seed, jobs, time: seconds, evaluations, maxCycles, maxBytes, maxInstructions, target } = flags;
  const budget = { seconds, evaluations, maxCycles, maxBytes, maxInstructions, target };
  const start = flags.program === undefined ? undefined : readProgram(flags.program, processor, warn);
  const untestable = findUntestable(design.circuit, design.faults, init);
  const options = { strategy, seed, init, jobs, budget, start, untestable, warn, signal: interruption() };
  const searchShowing = (show: ShowProgress): Promise<Generated> =>
    generate(design, processor, {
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
  return { generated, searchedFaults: design.faults.length };
}
