import { FALSE, type Literal, nodeOf, type Nodes, Op, type Port, TRUE } from './circuit.js';
import { Copier } from './copier.js';
import { reportingLoops } from './loop.js';
import { Network, type Storage, type Trigger } from './network.js';

/** Deep enough for the `if (set) ... else if (reset)` at the head of a process, with its sites. */
const COFACTOR_DEPTH = 6;

/** A network without wires, in which every operand comes before its node. */
export interface Flat {
  /** For passes that change it, and then flatten it again. */
  readonly network: Network;
  readonly nodes: Nodes;
  /** Clocks left out. */
  readonly inputs: readonly Port[];
  readonly outputs: readonly Port[];
  /** An element that no output depends on has neither triggers nor a level. */
  readonly storage: readonly Storage[];
  /** The one input node that stands for all clocks. */
  readonly clock: number;
}

export function flatten(network: Network, clocks: readonly string[]): Flat {
  const source = network.nodes();
  const flat = new Network(network.size + 1);
  const clock = flat.node(Op.Input, -1);
  const leaves = new Int32Array(source.op.length).fill(clock);
  for (const { name, bits } of network.inputs.filter((port) => !clocks.includes(port.name))) {
    flat.origin = source.origin[nodeOf(bits[0])];
    flat.input(name, bits.length).forEach((bit, index) => (leaves[nodeOf(bits[index])] = bit));
  }
  for (const { name, state, initial } of network.storage) {
    flat.origin = source.origin[nodeOf(state)];
    leaves[nodeOf(state)] = flat.store(name, initial).state;
  }

  const reached: number[] = [];
  const copier = new Copier(source, flat, (node) => {
    if (source.op[node] === Op.State) reached.push(source.a[node]);
    return leaves[node];
  });
  const copy = (literal: Literal): Literal => copier.copy(literal);
  const copyTrigger = ({ edge, data, asynchronous, enable = TRUE }: Trigger): Trigger => ({
    edge: copy(edge),
    data: copy(data),
    asynchronous,
    enable: copy(enable),
  });
  reportingLoops(network, () => {
    for (const { name, bits } of network.outputs) flat.output(name, bits.map(copy));
    for (const index of reached) {
      const { triggers, level } = network.storage[index];
      flat.storage[index].triggers = triggers.map(copyTrigger);
      flat.storage[index].level = level && { enable: copy(level.enable), data: copy(level.data) };
    }
  });
  simplifyResets(flat);
  return {
    network: flat,
    nodes: flat.nodes(),
    inputs: flat.inputs,
    outputs: flat.outputs,
    storage: flat.storage,
    clock: nodeOf(clock),
  };
}

/** The value behind any sites. Sites only pass a value on or hold it, so they add no edge. */
export function behindSites({ op, a }: Nodes, literal: Literal): Literal {
  while (op[nodeOf(literal)] === Op.Site) literal = a[nodeOf(literal)] ^ (literal & 1);
  return literal;
}

/**
 * A reset's edge takes only the reset branch of its process, so it needs no copy of the rest. Where that branch is a
 * constant and wins over every other trigger, the edge acts as a level, which needs no memory of the reset.
 */
function simplifyResets(flat: Network): void {
  for (const element of flat.storage) {
    const { triggers } = element;
    if (!triggers.some(({ asynchronous }) => asynchronous)) continue;
    const under = (edge: Literal, data: Literal): Literal => cofactor(flat, edge, data);
    const simplified = triggers.map((trigger) =>
      trigger.asynchronous ? { ...trigger, data: under(trigger.edge, trigger.data) } : trigger,
    );
    const winner = simplified.find(
      ({ edge, data, asynchronous, enable = TRUE }) =>
        asynchronous &&
        under(edge, enable) === TRUE &&
        !element.level &&
        behindSites(flat.nodes(), data) <= TRUE &&
        triggers.every((other) => under(edge, other.data) === data),
    );
    element.triggers = simplified.filter((trigger) => trigger !== winner);
    if (winner) element.level = { enable: winner.edge, data: winner.data };
  }
}

/** `literal`, given that `fact` is true. It looks only a few gates back, and leaves the rest as it is. */
export const cofactor = (flat: Network, fact: Literal, literal: Literal): Literal =>
  cofactorWithin(flat, flat.nodes(), fact, literal, COFACTOR_DEPTH);

function cofactorWithin(flat: Network, nodes: Nodes, fact: Literal, literal: Literal, depth: number): Literal {
  const { op, a, b, c } = nodes;
  const [node, known] = [nodeOf(literal), nodeOf(fact)];
  const sameSite = op[node] === Op.Site && op[known] === Op.Site && a[node] === a[known] && c[node] === c[known];
  if (op[node] === Op.Constant) return literal;
  if (node === known || sameSite) return TRUE ^ ((fact ^ literal) & 1);
  if (depth === 0 || op[node] <= Op.State) return literal;

  const within = (operand: Literal): Literal => cofactorWithin(flat, nodes, fact, operand, depth - 1);
  const select = op[node] === Op.Mux ? within(c[node]) : c[node];
  if (op[node] === Op.Mux && select <= TRUE) return within(select === TRUE ? a[node] : b[node]) ^ (literal & 1);
  const first = within(a[node]);
  if (op[node] === Op.And && first === FALSE) return FALSE ^ (literal & 1);
  const second = op[node] === Op.Site ? b[node] : within(b[node]);
  flat.origin = nodes.origin[node];
  return flat.gate(op[node], first, second, select) ^ (literal & 1);
}
