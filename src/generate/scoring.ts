import { pathToFileURL } from 'node:url';
import { packagePath } from '../source/package-path.js';
import { RunError } from '../source/run-error.js';
import { type Score, Scorer, type ScorerSetup, type Task } from './scorer.js';

/** Scores candidates, on this thread or on several. The scores are the same either way. */
export interface Scoring {
  score(task: Task): Promise<(Score | undefined)[]>;
  close(): Promise<void>;
}

/** Candidates differ in length, so each thread takes several small shares. */
const SHARES_PER_THREAD = 3;

function crashed(cause: Error): never {
  const hint = 'Earlier results are unchanged. If memory ran out, go on with --resume and fewer --jobs.';
  throw new RunError(`a worker thread of the search crashed: ${cause.message}`, hint);
}

export async function startScoring(setup: ScorerSetup, jobs: number): Promise<Scoring> {
  if (jobs === 1) {
    const scorer = new Scorer(setup);
    return { score: async (task) => scorer.score(task), close: async () => undefined };
  }
  const { Tinypool } = await import('tinypool');
  const pool = new Tinypool({
    filename: pathToFileURL(packagePath('dist', 'score.worker.js')).href,
    workerData: setup,
    minThreads: jobs,
    maxThreads: jobs,
  });
  // A thread may also die between two tasks.
  const died = new Promise<never>((_, reject) => pool.on('error', reject));
  died.catch(() => {});
  const score = async (task: Task): Promise<(Score | undefined)[]> => {
    const size = Math.ceil(task.pieces.length / (jobs * SHARES_PER_THREAD));
    const shares: Promise<(Score | undefined)[]>[] = [];
    for (let from = 0; from < task.pieces.length; from += size) {
      shares.push(pool.run({ ...task, pieces: task.pieces.slice(from, from + size) }));
    }
    return (await Promise.race([died, Promise.all(shares)]).catch(crashed)).flat();
  };
  return { score, close: () => pool.destroy() };
}
