import type { Snapshot } from '../engine/types.js';
import { Access } from '../processor/bus.js';
import type { SystemState } from '../processor/system.js';
import { type Course, linesOf, logTransfers, resume, type Transfer, wrongRegisters } from './course.js';
import type { Runner } from './runner.js';
import type { Stretch } from './stretch.js';

/** Cycles between the points from which a trial can start. */
const STEP = 16;
const MOST_POINTS = 64;

interface Point {
  readonly system: SystemState;
  readonly snapshot: Snapshot;
  readonly transfers: readonly Transfer[];
}

interface Run {
  readonly inputs: Uint8Array[];
  readonly transfers: Transfer[];
}

/**
 * Guesses which lines of a stretch can go, by running it with no-operations in their place. That needs no assembler and
 * moves no address, so the state at its end can be compared with the state that the rest of the program expects.
 * Lines are offered from the last to the first, which keeps the earlier points valid.
 */
export class Screen {
  /** The lines that have passed, and those that never run here. */
  private readonly blanked: Set<number>;
  private readonly points: Point[] = [];
  /** What the stretch leaves in the registers and memory that later code uses. */
  private legacy: number[];
  /** For a fault that leaves the stretch undetected, the registers that must take it along. */
  private readonly carriers = new Map<number, Set<number> | undefined>();

  /** `seals` are the comparisons of a self-checking program, which would stop it at any change. */
  constructor(
    private readonly runner: Runner,
    private readonly course: Course,
    private readonly stretch: Stretch,
    private readonly nop: Uint8Array,
    seals: readonly number[],
  ) {
    const { system, simulator } = runner;
    const { start, meeting, needy, live } = stretch;
    this.blanked = new Set(seals);
    const stop = course.stops.findLast((stop) => stop.system.cycle <= start)!;
    resume(system, stop, course.build, course.transfers);
    while (system.cycle < start) system.step();
    this.blank(this.blanked);
    simulator.restore(stretch.snapshot, needy);
    const step = Math.max(STEP, Math.ceil((meeting.cycle - start) / MOST_POINTS));
    const earlier = course.transfers.filter(({ cycle }) => cycle < start && cycle >= start - 4 * STEP);
    const run: Run = { inputs: [], transfers: earlier };
    let simulated = 0;
    const catchUp = (): void => simulator.run(run.inputs.slice(simulated, (simulated = run.inputs.length)));
    this.advance(run, this.blanked, () => {
      if (run.inputs.length % step > 0) return;
      catchUp();
      this.points.push({ system: system.save(), snapshot: simulator.snapshot(), transfers: [...run.transfers] });
    });
    catchUp();
    this.legacy = this.liveValues();
    const end = simulator.snapshot();
    const wrong = wrongRegisters(end);
    for (const fault of end.survivors) {
      const carriers = wrong.get(fault)?.filter((register) => live[register]);
      // A signature spreads an error over other bits once anything before it changes.
      const any = seals.length > 0 ? live.keys() : undefined;
      this.carriers.set(
        fault,
        carriers?.length ? new Set(any ? [...any].filter((at) => live[at]) : carriers) : undefined,
      );
    }
  }

  /**
   * Whether the lines may go, and then whether the rest of the program sees no difference, which `quietly` insists on.
   * They are first fetched in `cycle` or later.
   */
  offer(lines: readonly number[], cycle: number, quietly: boolean): { quiet: boolean } | undefined {
    const { system, simulator } = this.runner;
    const point = this.points.findLast((point) => point.system.cycle <= cycle) ?? this.points[0];
    const blanked = new Set([...this.blanked, ...lines]);
    system.restore(point.system);
    this.blank(blanked);
    const run: Run = { inputs: [], transfers: [...point.transfers] };
    if (!this.advance(run, blanked)) return undefined;
    const legacy = this.liveValues();
    const quiet = legacy.every((value, index) => value === this.legacy[index]);
    if (quietly && !quiet) return undefined;
    if (point.snapshot.survivors.length > 0) {
      simulator.restore(point.snapshot);
      simulator.run(run.inputs);
      if (!this.carries(simulator.snapshot())) return undefined;
    }
    for (const line of lines) this.blanked.add(line);
    this.legacy = legacy;
    return { quiet };
  }

  /** Runs up to the meeting, and tells whether it got there as the rules ask. */
  private advance({ inputs, transfers }: Run, blanked: ReadonlySet<number>, beforeCycle?: () => void): boolean {
    const { system, conduct, processor } = this.runner;
    const { build, cycles } = this.course;
    const { start, meeting } = this.stretch;
    const isLast = meeting.cycle === cycles;
    const behaves = conduct.judge(build, transfers, blanked);
    const meets = (transfer: Transfer): boolean =>
      transfer.access === Access.Fetch && linesOf(build, transfer, processor.isa.unitBytes).includes(meeting.line);
    const met = isLast ? transfers.find(meets) : undefined;
    // Several no-operations may take longer than the instruction that they replace.
    const deadline = meeting.cycle + (meeting.cycle - start) + STEP;
    for (let end = (met?.cycle ?? Infinity) + meeting.after; system.cycle < end;) {
      beforeCycle?.();
      const logged = transfers.length;
      system.step();
      inputs.push(system.inputs.slice());
      logTransfers(system, transfers);
      const latest = transfers.slice(logged);
      if (system.halted) break;
      if (!latest.every(behaves) || system.cycle > deadline) return false;
      if (end === Infinity && latest.some(meets)) end = system.cycle - 1 + meeting.after;
    }
    if (!isLast) return !system.halted;
    const before = this.course.transfers.filter(({ cycle }) => cycle < (transfers[0]?.cycle ?? 0));
    return conduct.endsWell(build, [...before, ...transfers], system.halted);
  }

  private blank(lines: ReadonlySet<number>): void {
    const { code } = this.runner.system;
    for (const line of lines) {
      for (const { address, size } of this.course.build.placesOf(line)) {
        for (let byte = 0; byte < size; byte++) code.write(address + byte, this.nop[byte % this.nop.length]);
      }
    }
  }

  private liveValues(): number[] {
    const { system } = this.runner;
    const { live, liveMemory } = this.stretch;
    const [state] = system.save().registers;
    const cells = liveMemory.map(({ space, address }) => system.memories[space].peek(address));
    return [...state.filter((_, index) => live[index]), ...cells];
  }

  private carries(end: Snapshot): boolean {
    const wrong = wrongRegisters(end);
    return end.survivors.every((fault) => {
      if (!this.carriers.has(fault)) return false;
      const carriers = this.carriers.get(fault);
      return !carriers || wrong.get(fault)?.some((register) => carriers.has(register));
    });
  }
}
