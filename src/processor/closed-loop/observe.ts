import type { EngineOptions, EngineFault } from '../../engine/types.js';
import { InputError } from '../../source/diagnostic.js';
import { CAREFUL } from '../ending.js';
import { haltFinder } from '../platform.js';
import type { Processor } from '../processor.js';
import { type Program, type ProgramRun, runProgram } from '../run.js';
import { ClosedLoop, type Observation, type RunOptions } from './closed-loop.js';
import type { Rules } from './rules.js';

export { Outcome } from './rules.js';

/** Addresses are the program's own, of which the bus may lack the upper bits. */
export type Watching = Partial<Pick<Rules, 'watched' | 'timeout' | 'failAt'>>;

export type ObserveOptions = EngineOptions & Watching & Omit<RunOptions, 'snapshot'>;

/** A watchdog that a fault which only slows the core down a little does not trip. */
const defaultTimeout = (cycles: number): number => 2 * cycles;

/** The rules under which `run` is the sound run. */
export function rulesOf(processor: Processor, run: ProgramRun, { watched, timeout, failAt }: Watching): Rules {
  const { board, settings } = processor;
  const { size } = board.spaces[board.codeSpace];
  if (timeout !== undefined && timeout < run.cycles) {
    const message = `the time-out of ${timeout} cycles is shorter than the program's own ${run.cycles}`;
    throw new InputError(message, undefined, 'Raise it, or leave it out.');
  }
  const onBus = (address: number | undefined): number | undefined => (address === undefined ? address : address % size);
  return {
    halt: run.halt === undefined ? undefined : haltFinder(processor, run.code, size)(run.halt, 1),
    patience: CAREFUL,
    timeout: timeout ?? defaultTimeout(run.cycles),
    trapVector: onBus(settings.trapVector),
    failAt: onBus(failAt),
    watched: (watched ?? board.results)?.flatMap(({ space, from, to }) => {
      const { size } = board.spaces[space];
      // A range that passes the end of the bus's addresses goes on at their start.
      return [0, size].map((turn) => ({ space, from: (from % size) - turn, to: (from % size) + to - from - turn }));
    }),
  };
}

/** What each fault makes of a whole program, for someone who sees only its end and its memory. */
export function observeMemory(
  processor: Processor,
  program: Program,
  faults: readonly EngineFault[],
  options: ObserveOptions,
): Observation {
  const loop = new ClosedLoop(processor.board, faults, options);
  try {
    const run = runProgram(processor, program, options.init, () => undefined);
    return loop.run(run.start, rulesOf(processor, run, options), options);
  } finally {
    loop.close();
  }
}
