import { type Circuit, X } from '../circuit/circuit.js';
import { Machine } from '../engine/machine.js';

/** Keeps a shortened program from showing more of the power-up state than the original does, by three-valued runs. */
export class PowerUpWatch {
  /** The original's state in each of the cycles that were asked for, until there is nothing left to watch. */
  readonly states: Uint8Array[] = [];
  private readonly machine: Machine;
  /** By output bit, the last cycle in which the original leaves it unknown. */
  private readonly lastUnknown: Int32Array;
  /** The registers that the original has set by its end. */
  private readonly settled: number[];

  constructor(core: Circuit, original: readonly Uint8Array[], cycles: readonly number[]) {
    const machine = (this.machine = new Machine(core, 'x'));
    const all = [...core.registers.keys()];
    this.lastUnknown = new Int32Array(machine.outputs.length).fill(-1);
    for (let cycle = 0; cycle < original.length; cycle++) {
      if (cycle === cycles[this.states.length]) {
        if (!this.anyUnknown(all)) break;
        this.states.push(machine.save());
      }
      this.step(original[cycle]);
      machine.outputs.forEach((value, bit) => value === X && (this.lastUnknown[bit] = cycle));
    }
    this.settled = all.filter((register) => machine.register(register) !== X);
    const done = this.states.findIndex((state) => (machine.restore(state), !this.anyUnknown(this.settled)));
    if (done >= 0) this.states.length = done;
  }

  /** The state after these cycles, or none once there is nothing left to watch, or false if they show too much. */
  follow(state: Uint8Array, inputs: readonly Uint8Array[], from: number, to: number): Uint8Array | undefined | false {
    const { machine, lastUnknown } = this;
    machine.restore(state);
    for (let cycle = from; cycle < to; cycle++) {
      this.step(inputs[cycle]);
      for (let bit = machine.outputs.indexOf(X); bit >= 0; bit = machine.outputs.indexOf(X, bit + 1)) {
        if (cycle > lastUnknown[bit]) return false;
      }
    }
    return this.anyUnknown(this.settled) ? machine.save() : undefined;
  }

  private step(inputs: Uint8Array): void {
    this.machine.inputs.set(inputs);
    this.machine.settle();
    this.machine.tick();
  }

  private anyUnknown(registers: readonly number[]): boolean {
    return registers.some((register) => this.machine.register(register) === X);
  }
}
