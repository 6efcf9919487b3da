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
  private readonly block = new Int32Array(32);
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
    this.allWritable = regions.some(({ from, to, access }) => to - from + 1 >= size && access.includes('w'));
  }

  /** Gives the `live` lanes of a group the words that they ask for. Returns the lanes whose word changed. */
  lookUp(group: number, live: number): number {
    const { machine, port, block, addresses, runs, width } = this;
    const asking = machine.words[machine.output(port.looksUp) + group] & live;
    if (asking === 0) return 0;
    this.readAddresses(group);
    let changed = 0;
    for (let first = 0, bytes = Math.min(width, 4); first < width; first += 4) {
      const offset = this.bigEndian ? width - bytes - first : first;
      for (let lanes = asking; lanes !== 0; lanes &= lanes - 1) {
        const lane = group * 32 + lowestLane(lanes);
        const word = this.read(runs[lane]!.memory, addresses[lane] + offset, bytes);
        block[lane & 31] = this.bigEndian ? reversed(word) >>> (32 - 8 * bytes) : word;
      }
      changed |= scatter(machine.words, machine.input(port.word + 8 * first) + group, machine.stride, 8 * bytes, block);
    }
    return changed & asking;
  }

  /** Passes on what the clock edge transferred. */
  transfer(group: number, live: number): void {
    const { machine, port, addresses, runs } = this;
    const wrote = machine.words[machine.output(port.wrote) + group] & live;
    for (let lanes = machine.words[machine.output(port.fetched) + group] & live; lanes !== 0; lanes &= lanes - 1) {
      const lane = group * 32 + lowestLane(lanes);
      runs[lane]!.fetched(addresses[lane], port.plan);
    }
    if (wrote !== 0) this.readAddresses(group);
    for (let lanes = wrote; lanes !== 0; lanes &= lanes - 1) this.write(group * 32 + lowestLane(lanes));
  }

  private readAddresses(group: number): void {
    const { machine, port, block, addresses } = this;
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

  private write(lane: number): void {
    const { port, width } = this;
    const run = this.runs[lane]!;
    const first = this.addresses[lane];
    let left = 0;
    for (let offset = 0; offset < width; offset++) {
      const [address, byteLane] = [first + offset, this.bigEndian ? width - 1 - offset : offset];
      if (this.bits(port.strobes + byteLane, 1, lane) && (this.allWritable || allows(this.space, address, 'w'))) {
        const shift = 8 * (address & 3);
        const byte = this.bits(port.data + 8 * byteLane, 8, lane);
        if (run.memory.write(this.place(address), byte << shift, 0xff << shift)) run.changed();
        left = foldByte(left, byte);
      } else left = foldByte(left, this.read(run.memory, address, 1) & 0xff);
    }
    run.watch.wrote(first, left, run.cycle + 1);
    if (isHaltWrite(this.board, port.plan, first)) run.halted(false);
  }

  private bits(output: number, count: number, lane: number): number {
    const { words, stride } = this.machine;
    let value = 0;
    for (let bit = 0, at = this.machine.output(output) + (lane >> 5); bit < count; bit++, at += stride) {
      value |= ((words[at] >>> lane) & 1) << bit;
    }
    return value;
  }
}

const reversed = (word: number): number =>
  (word << 24) | ((word & 0xff00) << 8) | ((word >>> 8) & 0xff00) | (word >>> 24);
