import type { Command } from 'commander';
import { estimateCoverage } from '../analysis/estimate.js';
import type { FaultModel } from '../faults/fault.js';
import type { Campaign } from '../project/campaign.js';
import { findMismatch } from '../project/mismatch.js';
import type { Project } from '../project/project.js';
import { loadTest, pathsOf, type Test, type TestRequest, testRequests } from '../project/test.js';
import { weightsOf } from '../project/weights.js';
import { compareReport, compareResult, type TestOutcome } from '../report/compare-report.js';
import { warn } from './shared/console.js';
import { designOptions, estimateOptions, examples, type OutputFlags, reportOptions } from './shared/options.js';
import { simulationOptions, stimulusOptions } from './shared/options.js';
import { checkCoverage, claimReport, publish } from './shared/results.js';
import { gradeFaults, openProject, prepareTest, type RunFlags } from './shared/steps.js';

export function define(command: Command): void {
  command.description('Set the RTL coverages, the estimate and true gate coverage side by side.').action(compare);
  stimulusOptions(designOptions(command), 'Stimulus (repeat or mix these for several tests):');
  estimateOptions(simulationOptions(command));
  reportOptions(command, 'the gate coverage of any test');
  examples(
    command,
    'mips --program short.s --program long.s --out report',
    'rtl/*.v --netlist gates.v --liberty cells.lib --testbench tb.v',
  );
}

async function compare(operands: string[], flags: RunFlags & OutputFlags): Promise<void> {
  const requests = testRequests(flags);
  const project = await openProject(operands, flags);
  claimReport(flags, [...project.inputs, ...pathsOf(requests)]);
  // Every test is checked before synthesis, which may take minutes.
  const { circuit } = await project.load('variable');
  const tests: Test[] = [];
  for (const request of requests) tests.push(await prepareTest(request, flags, project, circuit));

  const outcomes: TestOutcome[] = [];
  for (const [index, test] of tests.entries())
    outcomes.push(await underEveryModel(test, requests[index], project, flags));

  const result = compareResult(outcomes);
  await publish(flags, result, () => compareReport(result, outcomes, project.settings));
  checkCoverage(flags, 'gate coverage', Math.min(...(result.tests ?? [result]).map(({ gate }) => gate)));
}

async function underEveryModel(
  test: Test,
  request: TestRequest,
  project: Project,
  flags: RunFlags,
): Promise<TestOutcome> {
  const grade = async (model: FaultModel, applied = test): Promise<Campaign> =>
    gradeFaults(await project.load(model), applied, project, flags.jobs);
  const [rtl, gates] = [await project.load('variable'), await project.load('gate')];
  const mismatch = findMismatch(rtl.circuit, gates.circuit, test, project.init);
  if (mismatch) warn(mismatch);
  // A program runs in closed loop, so gates that behave differently get different inputs.
  const onGates =
    mismatch && request.kind === 'program' ? await loadTest(request, flags, project, gates.circuit) : test;
  const runs = {
    variable: await grade('variable'),
    statement: await grade('statement'),
    structural: await grade('structural'),
    gate: await grade('gate', onGates),
  };
  const guide = runs[flags.model ?? 'structural'];
  const estimate = estimateCoverage(guide.design, await weightsOf(project), (faults) => guide.verdicts(faults), flags);
  return { test, ...runs, estimate };
}
