import { WINDOW_CYCLES } from '../engine/kernel.js';
import { FaultSimulator } from '../engine/simulator.js';
import { type EngineFault, type EngineOptions, NOT_DETECTED } from '../engine/types.js';
import { Access } from '../processor/bus.js';
import { effectiveCore } from '../processor/closed-loop/effects.js';
import { CAREFUL, EndWatch, type Halt, onlyHalt, type Patience } from '../processor/ending.js';
import { haltFinder } from '../processor/platform.js';
import type { Processor } from '../processor/processor.js';
import { runProgram } from '../processor/run.js';
import { System } from '../processor/system.js';
import type { Build } from './build.js';
import { Conduct } from './conduct.js';
import { type Course, firstDifference, logTransfers, resume, type Stop, type Transfer } from './course.js';
import { MemoryObserver } from './observer.js';
import { PowerUpWatch } from './power-up.js';

export interface Observing extends EngineOptions {
  readonly observe?: 'bus' | 'memory';
  readonly timeout?: number;
  /** The original is known to detect every fault, which saves finding out. */
  readonly areDetected?: boolean;
}

/** What a trial has to show. */
export interface Question {
  /** Ascending. */
  readonly faults: Int32Array;
  /** By fault, the cycle after which it counts as lost. Without it the run goes on to the end. */
  readonly due?: Int32Array;
  /** The run is watched for misconduct at least up to this cycle. */
  readonly until: number;
  /** Those of the faults that must also show at the end, where only memory is observed. */
  readonly confirm?: Int32Array;
}

export interface Answer {
  readonly lost: Int32Array;
  /** They reach memory, but do not show at the end. */
  readonly areMasked?: boolean;
  /** The cycle by which the run had broken a rule. */
  readonly misconduct?: number;
  /** Where it was run to its end with nothing wrong. */
  readonly course?: Course;
}

export const passes = ({ lost, misconduct }: Answer): boolean => lost.length === 0 && misconduct === undefined;

const NONE = new Int32Array();
/** A course keeps about this many stops at most, since each holds the state of every surviving fault. */
const MOST_STOPS = 100;

/** Runs builds in closed loop and against faults, each from where it first differs from a known course. */
export class Runner {
  readonly system: System;
  readonly simulator: FaultSimulator;
  readonly conduct: Conduct;
  readonly original: Course;
  /** The faults that the original detects. */
  readonly targets: Int32Array;
  /** The simulator's first fault without a site. There is one for each register, to follow an upset of it. */
  readonly firstBlank: number;
  /** The halt, counted from the start of its line. */
  readonly ending: (Halt & { line: number }) | undefined;
  /** Where only memory is observed. The simulator then tells when a fault first reaches it. */
  readonly observer: MemoryObserver | undefined;
  private readonly powerUp: PowerUpWatch;
  private readonly stride: number;
  private readonly patience: Patience = CAREFUL;

  constructor(
    readonly processor: Processor,
    faults: readonly EngineFault[],
    build: Build,
    options: Observing,
  ) {
    const { board } = processor;
    const run = runProgram(processor, { path: '', image: build.assembly }, options.init, () => undefined);
    const { cycles, halt } = run;
    this.observer = options.observe === 'memory' ? new MemoryObserver(processor, faults, run, options) : undefined;
    const circuit = this.observer ? effectiveCore(board) : board.core;
    this.ending = halt === undefined ? undefined : endingOf(processor, build, halt);
    this.stride = WINDOW_CYCLES * Math.ceil(cycles / WINDOW_CYCLES / MOST_STOPS);
    this.firstBlank = faults.length;
    const blank = { ...faults[0], label: circuit.c.reduce((most, label) => Math.max(most, label)) + 1 };
    this.simulator = new FaultSimulator(circuit, [...faults, ...circuit.registers.map(() => blank)], options);
    this.system = new System(board, options.init);

    const first = {
      system: this.system.save(),
      sightings: undefined,
      snapshot: this.simulator.snapshot(),
      unknown: undefined,
    };
    const empty = {
      build,
      cycles,
      inputs: [],
      transfers: [],
      stops: [first],
      detectedAt: new Int32Array(faults.length),
    };
    const course = this.follow(
      build,
      empty,
      0,
      { faults: Int32Array.from(faults.keys()), until: Infinity },
      false,
    ).course!;
    this.patience = patienceFor(course, this.ending);
    this.conduct = new Conduct(processor, build, course.transfers, halt === undefined);
    this.powerUp = new PowerUpWatch(
      board.core,
      course.inputs,
      course.stops.map(({ system }) => system.cycle),
    );
    this.original = {
      ...course,
      stops: course.stops.map((stop, index) => ({ ...stop, unknown: this.powerUp.states[index] })),
    };
    const seen = Int32Array.from(faults.keys()).filter((fault) => course.detectedAt[fault] !== NOT_DETECTED);
    const masked = new Set(options.areDetected ? [] : this.masked(course, seen));
    this.targets = seen.filter((fault) => !masked.has(fault));
  }

  run(build: Build, base: Course, question: Question): Answer {
    const cycle = firstDifference(base, build, this.processor.board.codeSpace);
    const stop = base.stops.findLastIndex(({ system }) => system.cycle <= cycle);
    const { confirm = NONE } = question;
    const answer = this.follow(
      build,
      base,
      stop,
      confirm.length > 0 ? { ...question, until: Infinity } : question,
      true,
    );
    const lost = answer.course ? this.masked(answer.course, confirm) : NONE;
    return lost.length > 0 ? { lost, areMasked: true } : answer;
  }

  /** Those of these faults that reach memory in a course, but leave nothing to see at its end. */
  private masked({ build, stops, transfers, detectedAt, cycles }: Course, faults: Int32Array): Int32Array {
    const { observer, system, simulator } = this;
    if (!observer || faults.length === 0) return NONE;
    const first = faults.reduce((least, fault) => Math.min(least, detectedAt[fault]), Infinity);
    const stop = stops.findLast(({ system }) => system.cycle <= first) ?? stops[0];
    resume(system, stop, build, transfers);
    simulator.restore(stop.snapshot, faults);
    return observer.masked(system.save(), simulator.snapshot(), this.haltOf(build), cycles);
  }

  /** The halt of a build, on the bus. */
  haltOf(build: Build): Halt | undefined {
    const { board } = this.processor;
    const start = this.ending && (build.placesOf(this.ending.line)[0]?.address ?? 0);
    if (start === undefined) return undefined;
    return { address: (start + this.ending!.address) % board.spaces[board.codeSpace].size, size: this.ending!.size };
  }

  close(): void {
    this.simulator.close();
    this.observer?.close();
  }

  private follow(build: Build, base: Course, index: number, { faults, due, until }: Question, judged: boolean): Answer {
    const { system, simulator } = this;
    let stop: Stop = base.stops[index];
    const start = stop.system.cycle;
    const stops = base.stops.slice(0, index + 1);
    const inputs = base.inputs.slice(0, start);
    const transfers: Transfer[] = base.transfers.filter(({ cycle }) => cycle < start);
    resume(system, stop, build, transfers);
    simulator.restore(stop.snapshot, faults);
    const watch = Object.assign(new EndWatch(system, onlyHalt(this.haltOf(build)), this.patience), stop.sightings);
    const behaves = judged ? this.conduct.judge(build, transfers) : (): boolean => true;
    const broken = (cycle: number): Answer => ({ lost: NONE, misconduct: cycle });

    for (let cycles: number | undefined; cycles === undefined;) {
      const from = system.cycle;
      while (cycles === undefined && (system.cycle < from + this.stride || watch.halt !== undefined)) {
        const logged = transfers.length;
        system.step();
        inputs.push(system.inputs.slice());
        logTransfers(system, transfers);
        if (!transfers.slice(logged).every(behaves)) return broken(system.cycle);
        cycles = watch.check();
        if (Math.min(system.cycle, watch.length) > base.cycles) return broken(Infinity);
      }
      const to = cycles ?? system.cycle;
      inputs.length = to;
      const unknown = from < until ? stop.unknown && this.powerUp.follow(stop.unknown, inputs, from, to) : undefined;
      if (unknown === false) return broken(to);
      simulator.run(inputs.slice(from));
      const snapshot = simulator.snapshot();
      const { lastFetch, lastWrite, stay } = watch;
      stop = { system: system.save(), sightings: { lastFetch, lastWrite, stay }, snapshot, unknown };
      if (cycles !== undefined) break;
      stops.push(stop);
      const overdue = due ? snapshot.survivors.filter((fault) => due[fault] < to) : NONE;
      if (overdue.length > 0 || (snapshot.survivors.length === 0 && to >= until)) return { lost: overdue };
    }

    while (transfers.at(-1)!.cycle >= inputs.length) transfers.pop();
    if (judged && !this.conduct.endsWell(build, transfers, system.halted)) return broken(Infinity);
    const lost = stop.snapshot.survivors;
    if (judged && lost.length > 0) return { lost };
    const found = simulator.verdicts().detectedAt;
    const detectedAt = base.detectedAt.slice();
    for (const fault of faults) if (!judged || base.detectedAt[fault] >= start) detectedAt[fault] = found[fault];
    return { lost, course: { build, cycles: inputs.length, inputs, transfers, stops, detectedAt } };
  }
}

/** A core that does not prefetch shows its halt only by staying there, which is sure once it outlasts every stall. */
function patienceFor({ transfers }: Course, halt: Halt | undefined): Patience {
  const fetches = transfers.filter(({ access }) => access === Access.Fetch);
  if (!halt || fetches.some(({ width }) => width > halt.size)) return CAREFUL;
  const moves = fetches.filter(({ address }, index) => address !== fetches[index - 1]?.address);
  const stall = moves.reduce((most, { cycle }, index) => Math.max(most, cycle - (moves[index - 1]?.cycle ?? 0)), 0);
  return { ...CAREFUL, cycles: WINDOW_CYCLES + 2 * stall };
}

function endingOf(processor: Processor, build: Build, halt: number): Halt & { line: number } {
  const { size } = processor.board.spaces[processor.board.codeSpace];
  const line = build.lineAt(halt);
  const start = build.placesOf(line)[0]?.address ?? 0;
  return { line, address: halt - (start % size), size: haltFinder(processor, build.memory, size)(halt, 1)?.size ?? 1 };
}
