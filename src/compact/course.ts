import type { Snapshot } from '../engine/types.js';
import { Access } from '../processor/bus.js';
import type { Sightings } from '../processor/ending.js';
import type { Cell } from '../processor/memory.js';
import type { System, SystemState } from '../processor/system.js';
import type { Build } from './build.js';

export interface Transfer {
  readonly cycle: number;
  readonly access: Access;
  readonly space: number;
  readonly address: number;
  readonly width: number;
  /** Something has been put at one of its addresses. */
  readonly defined: boolean;
  /** What a write left there. */
  readonly cells: readonly (Cell | undefined)[] | undefined;
}

/** A cycle from which a run can go on. */
export interface Stop {
  /** Its memory may hold an earlier build. */
  readonly system: SystemState;
  readonly sightings: Sightings | undefined;
  readonly snapshot: Snapshot;
  /** The registers from an unknown power-up state, until they are all as known as they will ever be. */
  readonly unknown: Uint8Array | undefined;
}

/** The whole run of a build, fault-simulated. */
export interface Course {
  readonly build: Build;
  readonly cycles: number;
  /** What the core received, by cycle. */
  readonly inputs: readonly Uint8Array[];
  readonly transfers: readonly Transfer[];
  readonly stops: readonly Stop[];
  readonly detectedAt: Int32Array;
}

/** Adds what the buses did in the system's last cycle. */
export function logTransfers(system: System, transfers: Transfer[]): void {
  for (const { access, address, plan } of system.buses) {
    if (access === Access.None) continue;
    const { space, width } = plan;
    const memory = system.memories[space];
    let defined = false;
    for (let byte = address; address >= 0 && byte < address + width; byte++) defined ||= memory.isDefined(byte);
    const cellAt = (_: unknown, offset: number): Cell | undefined =>
      memory.isDefined(address + offset) ? memory.peek(address + offset) : undefined;
    const cells = access === Access.Write ? Array.from({ length: width }, cellAt) : undefined;
    transfers.push({ cycle: system.cycle - 1, access, space, address, width, defined, cells });
  }
}

/** The lines that a transfer touches, where instructions are made of `unit` bytes. */
export function linesOf(build: Build, { address, width }: Transfer, unit: number): number[] {
  const lines: number[] = [];
  for (let byte = address; byte < address + width; byte += unit) lines.push(build.lineAt(byte));
  return lines;
}

/** The cycle in which each line is first fetched, in the order of these cycles. */
export function firstFetches(build: Build, transfers: readonly Transfer[], unit: number): Map<number, number> {
  const cycles = new Map<number, number>();
  for (const transfer of transfers) {
    if (transfer.access !== Access.Fetch) continue;
    for (const line of linesOf(build, transfer, unit))
      if (line >= 0 && !cycles.has(line)) cycles.set(line, transfer.cycle);
  }
  return cycles;
}

/** The first cycle of a course that might go another way with another build in memory. */
export function firstDifference(course: Course, { memory }: Build, codeSpace: number): number {
  const old = course.build.memory;
  for (const { cycle, space, address, width } of course.transfers) {
    if (space !== codeSpace) continue;
    if (address < 0) return cycle;
    for (let byte = address; byte < address + width; byte++) {
      if (old.peek(byte) !== memory.peek(byte) || old.isDefined(byte) !== memory.isDefined(byte)) return cycle;
    }
  }
  return course.cycles;
}

/** Puts a system into the state of a stop, with this build in memory and what the run has written over it so far. */
export function resume(system: System, stop: Stop, build: Build, transfers: readonly Transfer[]): void {
  system.restore(stop.system);
  system.code.restore(build.memory.save());
  for (const { cycle, space, address, cells } of transfers) {
    if (cycle >= system.cycle) break;
    if (space !== system.board.codeSpace || !cells) continue;
    cells.forEach((cell, offset) => cell !== undefined && system.code.write(address + offset, cell));
  }
}

/** The registers that each survivor of a snapshot has wrong, where it has any. */
export function wrongRegisters({ survivors, offsets, differences }: Snapshot): Map<number, Int32Array> {
  const wrong = new Map<number, Int32Array>();
  survivors.forEach((fault, index) => {
    if (offsets[index + 1] > offsets[index]) wrong.set(fault, differences.subarray(offsets[index], offsets[index + 1]));
  });
  return wrong;
}
