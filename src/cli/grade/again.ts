import { existsSync } from 'node:fs';
import { join } from 'node:path';
import { copySettled } from '../../campaign/columns.js';
import { digest, type Fingerprint, testFingerprint } from '../../campaign/fingerprint.js';
import { type Part, readPart } from '../../campaign/read-result.js';
import type { Shard } from '../../campaign/shards.js';
import { InputError } from '../../source/diagnostic.js';
import { tell } from '../shared/console.js';
import type { Graded, GradeWork } from './run.js';
import { campaignOf } from '../shared/steps.js';

function resultIn(out: string): Part | undefined {
  try {
    return readPart(out);
  } catch (error) {
    if (error instanceof InputError) return undefined;
    throw error;
  }
}

/** The verdicts of this very run, where it has already ended in `out`. A script may then always give --resume. */
export function finishedIn(
  out: string,
  work: GradeWork,
  basis: Omit<Fingerprint, 'stimulus'>,
  shard?: Shard,
): Graded | undefined {
  const { design, test, project } = work;
  const isUnderWay = ['grade.checkpoint', 'grade.slurm'].some((name) => existsSync(join(out, name)));
  const part = isUnderWay ? undefined : resultIn(out);
  if (!part || part.sketched) return undefined;
  const { header } = part;
  const wanted = digest(design.model, project.init, shard, { ...basis, stimulus: testFingerprint(test) });
  if (digest(header.model, header.init, header.shard, header.fingerprint) !== wanted) return undefined;
  tell(`This run has already ended in ${out}, so nothing is simulated.`);
  const grading = campaignOf(design, test, project, 1, () => {});
  copySettled(part.tests[0].findings, grading);
  grading.cycles = test.cycles;
  return { grading, tidy: () => {} };
}
