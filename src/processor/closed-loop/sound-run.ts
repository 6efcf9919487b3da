import { WINDOW_CYCLES } from '../../engine/kernel.js';
import { Access } from '../bus.js';
import { EndWatch, onlyHalt, type Sightings } from '../ending.js';
import { Recording } from '../recording.js';
import type { System, SystemState } from '../system.js';
import { registersOf } from './board-circuit.js';
import { type History, HistoryWriter } from './history.js';
import { jumpsTo, type Rules } from './rules.js';

/** The sound run at the start of a window, from where a faulty one goes on. */
export interface Checkpoint {
  readonly cycle: number;
  /** Those of the board circuit. */
  readonly registers: Uint8Array;
  readonly sightings: Sightings;
  readonly traps: number;
}

/** What faulty runs start from and are compared with. Plain data. */
export interface SoundRun {
  readonly checkpoints: readonly Checkpoint[];
  readonly history: History;
  readonly traps: number;
  readonly endsBySignal: boolean;
}

export interface Traced {
  readonly sound: SoundRun;
  /** The core's inputs, until the end is certain. That is a little after the program's `cycles`. */
  readonly recording: Recording;
  readonly cycles: number;
  /** The system then. */
  readonly end: SystemState;
}

/** The program must be known to end under these rules. */
export function traceSoundRun(system: System, start: SystemState, rules: Rules): Traced {
  system.restore(start);
  const watch = new EndWatch(system, onlyHalt(rules.halt), rules.patience);
  const recording = new Recording(system.inputs.length);
  const writer = new HistoryWriter(start.memories);
  const checkpoints: Checkpoint[] = [];
  let traps = 0;
  let cycles: number | undefined;
  while (cycles === undefined) {
    if (system.cycle > rules.timeout + rules.patience.cycles) throw new Error('the sound run passes its time-out');
    const { lastFetch, lastWrite, stay } = watch;
    if ((system.cycle - start.cycle) % WINDOW_CYCLES === 0) {
      const registers = registersOf(system.board, system.save());
      checkpoints.push({ cycle: system.cycle, registers, sightings: { lastFetch, lastWrite, stay }, traps });
    }
    system.step();
    recording.push(system.inputs);
    for (const { access, address, plan } of system.buses) {
      if (access === Access.Fetch && jumpsTo(rules.trapVector, address, lastFetch, plan)) traps++;
      if (access === Access.Write) noteWrite(system, writer, plan.space, address, plan.width);
    }
    cycles = watch.check();
  }
  const sound = { checkpoints, history: writer.finish(), traps, endsBySignal: (system.haltLevel ?? 0) > 0 };
  return { sound, recording, cycles, end: system.save() };
}

function noteWrite(system: System, writer: HistoryWriter, space: number, first: number, width: number): void {
  const { size } = system.board.spaces[space];
  for (let address = first - (first % 4); address < first + width; address += 4) {
    let word = 0;
    for (let byte = 0; byte < Math.min(4, size); byte++)
      word |= system.memories[space].peek(address + byte) << (8 * byte);
    writer.write(space, address % size, word, system.cycle);
  }
}
