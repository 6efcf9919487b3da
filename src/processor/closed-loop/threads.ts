import { MessageChannel, type MessagePort, receiveMessageOnPort, Worker } from 'node:worker_threads';
import { MOST_LANES } from '../../engine/lanes.js';
import type { EngineFault } from '../../engine/types.js';
import { packagePath } from '../../source/package-path.js';
import type { Board } from '../board.js';
import { Counter, deskAt, type KeepSyndrome, type Ledger, openLedger, UNFINISHED } from './ledger.js';
import type { Pool, Work } from './pool.js';

export interface WorkerSetup {
  readonly board: Board;
  readonly faults: readonly EngineFault[];
  readonly work: Work;
  readonly ledger: Ledger;
  readonly syndromes: MessagePort | undefined;
}

export interface Shift extends Pick<WorkerSetup, 'board' | 'faults' | 'work'> {
  /** The calling thread's. */
  readonly pool: Pool;
  readonly jobs: number;
  readonly keep: KeepSyndrome | undefined;
  /** `outcomes` are those so far, and `UNFINISHED` for the rest. */
  readonly onProgress: (finished: number, detected: number, outcomes: Uint8Array) => void;
}

/** Faults times cycles that repay the start of a thread. */
const WORK_PER_THREAD = 4_000_000;
/** Milliseconds without a pulse after which the workers count as dead. */
const SILENCE = 3000;

/** Returns the departures' outcomes. The calling thread works too, and takes over from a worker that dies. */
export function runOnThreads({ pool, jobs, keep, onProgress, ...setup }: Shift): Uint8Array {
  const { work } = setup;
  const count = work.departures.faults.length;
  const ledger = openLedger(count);
  const cycles = work.rules.timeout - work.sound.checkpoints[0].cycle;
  const threads = Math.min(jobs, Math.ceil(count / MOST_LANES), Math.ceil((count * cycles) / WORK_PER_THREAD));
  const helpers = Array.from({ length: threads - 1 }, () => {
    const { port1: port, port2 } = new MessageChannel();
    const workerData: WorkerSetup = { ...setup, ledger, syndromes: keep && port2 };
    const options = { workerData, transferList: [port2], execArgv: [] };
    const worker = new Worker(packagePath('dist', 'closed-loop.worker.js'), options);
    worker.on('error', () => {}).unref();
    return { worker, port };
  });
  const collect = (): void => {
    for (const { port } of helpers) {
      for (let mail; (mail = receiveMessageOnPort(port));) keep?.(...(mail.message as Parameters<KeepSyndrome>));
    }
    onProgress(ledger.counters[Counter.Finished], ledger.counters[Counter.Detected], ledger.outcomes);
  };
  const desk = { ...deskAt(ledger, work, keep), pulse: collect };
  try {
    pool.run(work, desk);
    waitForWorkers(ledger, collect);
    const lost = [...ledger.outcomes.keys()].filter((index) => Atomics.load(ledger.outcomes, index) === UNFINISHED);
    pool.run(work, { ...desk, take: (wanted) => lost.splice(0, wanted) });
    collect();
    return ledger.outcomes;
  } finally {
    for (const { worker, port } of helpers) {
      port.close();
      void worker.terminate();
    }
  }
}

function waitForWorkers({ counters, outcomes }: Ledger, collect: () => void): void {
  for (let pulse = -1, heard = 0; Atomics.load(counters, Counter.Finished) < outcomes.length; collect()) {
    if (counters[Counter.Pulse] !== pulse) [pulse, heard] = [counters[Counter.Pulse], performance.now()];
    else if (performance.now() - heard > SILENCE) return;
    Atomics.wait(counters, Counter.Pulse, counters[Counter.Pulse], 5);
  }
}
