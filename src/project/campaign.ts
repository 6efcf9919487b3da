import type { PowerUp } from '../circuit/circuit.js';
import { type EngineOptions, Flag, NOT_DETECTED, type Progress, type Verdicts } from '../engine/types.js';
import type { FaultedDesign } from '../faults/fault.js';
import { findUntestable, Untestable } from '../faults/untestable.js';
import type { Stimulus } from '../stimulus/stimulus.js';
import type { Grading } from './grading.js';
import type { MemoryTest, MemoryVerdicts } from './memory-test.js';
import { type Pausing, simulateResumably } from './resumable.js';
import { Status } from './status.js';

export interface CampaignOptions extends EngineOptions {
  /** Observes the test's memory in place of the outputs. */
  readonly memory?: MemoryTest;
  readonly onProgress?: (progress: Progress & { readonly faults: number }) => void;
}

export function statusOf(detectedAt: number, flags: number, isUpset: boolean): Status {
  if (detectedAt !== NOT_DETECTED) return Status.Detected;
  if (flags & Flag.Potential) return Status.Potential;
  if (isUpset) return flags & Flag.Masked ? Status.Masked : Status.Latent;
  if (!(flags & Flag.Executed)) return Status.NotExecuted;
  return flags & Flag.Excited ? Status.NotObserved : Status.NotExcited;
}

/** One test against one design's faults: all at once, or batch by batch as a sample grows. */
export class Campaign implements Grading {
  readonly init: PowerUp;
  readonly status: Uint8Array;
  readonly detectedAt: Int32Array;
  readonly outcomes?: Uint8Array;
  readonly onBus?: Uint8Array;
  readonly timeout?: number;
  cycles = 0;

  constructor(
    readonly design: FaultedDesign,
    private readonly stimulus: Stimulus,
    private readonly options: CampaignOptions,
  ) {
    this.init = options.init;
    this.status = new Uint8Array(design.faults.length).fill(Status.NotSimulated);
    this.detectedAt = new Int32Array(design.faults.length).fill(NOT_DETECTED);
    if (!options.memory) return;
    this.outcomes = new Uint8Array(design.faults.length);
    this.onBus = new Uint8Array(design.faults.length);
    this.timeout = options.memory.timeout;
  }

  /** Settles these faults, or all. One that is proven untestable needs no simulation. */
  run(indices?: Int32Array, pausing?: Pausing): this {
    const { circuit, faults } = this.design;
    const batch = indices ? Array.from(indices, (index) => faults[index]) : faults;
    const proofs = findUntestable(circuit, batch, this.init);
    const open: number[] = [];
    for (let place = 0; place < batch.length; place++) {
      const index = indices ? indices[place] : place;
      if (proofs[place] === Untestable.No) open.push(index);
      else this.status[index] = Status.Untestable;
    }
    const { cycles, detectedAt, flags, outcomes, onBus } = this.simulate(open, batch.length, pausing);
    for (let place = 0; place < open.length; place++) {
      this.status[open[place]] = statusOf(detectedAt[place], flags[place], this.design.type === 'seu');
      this.detectedAt[open[place]] = detectedAt[place];
      if (outcomes && onBus) [this.outcomes![open[place]], this.onBus![open[place]]] = [outcomes[place], onBus[place]];
    }
    this.cycles = cycles;
    return this;
  }

  /** What the test does to these faults. Those that have not been simulated yet are now. */
  verdicts(indices: Int32Array): Pick<Verdicts, 'cycles' | 'detectedAt'> {
    const open = indices.filter((index) => this.status[index] === Status.NotSimulated);
    if (open.length > 0) this.run(open);
    return { cycles: this.cycles, detectedAt: indices.map((index) => this.detectedAt[index]) };
  }

  private simulate(open: readonly number[], batchSize: number, pausing?: Pausing): Verdicts & Partial<MemoryVerdicts> {
    const { onProgress, memory, ...options } = this.options;
    const faults = open.map((index) => this.design.faults[index]);
    const show = (progress: Progress): void => onProgress?.({ ...progress, faults: batchSize });
    if (!memory) return simulateResumably(this.design.circuit, faults, this.stimulus, options, show, pausing);
    // Faulty runs have no common cycle to pause in, so a checkpoint keeps those that have ended.
    return memory.simulate(this.design.circuit, faults, options, show, (detected) =>
      pausing?.save(() => {
        for (const { fault, outcome, divergedAt } of detected()) {
          const index = open[fault];
          [this.status[index], this.detectedAt[index]] = [Status.Detected, divergedAt];
          [this.outcomes![index], this.onBus![index]] = [outcome, 1];
        }
        return undefined;
      }),
    );
  }
}
