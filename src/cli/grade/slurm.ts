import { join } from 'node:path';
import { copySettled, type Findings } from '../../campaign/columns.js';
import { digest, stimulusFingerprint } from '../../campaign/fingerprint.js';
import { packStimulus } from '../../campaign/recorded-stimulus.js';
import { checkSameRun, type Identity, retrieve, store } from '../../campaign/stored.js';
import { listedDesign } from '../../campaign/verdicts-file.js';
import { bitCount } from '../../circuit/circuit.js';
import type { MemorySetup } from '../../project/memory-test.js';
import type { CountedDesign, Project } from '../../project/project.js';
import type { Test } from '../../project/test.js';
import type { Graded, GradeWork } from './run.js';
import { type LongRunFlags, removeWork, runOnSlurm } from '../shared/long-runs.js';
import { writeAtomically } from '../shared/output.js';
import { campaignOf } from '../shared/steps.js';

/** All that a task needs, so that none reads the sources, synthesises or runs a testbench. */
export interface Plan {
  readonly identity: Identity;
  readonly design: CountedDesign;
  readonly test: Omit<Test, 'stimulus' | 'memory'>;
  readonly memory?: MemorySetup;
  readonly project: Pick<Project, 'init'>;
  readonly faults: Int32Array;
  readonly tasks: number;
}

export interface TaskResult {
  readonly identity: Identity;
  readonly findings: Findings;
}

export const [PLAN, STIMULUS, RESULT] = ['plan', 'stimulus', 'result'];

const DEFAULT_TASKS = 16;
/** By default no task gets fewer faults, since starting it would take longer than its work. */
const FEWEST_FAULTS = 500;

function writePlan(folder: string, work: GradeWork, identity: Identity, tasks: number): void {
  const { design, test, project, faults } = work;
  const { stimulus, memory, ...rest } = test;
  writeAtomically(join(folder, STIMULUS), packStimulus(stimulus, bitCount(design.circuit.inputs)));
  const placeless = design.faults.map((fault) => ({ ...fault, span: undefined }));
  store<Plan>(join(folder, PLAN), PLAN, {
    identity,
    design: { ...listedDesign(design), circuit: design.circuit, origins: [], faults: placeless },
    test: { ...rest, difference: undefined },
    memory: memory?.setup,
    project: { init: project.init },
    faults,
    tasks,
  });
}

/** Grades shards of the faults as the tasks of a job array. */
export async function gradeOnSlurm(work: GradeWork, flags: LongRunFlags, out?: string, jobs?: number): Promise<Graded> {
  const { design, test, project, faults } = work;
  const identity = { ...work.identity, stimulus: stimulusFingerprint(test.stimulus) };
  const folder = out === undefined ? `faultsmith-slurm-${digest(identity)}` : join(out, 'grade.slurm');
  const tasks = Math.min(
    flags.tasks ?? Math.min(DEFAULT_TASKS, Math.ceil(faults.length / FEWEST_FAULTS)),
    faults.length,
  );
  const given = Object.entries({ '--jobs': jobs, '--checkpoint-every': flags.checkpointEvery?.toFixed(9) });
  const options = given.flatMap(([flag, value]) => (value === undefined ? [] : [flag, `${value}`]));
  const grading = campaignOf(design, test, project, 1, () => {});
  grading.cycles = test.cycles;
  await runOnSlurm(flags, {
    label: `Grading ${design.model} faults`,
    folder,
    identity,
    commands: Array.from({ length: tasks }, (_, index) => ['grade-task', ...options, '--', folder, `${index + 1}`]),
    prepare: () => writePlan(folder, work, identity, tasks),
    collect: (task) => {
      const path = join(folder, `${task}.${RESULT}`);
      const result = retrieve<TaskResult>(path, RESULT);
      checkSameRun(path, result.identity, { ...identity, task: `${task}/${tasks}` });
      copySettled(result.findings, grading);
    },
  });
  return { grading, tidy: () => removeWork(folder) };
}
