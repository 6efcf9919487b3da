import { workerData } from 'node:worker_threads';
import { type Score, Scorer, type ScorerSetup, type Task } from './scorer.js';

// The pool puts its own data first.
const scorer = new Scorer((workerData as [unknown, ScorerSetup])[1]);

export default (task: Task): (Score | undefined)[] => scorer.score(task);
