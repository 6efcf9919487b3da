import type { Command } from 'commander';
import { oneTestRequest, pathsOf } from '../project/test.js';
import { gradeResult } from '../report/grade-result.js';
import { anyModelOption, designOptions, examples, type OutputFlags, reportOptions, sampleOption } from './options.js';
import { simulationOptions, stimulusOptions } from './options.js';
import { checkCoverage, claimReport, publish } from './results.js';
import { chosenModel, gradeFaults, openProject, prepareTest, type RunFlags, sampleOf } from './steps.js';

export function define(command: Command): void {
  command.description('Fault-simulate a test and report its coverage under one fault model.').action(grade);
  stimulusOptions(designOptions(command));
  simulationOptions(command).addOption(anyModelOption()).addOption(sampleOption());
  reportOptions(command, 'the coverage');
  examples(
    command,
    'rtl/*.v --testbench tb.v --out report',
    'mips --program test.s --model gate --min-coverage 90',
    'gates.v --liberty cells.lib --vcd run.vcd --init x',
    's27.bench --vectors s27.test --json',
  );
}

async function grade(operands: string[], flags: RunFlags & OutputFlags): Promise<void> {
  const request = oneTestRequest(flags);
  const project = await openProject(operands, flags);
  claimReport(flags, [...project.inputs, ...pathsOf([request])]);
  const design = await project.load(chosenModel(flags, project));
  const test = await prepareTest(request, flags, project, design.circuit);

  const grading = await gradeFaults(design, test, project, flags.jobs, await sampleOf(design, flags));

  const result = gradeResult(grading, test);
  await publish(flags, result, async () =>
    (await import('../report/grade-report.js')).gradeReport(result, grading, project.settings),
  );
  checkCoverage(flags, 'coverage', result.coverage);
}
