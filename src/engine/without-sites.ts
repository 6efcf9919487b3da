import { type Literal, Op } from '../circuit/circuit.js';
import { GateBuilder } from '../circuit/gate-builder.js';
import type { TwoValued } from './two-valued.js';

/** The same fault-free function in fewer gates, since constants and duplicates no longer hide behind sites. */
export function withoutSites(source: TwoValued): TwoValued {
  const { op, a, b, c } = source;
  const builder = new GateBuilder();
  const literals = new Int32Array(op.length);
  const map = (literal: Literal): Literal => literals[literal >> 1] ^ (literal & 1);
  for (let node = 2; node < op.length; node++) {
    if (op[node] === Op.Site) literals[node] = map(a[node]);
    else if (op[node] === Op.And) literals[node] = builder.and(map(a[node]), map(b[node]));
    else if (op[node] === Op.Xor) literals[node] = builder.xor(map(a[node]), map(b[node]));
    else if (op[node] === Op.Mux) literals[node] = builder.mux(map(c[node]), map(a[node]), map(b[node]));
    else literals[node] = builder.node(op[node], a[node]);
  }
  return { ...source, ...builder.nodes(), outputs: source.outputs.map(map), next: source.next.map(map) };
}
