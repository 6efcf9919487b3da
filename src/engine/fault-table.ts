import { Op } from '../circuit/circuit.js';
import { type GateTable, HIGH, INVERT, LOW, SELECT } from './gate-table.js';
import type { Heap } from './heap.js';
import type { Layout } from './kernel.js';
import type { TwoValued } from './two-valued.js';
import { areSlow, type EngineFault, NOT_DETECTED } from './types.js';

// A fault's record, as kernel/layout.ts has it in bytes.
export const FAULT_WORDS = 8;
export const PINS_START = 0;
export const PINS_END = 1;
const PROBES_START = 2;
const PROBES_END = 3;
const UPSET_REGISTER = 2;
const UPSET_CYCLE = 3;
export const WRONG_START = 4;
export const WRONG_COUNT = 5;
export const DETECTED_AT = 6;
/** The low byte is the potential detection; the rest is the kernel's memory of which method suits. */
export const HISTORY = 7;

/** The pins behind each label, ascending. Each is `pin * 2`, plus one where it sees the site inverted. */
interface LabelPins {
  readonly starts: Int32Array;
  readonly pins: Int32Array;
}

function pinsByLabel({ op, a, c }: TwoValued, table: GateTable, labels: number): LabelPins {
  const { readThrough, firstGate, firstPassive } = table;
  const starts = new Int32Array(labels + 1);
  const lastPin = new Int32Array(labels);
  const found: number[] = [];
  for (let pin = firstGate * 4; pin < firstPassive * 4; pin++) {
    for (let literal = readThrough[pin]; op[literal >> 1] === Op.Site; literal = a[literal >> 1] ^ (literal & 1)) {
      const label = c[literal >> 1];
      // Where a loop passes a value through one site twice, the pass nearest the pin decides.
      if (lastPin[label] === pin) continue;
      lastPin[label] = pin;
      starts[label]++;
      found.push(label, pin * 2 + (literal & 1));
    }
  }
  for (let label = 1; label <= labels; label++) starts[label] += starts[label - 1];
  const pins = new Int32Array(found.length / 2);
  for (let index = found.length - 2; index >= 0; index -= 2) pins[--starts[found[index]]] = found[index + 1];
  return { starts, pins };
}

export function labelCount({ op, c }: TwoValued, faults: readonly EngineFault[]): number {
  let last = 0;
  for (let node = 0; node < op.length; node++) if (op[node] === Op.Site && c[node] > last) last = c[node];
  for (let index = 0; index < faults.length; index++) if (faults[index].label > last) last = faults[index].label;
  return last + 1;
}

/**
 * A probe tells in which cycles a fault can matter. It is four offsets into a window: the source, with the stuck
 * value in the low bit; two values that must differ, or agree where the first has its low bit set; the observability.
 */
class Probes {
  readonly words: Int32Array;
  end = 0;
  private readonly probeOf: Int32Array;

  constructor(
    heap: Heap,
    private readonly table: GateTable,
    most: number,
    private readonly slow: boolean,
  ) {
    this.words = heap.words(most * 4);
    this.probeOf = new Int32Array(table.size * 2).fill(-1);
  }

  /** `pins` from `start` to `end` are one fault's, each with its stuck value in the low bit. */
  add(pins: Int32Array, start: number, end: number): void {
    if (end - start === 1) return this.addExact(pins[start] >> 1, pins[start] & 1);
    const { gates, size, firstInput, firstOutput } = this.table;
    const first = this.end;
    // Where one slow pin may feed another, even a difference that nothing cares for is remembered.
    const always = this.slow && pins.subarray(start, end).some((pin) => gates[pin >> 1] >= pins[start] >> 3);
    for (let index = start; index < end; index++) {
      const pin = pins[index] >> 1;
      const source = gates[pin];
      const stuck = pins[index] & 1;
      const cared = (size + (always ? firstOutput : pin >> 2)) * 16;
      const known = this.probeOf[source * 2 + stuck];
      // Constants are always cared for, so the gates that read them say more.
      if (known < first || source < firstInput) {
        this.probeOf[source * 2 + stuck] = this.end;
        this.push(source * 16 + stuck, 1, 0, cared);
      } else if (this.words[known + 3] !== cared) this.words[known + 3] = (size + source) * 16;
    }
  }

  private addExact(pin: number, stuck: number): void {
    const { gates, size } = this.table;
    const gate = pin & ~3;
    const source = gates[pin] * 16 + stuck;
    const critical = (2 * size + (pin >> 2)) * 16;
    if (pin - gate !== SELECT) this.push(source, gates[gate] * 16 + Number(pin - gate === LOW), 0, critical);
    else this.push(source, gates[gate + HIGH] * 16 - gates[gate + INVERT], gates[gate + LOW] * 16, critical);
  }

  private push(source: number, side: number, otherSide: number, observability: number): void {
    const { words, end } = this;
    words[end] = source;
    words[end + 1] = side;
    words[end + 2] = otherSide;
    words[end + 3] = observability;
    this.end += 4;
  }
}

export interface PlacedFaults {
  readonly records: Int32Array;
  /** What the kernel has to know of their type. */
  readonly layout: Layout;
}

function placeUpsets(heap: Heap, rails: number, faults: readonly EngineFault[]): PlacedFaults {
  const records = heap.words(faults.length * FAULT_WORDS);
  faults.forEach(({ upset }, index) => {
    records[index * FAULT_WORDS + UPSET_REGISTER] = upset!.register * rails;
    records[index * FAULT_WORDS + UPSET_CYCLE] = upset!.cycle;
    records[index * FAULT_WORDS + DETECTED_AT] = NOT_DETECTED;
  });
  return { records, layout: { upsets: 1 } };
}

/** The kernel's fault records. To the kernel, a fault is the set of gate pins that read through its sites. */
export function placeFaults(
  heap: Heap,
  source: TwoValued,
  table: GateTable,
  faults: readonly EngineFault[],
): PlacedFaults {
  if (faults[0]?.upset) return placeUpsets(heap, source.rails, faults);
  const slow = areSlow(faults);
  const { starts, pins } = pinsByLabel(source, table, labelCount(source, faults));
  const total = faults.reduce((sum, { label }) => sum + starts[label + 1] - starts[label], 0);
  const records = heap.words(faults.length * FAULT_WORDS);
  const stuckPins = heap.words(slow ? 2 * total : total);
  const probes = new Probes(heap, table, total, slow);
  const pinsAddress = stuckPins.byteOffset;
  const probesAddress = probes.words.byteOffset;
  let end = 0;
  for (let index = 0; index < faults.length; index++) {
    const { label, stuck } = faults[index];
    const record = index * FAULT_WORDS;
    const start = end;
    for (let pin = starts[label]; pin < starts[label + 1]; pin++) stuckPins[end++] = pins[pin] ^ stuck;
    records[record + PINS_START] = pinsAddress + start * 4;
    records[record + PINS_END] = pinsAddress + end * 4;
    records[record + PROBES_START] = probesAddress + probes.end * 4;
    probes.add(stuckPins, start, end);
    records[record + PROBES_END] = probesAddress + probes.end * 4;
    records[record + DETECTED_AT] = NOT_DETECTED;
  }
  return { records, layout: { slow: Number(slow), armedOffset: total * 4 } };
}

/** The sites for the kernel to watch, four words each. */
export function siteList({ op, a, b, c }: TwoValued, { literals }: GateTable): Int32Array {
  const sites = new Int32Array(op.length * 4);
  const offsetOf = (literal: number): number =>
    (literals[literal >> 1] >> 1) * 16 + ((literals[literal >> 1] ^ literal) & 1);
  let end = 0;
  for (let node = 0; node < op.length; node++) {
    if (op[node] !== Op.Site) continue;
    sites[end] = offsetOf(a[node]);
    sites[end + 1] = offsetOf(b[node]);
    sites[end + 2] = c[node];
    end += 4;
  }
  return sites.subarray(0, end);
}
