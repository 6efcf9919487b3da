import type { Circuit } from '../circuit/circuit.js';
import type { Stimulus } from '../stimulus/stimulus.js';
import { Crew } from './crew.js';
import { DETECTED_AT, FAULT_WORDS, HISTORY, placeFaults, WRONG_COUNT, WRONG_START } from './fault-table.js';
import { FaultFreeRun } from './fault-free-run.js';
import { gateTable } from './gate-table.js';
import { Heap } from './heap.js';
import { circuitLayout } from './layout.js';
import { Sources, withRepeatsBuffered } from './sources.js';
import { twoValued } from './two-valued.js';
import {
  areSlow,
  type EngineFault,
  type EngineOptions,
  Flag,
  NOT_DETECTED,
  type Progress,
  type Snapshot,
  type Verdicts,
} from './types.js';

/** Faults times gates that a window must hold to be worth another thread. */
const WORK_PER_THREAD = 200_000;

/** The SIMD engine. It keeps its place between runs, and drops each fault when it is detected. */
export class FaultSimulator {
  private readonly heap = new Heap();
  private readonly crew: Crew;
  private readonly faultFree: FaultFreeRun;
  private readonly records: Int32Array;
  private readonly sources: Sources | undefined;
  /** The first `survivors` of these faults are still simulated. */
  private readonly queue: Int32Array;
  private survivors: number;
  /** The faults that were simulated from power-up or from the last `restore`. */
  private entered: Int32Array;
  private cycle = 0;
  private restored: Int32Array;

  constructor(
    circuit: Circuit,
    private readonly faults: readonly EngineFault[],
    { init, jobs }: EngineOptions,
  ) {
    const { heap } = this;
    const plain = twoValued(circuit, init);
    const source = areSlow(faults) ? withRepeatsBuffered(plain) : plain;
    const table = gateTable(source);
    const { records, layout } = placeFaults(heap, source, table, faults);
    this.records = records;
    this.sources = areSlow(faults) ? new Sources(source, table) : undefined;
    this.queue = heap.words(faults.length);
    for (let index = 0; index < faults.length; index++) this.queue[index] = index;
    this.survivors = faults.length;
    this.entered = this.queue.slice();
    this.restored = heap.words(0);
    this.crew = new Crew(heap, {
      ...circuitLayout(heap, table, source.rails),
      ...layout,
      faults: this.records.byteOffset,
      queue: this.queue.byteOffset,
    });
    this.crew.growTo(Math.min(jobs, Math.ceil((faults.length * table.size) / WORK_PER_THREAD)));
    this.faultFree = new FaultFreeRun(heap, this.crew.kernel, source, table, faults);
  }

  run(stimulus: Stimulus, onProgress?: (progress: Progress) => void): void {
    const { crew } = this;
    const windows = this.faultFree.windows(stimulus);
    let step = windows.next();
    while (!step.done) {
      const { address, length } = step.value;
      crew.begin(this.survivors, address, length, this.cycle);
      try {
        step = windows.next();
      } finally {
        crew.finish();
        this.survivors = crew.kernel.dropDetected(this.survivors);
        this.cycle += length;
      }
      onProgress?.({ cycles: this.cycle, detected: this.entered.length - this.survivors });
    }
  }

  verdicts(): Verdicts {
    const { faults, records, faultFree, entered } = this;
    const detectedAt = new Int32Array(faults.length).fill(NOT_DETECTED);
    const flags = new Uint8Array(faults.length);
    for (let index = 0; index < entered.length; index++) {
      const fault = entered[index];
      detectedAt[fault] = records[fault * FAULT_WORDS + DETECTED_AT];
      const potential = records[fault * FAULT_WORDS + HISTORY] & 1 ? Flag.Potential : 0;
      const { upset } = faults[fault];
      const hasPassed = upset !== undefined && upset.cycle < this.cycle && detectedAt[fault] === NOT_DETECTED;
      const masked = hasPassed && records[fault * FAULT_WORDS + WRONG_COUNT] === 0 ? Flag.Masked : 0;
      flags[fault] = faultFree.flagsOf(faults[fault]) | potential | masked;
    }
    return { cycles: this.cycle, detectedAt, flags };
  }

  snapshot(): Snapshot {
    const { records, sources, faults } = this;
    const { state, last, atPowerUp } = this.faultFree;
    const memory = new Int32Array(this.heap.memory.buffer);
    const survivors = this.queue.slice(0, this.survivors);
    const offsets = new Int32Array(survivors.length + 1);
    const entries: number[] = [];
    survivors.forEach((fault, index) => {
      const start = records[fault * FAULT_WORDS + WRONG_START] >>> 2;
      for (let at = start; at < start + records[fault * FAULT_WORDS + WRONG_COUNT]; at++) {
        if (memory[at] < state.length) entries.push(memory[at]);
        else entries.push(...sources!.sitesAt(memory[at], faults[fault].label));
      }
      offsets[index + 1] = entries.length;
    });
    const differences = Int32Array.from(entries);
    // The order of a list depends on the method that made it, which depends on how the threads shared the work.
    for (let index = 0; index < survivors.length; index++) {
      if (offsets[index + 1] - offsets[index] > 1) differences.subarray(offsets[index], offsets[index + 1]).sort();
    }
    const snapshot = { cycle: this.cycle, state: state.slice(), survivors, offsets, differences };
    return sources && last && !atPowerUp ? { ...snapshot, previous: sources.valuesAtSites(last) } : snapshot;
  }

  /**
   * Goes back, or over, to a snapshot. `only` narrows it to some of its survivors, in ascending order. All earlier
   * verdicts are forgotten: those that follow tell what happens to these faults after the snapshot.
   */
  restore(snapshot: Snapshot, only: Int32Array = snapshot.survivors): void {
    const { records } = this;
    this.resume(snapshot, only);
    this.entered = this.queue.slice(0, this.survivors);
    for (const fault of this.entered) {
      records[fault * FAULT_WORDS + DETECTED_AT] = NOT_DETECTED;
      records[fault * FAULT_WORDS + HISTORY] = 0;
    }
    this.faultFree.forgetSites();
  }

  /** The site nodes at which a snapshot's survivor number `index` is stuck in the next cycle, if it is slow. */
  armedSites({ state, survivors, offsets, differences, previous }: Snapshot, index: number): number[] {
    if (!previous || !this.sources) return [];
    const { label, stuck } = this.faults[survivors[index]];
    const own = differences.subarray(offsets[index], offsets[index + 1]);
    return this.sources
      .sitesOf(label)
      .filter((site) => (previous[site] === stuck) !== own.includes(state.length + site));
  }

  /** How far one surviving fault spreads: the most registers that it has wrong in any cycle before it is detected. */
  peakDifference(fault: number, stimulus: Stimulus): { peak: number; detected: boolean } {
    const { crew, records } = this;
    const snapshot = this.snapshot();
    const record = records.slice(fault * FAULT_WORDS, (fault + 1) * FAULT_WORDS);
    this.resume(snapshot, Int32Array.of(fault));
    let peak = 0;
    let detected = false;
    for (const { address, length } of this.survivors > 0 ? this.faultFree.windows(stimulus, false) : []) {
      peak = Math.max(peak, crew.kernel.measurePeak(address, length, this.cycle, crew.nextWindowNumber()));
      detected = records[fault * FAULT_WORDS + DETECTED_AT] !== NOT_DETECTED;
      if (detected) break;
      this.cycle += length;
    }
    records.set(record, fault * FAULT_WORDS);
    this.resume(snapshot, snapshot.survivors);
    return { peak, detected };
  }

  close(): void {
    this.crew.close();
  }

  private resume({ cycle, state, survivors, offsets, differences, previous }: Snapshot, only: Int32Array): void {
    const { records, queue, sources, faultFree } = this;
    if (differences.length > this.restored.length) this.restored = this.heap.words(differences.length * 2);
    this.restored.set(sources ? differences.map((entry) => sources.entryOf(entry)) : differences);
    const address = this.restored.byteOffset;
    let count = 0;
    for (let index = 0, wanted = 0; index < survivors.length; index++) {
      const fault = survivors[index];
      while (wanted < only.length && only[wanted] < fault) wanted++;
      if (wanted === only.length) break;
      if (only[wanted] !== fault) continue;
      records[fault * FAULT_WORDS + WRONG_START] = address + offsets[index] * 4;
      records[fault * FAULT_WORDS + WRONG_COUNT] = offsets[index + 1] - offsets[index];
      queue[count++] = fault;
    }
    this.survivors = count;
    this.cycle = cycle;
    faultFree.state.set(state);
    faultFree.atPowerUp = previous === undefined;
    if (previous) sources?.setSources(faultFree.last!, previous);
  }
}
