import { InputError, type Warn } from '../source/diagnostic.js';
import type { Span } from '../source/source-file.js';
import { nodeOf, Op } from './circuit.js';
import type { Network } from './network.js';

/** A clock signal, and the input bits that reach it through gates alone. */
interface Edge {
  readonly storage: string;
  readonly span?: Span;
  readonly inputs: readonly number[];
}

/** The names of the clock ports, in declaration order: those that the user named, or else those that drive edges. */
export function findClocks(network: Network, named: readonly string[], warn?: Warn): string[] {
  const ports = network.inputs.map(({ name }) => name);
  const unknown = named.find((name) => !ports.includes(name));
  if (unknown !== undefined) {
    const hint = `Give --clock a whole input port of the top module: ${ports.join(', ')}.`;
    throw new InputError(`the clock '${unknown}' is not an input`, undefined, hint);
  }
  return named.length > 0 ? ports.filter((name) => named.includes(name)) : inferClocks(network, warn);
}

function inferClocks(network: Network, warn?: Warn): string[] {
  const edges = edgesOf(network).filter(({ inputs }) => inputs.length > 0);
  const bits = new Set(edges.filter(({ inputs }) => inputs.length === 1).map(({ inputs }) => inputs[0]));
  const gated = edges.filter(({ inputs }) => !inputs.some((bit) => bits.has(bit)));
  if (gated.length > 0) bits.add(sharedInput(network, gated));

  const driving = network.inputs.filter((port) => port.bits.some((bit) => bits.has(nodeOf(bit))));
  const whole = driving.filter((port) => port.bits.every((bit) => bits.has(nodeOf(bit))));
  for (const { name } of driving.filter((port) => !whole.includes(port))) {
    const message = `only part of the input '${name}' drives clock edges, so it is taken as data`;
    warn?.({ message, hint: 'Its edges fire when the stimulus changes it.' });
  }
  const clocks = whole.map(({ name }) => name);
  if (clocks.length > 1) {
    const message = `the clocks ${clocks.join(', ')} tick together`;
    warn?.({ message, hint: 'Name the clocks with --clock; the stimulus then drives the others.' });
  }
  return clocks;
}

function sharedInput(network: Network, edges: readonly Edge[]): number {
  const shared = edges[0].inputs.filter((bit) => edges.every(({ inputs }) => inputs.includes(bit)));
  if (shared.length === 1) return shared[0];
  const { storage, span, inputs } = edges.reduce((best, edge) =>
    edge.inputs.length < best.inputs.length ? edge : best,
  );
  const names = network.inputs.filter(({ bits }) => bits.some((bit) => inputs.includes(nodeOf(bit))));
  throw new InputError(
    `cannot tell which input clocks '${storage}': it could be ${names.map(({ name }) => name).join(' or ')}`,
    span,
    'Name each clock with --clock NAME.',
  );
}

function edgesOf(network: Network): Edge[] {
  const { op, a, b, c, origin } = network.nodes();
  const visitor = new Int32Array(op.length);

  const inputsBehind = (root: number): number[] => {
    const inputs: number[] = [];
    for (const pending = [root]; pending.length > 0;) {
      const node = pending.pop()!;
      if (visitor[node] === root) continue;
      visitor[node] = root;
      if (op[node] === Op.Input) inputs.push(node);
      if (op[node] <= Op.State) continue;
      pending.push(nodeOf(a[node]));
      if (op[node] <= Op.Mux) pending.push(nodeOf(b[node]), nodeOf(c[node]));
    }
    return inputs;
  };

  const edges = new Map<number, Edge>();
  for (const { name, state, triggers } of network.storage) {
    for (const { edge, asynchronous } of triggers) {
      let root = nodeOf(edge);
      // Counting the steps ends a ring of wires, which is reported later.
      for (let steps = 0; op[root] >= Op.Site && steps < op.length; steps++) root = nodeOf(a[root]);
      if (asynchronous || op[root] === Op.Constant || edges.has(root)) continue;
      const span = network.originTable[origin[nodeOf(state)]]?.span;
      edges.set(root, { storage: name, span, inputs: inputsBehind(root) });
    }
  }
  return [...edges.values()];
}
