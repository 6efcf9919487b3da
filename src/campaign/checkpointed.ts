import type { Campaign } from '../project/campaign.js';
import type { Pause } from '../project/resumable.js';
import { Status } from '../project/status.js';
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
  /** Whether the campaign's engine can pause within the stimulus. */
  readonly pauses: boolean;
  readonly checkpoint: Checkpoint<GradeState>;
  readonly from?: GradeState;
  /** A batch begins, after this many faults were settled. */
  readonly onBatch: (settled: number, size: number) => void;
}

/** Faults times nodes that the engine takes about a minute a window for, at worst. */
const WORK_PER_WINDOW = 1e11;
/** The share of the faults that shows how fast they go. */
const PROBE = 8;
/** A smaller batch would leave the engine's lanes empty. */
const SMALLEST_BATCH = 2048;
/** Each batch repeats the fault-free run, so it is never made shorter than this. */
const SHORTEST_BATCH_MS = 10_000;

/** Into how many batches to cut what is left. `rate` is in faults a millisecond. */
function batchesFor(left: number, run: CheckpointedRun, rate: number | undefined): number {
  if (run.pauses) return Math.ceil(left / Math.max(SMALLEST_BATCH, WORK_PER_WINDOW / run.campaign.design.circuit.op.length));
  const size = rate ? rate * Math.max(run.checkpoint.period, SHORTEST_BATCH_MS) : Math.min(left / PROBE, PROBE * SMALLEST_BATCH);
  return Math.max(1, Math.floor(left / Math.max(size, SMALLEST_BATCH)));
}

/** Settles the faults, with checkpoints between windows of cycles where the engine can pause, and between batches. */
export function runCheckpointed(run: CheckpointedRun): void {
  const { campaign, stimulus, faults, checkpoint, from } = run;
  const state = (running?: GradeState['running']): GradeState => ({
    findings: findingsOf(campaign),
    read: stimulus.prefix(),
    running,
  });
  const settle = (batch: Int32Array, pause?: Pause): void => {
    const save = (take: () => Pause): void => checkpoint.offer(() => state({ faults: batch, pause: take() }));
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
  let rate: number | undefined;
  for (let left = unsettled(); left.length > 0;) {
    const batch = shardOf(left, { index: 1, count: batchesFor(left.length, run, rate) });
    const began = performance.now();
    run.onBatch(faults.length - left.length, batch.length);
    settle(batch);
    rate = batch.length / (performance.now() - began);
    left = unsettled();
    checkpoint.offer(state);
  }
}
