import { type Literal, nodeOf, Op, TRUE } from './circuit.js';
import type { Flat } from './flatten.js';
import type { Storage } from './network.js';

/** How many gates, pins and ports read each node. Dead readers do not count. */
export function fanOuts({ nodes: { op, a, b, c }, outputs, storage }: Flat): Int32Array {
  const counts = new Int32Array(op.length);
  for (const literal of [...outputs.flatMap(({ bits }) => bits), ...storage.flatMap(pinsOf)]) counts[nodeOf(literal)]++;
  for (let node = op.length - 1; node > 1; node--) {
    if (counts[node] === 0 || op[node] <= Op.State) continue;
    counts[nodeOf(a[node])]++;
    counts[nodeOf(b[node])]++;
    if (op[node] === Op.Mux) counts[nodeOf(c[node])]++;
  }
  return counts;
}

/** What a storage element reads. Triggers on the same edge share one clock pin. */
function pinsOf({ triggers, level }: Storage): Literal[] {
  return [
    ...new Set(triggers.map(({ edge }) => edge)),
    ...triggers.flatMap(({ enable = TRUE, data }) => [enable, data]),
    ...(level ? [level.enable, level.data] : []),
  ];
}
