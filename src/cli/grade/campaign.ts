import { join } from 'node:path';
import { type Command, InvalidArgumentError } from 'commander';
import { designFingerprint, faultsFingerprint, type Fingerprint } from '../../campaign/fingerprint.js';
import { memoryFingerprint, testFingerprint } from '../../campaign/fingerprint.js';
import { allOf, type Shard, shardOf, shardText } from '../../campaign/shards.js';
import { packVerdicts, VERDICTS_FILE } from '../../campaign/verdicts-file.js';
import type { Grading } from '../../project/grading.js';
import type { CountedDesign, Project } from '../../project/project.js';
import type { Test } from '../../project/test.js';
import { gradeResult, type GradeResult } from '../../report/grade-result.js';
import type { Report } from '../../report/html.js';
import { InputError } from '../../source/diagnostic.js';
import { type Graded, gradeHere, type GradeWork, watched } from './run.js';
import { checkLongRun, type LongRunFlags, longRunOptions } from '../shared/long-runs.js';
import type { OutputFlags } from '../shared/options.js';
import type { OutputFile } from '../shared/output.js';
import { publish } from '../shared/results.js';
import { gradeFaults } from '../shared/steps.js';

export interface CampaignFlags extends LongRunFlags, OutputFlags {
  readonly shard?: Shard;
  readonly jobs: number;
}

/** A test, and the faults to grade it on. Without a sample, those are all of the design's. */
export interface Job {
  readonly project: Project;
  readonly design: CountedDesign;
  readonly test: Test;
  readonly sample?: Int32Array;
}

export interface FinishedJob extends Graded {
  readonly result: GradeResult & { readonly shard?: Shard; readonly fingerprint?: Fingerprint };
}

/** What `grade` writes beside the report, or while it runs. */
export const CAMPAIGN_FILES = [VERDICTS_FILE, 'grade.checkpoint'];

function parseShard(text: string): Shard {
  const [index, count] = (/^(\d{1,9})\/(\d{1,9})$/.exec(text) ?? []).slice(1).map(Number);
  if (index >= 1 && index <= count) return { index, count };
  throw new InvalidArgumentError('Give I/N with I from 1 to N, such as 2/8.');
}

export function campaignOptions(command: Command): Command {
  return longRunOptions(command, 'tasks in the job array (default: 16, or fewer for few faults)').option(
    '--shard <i/n>',
    "grade only the i-th of n equal shares of the faults, for 'faultsmith merge'",
    parseShard,
  );
}

export function checkCampaign(flags: CampaignFlags): void {
  checkLongRun(flags);
  const needsOut = flags.resume ? '--resume' : flags.checkpointEvery && '--checkpoint-every';
  if (needsOut && flags.out === undefined && flags.executor === 'local') {
    throw new InputError(`${needsOut} needs --out`, undefined, 'Checkpoints are kept in the folder of the results.');
  }
}

/** Grades the job, or a shard of it, here or on Slurm. */
export async function runJob(job: Job, flags: CampaignFlags, command: Command): Promise<FinishedJob> {
  const { project, design, sample } = job;
  const { shard, out, json, executor } = flags;
  const chosen = sample ?? allOf(design.faults.length);
  const faults = shard ? shardOf(chosen, shard) : chosen;
  const test = watched(job.test);
  // Taken first, since the sources may be edited during a long run; and only for a result that is kept.
  const isKept = json || out !== undefined || executor === 'slurm';
  const basis = isKept && { ...designFingerprint(project, design), faults: faultsFingerprint(design, sample) };
  const identity = {
    ...basis,
    model: design.model,
    '--init': project.init,
    '--shard': shard && shardText(shard),
    'length of stimulus': test.cycles,
    'observed memory': basis && test.memory && memoryFingerprint(test.memory.setup),
  };
  const work = { design, test, project, faults, identity };

  const mayHaveEnded = flags.resume && out !== undefined && basis;
  const ended = mayHaveEnded && (await import('./again.js')).finishedIn(out, work, basis, shard);
  const graded = ended || (await execute(work, project, flags, command));

  const result = {
    ...gradeResult(graded.grading, test),
    // The interval of a sample is for the whole of it.
    ...(shard && { sample: undefined, shard }),
    fingerprint: basis ? { ...basis, stimulus: testFingerprint(test) } : undefined,
  };
  return { ...graded, result };
}

async function execute(work: GradeWork, project: Project, flags: CampaignFlags, command: Command): Promise<Graded> {
  const { out, jobs } = flags;
  if (flags.executor === 'slurm') {
    // How many cores this machine has says nothing of the nodes.
    const threads = command.getOptionValueSource('jobs') === 'cli' ? jobs : undefined;
    return (await import('./slurm.js')).gradeOnSlurm(work, flags, out, threads);
  }
  if (out !== undefined) return gradeHere(work, flags, out);
  return { grading: await gradeFaults(work.design, work.test, project, jobs, work.faults), tidy: () => {} };
}

async function reportOf(
  { shard, ...result }: FinishedJob['result'],
  grading: Grading,
  project: Project,
): Promise<Report> {
  const report = (await import('../../report/grade-report.js')).gradeReport(result, grading, project.settings);
  if (!shard) return report;
  const note = `These figures are of shard ${shardText(shard)} only. 'faultsmith merge' joins the shards.`;
  return { ...report, summary: { ...report.summary, notes: [...report.summary.notes, note] } };
}

/** Prints and writes the result in a form that `merge` takes, together with `products`. */
export async function publishJob(
  { project, design, test }: Job,
  { grading, result, tidy }: FinishedJob,
  flags: CampaignFlags,
  products: readonly OutputFile[] = [],
): Promise<void> {
  const { out, json, shard } = flags;
  const tests = [{ ...test, fingerprint: result.fingerprint, findings: grading }];
  const packed = (withSources: boolean): Buffer =>
    packVerdicts({ named: project.settings, design, tests }, result, withSources);
  const files = out === undefined ? [] : [{ path: join(out, VERDICTS_FILE), content: packed(true) }];
  // A shard that is only printed would be of no use unless it held its verdicts.
  const printed =
    shard && json && out === undefined ? { ...result, verdicts: packed(false).toString('base64') } : result;
  await publish(flags, printed, () => reportOf(result, grading, project), [...products, ...files]);
  tidy();
}
