import { join } from 'node:path';
import type { Command } from 'commander';
import { checkSameRun, type Identity, retrieve, store } from '../../campaign/stored.js';
import type { Generated } from '../../generate/generate.js';
import { identityOf } from './checkpoint.js';
import { seedsOf } from './options.js';
import { type Job, type Searched, searchHere } from './search.js';
import { ownArguments, removeWork, runOnSlurm } from '../shared/long-runs.js';

interface TaskResult {
  readonly identity: Identity;
  readonly generated: Generated;
}

const RESULT = 'result';

/** Searches with each seed as a task of a job array. */
export async function searchOnSlurm(job: Job, command: Command): Promise<Searched> {
  const folder = join(job.flags.out, 'generate.slurm');
  const seeds = seedsOf(job.flags);
  const identity = { ...identityOf(job), '--seeds': `${seeds.length}` };
  const shared = ownArguments(command, ['--out', '--seed', '--seeds', '--json']);
  const resultOf = (task: number): string => join(folder, `${task}.${RESULT}`);
  const programs: Generated[] = [];
  await runOnSlurm(job.flags, {
    label: 'Searching',
    folder,
    identity,
    commands: seeds.map((seed, index) => {
      const own = [`--out=${join(folder, `seed-${seed}`)}`, `--task-result=${resultOf(index + 1)}`];
      return [...shared, `--seed=${seed}`, ...own, '--resume'];
    }),
    collect: (task) => {
      const result = retrieve<TaskResult>(resultOf(task), RESULT);
      // A task reads the sources itself, perhaps hours later.
      checkSameRun(resultOf(task), result.identity, {
        ...identity,
        '--seed': `${seeds[task - 1]}`,
        '--seeds': undefined,
      });
      programs[task - 1] = result.generated;
    },
  });
  return { programs, tidy: () => removeWork(folder) };
}

/** One task of the array. A signal kills it, so that it is run again and goes on, rather than passing for done. */
export async function runTask(job: Job, path: string): Promise<void> {
  const identity = identityOf(job);
  const { programs } = await searchHere(job);
  store<TaskResult>(path, RESULT, { identity, generated: programs[0] });
}
