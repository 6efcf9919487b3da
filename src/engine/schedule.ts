import { type GateTable, HIGH, INVERT, LOW, SELECT } from './gate-table.js';

/** As kernel/program.ts numbers them. Rows have operands x, y and z. */
enum Kind {
  /** x & y */
  And,
  /** x & ~y */
  AndNot,
  Or,
  Xor,
  /** z ? x : y */
  Mux,
  /** z ? ~x : y */
  MuxNot,
  Count,
}

export const ROW_WORDS = 4;
export const RESULT = 3;
/** Marks a run's first row, whose other words are its kind and length. */
const HEADER = -1;

/**
 * Gates as runs of one kind whose rows do not depend on each other, so that the kernel has one tight loop a run.
 * Each row is the pins of its three operands and then its node.
 */
export type Schedule = Int32Array;

/** Writes a gate's row. An unused operand is pin 0, which reads constant 0. */
function classify({ gates, readThrough, firstOutput, firstPassive }: GateTable, node: number, rows: Int32Array): Kind {
  const pin = node * 4;
  const inverted = gates[pin + INVERT] !== 0;
  const row = (kind: Kind, x: number, y: number, z = 0): Kind => {
    rows[pin] = x;
    rows[pin + 1] = y;
    rows[pin + 2] = z;
    rows[pin + RESULT] = node;
    return kind;
  };
  // A buffer selects by constant 1.
  if (node >= firstOutput && node < firstPassive) return row(inverted ? Kind.Xor : Kind.And, pin + HIGH, pin + SELECT);
  // A constant that is read through a site can be stuck, so it stays an operand.
  if (readThrough[pin + LOW] === 0) return row(inverted ? Kind.AndNot : Kind.And, pin + SELECT, pin + HIGH);
  if (readThrough[pin + HIGH] === 0) return row(inverted ? Kind.Or : Kind.AndNot, pin + LOW, pin + SELECT);
  if (inverted && readThrough[pin + HIGH] === readThrough[pin + LOW]) return row(Kind.Xor, pin + LOW, pin + SELECT);
  return row(inverted ? Kind.MuxNot : Kind.Mux, pin + HIGH, pin + LOW, pin + SELECT);
}

/** Schedules the gates for which `wanted` holds. Whatever else they read must be known by then. */
export function schedule(table: GateTable, wanted: (node: number) => boolean): Schedule {
  const { gates, firstGate, size } = table;
  const rows = new Int32Array(size * ROW_WORDS);
  // Kinds take turns, so a gate's run is the first of its kind after those of its operands.
  const runOf = new Int32Array(size).fill(-1);
  const lengths = new Int32Array((size + 1) * Kind.Count);
  let runs = 0;
  let count = 0;
  for (let node = firstGate; node < size; node++) {
    if (!wanted(node)) continue;
    const pin = node * 4;
    const earliest = 1 + Math.max(runOf[gates[pin + SELECT]], runOf[gates[pin + HIGH]], runOf[gates[pin + LOW]]);
    const run = earliest + ((classify(table, node, rows) + Kind.Count - (earliest % Kind.Count)) % Kind.Count);
    runOf[node] = run;
    count += lengths[run]++ === 0 ? 2 : 1;
    runs = Math.max(runs, run + 1);
  }

  const program = new Int32Array(count * ROW_WORDS);
  const cursors = new Int32Array(runs);
  for (let run = 0, end = 0; run < runs; run++) {
    if (lengths[run] === 0) continue;
    program.set([run % Kind.Count, lengths[run], 0, HEADER], end);
    cursors[run] = end + ROW_WORDS;
    end += (lengths[run] + 1) * ROW_WORDS;
  }
  for (let node = firstGate; node < size; node++) {
    if (runOf[node] < 0) continue;
    for (let word = 0; word < ROW_WORDS; word++) program[cursors[runOf[node]]++] = rows[node * ROW_WORDS + word];
  }
  return program;
}

/** A program that the kernel can run: each operand and result becomes `base + scale * slotOf[node]`. */
export function link(
  rows: Schedule,
  { gates }: GateTable,
  base: number,
  scale: number,
  slotOf?: Int32Array,
): Int32Array {
  const program = rows.slice();
  for (let row = 0; row < rows.length; row += ROW_WORDS) {
    if (rows[row + RESULT] === HEADER) continue;
    for (let word = 0; word < ROW_WORDS; word++) {
      const node = word === RESULT ? rows[row + word] : gates[rows[row + word]];
      program[row + word] = base + scale * (slotOf ? slotOf[node] : node);
    }
  }
  return program;
}

/**
 * Slots for a schedule of all active gates. Constants, inputs and registers keep their numbers, and outputs and next
 * states follow. A gate's slot is used again after its last reader, which keeps a wide batch in the cache.
 */
export function allocateSlots(rows: Schedule, table: GateTable): { slotOf: Int32Array; slotCount: number } {
  const { gates, firstGate, firstOutput, firstPassive } = table;
  const slotOf = new Int32Array(firstPassive);
  const lastRead = new Int32Array(firstPassive);
  for (let node = 0; node < firstGate; node++) slotOf[node] = node;
  for (let row = 0; row < rows.length; row += ROW_WORDS) {
    if (rows[row + RESULT] === HEADER) continue;
    for (let word = row; word < row + RESULT; word++) lastRead[gates[rows[word]]] = word;
  }
  const free: number[] = [];
  let slotCount = firstGate + firstPassive - firstOutput;
  for (let row = 0; row < rows.length; row += ROW_WORDS) {
    const node = rows[row + RESULT];
    if (node === HEADER) continue;
    for (let word = row; word < row + RESULT; word++) {
      const source = gates[rows[word]];
      if (source >= firstGate && lastRead[source] === word) free.push(slotOf[source]);
    }
    slotOf[node] = node >= firstOutput ? firstGate + node - firstOutput : (free.pop() ?? slotCount++);
  }
  return { slotOf, slotCount };
}
