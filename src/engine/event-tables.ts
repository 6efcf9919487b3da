import { type GateTable, HIGH, INVERT, LOW, SELECT } from './gate-table.js';
import type { Heap } from './heap.js';

export const GATE_WORDS = 8;
const NEAR = 4;
const FAR_START = 6;
const FAR_END = 7;

/** The gates that read each node, ascending: `readers[starts[node]]` up to `readers[starts[node + 1]]`. */
export interface Fanout {
  readonly starts: Int32Array;
  readonly readers: Int32Array;
}

export function fanoutOf({ gates, firstGate, firstPassive, size }: GateTable): Fanout {
  const starts = new Int32Array(size + 1);
  for (let pin = firstGate * 4; pin < firstPassive * 4; pin += 4) {
    starts[gates[pin + SELECT]]++;
    starts[gates[pin + HIGH]]++;
    starts[gates[pin + LOW]]++;
  }
  for (let node = 1; node <= size; node++) starts[node] += starts[node - 1];
  const readers = new Int32Array(starts[size]);
  for (let node = firstPassive - 1; node >= firstGate; node--) {
    readers[--starts[gates[node * 4 + SELECT]]] = node;
    readers[--starts[gates[node * 4 + HIGH]]] = node;
    readers[--starts[gates[node * 4 + LOW]]] = node;
  }
  return { starts, readers };
}

/** Gates, outputs and registers each have their own stretch of the event queue, a bitmap with one summary level. */
export interface QueueLayout {
  readonly outputPosition: number;
  readonly nextPosition: number;
  readonly positionCount: number;
}

export function queueLayout({ firstOutput, firstNext, firstPassive }: GateTable): QueueLayout {
  const wholeGroups = (positions: number): number => Math.ceil(positions / 4096) * 4096;
  const outputPosition = wholeGroups(firstOutput);
  const nextPosition = outputPosition + wholeGroups(firstNext - firstOutput);
  return { outputPosition, nextPosition, positionCount: nextPosition + wholeGroups(firstPassive - firstNext) };
}

/**
 * The kernel's gate records. Readers in the gate's own word of the queue are one mask in the record; those in other
 * words are a list of masks, each with its word.
 */
export function placeGates(heap: Heap, table: GateTable, { starts, readers }: Fanout): Int32Array {
  const { gates, firstInput, firstGate, firstOutput, firstNext, size } = table;
  const { outputPosition, nextPosition } = queueLayout(table);
  const records = heap.words(size * GATE_WORDS);
  const far = heap.words(readers.length * 4);
  const farAddress = far.byteOffset;
  let end = 0;
  for (let node = firstInput; node < size; node++) {
    const record = node * GATE_WORDS;
    records[record + SELECT] = gates[node * 4 + SELECT] * 16;
    records[record + HIGH] = gates[node * 4 + HIGH] * 16;
    records[record + LOW] = gates[node * 4 + LOW] * 16;
    records[record + INVERT] = gates[node * 4 + INVERT];
    records[record + FAR_START] = farAddress + end * 4;
    let lastWord = -1;
    for (let index = starts[node]; index < starts[node + 1]; index++) {
      let position = readers[index];
      if (position >= firstNext) position += nextPosition - firstNext;
      else if (position >= firstOutput) position += outputPosition - firstOutput;
      const word = position >> 6;
      const half = (position >> 5) & 1;
      if (node >= firstGate && word === node >> 6) {
        records[record + NEAR + half] |= 1 << position;
        continue;
      }
      if (word !== lastWord) end += 4;
      lastWord = word;
      far[end - 4 + half] |= 1 << position;
      far[end - 2] = word;
    }
    records[record + FAR_END] = farAddress + end * 4;
  }
  return records;
}

/** 1 for each gate that only one other reads, either as its select or as data. */
export function placeAlone(heap: Heap, table: GateTable, { starts, readers }: Fanout): Uint8Array {
  const alone = heap.bytes(table.size);
  for (let node = table.firstGate; node < table.firstOutput; node++) {
    const count = starts[node + 1] - starts[node];
    const reader = readers[starts[node]];
    const bothData = count === 2 && reader === readers[starts[node] + 1] && table.gates[reader * 4 + SELECT] !== node;
    alone[node] = Number(count === 1 || bothData);
  }
  return alone;
}

const HOLD_DEPTH = 8;
const HOLD_GATES = 16;

/**
 * For each register, the gates on its short paths back to itself, in order. Returns the address of the lists' bounds.
 * A list may be partial or empty, which costs passes but never changes a result.
 */
export function placeHoldLoops(heap: Heap, table: GateTable, { starts, readers }: Fanout): number {
  const { gates, firstState, firstGate, firstNext, size } = table;
  const registers = firstGate - firstState;
  const bounds = heap.words(registers + 1);
  const loops = heap.words(registers * HOLD_GATES);
  const visitedFor = new Int32Array(size).fill(-1);
  const reaches = new Uint8Array(size);
  let state = 0;
  let firstReader = 0;
  let end = 0;
  let limit = 0;

  function visit(node: number, depth: number): number {
    if (node === state) return 1;
    if (node < firstReader || depth === 0) return 0;
    if (visitedFor[node] === state) return reaches[node];
    visitedFor[node] = state;
    const pin = node * 4;
    const found =
      visit(gates[pin], depth - 1) | visit(gates[pin + HIGH], depth - 1) | visit(gates[pin + LOW], depth - 1);
    if (found && end < limit) loops[end] = node * 16;
    end += found;
    return (reaches[node] = found);
  }

  for (let register = 0; register < registers; register++) {
    const start = end;
    bounds[register] = loops.byteOffset + start * 4;
    state = firstState + register;
    firstReader = starts[state] < starts[state + 1] ? readers[starts[state]] : size;
    limit = start + HOLD_GATES;
    visit(gates[(firstNext + register) * 4 + HIGH], HOLD_DEPTH);
    if (end > limit) end = start;
  }
  bounds[registers] = loops.byteOffset + end * 4;
  return bounds.byteOffset;
}
