import { NOT_DETECTED, type Snapshot } from '../engine/types.js';
import { Access } from '../processor/bus.js';
import { EMPTY } from './build.js';
import { type Course, wrongRegisters } from './course.js';
import type { Runner } from './runner.js';

/** Where a stretch is compared with its edits: `after` cycles past the first fetch of a line. */
export interface Meeting {
  readonly line: number;
  readonly after: number;
  readonly cycle: number;
}

/** Some cycles of a course, and what the rest of the course needs of them. */
export interface Stretch {
  readonly start: number;
  readonly meeting: Meeting;
  /** The faults that neither the cycles before nor, by themselves, the cycles after detect. Ascending. */
  readonly needy: Int32Array;
  /** Their state at the start. */
  readonly snapshot: Snapshot;
  /** By fault, a cycle by which it should be detected whatever is cut here. */
  readonly due: Int32Array;
  /** 1 for each value of the state at the meeting that the cycles after it bring to an output. */
  readonly live: Uint8Array;
  /** Likewise the memory that they read before they write it. */
  readonly liveMemory: readonly { space: number; address: number }[];
}

export function surveyStretch(runner: Runner, course: Course, start: number, meeting: Meeting): Stretch {
  const { simulator, targets, firstBlank } = runner;
  const { inputs, detectedAt } = course;
  const stop = course.stops.findLast(({ system }) => system.cycle <= start)!;
  const atRisk = targets.filter((fault) => detectedAt[fault] >= start);
  simulator.restore(stop.snapshot, atRisk);
  simulator.run(inputs.slice(stop.system.cycle, start));
  const snapshot = simulator.snapshot();
  simulator.run(inputs.slice(start, meeting.cycle));
  const met = simulator.snapshot();

  // A fault that the stretch has left no trace of is detected later just as it was.
  const carried = wrongRegisters(met);
  const touched = atRisk.filter((fault) => detectedAt[fault] < meeting.cycle || carried.has(fault));
  const registers = runner.processor.board.core.registers.length;
  simulator.restore(afresh(met, touched, firstBlank, registers));
  simulator.run(inputs.slice(meeting.cycle));
  const later = simulator.verdicts().detectedAt;

  const rails = met.state.length / registers;
  return {
    start,
    meeting,
    needy: touched.filter((fault) => later[fault] === NOT_DETECTED),
    snapshot,
    due: detectedAt.map((cycle, fault) => Math.max(cycle, later[fault])),
    live: met.state.map((_, value) => Number(later[firstBlank + Math.floor(value / rails)] !== NOT_DETECTED)),
    liveMemory: liveMemory(course, meeting.cycle),
  };
}

/** These faults with nothing wrong yet, and after them an upset of each register. */
function afresh(at: Snapshot, faults: Int32Array, firstBlank: number, registers: number): Snapshot {
  const rails = at.state.length / registers;
  const upsets = Array.from({ length: registers }, (_, register) => firstBlank + register);
  const offsets = Int32Array.from({ length: faults.length + registers + 1 }, (_, index) =>
    Math.max(0, rails * (index - faults.length)),
  );
  return {
    ...at,
    survivors: Int32Array.from([...faults, ...upsets]),
    offsets,
    differences: Int32Array.from(at.state.keys()),
  };
}

function liveMemory({ build, transfers }: Course, from: number): Stretch['liveMemory'] {
  const seen = new Set<string>();
  const live: { space: number; address: number }[] = [];
  for (const { cycle, access, space, address, width } of transfers) {
    if (cycle < from || access === Access.Blind) continue;
    if ((access === Access.Fetch && build.lineAt(address) !== EMPTY) || seen.has(`${space} ${address}`)) continue;
    seen.add(`${space} ${address}`);
    for (let byte = address; access !== Access.Write && byte < address + width; byte++)
      live.push({ space, address: byte });
  }
  return live;
}
