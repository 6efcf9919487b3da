import { fanoutOf, placeAlone, placeGates, placeHoldLoops, queueLayout } from './event-tables.js';
import type { GateTable } from './gate-table.js';
import type { Heap } from './heap.js';
import type { Layout } from './kernel.js';
import { allocateSlots, link, schedule } from './schedule.js';

/** Places the tables that describe the circuit, which every thread reads. */
export function circuitLayout(heap: Heap, table: GateTable, rails: number): Layout {
  const { firstState, firstGate, firstOutput, firstNext, firstPassive, size } = table;
  const fanout = fanoutOf(table);
  const rows = schedule(table, (node) => node < firstPassive);
  const { slotOf, slotCount } = allocateSlots(rows, table);
  const linked = heap.place(link(rows, table, 0, 1, slotOf));
  return {
    ...{ firstState, firstGate, firstOutput, firstNext, firstPassive, nodeCount: size, rails },
    ...queueLayout(table),
    slotCount,
    rows: linked,
    rowsEnd: linked + rows.byteLength,
    rowPins: heap.place(rows),
    gates: placeGates(heap, table, fanout).byteOffset,
    alone: placeAlone(heap, table, fanout).byteOffset,
    holds: placeHoldLoops(heap, table, fanout),
  };
}

/** Adds one thread's working memory. Each size is the worst case, of which little is ever touched. */
export function threadLayout(heap: Heap, shared: Layout): Layout {
  const { nodeCount, positionCount, slotCount } = shared;
  const slow = shared.slow === 1;
  return {
    ...shared,
    ...batchLayout(heap, nodeCount, slotCount, slow),
    program: allocateProgram(heap, nodeCount, slow),
    ownGates: heap.place(heap.wordsAt(shared.gates, nodeCount * 8)),
    // Each node may have two late copies.
    values: heap.allocate(nodeCount * (slow ? 48 : 16)),
    pending: heap.allocate(positionCount / 8),
    summary: heap.allocate(positionCount / 512),
    trail: heap.allocate(nodeCount * 48 + 4096),
    touched: heap.allocate(nodeCount * 4),
    marks: heap.allocate(nodeCount),
  };
}

/** The most faults in a batch, one a lane. */
export const BATCH_FAULTS = 512;
/** Each of a gate's three pins may be held at either value. A slow pin takes three slots and two rows. */
const STUCK_PINS = 6;

export function batchLayout(heap: Heap, nodeCount: number, slotCount: number, slow: boolean): Layout {
  return {
    batch: heap.allocate(BATCH_FAULTS * 4),
    pinMasks: heap.allocate(nodeCount * 32),
    slots: heap.allocate((slotCount + 1 + nodeCount * (3 + STUCK_PINS * (slow ? 3 : 1))) * (BATCH_FAULTS / 8)),
  };
}

export const allocateProgram = (heap: Heap, nodeCount: number, slow: boolean): number =>
  heap.allocate(nodeCount * (3 + STUCK_PINS * (slow ? 2 : 1)) * 16);

export function allocateWindow(heap: Heap, { size, firstOutput, firstNext }: GateTable, slow: boolean): Int32Array {
  return heap.words(((slow ? 4 : 3) * size + 2 * (firstNext - firstOutput)) * 4);
}
