import { FAULT_WORDS, PINS_END, PINS_START } from './fault-table.js';
import type { GateTable } from './gate-table.js';
import type { Heap } from './heap.js';
import type { Layout } from './kernel.js';
import { Sources } from './sources.js';
import type { TwoValued } from './two-valued.js';
import type { EngineFault } from './types.js';

/** Which pins of transition faults are armed, as kernel/batch.ts keeps it. */
export class SlowLanes {
  private readonly sources: Sources;
  private readonly words: Int32Array;

  /** The heap already holds all that `layout` and `records` point to. */
  constructor(
    heap: Heap,
    private readonly layout: Layout,
    private readonly source: TwoValued,
    private readonly table: GateTable,
    private readonly faults: readonly EngineFault[],
    private readonly records: number,
  ) {
    this.sources = new Sources(source, table);
    this.words = new Int32Array(heap.memory.buffer);
  }

  arm(fault: number, origins: readonly number[]): void {
    const { words, source, table } = this;
    const { label, stuck } = this.faults[fault];
    const sites = this.sources.sitesOf(label).filter((site) => origins.includes(source.origin[site]));
    const armed = new Set(sites.map((site) => table.literals[site] ^ stuck));
    for (const entry of this.entries(this.records + fault * FAULT_WORDS * 4)) {
      const pin = words[entry];
      words[entry + this.layout.armedOffset / 4] = Number(armed.has(table.gates[pin >> 1] * 2 + (pin & 1)));
    }
  }

  /** For the fault with this record, in an open batch. */
  remembered(record: number, lane: number, stride: number): string {
    const { words } = this;
    const maskOf = (entry: number): number => words[this.layout.pinMasks / 4 + words[entry]] >>> 2;
    return this.entries(record)
      .map((entry) => (words[maskOf(entry) + stride + (lane >> 5)] >>> lane) & 1)
      .join('');
  }

  private entries(record: number): number[] {
    const [start, end] = [PINS_START, PINS_END].map((field) => this.words[(record >>> 2) + field] >>> 2);
    return Array.from({ length: end - start }, (_, index) => start + index);
  }
}
