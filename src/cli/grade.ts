import type { Command } from 'commander';
import { oneTestRequest, pathsOf } from '../project/test.js';
import { CAMPAIGN_FILES, type CampaignFlags, campaignOptions, checkCampaign } from './grade-campaign.js';
import { publishJob, runJob } from './grade-campaign.js';
import { anyModelOption, designOptions, examples, reportOptions, sampleOption } from './options.js';
import { simulationOptions, stimulusOptions } from './options.js';
import { checkCoverage, claimReport } from './results.js';
import { chosenModel, openProject, prepareTest, type RunFlags, sampleOf } from './steps.js';

export function define(command: Command): void {
  command.description('Fault-simulate a test and report its coverage under one fault model.').action(grade);
  stimulusOptions(designOptions(command));
  simulationOptions(command).addOption(anyModelOption()).addOption(sampleOption());
  reportOptions(campaignOptions(command), 'the coverage');
  examples(
    command,
    'rtl/*.v --testbench tb.v --out report',
    'mips --program test.s --model gate --min-coverage 90',
    'gates.v --liberty cells.lib --vcd run.vcd --init x',
    's27.bench --vectors s27.test --json',
    'mips --program test.s --executor slurm --sbatch=--partition=long --out night --resume',
  );
}

async function grade(operands: string[], flags: RunFlags & CampaignFlags, command: Command): Promise<void> {
  checkCampaign(flags);
  const request = oneTestRequest(flags);
  const project = await openProject(operands, flags);
  claimReport(flags, [...project.inputs, ...pathsOf([request])], CAMPAIGN_FILES);
  const design = await project.load(chosenModel(flags, project));
  const test = await prepareTest(request, flags, project, design.circuit);
  const job = { project, design, test, sample: await sampleOf(design, flags) };

  const finished = await runJob(job, flags, command);

  await publishJob(job, finished, flags);
  checkCoverage(flags, 'coverage', finished.result.coverage);
}
