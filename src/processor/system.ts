import type { Logic, PowerUp } from '../circuit/circuit.js';
import { Machine } from '../engine/machine.js';
import { InputError } from '../source/diagnostic.js';
import type { Board, Space } from './board.js';
import { Access, Bus, type BusPlan, type BusState } from './bus.js';
import { Memory, type MemoryState } from './memory.js';
import { Pins } from './pins.js';

/** Everything needed to go on from a cycle. Plain data, for any system on the same board. */
export interface SystemState {
  readonly cycle: number;
  /** The core's registers, then the adapter's. */
  readonly registers: readonly Uint8Array[];
  /** Their inputs, from which the next cycle starts to settle. */
  readonly inputs: readonly Uint8Array[];
  readonly buses: readonly BusState[];
  readonly memories: readonly MemoryState[];
}

/** Each round takes a signal once across the core, the adapter and the memory. */
export const MAX_SETTLING_ROUNDS = 32;

/** Whether `address`, or an alias of it, lies in a region with this letter of access. */
export function allows({ size, regions }: Space, address: number, letter: string): boolean {
  return regions.some(
    ({ from, to, access }) => (((address - from) % size) + size) % size <= to - from && access.includes(letter),
  );
}

export function isHaltWrite({ haltWrite, spaces }: Board, { space, width }: BusPlan, address: number): boolean {
  if (haltWrite?.space !== space) return false;
  const target = haltWrite.address % spaces[space].size;
  return target >= address && target < address + width;
}

/** A fault-free core in closed loop with its adapter and memories. */
export class System {
  /** The number of the next cycle. */
  cycle = 0;
  /** Whether the last cycle raised the halt signal or wrote to the halt address. */
  halted = false;
  readonly memories: readonly Memory[];
  readonly buses: readonly Bus[];
  /** Undefined unless the board has a halt signal. Unknown is `UNKNOWN_NUMBER`. */
  haltLevel: number | undefined;

  private readonly machines: readonly Machine[];
  private readonly pins: Pins;

  constructor(
    readonly board: Board,
    init: PowerUp,
  ) {
    const circuits = board.adapter ? [board.core, board.adapter] : [board.core];
    this.machines = circuits.map((circuit) => new Machine(circuit, init));
    this.pins = new Pins(this.machines);
    this.memories = board.spaces.map(({ size }) => new Memory(size));
    this.buses = board.buses.map((plan) => {
      const isWritable = (address: number): boolean => allows(board.spaces[plan.space], address, 'w');
      return new Bus(plan, this.pins, this.memories[plan.space], isWritable);
    });
    for (const { to, bits } of board.constants) bits.forEach((bit, index) => this.pins.drive(to, index, bit));
  }

  get code(): Memory {
    return this.memories[this.board.codeSpace];
  }

  /** What the core received in the last cycle. */
  get inputs(): Uint8Array {
    return this.machines[0].inputs;
  }

  /** What it gave. */
  get outputs(): Uint8Array {
    return this.machines[0].outputs;
  }

  /** Runs one cycle. Afterwards each bus tells what it transferred. */
  step(): void {
    const { reset, haltSignal } = this.board;
    const inReset = this.cycle < (reset?.cycles ?? 0);
    if (reset) this.pins.drive(reset.to, 0, inReset === (reset.level === 1) ? 1 : 0);
    for (const bus of this.buses) bus.begin();
    this.settle(inReset);
    for (const bus of this.buses) bus.clock(inReset);
    for (const bus of this.buses) bus.commit();
    this.haltLevel = haltSignal && !inReset ? this.pins.number(haltSignal) : undefined;
    this.halted = (this.haltLevel ?? 0) > 0 || this.wroteHaltAddress();
    for (const machine of this.machines) machine.tick();
    this.cycle++;
  }

  save(): SystemState {
    return {
      cycle: this.cycle,
      registers: this.machines.map((machine) => machine.save()),
      inputs: this.machines.map((machine) => machine.inputs.slice()),
      buses: this.buses.map((bus) => bus.save()),
      memories: this.memories.map((memory) => memory.save()),
    };
  }

  restore(state: SystemState): void {
    this.cycle = state.cycle;
    state.registers.forEach((registers, side) => this.machines[side].restore(registers));
    state.inputs.forEach((inputs, side) => this.machines[side].inputs.set(inputs));
    this.buses.forEach((bus, index) => bus.restore(state.buses[index]));
    this.memories.forEach((memory, index) => memory.restore(state.memories[index]));
  }

  /** Every register of the core and the adapter. */
  registers(): Logic[] {
    const circuits = [this.board.core, this.board.adapter];
    return this.machines.flatMap((machine, side) =>
      circuits[side]!.registers.map((_, index) => machine.register(index)),
    );
  }

  setRegisters(values: readonly Logic[]): void {
    const { length } = this.board.core.registers;
    values.forEach((value, index) =>
      this.machines[index < length ? 0 : 1].setRegister(index < length ? index : index - length, value),
    );
  }

  private settle(inReset: boolean): void {
    const { pins, machines } = this;
    pins.stale.fill(true);
    for (let round = 0; pins.stale.includes(true); round++) {
      if (round === MAX_SETTLING_ROUNDS) {
        const hint =
          "A request depends on its own answer. Give the bus 'waitStates: 1', or register the adapter's output.";
        throw new InputError(`the core and its memory do not settle in cycle ${this.cycle}`, undefined, hint);
      }
      for (let side = 0; side < machines.length; side++) if (pins.stale[side]) machines[side].settle();
      pins.stale.fill(false);
      for (const { from, to } of this.board.links) {
        for (let index = 0; index < from.pins.length; index++) pins.drive(to, index, pins.bit(from, index));
      }
      for (const bus of this.buses) bus.respond(inReset);
    }
  }

  private wroteHaltAddress(): boolean {
    return this.buses.some(
      ({ access, address, plan }) => access === Access.Write && isHaltWrite(this.board, plan, address),
    );
  }
}
