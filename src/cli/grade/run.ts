import { Checkpoint } from '../../campaign/checkpoint.js';
import { type GradeState, largestBatch, runCheckpointed } from '../../campaign/checkpointed.js';
import { WatchedStimulus } from '../../campaign/fingerprint.js';
import type { Identity } from '../../campaign/stored.js';
import type { Campaign } from '../../project/campaign.js';
import type { CountedDesign, Project } from '../../project/project.js';
import type { Test } from '../../project/test.js';
import { formatCount } from '../../report/summary.js';
import { tell, warn } from '../shared/console.js';
import type { LongRunFlags } from '../shared/long-runs.js';
import { type ShowProgress, withProgress } from '../shared/progress.js';
import { campaignOf } from '../shared/steps.js';

/** Some faults of a design to grade, here or in the task of a job array. */
export interface GradeWork {
  readonly design: CountedDesign;
  readonly test: Test & { readonly stimulus: WatchedStimulus };
  readonly project: Pick<Project, 'init'>;
  readonly faults: Int32Array;
  /** All but the stimulus, which is checked as far as it was read. */
  readonly identity: Identity;
}

export interface Graded {
  readonly grading: Campaign;
  /** Removes the work in progress, once the results are written. */
  tidy(): void;
}

export const watched = (test: Test): GradeWork['test'] => ({ ...test, stimulus: new WatchedStimulus(test.stimulus) });

/** Grades on this machine's threads, with the checkpoint `name` in `folder`. */
export function gradeHere(
  { design, test, project, faults, identity }: GradeWork,
  flags: Pick<LongRunFlags, 'resume' | 'checkpointEvery'> & { readonly jobs: number },
  folder: string,
  name = 'grade',
): Promise<Graded> {
  const checkpoint = new Checkpoint<GradeState>(folder, name, identity, { warn, seconds: flags.checkpointEvery });
  const from = checkpoint.start(flags.resume);
  if (from) tell(`Resuming from ${checkpoint.path}.`);
  return withProgress(`Grading ${design.model} faults`, (show) => {
    let showBatch: ShowProgress = show;
    const grading = campaignOf(design, test, project, flags.jobs, (share, text) => showBatch(share, text));
    const onBatch = (settled: number, size: number): void => {
      const range = `${formatCount(settled + 1)} to ${formatCount(settled + size)} of ${formatCount(faults.length)}`;
      if (size < faults.length)
        showBatch = (share = 0, text) => show((settled + share * size) / faults.length, `${range}, ${text}`);
    };
    // A shard may have no faults at all.
    grading.cycles = test.cycles;
    const batchSize = largestBatch(design.circuit, test);
    runCheckpointed({ campaign: grading, stimulus: test.stimulus, faults, batchSize, checkpoint, from, onBatch });
    return { grading, tidy: () => checkpoint.remove() };
  });
}
