import { placeRows } from './dense-rows.js';
import { fanoutOf, placeAlone, placeGates, placeHoldLoops, queueLayout } from './event-tables.js';
import type { GateTable } from './gate-table.js';
import type { Heap } from './heap.js';
import type { Layout } from './kernel.js';

/** Places the tables that describe the circuit, which every thread reads. */
export function circuitLayout(heap: Heap, table: GateTable, rails: number): Layout {
  const { firstState, firstGate, firstOutput, firstNext, firstPassive, size } = table;
  const fanout = fanoutOf(table);
  return {
    ...{ firstState, firstGate, firstOutput, firstNext, firstPassive, nodeCount: size, rails },
    ...queueLayout(table),
    ...placeRows(heap, table, fanout),
    gates: placeGates(heap, table, fanout).byteOffset,
    alone: placeAlone(heap, table, fanout).byteOffset,
    holds: placeHoldLoops(heap, table, fanout),
  };
}

/** Adds one thread's working memory. Each size is the worst case, of which little is ever touched. */
export function threadLayout(heap: Heap, shared: Layout): Layout {
  const { nodeCount, positionCount, slotCount } = shared;
  const stuckPins = nodeCount * 6;
  return {
    ...shared,
    ownGates: heap.place(heap.wordsAt(shared.gates, nodeCount * 8)),
    values: heap.allocate(nodeCount * 16),
    pending: heap.allocate(positionCount / 8),
    summary: heap.allocate(positionCount / 512),
    trail: heap.allocate(nodeCount * 8 + 4096),
    touched: heap.allocate(nodeCount * 4),
    marks: heap.allocate(nodeCount),
    batch: heap.allocate(512 * 4),
    pinMasks: heap.allocate(nodeCount * 32),
    program: heap.allocate((nodeCount + stuckPins) * 20),
    slots: heap.allocate((slotCount + 4 + stuckPins) * 64),
  };
}

export function allocateWindow(heap: Heap, { size, firstOutput, firstNext }: GateTable): Int32Array {
  return heap.words((3 * size + 2 * (firstNext - firstOutput)) * 4);
}
