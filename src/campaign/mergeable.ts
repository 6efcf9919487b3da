import { join } from 'node:path';
import type { Grading } from '../project/grading.js';
import type { Project } from '../project/project.js';
import type { Test } from '../project/test.js';
import type { OutputFile } from './atomic.js';
import { designFingerprint, faultsFingerprint, type Fingerprint, testFingerprint } from './fingerprint.js';
import { packVerdicts, VERDICTS_FILE } from './verdicts-file.js';

/** What `merge` needs of a command that grades its own product on all faults: a field of its result, and a file. */
export function mergeable(
  project: Project,
  grading: Grading,
  test: Test,
  result: object,
  out: string,
): { fingerprint: Fingerprint; file: OutputFile } {
  const { design } = grading;
  const faults = faultsFingerprint(design);
  const fingerprint = { ...designFingerprint(project, design), faults, stimulus: testFingerprint(test) };
  const verdicts = { named: project.settings, design, tests: [{ ...test, fingerprint, findings: grading }] };
  const content = packVerdicts(verdicts, { ...result, fingerprint });
  return { fingerprint, file: { path: join(out, VERDICTS_FILE), content } };
}
