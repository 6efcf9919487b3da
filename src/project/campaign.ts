import type { PowerUp } from '../circuit/circuit.js';
import { FaultSimulator } from '../engine/simulator.js';
import { type EngineOptions, Flag, NOT_DETECTED, type Progress, type Verdicts } from '../engine/types.js';
import type { FaultedDesign } from '../faults/fault.js';
import { findUntestable, Untestable } from '../faults/untestable.js';
import type { Stimulus } from '../stimulus/stimulus.js';
import type { Grading } from './grading.js';
import { Status } from './status.js';

export interface CampaignOptions extends EngineOptions {
  readonly onProgress?: (progress: Progress & { readonly faults: number }) => void;
}

function statusOf(detectedAt: number, flags: number): Status {
  if (detectedAt !== NOT_DETECTED) return Status.Detected;
  if (flags & Flag.Potential) return Status.Potential;
  if (!(flags & Flag.Executed)) return Status.NotExecuted;
  return flags & Flag.Excited ? Status.NotObserved : Status.NotExcited;
}

/** One test against one design's faults: all at once, or batch by batch as a sample grows. */
export class Campaign implements Grading {
  readonly init: PowerUp;
  readonly status: Uint8Array;
  readonly detectedAt: Int32Array;
  cycles = 0;

  constructor(
    readonly design: FaultedDesign,
    private readonly stimulus: Stimulus,
    private readonly options: CampaignOptions,
  ) {
    this.init = options.init;
    this.status = new Uint8Array(design.faults.length).fill(Status.NotSimulated);
    this.detectedAt = new Int32Array(design.faults.length).fill(NOT_DETECTED);
  }

  /** Settles these faults, which are ascending indices. One that is proven untestable needs no simulation. */
  run(indices: Int32Array = this.detectedAt.map((_, index) => index)): this {
    const { circuit, faults } = this.design;
    const batch = Array.from(indices, (index) => faults[index]);
    const proofs = findUntestable(circuit, batch, this.init);
    const isOpen = (_: unknown, place: number): boolean => proofs[place] === Untestable.No;
    const { cycles, detectedAt, flags } = this.simulate(batch.filter(isOpen), batch.length);
    for (let place = 0, open = 0; place < indices.length; place++) {
      if (proofs[place] !== Untestable.No) {
        this.status[indices[place]] = Status.Untestable;
        continue;
      }
      this.status[indices[place]] = statusOf(detectedAt[open], flags[open]);
      this.detectedAt[indices[place]] = detectedAt[open++];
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

  private simulate(faults: FaultedDesign['faults'], batchSize: number): Verdicts {
    const { onProgress, ...options } = this.options;
    const simulator = new FaultSimulator(this.design.circuit, faults, options);
    try {
      simulator.run(this.stimulus, (progress) => onProgress?.({ ...progress, faults: batchSize }));
      return simulator.verdicts();
    } finally {
      simulator.close();
    }
  }
}
