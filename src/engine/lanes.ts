import type { Circuit } from '../circuit/circuit.js';
import { FAULT_WORDS, placeFaults } from './fault-table.js';
import { coneOf, type GateTable, gateTable } from './gate-table.js';
import { Heap } from './heap.js';
import { instantiate, type Kernel, kernelModule } from './kernel.js';
import { allocateProgram, BATCH_FAULTS, batchLayout } from './layout.js';
import { allocateSlots, link, schedule } from './schedule.js';
import { SlowLanes } from './slow-lanes.js';
import { withRepeatsBuffered } from './sources.js';
import { twoValued } from './two-valued.js';
import { areSlow, type EngineFault } from './types.js';

export const MOST_LANES = BATCH_FAULTS;
/** The lanes of one SIMD word. Fewer cost as much. */
export const LEAST_LANES = 128;
export const NO_FAULT = -1;

interface Program {
  readonly rows: Int32Array;
  readonly pins: number;
  readonly start: number;
  end: number;
}

/**
 * Many faulty machines in two-valued logic, one a lane, whose inputs the caller gives cycle by cycle. A signal is
 * `stride` consecutive `words` of 32 lanes.
 */
export class LaneMachine {
  readonly words: Int32Array;
  stride = 0;
  private readonly table: GateTable;
  private readonly kernel: Kernel;
  private readonly records: number;
  private readonly idleRecord: number;
  private readonly batch: Int32Array;
  private readonly programs: readonly Program[];
  private readonly slowLanes: SlowLanes | undefined;
  /** The lanes of the batch that is open. */
  private lanes = 0;

  /** `settle` computes the first `earlyBits` output bits. */
  constructor(circuit: Circuit, faults: readonly EngineFault[], earlyBits: number) {
    const heap = new Heap();
    const slow = areSlow(faults);
    const source = slow ? withRepeatsBuffered(twoValued(circuit, '0')) : twoValued(circuit, '0');
    const table = (this.table = gateTable(source));
    const { firstState, firstGate, firstOutput, firstNext, firstPassive, size } = table;
    const early = coneOf(table, firstOutput, firstOutput + earlyBits);
    let slotCount = 0;
    this.programs = [(node: number) => early[node] === 1, (node: number) => node < firstPassive].map((wanted) => {
      const rows = schedule(table, wanted);
      const allocation = allocateSlots(rows, table);
      slotCount = Math.max(slotCount, allocation.slotCount);
      const linked = heap.wordsAt(heap.place(link(rows, table, 0, 1, allocation.slotOf)), rows.length);
      return { rows: linked, pins: heap.place(rows), start: allocateProgram(heap, size, slow), end: 0 };
    });
    const placed = placeFaults(heap, source, table, faults);
    this.records = placed.records.byteOffset;
    this.idleRecord = heap.words(FAULT_WORDS).byteOffset;
    const layout = { ...batchLayout(heap, size, slotCount, slow), ...placed.layout };
    this.slowLanes = slow ? new SlowLanes(heap, layout, source, table, faults, this.records) : undefined;
    this.batch = heap.wordsAt(layout.batch, MOST_LANES);
    this.words = heap.wordsAt(layout.slots, (slotCount * MOST_LANES) / 32);
    const ranges = { firstState, firstGate, firstOutput, firstNext, slotCount };
    this.kernel = instantiate(kernelModule(), heap.memory, { ...layout, ...ranges });
  }

  /** Gives each lane its fault, or `NO_FAULT`. Values stay unless the number of lanes, a multiple of 128, changes. */
  assign(faultOf: Int32Array): void {
    const { kernel, records } = this;
    this.close();
    faultOf.forEach((fault, lane) => {
      this.batch[lane] = fault === NO_FAULT ? this.idleRecord : records + fault * FAULT_WORDS * 4;
    });
    this.stride = faultOf.length / 32;
    kernel.openBatch((this.lanes = faultOf.length));
    for (const program of this.programs) {
      const { byteOffset, byteLength } = program.rows;
      program.end = kernel.writeProgram(byteOffset, byteOffset + byteLength, program.pins, program.start);
    }
  }

  /**
   * Sets what a transition fault remembers before it is assigned, which then follows it from lane to lane. The sites
   * that are armed are named by their origins.
   */
  arm(fault: number, origins: readonly number[]): void {
    this.close();
    this.slowLanes?.arm(fault, origins);
  }

  /** The state that a lane has apart from its registers, in a form that can be compared. */
  remembered(lane: number): string {
    return this.slowLanes?.remembered(this.batch[lane], lane, this.stride) ?? '';
  }

  /** These three give a signal's first place in `words`. */
  input(bit: number): number {
    return (this.table.firstInput + bit) * this.stride;
  }

  output(bit: number): number {
    return (this.table.firstGate + bit) * this.stride;
  }

  register(index: number): number {
    return (this.table.firstState + index) * this.stride;
  }

  settle(): void {
    this.run(this.programs[0]);
  }

  /** Computes every output, and then clocks the registers. */
  step(): void {
    this.run(this.programs[1]);
    this.kernel.clockBatch();
  }

  private close(): void {
    this.kernel.closeBatch(this.lanes);
    this.lanes = 0;
  }

  private run({ start, end }: Program): void {
    this.kernel.runProgram(start, end, this.stride / 4);
  }
}
