import { workerData } from 'node:worker_threads';
import { deskAt, type KeepSyndrome } from './ledger.js';
import { Pool } from './pool.js';
import type { WorkerSetup } from './threads.js';

const { board, faults, work, ledger, syndromes } = workerData as WorkerSetup;
const keep: KeepSyndrome | undefined = syndromes && ((index, syndrome) => syndromes.postMessage([index, syndrome]));
new Pool(board, faults).run(work, deskAt(ledger, work, keep));
