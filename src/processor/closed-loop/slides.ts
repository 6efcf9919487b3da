import { type Literal, not } from '../../circuit/circuit.js';
import type { EngineFault } from '../../engine/types.js';
import type { Board } from '../board.js';
import type { BoardCircuit, MemoryPort } from './board-circuit.js';
import type { Course, FaultyRun } from './faulty-run.js';
import { addressAt } from './history.js';
import { Outcome } from './rules.js';
import { Slice } from './slice.js';
import { lowestLane } from './transpose.js';
import { type Certainties, widen } from './widening.js';

/** A run that has been reading nothing new but zeros. */
export interface Slider {
  readonly run: FaultyRun;
  readonly fault: EngineFault;
  readonly registers: Uint8Array;
  readonly inputs: Uint8Array;
  /** For each bus, the address whose word the inputs hold. */
  readonly held: readonly (number | undefined)[];
}

export const MOST_SLIDERS = 32;

const PAGE_BITS = 8;
/** A gate of a slice costs as much as this many nodes of the whole circuit do for one lane. */
const GATE_COST = 500;

/** A bus that some lanes may read, with the page that each is in. */
interface Reader {
  readonly port: MemoryPort;
  readonly lanes: number;
  readonly pageBits: Literal[];
  readonly page: Int32Array;
}

/**
 * Follows runs that slide through empty memory, which is how most hangs spend their time. While memory gives only
 * zeros, three-valued logic shows that nearly all of a pipelined core stands still and writes nothing. Then it is enough
 * to simulate the few gates that make the address, and to see that it meets nothing before the time-out. A core that
 * has stalled at one address is the simplest case.
 */
export class Slides {
  private readonly outputs: readonly Literal[];
  private readonly occupied = new Set<number>();

  constructor(
    private readonly board: Board,
    private readonly wiring: BoardCircuit,
    private readonly course: Course,
  ) {
    const { sound, rules } = course;
    this.outputs = wiring.circuit.outputs[0].bits;
    this.occupy(this.occupied, sound.history.places);
    for (const address of [rules.trapVector, rules.failAt]) {
      if (address !== undefined) this.occupied.add(this.pageOf(board.codeSpace, address));
    }
  }

  /** Ends those that hang. The others learn when it is worth asking again. */
  follow(sliders: readonly Slider[]): void {
    const { circuit, ports, halts, inReset } = this.wiring;
    const [start, inputs] = (['registers', 'inputs'] as const).map((kind) => {
      const words = new Int32Array(sliders[0][kind].length);
      sliders.forEach((slider, lane) => slider[kind].forEach((bit, index) => (words[index] |= bit << lane)));
      return words;
    });
    inputs[inReset] = 0;
    const stuck = new Map<number, [number, number]>();
    sliders.forEach(({ run, fault }, lane) => {
      if (!stuck.has(fault.label)) stuck.set(fault.label, [0, 0]);
      stuck.get(fault.label)![fault.stuck] |= 1 << lane;
      run.followFrom = Infinity;
    });
    const certain = widen(circuit, stuck, inputs, start);
    const never = (output: number): number => certain[not(this.outputs[output])];
    let quiet = never(halts) & (-1 >>> (32 - sliders.length));
    const roaming = ports.map((port, index) => {
      const lanes = ~(never(port.looksUp) | this.stalled(sliders, index, certain));
      const notZero = inputs.subarray(port.word, port.word + 8 * port.plan.width).reduce((any, word) => any | word);
      quiet &= never(port.wrote) & ~(lanes & notZero);
      return { port, lanes };
    });
    const read = roaming.filter(({ lanes }) => quiet & lanes);
    const pageBits = read.map(({ port: { address, addressBits } }) =>
      this.outputs.slice(address + PAGE_BITS, address + addressBits),
    );
    const slice = new Slice(circuit, stuck, certain, quiet, start, pageBits.flat());
    if (slice.size * GATE_COST > sliders.length * circuit.op.length) return;
    const signals = [...slice.signals];
    const readers = read.map((reader, index) => ({
      ...reader,
      pageBits: signals.splice(0, pageBits[index].length),
      page: new Int32Array(pageBits[index].length),
    }));
    this.slide(sliders, quiet, slice, readers);
  }

  /** The lanes in which a bus stays at the address that it has read, and fetches nothing that it has not just fetched. */
  private stalled(sliders: readonly Slider[], bus: number, certain: Certainties): number {
    const { address, addressBits, fetched, plan } = this.wiring.ports[bus];
    const bits = this.outputs.slice(address, address + addressBits);
    return sliders.reduce((lanes, { run, held }, lane) => {
      const at = held[bus];
      const holds = (literal: Literal): boolean => (certain[literal] & (1 << lane)) !== 0;
      const stays =
        at !== undefined && bits.every((bit, index) => holds(Math.floor(at / 2 ** index) % 2 ? bit : not(bit)));
      return stays && (holds(not(this.outputs[fetched])) || run.isIdleAt(at, plan.width)) ? lanes | (1 << lane) : lanes;
    }, 0);
  }

  private slide(sliders: readonly Slider[], quiet: number, slice: Slice, readers: readonly Reader[]): void {
    const { timeout } = this.course.rules;
    const written = sliders.map(({ run }) => this.occupy(new Set(), run.memory.places()));
    const cycles = timeout - Math.min(...sliders.map(({ run }) => run.cycle));
    for (let step = 0; step < cycles && quiet !== 0; step++, slice.tick()) {
      slice.settle();
      for (const { port, lanes, pageBits, page } of readers) {
        let moved = step === 0 ? -1 : 0;
        for (let bit = 0; bit < page.length; bit++) moved |= page[bit] ^ (page[bit] = slice.read(pageBits[bit]));
        for (moved &= quiet & lanes; moved !== 0; moved &= moved - 1) {
          const lane = lowestLane(moved);
          const { run } = sliders[lane];
          if (run.cycle + step >= timeout || this.isEmpty(port, page, lane, written[lane])) continue;
          run.followFrom = run.cycle + step + 2 ** PAGE_BITS;
          quiet &= ~(1 << lane);
        }
      }
    }
    for (; quiet !== 0; quiet &= quiet - 1) sliders[lowestLane(quiet)].run.outcome = Outcome.Hang;
  }

  private isEmpty({ plan }: MemoryPort, page: Int32Array, lane: number, written: Set<number>): boolean {
    let first = 0;
    for (let bit = page.length - 1; bit >= 0; bit--) first = 2 * first + ((page[bit] >>> lane) & 1);
    first *= 2 ** PAGE_BITS;
    // An unaligned or very wide transfer reaches into the pages that follow.
    const last = first + (plan.addressing === 'unaligned' ? 2 ** PAGE_BITS - 1 : 0) + plan.width - 1;
    for (let address = first; address <= last; address += 2 ** PAGE_BITS) {
      const number = this.pageOf(plan.space, address % this.board.spaces[plan.space].size);
      if (this.occupied.has(number) || written.has(number)) return false;
    }
    return true;
  }

  private occupy(pages: Set<number>, places: Iterable<number>): Set<number> {
    const spaces = this.board.spaces.length;
    for (const place of places) if (place >= 0) pages.add(this.pageOf(place % spaces, addressAt(place, spaces)));
    return pages;
  }

  private pageOf(space: number, address: number): number {
    return Math.floor(address / 2 ** PAGE_BITS) * this.board.spaces.length + space;
  }
}
