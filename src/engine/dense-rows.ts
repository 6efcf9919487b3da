import type { Fanout } from './event-tables.js';
import { type GateTable, INVERT } from './gate-table.js';
import type { Heap } from './heap.js';

const ROW_WORDS = 6;
const RESULT = 4;
const NODE = 5;

/**
 * The dense method's rows: three operand slots, the inversion, the result's slot and the node. A gate's slot is used
 * again after its last reader, which keeps the values of a wide batch in the cache.
 */
export function placeRows(heap: Heap, table: GateTable, fanout: Fanout): { rows: number; slotCount: number } {
  const { gates, firstGate, firstOutput, firstPassive } = table;
  const rows = heap.words((firstPassive - firstGate) * ROW_WORDS);
  const slotOf = new Int32Array(firstPassive);
  const readsLeft = new Int32Array(firstPassive);
  const free: number[] = [];
  let slotCount = firstGate + firstPassive - firstOutput;
  let row = 0;

  function add(node: number): void {
    for (let operand = 0; operand < 3; operand++) {
      const source = gates[node * 4 + operand];
      rows[row + operand] = source < firstGate ? source : slotOf[source];
      if (source >= firstGate && --readsLeft[source] === 0) free.push(slotOf[source]);
    }
    slotOf[node] = node >= firstOutput ? firstGate + node - firstOutput : (free.pop() ?? slotCount++);
    readsLeft[node] = fanout.starts[node + 1] - fanout.starts[node];
    rows[row + INVERT] = gates[node * 4 + INVERT];
    rows[row + RESULT] = slotOf[node];
    rows[row + NODE] = node;
    row += ROW_WORDS;
  }

  for (let node = firstGate; node < firstOutput; node++) {
    add(node);
    // Outputs and next states are taken at once, so that they hold no slot to the end.
    for (let index = fanout.starts[node + 1] - 1; index >= fanout.starts[node]; index--) {
      if (fanout.readers[index] < firstOutput) break;
      add(fanout.readers[index]);
    }
  }
  for (let node = firstOutput; node < firstPassive; node++) if (gates[node * 4 + 1] < firstGate) add(node);
  return { rows: rows.byteOffset, slotCount };
}
