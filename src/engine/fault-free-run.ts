import type { Stimulus } from '../stimulus/stimulus.js';
import { labelCount, siteList } from './fault-table.js';
import type { GateTable } from './gate-table.js';
import type { Heap } from './heap.js';
import { type Kernel, WINDOW_CYCLES } from './kernel.js';
import { allocateWindow } from './layout.js';
import { link, schedule } from './schedule.js';
import type { TwoValued } from './two-valued.js';
import { areSlow, type EngineFault, Flag } from './types.js';

export interface Window {
  readonly address: number;
  readonly length: number;
}

/** Turns a stimulus into windows of fault-free values, and notes what each site does in them. */
export class FaultFreeRun {
  readonly state: Uint8Array;
  /** For transition faults: by node, its value in the last cycle. At power-up there has been none. */
  readonly last: Uint8Array | undefined;
  atPowerUp = true;
  /** Two take turns, so that one is made while faults run through the other. */
  private readonly buffers: readonly Int32Array[];
  private readonly programs: readonly number[];
  private readonly programBytes: number;
  private readonly allSites: Int32Array;
  private readonly sites: Int32Array;
  private sitesLeft = 0;
  private readonly seen: Uint8Array;

  constructor(
    heap: Heap,
    private readonly kernel: Kernel,
    private readonly source: TwoValued,
    private readonly table: GateTable,
    faults: readonly EngineFault[],
  ) {
    this.state = heap.bytes(source.initial.length);
    this.state.set(source.initial);
    const slow = areSlow(faults);
    this.last = slow ? heap.bytes(table.size) : undefined;
    this.buffers = [allocateWindow(heap, table, slow), allocateWindow(heap, table, slow)];
    const rows = schedule(table, (node) => node < table.firstOutput);
    this.programBytes = rows.byteLength;
    this.programs = this.buffers.map(({ byteOffset }) => heap.place(link(rows, table, byteOffset, 16)));
    this.allSites = faults[0]?.upset ? new Int32Array() : siteList(source, table);
    this.sites = heap.words(this.allSites.length);
    this.seen = heap.bytes(labelCount(source, faults));
    this.forgetSites();
  }

  /** A window stays valid until the next but one is asked for. */
  *windows(stimulus: Stimulus, watched = true): Generator<Window> {
    let turn = 0;
    let length = 0;
    for (const vector of stimulus) {
      this.setInputs(this.buffers[turn], length, vector);
      if (++length < WINDOW_CYCLES) continue;
      yield this.simulate(turn, length, watched);
      turn ^= 1;
      length = 0;
    }
    if (length > 0) yield this.simulate(turn, length, watched);
  }

  flagsOf({ label, stuck }: EngineFault): number {
    const seen = this.seen[label];
    return (seen ? Flag.Executed : 0) | (seen & (2 >> stuck) ? Flag.Excited : 0);
  }

  forgetSites(): void {
    this.seen.fill(0);
    this.sites.set(this.allSites);
    this.sitesLeft = this.allSites.length / 4;
  }

  private setInputs(window: Int32Array, time: number, vector: Uint8Array): void {
    const { firstInput, firstState } = this.table;
    if (time === 0) window.fill(0, firstInput * 4, firstState * 4);
    let word = firstInput * 4 + (time >> 5);
    if (this.source.rails === 1) {
      for (let bit = 0; word < firstState * 4; bit++, word += 4) window[word] |= (vector[bit] & 1) << time;
      return;
    }
    for (let bit = 0; word < firstState * 4; bit++, word += 8) {
      window[word] |= (vector[bit] & 1) << time;
      window[word + 4] |= Number(vector[bit] !== 0) << time;
    }
  }

  private simulate(turn: number, length: number, watched: boolean): Window {
    const { kernel, sites, seen } = this;
    const address = this.buffers[turn].byteOffset;
    const program = this.programs[turn];
    kernel.runFaultFree(address, length, this.state.byteOffset, program, program + this.programBytes);
    if (this.last) kernel.recordBefore(address, length, this.last.byteOffset, this.atPowerUp);
    this.atPowerUp = false;
    kernel.traceObservability(address, length);
    if (watched) {
      this.sitesLeft = kernel.watchSites(address, length, sites.byteOffset, this.sitesLeft, seen.byteOffset);
    }
    return { address, length };
  }
}
