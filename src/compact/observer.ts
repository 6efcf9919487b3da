import type { EngineFault, EngineOptions, Snapshot } from '../engine/types.js';
import { ClosedLoop } from '../processor/closed-loop/closed-loop.js';
import { rulesOf } from '../processor/closed-loop/observe.js';
import { Outcome, type Rules } from '../processor/closed-loop/rules.js';
import type { Halt } from '../processor/ending.js';
import type { Processor } from '../processor/processor.js';
import type { ProgramRun } from '../processor/run.js';
import type { SystemState } from '../processor/system.js';

/** Judges faults by a program's end and its memory. That a fault reaches the bus, which is quick to see, is only a start. */
export class MemoryObserver {
  private readonly loop: ClosedLoop;
  private readonly rules: (cycles: number) => Rules;

  constructor(
    processor: Processor,
    faults: readonly EngineFault[],
    original: ProgramRun,
    options: EngineOptions & { timeout?: number },
  ) {
    this.loop = new ClosedLoop(processor.board, faults, options);
    this.rules = (cycles) => rulesOf(processor, { ...original, cycles }, { timeout: options.timeout });
  }

  /** The survivors of a snapshot that a program masks from there on. It ends at `halt` after `cycles`. */
  masked(start: SystemState, snapshot: Snapshot, halt: Halt | undefined, cycles: number): Int32Array {
    if (snapshot.survivors.length === 0) return snapshot.survivors;
    const { outcomes } = this.loop.run(start, { ...this.rules(cycles), halt }, { snapshot });
    return snapshot.survivors.filter((fault) => outcomes[fault] === Outcome.Masked);
  }

  close(): void {
    this.loop.close();
  }
}
