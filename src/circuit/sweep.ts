import { type Circuit, type Literal, nodeOf, type Nodes, Op, type Port } from './circuit.js';

/** Drops the gates and registers that no output depends on, and keeps the order of the rest. */
export function sweep(circuit: Circuit): Circuit {
  const live = liveNodes(circuit);
  const renumbered = new Int32Array(live.length);
  const nodes = compacted(circuit, live, renumbered);
  const moved = (literal: Literal): Literal => renumbered[nodeOf(literal)] ^ (literal & 1);
  const movedPort = ({ name, bits }: Port): Port => ({ name, bits: bits.map(moved) });
  const registers = circuit.registers
    .filter(({ state }) => live[nodeOf(state)])
    .map(({ name, state, next, initial }) => ({ name, state: moved(state), next: moved(next), initial }));
  registers.forEach(({ state }, index) => (nodes.a[nodeOf(state)] = index));
  const { inputs, outputs, clocks } = circuit;
  return { ...nodes, inputs: inputs.map(movedPort), outputs: outputs.map(movedPort), registers, clocks };
}

function liveNodes({ op, a, b, c, inputs, outputs, registers }: Circuit): Uint8Array {
  const live = new Uint8Array(op.length).fill(1, 0, 2);
  const pending = new Int32Array(op.length);
  let count = 0;
  const keep = (literal: Literal): void => {
    if (live[literal >> 1]) return;
    live[literal >> 1] = 1;
    pending[count++] = literal >> 1;
  };
  for (const { bits } of [...inputs, ...outputs]) bits.forEach(keep);
  while (count > 0) {
    const node = pending[--count];
    if (op[node] === Op.State) keep(registers[a[node]].next);
    if (op[node] <= Op.State) continue;
    keep(a[node]);
    keep(b[node]);
    if (op[node] === Op.Mux) keep(c[node]);
  }
  return live;
}

/** Fills `renumbered` with each live node's new literal. */
function compacted(nodes: Nodes, live: Uint8Array, renumbered: Int32Array): Nodes {
  const op = nodes.op.slice();
  const [a, b, c, origin] = [nodes.a.slice(), nodes.b.slice(), nodes.c.slice(), nodes.origin.slice()];
  let size = 0;
  for (let node = 0; node < live.length; node++) {
    if (!live[node]) continue;
    renumbered[node] = size * 2;
    a[size] = op[node] > Op.State ? renumbered[a[node] >> 1] ^ (a[node] & 1) : a[node];
    b[size] = renumbered[b[node] >> 1] ^ (b[node] & 1);
    c[size] = op[node] === Op.Mux ? renumbered[c[node] >> 1] ^ (c[node] & 1) : c[node];
    origin[size] = origin[node];
    op[size++] = op[node];
  }
  const cut = (array: Int32Array): Int32Array => array.slice(0, size);
  return { op: op.slice(0, size), a: cut(a), b: cut(b), c: cut(c), origin: cut(origin) };
}
