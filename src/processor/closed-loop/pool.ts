import { bitCount } from '../../circuit/circuit.js';
import { LaneMachine, LEAST_LANES, MOST_LANES, NO_FAULT } from '../../engine/lanes.js';
import type { EngineFault } from '../../engine/types.js';
import type { Board } from '../board.js';
import { onlyHalt } from '../ending.js';
import { MAX_SETTLING_ROUNDS } from '../system.js';
import { type BoardCircuit, boardCircuit } from './board-circuit.js';
import type { Departures } from './departures.js';
import { type Course, FaultyRun } from './faulty-run.js';
import { LanePort } from './lane-port.js';
import { LaneStates } from './lane-states.js';
import { Outcome, type Rules } from './rules.js';
import { MOST_SLIDERS, Slides } from './slides.js';
import type { SoundRun } from './sound-run.js';
import { lowestLane } from './transpose.js';

/** The faulty runs of one program. Plain data. */
export interface Work {
  readonly sound: SoundRun;
  readonly rules: Rules;
  readonly departures: Departures;
}

/** Where a pool gets departures, by their index, and leaves their runs. */
export interface Desk {
  /** At most `count`; fewer once they run out. */
  take(count: number): number[];
  finish(run: FaultyRun): void;
  /** Called every few milliseconds. */
  pulse(): void;
}

/** Filling lanes rewrites the program of gates, which costs about as much as this many idle lane-cycles. */
const FILL_COST = 8 * MOST_LANES;
const MARK_INTERVAL = 32;

/** Runs faults in closed loop, one a lane. Each lane keeps its own time, so a new fault enters as soon as one ends. */
export class Pool {
  private readonly wiring: BoardCircuit;
  private readonly machine: LaneMachine;
  private readonly states: LaneStates;
  private readonly ports: readonly LanePort[];
  private readonly runs = new Array<FaultyRun | undefined>(MOST_LANES).fill(undefined);
  /** For each group of 32 lanes, those that hold a run. */
  private readonly live = new Int32Array(MOST_LANES / 32);
  private lanes = 0;
  private busy = 0;
  private readonly resetCycles: number;
  /** Cycles for which some lane's reset may still change. */
  private resetting = 0;
  /** The runs whose upset is still to come. */
  private readonly upsets = new Map<FaultyRun, NonNullable<EngineFault['upset']>>();

  constructor(
    private readonly board: Board,
    private readonly faults: readonly EngineFault[],
  ) {
    const { circuit, earlyBits, ports } = (this.wiring = boardCircuit(board));
    this.machine = new LaneMachine(circuit, faults, earlyBits);
    this.states = new LaneStates(this.machine, circuit.registers.length, bitCount(circuit.inputs));
    this.ports = ports.map((port) => new LanePort(board, port, this.machine, this.runs));
    this.resetCycles = board.reset?.cycles ?? 0;
  }

  run(work: Work, desk: Desk): void {
    const { sound, rules } = work;
    const course = {
      sound,
      rules,
      findHalt: onlyHalt(rules.halt),
      touched: new Uint8Array(sound.history.places.length),
    };
    // The proof knows neither a ring through the board nor a site with a memory.
    const provable = this.wiring.cuts.length === 0 && !this.faults[0]?.slow;
    const slides = provable ? new Slides(this.board, this.wiring, course) : undefined;
    const first = desk.take(MOST_LANES);
    this.lanes = lanesFor(first.length);
    this.fill(first, work, course);
    let drained = first.length < MOST_LANES;
    for (let clock = 1, idle = 0; this.busy > 0 || !drained; clock++) {
      this.step(desk);
      idle += this.lanes - this.busy;
      if (!drained && idle >= FILL_COST) {
        const wanted = this.lanes - this.busy;
        const more = desk.take(wanted);
        this.fill(more, work, course);
        [drained, idle] = [more.length < wanted, 0];
      }
      if (clock % MARK_INTERVAL !== 0) continue;
      if (drained && lanesFor(this.busy) < this.lanes) this.narrow(work);
      this.mark();
      if (slides) this.followSlides(slides, work);
      desk.pulse();
    }
  }

  private fill(indices: readonly number[], work: Work, course: Course): void {
    if (indices.length === 0) return;
    const { faults, checkpoints, offsets, differences, armed } = work.departures;
    const checkpointOf = (index: number): SoundRun['checkpoints'][number] => work.sound.checkpoints[checkpoints[index]];
    for (const index of indices) this.machine.arm(faults[index], armed[index] ?? []);
    const lanes = this.seat(
      indices.map((index) => new FaultyRun(index, course, checkpointOf(index))),
      work,
    );
    // Neighbours in the queue mostly leave from the same checkpoint.
    for (let at = 0, mask = 0; at < lanes.length; at++) {
      mask |= 1 << lanes[at];
      const { registers } = checkpointOf(indices[at]);
      const next = at + 1 < lanes.length && lanes[at + 1] >> 5 === lanes[at] >> 5 && checkpointOf(indices[at + 1]);
      if (next && next.registers === registers) continue;
      this.states.load(lanes[at] >> 5, mask, registers);
      mask = 0;
    }
    indices.forEach((index, at) => {
      for (let wrong = offsets[index]; wrong < offsets[index + 1]; wrong++)
        this.states.flip(lanes[at], differences[wrong]);
      const [{ upset }, run] = [this.faults[faults[index]], this.runs[lanes[at]]!];
      if (upset && upset.cycle >= run.cycle) this.upsets.set(run, upset);
    });
  }

  /** Puts runs into free lanes, and returns those. */
  private seat(newcomers: readonly FaultyRun[], { departures }: Work): number[] {
    const { runs, machine } = this;
    let lane = 0;
    const lanes = newcomers.map((run) => {
      while (runs[lane]) lane++;
      runs[lane] = run;
      this.live[lane >> 5] |= 1 << lane;
      for (const port of this.ports) port.forget(lane >> 5, 1 << lane);
      this.resetting = Math.max(this.resetting, this.resetCycles - run.cycle + 1, 1);
      return lane;
    });
    this.busy += lanes.length;
    const faultOf = new Int32Array(this.lanes).fill(NO_FAULT);
    for (lane = 0; lane < this.lanes; lane++) if (runs[lane]) faultOf[lane] = departures.faults[runs[lane]!.index];
    machine.assign(faultOf);
    // A ring through the board must not settle by what the lane's last run left in it.
    for (const { input } of this.wiring.cuts)
      for (lane of lanes) machine.words[machine.input(input) + (lane >> 5)] &= ~(1 << lane);
    return lanes;
  }

  /** The last runs are the long ones, and fewer lanes take less time. */
  private narrow(work: Work): void {
    const left = this.runs.flatMap((run, lane) => (run ? [{ run, registers: this.states.save(lane) }] : []));
    this.runs.fill(undefined);
    this.live.fill(0);
    [this.lanes, this.busy] = [lanesFor(left.length), 0];
    const lanes = this.seat(
      left.map(({ run }) => run),
      work,
    );
    left.forEach(({ run, registers }, at) => {
      this.states.load(lanes[at] >> 5, 1 << lanes[at], registers);
      run.markAgain();
    });
  }

  private mark(): void {
    for (let group = 0; group < this.lanes / 32; group++) {
      let marked = 0;
      for (let lanes = this.live[group]; lanes !== 0; lanes &= lanes - 1) {
        const run = this.runs[group * 32 + lowestLane(lanes)]!;
        if (run.cycle >= this.resetCycles && !this.upsets.has(run) && run.takesMark()) marked |= lanes & -lanes;
      }
      if (marked !== 0) this.states.mark(group, marked);
    }
  }

  /** A group of sliders takes as long as one, so it waits a little for a full one. */
  private followSlides(slides: Slides, { departures, rules }: Work): void {
    const lanes = [...this.runs.keys()].filter((lane) => {
      const run = this.runs[lane];
      return run && run.sliding > 0 && run.cycle >= this.resetCycles && !this.upsets.has(run);
    });
    const overdue = lanes.some((lane) => this.runs[lane]!.sliding > rules.timeout / MOST_SLIDERS);
    while (lanes.length >= (overdue ? 1 : MOST_SLIDERS)) {
      slides.follow(
        lanes.splice(0, MOST_SLIDERS).map((lane) => {
          const run = this.runs[lane]!;
          const [fault, held] = [
            this.faults[departures.faults[run.index]],
            this.ports.map((port) => port.heldAddress(lane)),
          ];
          return { run, fault, held, registers: this.states.save(lane), inputs: this.states.inputs(lane) };
        }),
      );
    }
  }

  private step(desk: Desk): void {
    const { machine, live, runs } = this;
    if (this.resetting > 0) this.driveReset();
    if (this.upsets.size > 0) this.strike();
    this.settle();
    machine.step();
    for (let group = 0; group < this.lanes / 32; group++) {
      let wrote = 0;
      for (const port of this.ports) wrote |= port.transfer(group, live[group]);
      if (wrote !== 0) for (const port of this.ports) port.forget(group, wrote);
      const halts = machine.words[machine.output(this.wiring.halts) + group];
      for (let lanes = live[group]; lanes !== 0; lanes &= lanes - 1) {
        const lane = group * 32 + lowestLane(lanes);
        const run = runs[lane]!;
        if (halts & lanes & -lanes) run.halted(true);
        run.endCycle();
        if (run.mayRepeat) this.checkRepeat(run, lane);
        if (run.outcome === undefined) continue;
        runs[lane] = undefined;
        live[group] ^= 1 << lane;
        this.busy--;
        desk.finish(run);
      }
    }
  }

  private strike(): void {
    for (const [run, { register, cycle }] of this.upsets) {
      if (run.outcome === undefined && run.cycle < cycle) continue;
      if (run.outcome === undefined) this.states.flip(this.runs.indexOf(run), register);
      this.upsets.delete(run);
    }
  }

  private checkRepeat(run: FaultyRun, lane: number): void {
    const changed = this.states.changedRegister(lane, run.witness);
    if (changed < 0) run.repeats();
    else run.witness = changed;
  }

  private driveReset(): void {
    const { words } = this.machine;
    const first = this.machine.input(this.wiring.inReset);
    words.fill(0, first, first + this.lanes / 32);
    this.runs.forEach((run, lane) => {
      if (run && run.cycle < this.resetCycles) words[first + (lane >> 5)] |= 1 << lane;
    });
    this.resetting--;
  }

  /** Lets each memory answer. A lane whose request and answer never agree has hung. */
  private settle(): void {
    for (let round = 1, unsettled = true; unsettled && round <= MAX_SETTLING_ROUNDS; round++) {
      this.machine.settle();
      unsettled = false;
      for (let group = 0; group < this.lanes / 32; group++) {
        let changed = this.closeCuts(group);
        for (const port of this.ports) changed |= port.lookUp(group, this.live[group]);
        unsettled ||= changed !== 0 && this.wiring.iterates;
        for (; round === MAX_SETTLING_ROUNDS && changed !== 0; changed &= changed - 1) {
          this.runs[group * 32 + lowestLane(changed)]!.outcome = Outcome.Hang;
        }
      }
    }
  }

  private closeCuts(group: number): number {
    const { machine } = this;
    let changed = 0;
    for (const { output, input } of this.wiring.cuts) {
      const value = machine.words[machine.output(output) + group];
      changed |= value ^ machine.words[machine.input(input) + group];
      machine.words[machine.input(input) + group] = value;
    }
    return changed & this.live[group];
  }
}

const lanesFor = (runs: number): number => Math.max(1, Math.ceil(runs / LEAST_LANES)) * LEAST_LANES;
