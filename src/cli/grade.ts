import type { Command } from 'commander';
import { oneTestRequest, pathsOf } from '../project/test.js';
import { faultOptions, listPaths, loadFaults } from './shared/fault-choice.js';
import { claimUndetected, type ExportFlags, undetectedFiles, undetectedOption } from './shared/fault-export.js';
import { CAMPAIGN_FILES, type CampaignFlags, campaignOptions, checkCampaign } from './grade/campaign.js';
import { publishJob, runJob } from './grade/campaign.js';
import { gradeLibraryOptions, wantsGrading } from './library/options.js';
import { anyModelOption, designOptions, examples, reportOptions, sampleOption } from './shared/options.js';
import { simulationOptions, stimulusOptions } from './shared/options.js';
import { checkCoverage, claimReport, REPORT_FILES } from './shared/results.js';
import { openProject, prepareTest } from './shared/steps.js';

export function define(command: Command): void {
  command.description('Fault-simulate a test and report its coverage under one fault model.').action(grade);
  gradeLibraryOptions(stimulusOptions(designOptions(command)));
  simulationOptions(command).addOption(anyModelOption()).addOption(sampleOption());
  faultOptions(command, 'the --undetected list, by default from its ending');
  reportOptions(campaignOptions(command), 'the coverage').addOption(undetectedOption());
  examples(
    command,
    'rtl/*.v --testbench tb.v --out report',
    'mips --program test.s --model gate --min-coverage 90',
    'gates.v --liberty cells.lib --vcd run.vcd --init x',
    's27.bench --vectors s27.test --json',
    'gates.v --liberty cells.lib --vcd run.vcd --fault transition --undetected left.sff',
    'mips --program test.s --executor slurm --sbatch=--partition=long --out night --resume',
  );
}

async function grade(operands: string[], flags: ExportFlags & CampaignFlags, command: Command): Promise<void> {
  if (wantsGrading(flags)) return (await import('./library/grading.js')).run(operands, flags);
  checkCampaign(flags);
  const request = oneTestRequest(flags);
  const project = await openProject(operands, flags);
  const inputs = [...project.inputs, ...pathsOf([request]), ...listPaths(flags)];
  claimReport(flags, inputs, CAMPAIGN_FILES);
  claimUndetected(flags, inputs, [...REPORT_FILES, ...CAMPAIGN_FILES]);
  const candidates = await loadFaults(project, flags);
  const test = await prepareTest(request, flags, project, candidates.design.circuit);
  const job = { project, test, ...(await candidates.choose(test.cycles)) };

  const finished = await runJob(job, flags, command);

  await publishJob(job, finished, flags, await undetectedFiles(finished.grading, project, flags));
  checkCoverage(flags, 'coverage', finished.result.coverage);
}
