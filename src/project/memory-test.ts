import type { Circuit } from '../circuit/circuit.js';
import { type EngineOptions, NOT_DETECTED, type Progress, type Verdicts } from '../engine/types.js';
import { FaultSimulator } from '../engine/simulator.js';
import type { Fault } from '../faults/fault.js';
import { ClosedLoop, type Observation, type RunOptions } from '../processor/closed-loop/closed-loop.js';
import { rulesOf, type Watching } from '../processor/closed-loop/observe.js';
import { Outcome, type Rules } from '../processor/closed-loop/rules.js';
import type { Processor } from '../processor/processor.js';
import type { ProgramRun } from '../processor/run.js';
import type { Stimulus } from '../stimulus/stimulus.js';

/** `detectedAt` is the cycle in which a detected fault's run first leaves the sound one. */
export interface MemoryVerdicts extends Verdicts {
  readonly outcomes: Uint8Array;
  /** 1 for each fault that bus observation would detect. */
  readonly onBus: Uint8Array;
}

/** Plain data, for fingerprints and for the tasks of a job array. */
export interface MemorySetup extends Pick<Processor, 'board'>, Pick<ProgramRun, 'start' | 'cycles'> {
  readonly rules: Rules;
}

/** A program of which only the end and the memory are seen. */
export interface MemoryTest {
  readonly timeout: number;
  readonly setup: MemorySetup;
  /**
   * Like a stimulus, it serves any model of the core: `core` is the circuit whose sites the faults name. `onDetected`
   * lists faults that are already known to be detected, in memory and on the bus.
   */
  simulate(
    core: Circuit,
    faults: readonly Fault[],
    options: EngineOptions,
    onProgress: (progress: Progress) => void,
    onDetected?: RunOptions['onEnded'],
  ): MemoryVerdicts;
}

export function memoryTest(processor: Processor, run: ProgramRun, watching: Watching): MemoryTest {
  const { start, cycles, stimulus } = run;
  return memoryTestOf({ board: processor.board, start, cycles, rules: rulesOf(processor, run, watching) }, stimulus);
}

/** `stimulus` is what the sound core receives. */
export function memoryTestOf(setup: MemorySetup, stimulus: Stimulus): MemoryTest {
  const { cycles, rules } = setup;
  // Each model has registers of its own, which stay as they power up.
  const start = { ...setup.start, registers: [] };
  return {
    setup,
    timeout: rules.timeout,
    simulate(core, faults, options, show, onDetected) {
      const loop = new ClosedLoop({ ...setup.board, core }, faults, options);
      let observed: Observation;
      try {
        const onProgress = (done: number, detected: number): void =>
          show({ cycles: Math.round(done * cycles), detected });
        const onEnded: RunOptions['onEnded'] = (ended) =>
          onDetected?.(() => ended().filter((run) => run.outcome !== Outcome.Masked && run.divergedAt < cycles));
        observed = loop.run(start, rules, { onProgress, onEnded });
      } finally {
        loop.close();
      }
      const { outcomes, divergedAt, flags } = observed;
      const detectedAt = divergedAt.map((cycle, fault) =>
        outcomes[fault] === Outcome.Masked ? NOT_DETECTED : Math.min(cycle, cycles - 1),
      );
      const onBus = seenOnBus(core, cycles, stimulus, faults, divergedAt, options);
      return { cycles, detectedAt, flags, outcomes, onBus };
    },
  };
}

/** A fault that memory could tell has shown on an output, so only the others need simulating again. */
function seenOnBus(
  core: Circuit,
  cycles: number,
  stimulus: Stimulus,
  faults: readonly Fault[],
  divergedAt: Int32Array,
  options: EngineOptions,
): Uint8Array {
  const seen = Uint8Array.from(divergedAt, (cycle) => Number(cycle !== NOT_DETECTED && cycle < cycles));
  const open = [...seen.keys()].filter((fault) => !seen[fault]);
  const simulator = new FaultSimulator(
    core,
    open.map((fault) => faults[fault]),
    options,
  );
  try {
    simulator.run(stimulus);
    simulator.verdicts().detectedAt.forEach((cycle, place) => (seen[open[place]] = Number(cycle !== NOT_DETECTED)));
    return seen;
  } finally {
    simulator.close();
  }
}
