import type { EngineOptions, EngineFault } from '../engine/types.js';
import { ClosedLoop } from '../processor/closed-loop/closed-loop.js';
import { Outcome, rulesOf } from '../processor/closed-loop/observe.js';
import { runProgram } from '../processor/run.js';
import type { CallerMaker } from './caller.js';
import type { Measured } from './check.js';
import { driverOf } from './driver.js';
import type { Field } from './limits.js';
import type { Module } from './module.js';

export interface RoutineGrade {
  /** When it is the only one that is called. */
  readonly detected: number;
  /** Those of them that no routine before it detects. */
  readonly added: number;
}

/** Grades each routine from reset, under a caller of its own. */
export function gradeRoutines(
  { field, callers, module }: { field: Field; callers: CallerMaker; module: Module },
  routines: readonly Measured[],
  faults: readonly EngineFault[],
  options: EngineOptions & { readonly onProgress?: (done: number, routine: string) => void },
): RoutineGrade[] {
  const { processor } = field;
  const { init, jobs, onProgress } = options;
  const loop = new ClosedLoop(processor.board, faults, { init, jobs });
  const seen = new Uint8Array(faults.length);
  try {
    return routines.map((routine, index) => {
      const { program, watching } = driverOf(field, callers, module, [routine]);
      const run = runProgram(processor, program, init, () => undefined);
      const { outcomes } = loop.run(run.start, rulesOf(processor, run, watching), {
        onProgress: (done) => onProgress?.((index + done) / routines.length, routine.name),
      });
      let [detected, added] = [0, 0];
      outcomes.forEach((outcome, fault) => {
        if (outcome === Outcome.Masked) return;
        detected++;
        added += 1 - seen[fault];
        seen[fault] = 1;
      });
      return { detected, added };
    });
  } finally {
    loop.close();
  }
}
