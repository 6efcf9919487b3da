import { bitCount, type Circuit, type Logic, type PowerUp, X } from '../circuit/circuit.js';
import { coneOf, type GateTable, gateTable } from './gate-table.js';
import { Heap } from './heap.js';
import { instantiate, type Kernel, kernelModule } from './kernel.js';
import { allocateSlots, link, schedule } from './schedule.js';
import { twoValued } from './two-valued.js';
import { withoutSites } from './without-sites.js';

/** A value is the low bit of a SIMD word, which costs no more than a byte would. */
const SLOT_BYTES = 16;

/** The fault-free machine, a cycle at a time: for traces, and for a core whose inputs depend on its outputs. */
export class Machine {
  /** A byte a bit, in port order: 0, 1 or `X`. */
  readonly inputs: Uint8Array;
  readonly outputs: Uint8Array;
  private readonly kernel: Kernel;
  private readonly table: GateTable;
  private readonly rails: number;
  private readonly slots: Uint8Array;
  /** One program gives the outputs and the other the next state, so that `settle` repeats only what it must. */
  private readonly programs: readonly Int32Array[];

  constructor(circuit: Circuit, init: PowerUp) {
    const source = withoutSites(twoValued(circuit, init));
    const table = gateTable(source);
    const heap = new Heap();
    const schedules = [coneOf(table, table.firstOutput, table.firstNext), coneOf(table, table.firstNext, table.size)];
    const parts = schedules.map((cone) => schedule(table, (node) => cone[node] === 1));
    const allocations = parts.map((rows) => allocateSlots(rows, table));
    this.slots = heap.bytes(SLOT_BYTES * Math.max(...allocations.map(({ slotCount }) => slotCount)));
    this.slots[SLOT_BYTES] = 1;
    this.programs = parts.map((rows, part) => {
      const program = link(rows, table, this.slots.byteOffset, SLOT_BYTES, allocations[part].slotOf);
      return heap.wordsAt(heap.place(program), program.length);
    });
    this.inputs = new Uint8Array(bitCount(circuit.inputs));
    this.outputs = new Uint8Array(bitCount(circuit.outputs));
    this.table = table;
    this.rails = source.rails;
    this.kernel = instantiate(kernelModule(), heap.memory);
    this.restore(source.initial);
  }

  /** Computes the outputs from the inputs. It may be repeated within a cycle. */
  settle(): void {
    this.run(this.programs[0]);
    const { outputs, table } = this;
    for (let bit = 0; bit < outputs.length; bit++) outputs[bit] = this.read(table.firstGate, bit);
  }

  /** Ends the cycle on the present inputs. */
  tick(): void {
    const { firstState, firstGate, firstOutput, firstNext, size } = this.table;
    const slotAt = (node: number): number => (firstGate + node - firstOutput) * SLOT_BYTES;
    this.run(this.programs[1]);
    this.slots.copyWithin(firstState * SLOT_BYTES, slotAt(firstNext), slotAt(size));
  }

  register(index: number): Logic {
    return this.read(this.table.firstState, index);
  }

  setRegister(index: number, value: Logic): void {
    this.write(this.table.firstState, index, value);
  }

  save(): Uint8Array {
    const { firstState, firstGate } = this.table;
    const state = new Uint8Array(firstGate - firstState);
    for (let bit = 0; bit < state.length; bit++) state[bit] = this.slots[(firstState + bit) * SLOT_BYTES] & 1;
    return state;
  }

  restore(state: Uint8Array): void {
    for (let bit = 0; bit < state.length; bit++) this.slots[(this.table.firstState + bit) * SLOT_BYTES] = state[bit];
  }

  private read(firstSlot: number, index: number): Logic {
    const at = (firstSlot + index * this.rails) * SLOT_BYTES;
    const must = (this.slots[at] & 1) as Logic;
    return this.rails === 1 || must === (this.slots[at + SLOT_BYTES] & 1) ? must : X;
  }

  private write(firstSlot: number, index: number, value: number): void {
    const at = (firstSlot + index * this.rails) * SLOT_BYTES;
    this.slots[at] = value & 1;
    if (this.rails === 2) this.slots[at + SLOT_BYTES] = Number(value !== 0);
  }

  private run({ byteOffset, byteLength }: Int32Array): void {
    const { inputs, table } = this;
    for (let bit = 0; bit < inputs.length; bit++) this.write(table.firstInput, bit, inputs[bit]);
    this.kernel.runProgram(byteOffset, byteOffset + byteLength, 1);
  }
}
