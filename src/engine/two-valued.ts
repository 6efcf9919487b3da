import {
  bitCount,
  type Circuit,
  FALSE,
  type Literal,
  type Nodes,
  not,
  Op,
  type PowerUp,
  TRUE,
} from '../circuit/circuit.js';
import { GateBuilder } from '../circuit/gate-builder.js';

/** A circuit as the kernel sees it: only 0 and 1, and no names. */
export interface TwoValued extends Nodes {
  /** Signals for each input, output and register of the circuit: 1, or 2 in a three-valued run. */
  readonly rails: 1 | 2;
  readonly inputCount: number;
  readonly outputs: readonly Literal[];
  readonly next: readonly Literal[];
  readonly initial: Uint8Array;
}

export function twoValued(circuit: Circuit, init: PowerUp): TwoValued {
  const { op, a, b, c, origin, registers } = circuit;
  const inputCount = bitCount(circuit.inputs);
  const outputs = circuit.outputs.flatMap((port) => port.bits);
  const next = registers.map((register) => register.next);
  if (init !== 'x') {
    const initial = Uint8Array.from(registers, (register) => register.initial ?? Number(init));
    return { op, a, b, c, origin, rails: 1, inputCount, outputs, next, initial };
  }
  const { nodes, must, may } = dualRail(circuit);
  const both = (literal: Literal): Literal[] => [must(literal), may(literal)];
  return {
    ...nodes,
    rails: 2,
    inputCount: inputCount * 2,
    outputs: outputs.flatMap(both),
    next: next.flatMap(both),
    initial: Uint8Array.from(registers.flatMap(({ initial }) => [initial ?? 0, initial ?? 1])),
  };
}

type Rail = (literal: Literal) => Literal;

/**
 * Three-valued logic on two rails, "must be 1" and "may be 1", so that one kernel serves both kinds of run. A stuck
 * site holds both of its rails at the stuck value.
 */
function dualRail({ op, a, b, c }: Circuit): { nodes: Nodes; must: Rail; may: Rail } {
  const builder = new GateBuilder();
  const rails = new Int32Array(op.length * 2);
  // Inverting a signal swaps its rails and inverts them, and a literal's low bit does just that.
  const must: Rail = (literal) => rails[literal] ^ (literal & 1);
  const may: Rail = (literal) => rails[literal ^ 1] ^ (literal & 1);
  const set = (node: number, low: Literal, high: Literal): void => {
    rails[node * 2] = low;
    rails[node * 2 + 1] = high;
  };
  const mux = (select: Literal, high: Literal, low: Literal): Literal =>
    builder.and(builder.mux(must(select), must(high), must(low)), builder.mux(may(select), must(high), must(low)));
  const xor = (left: Literal, right: Literal): Literal =>
    builder.mux(must(left), must(not(right)), builder.and(must(not(left)), must(right)));

  set(1, FALSE, TRUE);
  for (let node = 2; node < op.length; node++) {
    const first = a[node];
    const second = b[node];
    switch (op[node]) {
      case Op.And:
        set(node, builder.and(must(first), must(second)), builder.and(may(first), may(second)));
        break;
      case Op.Xor:
        set(node, xor(first, second), not(xor(first, not(second))));
        break;
      case Op.Mux:
        set(node, mux(c[node], first, second), not(mux(c[node], not(first), not(second))));
        break;
      case Op.Site:
        set(node, builder.site(c[node], must(first), may(second)), builder.site(c[node], may(first), may(second)));
        break;
      default:
        set(node, builder.node(op[node], first * 2), builder.node(op[node], first * 2 + 1));
    }
  }
  return { nodes: builder.nodes(), must, may };
}
