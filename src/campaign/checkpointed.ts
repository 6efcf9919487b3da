import type { Circuit } from '../circuit/circuit.js';
import { WINDOW_CYCLES } from '../engine/kernel.js';
import type { Campaign } from '../project/campaign.js';
import type { Pause, Pausing } from '../project/resumable.js';
import { Status } from '../project/status.js';
import type { Test } from '../project/test.js';
import type { Checkpoint } from './checkpoint.js';
import { copySettled, type Findings, findingsOf } from './columns.js';
import type { Prefix, WatchedStimulus } from './fingerprint.js';
import { shardOf } from './shards.js';
import { checkSameRun } from './stored.js';

export interface GradeState {
  readonly findings: Findings;
  /** The part of the stimulus that all this rests on. */
  readonly read: Prefix;
  /** The batch that is under way. */
  readonly running?: { readonly faults: Int32Array; readonly pause: Pause };
}

export interface CheckpointedRun {
  /** Made on `stimulus`. */
  readonly campaign: Campaign;
  readonly stimulus: WatchedStimulus;
  readonly faults: Int32Array;
  readonly batchSize: number;
  readonly checkpoint: Checkpoint<GradeState>;
  readonly from?: GradeState;
  /** A batch begins, after this many faults were settled. */
  readonly onBatch: (settled: number, size: number) => void;
}

/** Faults times nodes that the engine takes about a minute a window for, at worst. */
const WORK_PER_WINDOW = 1e11;
/** Over a whole program, a window costs far less than the worst. */
const WORK_PER_PROGRAM = 30 * WORK_PER_WINDOW;
/** A smaller batch would leave the engine's lanes empty. */
const SMALLEST_BATCH = 2048;

/**
 * Each batch repeats the fault-free run, so only huge campaigns have several: those that would else go for minutes
 * without a chance to save. That is one window, or under memory observation the replay of the whole program.
 */
export function largestBatch({ op }: Circuit, { memory, cycles }: Test): number {
  const work = memory ? WORK_PER_PROGRAM / Math.max(30, cycles / WINDOW_CYCLES) : WORK_PER_WINDOW;
  return Math.max(SMALLEST_BATCH, work / op.length);
}

/** Settles the faults, with checkpoints wherever the campaign offers one, and between batches. */
export function runCheckpointed(run: CheckpointedRun): void {
  const { campaign, stimulus, faults, checkpoint, from } = run;
  const state = (running?: GradeState['running']): GradeState => ({
    findings: findingsOf(campaign),
    read: stimulus.prefix(),
    running,
  });
  const settle = (batch: Int32Array, pause?: Pause): void => {
    const save: Pausing['save'] = (take) =>
      checkpoint.offer(() => {
        const taken = take();
        return state(taken && { faults: batch, pause: taken });
      });
    campaign.run(batch, { from: pause, due: () => checkpoint.due, save });
  };
  const unsettled = (): Int32Array => faults.filter((index) => campaign.status[index] === Status.NotSimulated);

  if (from) {
    const { fingerprint } = stimulus.prefix(from.read.cycles);
    checkSameRun(checkpoint.path, { stimulus: from.read.fingerprint }, { stimulus: fingerprint });
    copySettled(from.findings, campaign);
    campaign.cycles = from.findings.cycles;
  }
  if (from?.running) {
    const inBatch = new Set(from.running.faults);
    run.onBatch(faults.length - inBatch.size - unsettled().filter((index) => !inBatch.has(index)).length, inBatch.size);
    settle(from.running.faults, from.running.pause);
  }
  for (let left = unsettled(); left.length > 0;) {
    const batch = shardOf(left, { index: 1, count: Math.ceil(left.length / run.batchSize) });
    run.onBatch(faults.length - left.length, batch.length);
    settle(batch);
    left = unsettled();
    checkpoint.offer(state);
  }
}
