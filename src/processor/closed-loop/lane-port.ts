import { type LaneMachine, MOST_LANES } from '../../engine/lanes.js';
import type { Board, Space } from '../board.js';
import { foldByte } from '../ending.js';
import { allows, isHaltWrite } from '../system.js';
import type { MemoryPort } from './board-circuit.js';
import type { FaultyRun } from './faulty-run.js';
import { placeOf } from './history.js';
import type { OwnMemory } from './own-memory.js';
import { gather, lowestLane, scatter } from './transpose.js';

/** Serves one bus of every lane from that lane's memory. Lanes come in groups of 32, the bits of a word. */
export class LanePort {
  private readonly space: Space;
  private readonly addresses = new Float64Array(MOST_LANES);
  /** The same addresses as the machine gave them, a group's bits together. */
  private readonly addressBits: Int32Array;
  /** For each group, the lanes whose inputs hold the word at their address. */
  private readonly answered = new Int32Array(MOST_LANES / 32);
  private readonly block = new Int32Array(32);
  private readonly left = new Int32Array(32);
  private readonly width: number;
  private readonly bigEndian: boolean;
  private readonly allWritable: boolean;

  constructor(
    private readonly board: Board,
    private readonly port: MemoryPort,
    private readonly machine: LaneMachine,
    private readonly runs: readonly (FaultyRun | undefined)[],
  ) {
    const { size, regions } = (this.space = board.spaces[port.plan.space]);
    ({ width: this.width, bigEndian: this.bigEndian } = port.plan);
    this.addressBits = new Int32Array((port.addressBits * MOST_LANES) / 32);
    this.allWritable = regions.some(({ from, to, access }) => to - from + 1 >= size && access.includes('w'));
  }

  /** Gives the `live` lanes of a group the words that they ask for. Returns the lanes whose word changed. */
  lookUp(group: number, live: number): number {
    const { machine, port, block, addresses, runs, width } = this;
    const asking = machine.words[machine.output(port.looksUp) + group] & live;
    if (asking === 0) return 0;
    this.readAddresses(group);
    const missing = asking & ~this.answered[group];
    if (missing === 0) return 0;
    this.answered[group] |= missing;
    let changed = 0;
    for (let first = 0, bytes = Math.min(width, 4); first < width; first += 4) {
      const offset = this.bigEndian ? width - bytes - first : first;
      for (let lanes = missing; lanes !== 0; lanes &= lanes - 1) {
        const lane = group * 32 + lowestLane(lanes);
        const run = runs[lane]!;
        const word = this.read(run.memory, addresses[lane] + offset, bytes);
        if (word << (32 - 8 * bytes) !== 0) run.activeAt = run.cycle;
        block[lane & 31] = this.inMemoryOrder(word, bytes);
      }
      const input = machine.input(port.word + 8 * first) + group;
      changed |= scatter(machine.words, input, machine.stride, 8 * bytes, missing, block);
    }
    return changed;
  }

  /** For lanes whose memory has changed, or that hold another run. */
  forget(group: number, lanes: number): void {
    this.answered[group] &= ~lanes;
  }

  /** The address whose word a lane's inputs hold, if they hold one. */
  heldAddress(lane: number): number | undefined {
    return (this.answered[lane >> 5] >>> lane) & 1 ? this.addresses[lane] : undefined;
  }

  /** Passes on what the clock edge transferred, and returns the lanes that wrote. */
  transfer(group: number, live: number): number {
    const { machine, port, addresses, runs } = this;
    const wrote = machine.words[machine.output(port.wrote) + group] & live;
    for (let lanes = machine.words[machine.output(port.fetched) + group] & live; lanes !== 0; lanes &= lanes - 1) {
      const lane = group * 32 + lowestLane(lanes);
      runs[lane]!.fetched(addresses[lane], port.plan);
    }
    if (wrote === 0) return 0;
    this.readAddresses(group);
    this.left.fill(0);
    for (let first = 0; first < this.width; first += 4) this.write(group, wrote, first);
    for (let lanes = wrote; lanes !== 0; lanes &= lanes - 1) {
      const lane = group * 32 + lowestLane(lanes);
      const run = runs[lane]!;
      run.watch.wrote(addresses[lane], this.left[lane & 31], run.cycle + 1);
      if (isHaltWrite(this.board, port.plan, addresses[lane])) run.halted(false);
    }
    return wrote;
  }

  private readAddresses(group: number): void {
    const { machine, port, block, addresses, addressBits } = this;
    const { words, stride } = machine;
    let moved = 0;
    for (let bit = 0, at = machine.output(port.address) + group; bit < port.addressBits; bit++, at += stride) {
      moved |= addressBits[group * port.addressBits + bit] ^ words[at];
      addressBits[group * port.addressBits + bit] = words[at];
    }
    if (moved === 0) return;
    this.answered[group] &= ~moved;
    gather(machine.words, machine.output(port.address) + group, machine.stride, port.addressBits, block);
    for (let lane = 0; lane < 32; lane++) addresses[group * 32 + lane] = block[lane] >>> 0;
    if (port.addressBits <= 32) return;
    gather(machine.words, machine.output(port.address + 32) + group, machine.stride, port.addressBits - 32, block);
    for (let lane = 0; lane < 32; lane++) addresses[group * 32 + lane] += block[lane] * 2 ** 32;
  }

  private place(address: number): number {
    const { size } = this.space;
    return placeOf(this.port.plan.space, address < size ? address : address % size, this.board.spaces.length);
  }

  /** Up to four bytes, little-endian, in the low bits. */
  private read(memory: OwnMemory, address: number, bytes: number): number {
    const skipped = address & 3;
    const low = memory.read(this.place(address)) >> (8 * skipped);
    if (skipped + bytes <= 4) return low;
    return (low & (-1 >>> (8 * skipped))) | (memory.read(this.place(address + 4)) << (32 - 8 * skipped));
  }

  /** Writes the bytes from `first` on, four at a time, and folds what they then hold into `left`. */
  private write(group: number, wrote: number, first: number): void {
    const { machine, port, block, width, bigEndian } = this;
    const bytes = Math.min(width, 4);
    const firstLane = bigEndian ? width - bytes - first : first;
    gather(machine.words, machine.output(port.data + 8 * firstLane) + group, machine.stride, 8 * bytes, block);
    const strobes = machine.output(port.strobes + firstLane) + group;
    for (let lanes = wrote; lanes !== 0; lanes &= lanes - 1) {
      const lane = group * 32 + lowestLane(lanes);
      const run = this.runs[lane]!;
      const address = this.addresses[lane] + first;
      let mask = 0;
      for (let byte = 0; byte < bytes; byte++) {
        const strobed = machine.words[strobes + (bigEndian ? bytes - 1 - byte : byte) * machine.stride] & (1 << lane);
        if (strobed && (this.allWritable || allows(this.space, address + byte, 'w'))) mask |= 0xff << (8 * byte);
      }
      const old = this.read(run.memory, address, bytes);
      const word = old ^ ((old ^ this.inMemoryOrder(block[lane & 31], bytes)) & mask);
      if (word !== old) this.store(run, address, word, mask);
      for (let byte = 0; byte < bytes; byte++)
        this.left[lane & 31] = foldByte(this.left[lane & 31], (word >> (8 * byte)) & 0xff);
    }
  }

  private store(run: FaultyRun, address: number, word: number, mask: number): void {
    const shift = 8 * (address & 3);
    run.memory.write(this.place(address), word << shift, mask << shift);
    if (shift > 0) run.memory.write(this.place(address + 4), word >>> (32 - shift), mask >>> (32 - shift));
    run.activeAt = run.cycle;
  }

  /** From the order of the byte lanes, or to it. */
  private inMemoryOrder(word: number, bytes: number): number {
    return this.bigEndian ? reversed(word) >> (32 - 8 * bytes) : word;
  }
}

const reversed = (word: number): number =>
  (word << 24) | ((word & 0xff00) << 8) | ((word >>> 8) & 0xff00) | (word >>> 24);
