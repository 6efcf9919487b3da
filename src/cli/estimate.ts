import type { Command } from 'commander';
import { estimateCoverage } from '../analysis/estimate.js';
import { oneTestRequest, pathsOf } from '../project/test.js';
import { weightsOf } from '../project/weights.js';
import { estimateReport, estimateResult } from '../report/estimate-report.js';
import { designOptions, estimateOptions, examples, type OutputFlags } from './shared/options.js';
import { reportOptions, simulationOptions, stimulusOptions } from './shared/options.js';
import { withProgress } from './shared/progress.js';
import { checkCoverage, claimReport, publish } from './shared/results.js';
import { campaignOf, openProject, prepareTest, type RunFlags } from './shared/steps.js';

export function define(command: Command): void {
  command.description("Predict a test's gate coverage from RTL alone, with an interval.").action(estimate);
  stimulusOptions(designOptions(command));
  estimateOptions(simulationOptions(command));
  reportOptions(command, 'the estimate');
  examples(command, 'mips --program test.s', 'rtl/*.v --vcd run.vcd --margin 0.5 --out report');
}

async function estimate(operands: string[], flags: RunFlags & OutputFlags): Promise<void> {
  const request = oneTestRequest(flags);
  const project = await openProject(operands, flags);
  claimReport(flags, [...project.inputs, ...pathsOf([request])]);
  const design = await project.load(flags.model ?? 'structural');
  const weights = await weightsOf(project);
  const test = await prepareTest(request, flags, project, design.circuit);

  const { estimated, grading } = await withProgress('Estimating', (show) => {
    const grading = campaignOf(design, test, project, flags.jobs, show);
    return { grading, estimated: estimateCoverage(design, weights, (faults) => grading.verdicts(faults), flags) };
  });

  const result = estimateResult(estimated, grading, test);
  await publish(flags, result, () => estimateReport(result, estimated, grading, project.settings));
  checkCoverage(flags, 'estimate', result.estimate);
}
