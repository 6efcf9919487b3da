import type { Circuit } from '../../circuit/circuit.js';
import type { FaultModel } from '../../faults/fault.js';
import { Campaign } from '../../project/campaign.js';
import { type CountedDesign, Project } from '../../project/project.js';
import { type DesignFlags, resolveSettings } from '../../project/settings.js';
import { loadTest, type StimulusFlags, type Test, type TestRequest } from '../../project/test.js';
import { formatCount, formatPercent } from '../../report/summary.js';
import { tell, warn } from './console.js';
import { type ShowProgress, withProgress } from './progress.js';

export interface RunFlags extends DesignFlags, StimulusFlags {
  readonly model?: FaultModel;
  readonly sample?: number;
  readonly margin?: number;
  readonly jobs: number;
}

export async function openProject(operands: readonly string[], flags: DesignFlags): Promise<Project> {
  const onSynthesis = (): void => tell('Synthesising with Yosys. The netlist is kept for later runs.');
  return Project.open(await resolveSettings(operands, flags, warn), { warn, onSynthesis });
}

/** The model of a command that simulates or lists the faults of just one. */
export function chosenModel(flags: DesignFlags & { model?: FaultModel }, project: Project): FaultModel {
  const gateFlag = (['netlist', 'liberty'] as const).find((name) => flags[name]);
  if (gateFlag && flags.model === undefined && project.defaultModel !== 'gate') {
    warn({ message: `--${gateFlag} is not used, because the design is taken as RTL`, hint: 'Add --model gate.' });
  }
  return flags.model ?? project.defaultModel;
}

/** Undefined stands for all faults. */
export async function sampleOf(
  design: CountedDesign,
  { sample, seed }: Pick<RunFlags, 'sample' | 'seed'>,
): Promise<Int32Array | undefined> {
  return sample === undefined
    ? undefined
    : (await import('../../analysis/sample.js')).sampleFaults(design, sample, seed);
}

/** The design with only the faults of the sample. */
export async function sampled(design: CountedDesign, flags: Pick<RunFlags, 'sample' | 'seed'>): Promise<CountedDesign> {
  const sample = await sampleOf(design, flags);
  return sample ? { ...design, faults: Array.from(sample, (index) => design.faults[index]) } : design;
}

/** A user who has chosen 0 or 1 as the power-up value needs no reminder that it matters. */
export async function checkPowerUp({ stimulus, resetCycles }: Test, project: Project, circuit: Circuit): Promise<void> {
  const { init, settings } = project;
  if (settings.init !== undefined && init !== 'x') return;
  const { findUnknownOutput, describeUnknownOutput } = await import('../../analysis/power-up.js');
  const found = findUnknownOutput(circuit, stimulus, init, resetCycles);
  if (found) warn(describeUnknownOutput(found, init));
}

/** Loads a test, and warns of what makes its fault-free run doubtful. */
export async function prepareTest(
  request: TestRequest,
  flags: StimulusFlags,
  project: Project,
  circuit: Circuit,
): Promise<Test> {
  const test = await loadTest(request, flags, project, circuit);
  if (test.difference) warn(test.difference);
  await checkPowerUp(test, project, circuit);
  return test;
}

export function campaignOf(
  design: CountedDesign,
  test: Test,
  project: Pick<Project, 'init'>,
  jobs: number,
  show: ShowProgress,
): Campaign {
  return new Campaign(design, test.stimulus, {
    init: project.init,
    memory: test.memory,
    jobs,
    onProgress: ({ cycles, detected, faults }) => {
      const found = `${formatPercent((100 * detected) / faults)} detected`;
      show(cycles / test.cycles, `cycle ${formatCount(cycles)} of ${formatCount(test.cycles)}, ${found}`);
    },
  });
}

export function gradeFaults(
  design: CountedDesign,
  test: Test,
  project: Project,
  jobs: number,
  sample?: Int32Array,
): Promise<Campaign> {
  return withProgress(`Grading ${design.model} faults`, (show) =>
    campaignOf(design, test, project, jobs, show).run(sample),
  );
}
