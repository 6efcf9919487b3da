import { join } from 'node:path';
import type { Command } from 'commander';
import { findingsOf } from '../campaign/columns.js';
import { packedStimulus } from '../campaign/recorded-stimulus.js';
import { shardOf } from '../campaign/shards.js';
import { retrieve, store } from '../campaign/stored.js';
import { bitCount } from '../circuit/circuit.js';
import { gradeHere, watched } from './grade/run.js';
import { PLAN, type Plan, RESULT, STIMULUS, type TaskResult } from './grade/slurm.js';
import { positiveNumber, wholeNumber } from './shared/options.js';

export function define(command: Command): void {
  command
    .description("Run one task of the job array that 'grade --executor slurm' has set up.")
    .argument('<folder>')
    .argument('<task>', 'from 1', wholeNumber(1))
    .option('--jobs <threads>', 'threads', wholeNumber(1), 1)
    .option('--checkpoint-every <seconds>', 'time between checkpoints', positiveNumber)
    .action(gradeTask);
}

async function gradeTask(folder: string, index: number, flags: { jobs: number }): Promise<void> {
  const plan = retrieve<Plan>(join(folder, PLAN), PLAN);
  const { design, test, project, tasks: count } = plan;
  const stimulus = packedStimulus(join(folder, STIMULUS), bitCount(design.circuit.inputs), test.cycles);
  const memory = plan.memory && (await import('../project/memory-test.js')).memoryTestOf(plan.memory, stimulus);
  const faults = shardOf(plan.faults, { index, count });
  const identity = { ...plan.identity, task: `${index}/${count}` };
  const work = { design, project, identity, test: watched({ ...test, stimulus, memory }), faults };

  const { grading, tidy } = await gradeHere(work, { ...flags, resume: true }, folder, `${index}`);

  store<TaskResult>(join(folder, `${index}.${RESULT}`), RESULT, { identity, findings: findingsOf(grading) });
  tidy();
}
