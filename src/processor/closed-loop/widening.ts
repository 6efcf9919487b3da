import { type Circuit, type Literal, nodeOf, not, Op } from '../../circuit/circuit.js';

/** For each label, the lanes in which its sites are stuck at 0 and at 1. */
export type Stuck = ReadonlyMap<number, readonly [number, number]>;

/** For each literal, the lanes of 32 in which it is certain to be true. */
export type Certainties = Int32Array;

export const unknownLanes = (certain: Certainties, literal: Literal): number =>
  ~(certain[literal] | certain[not(literal)]);

/**
 * What stays constant for as long as the `inputs` do. It runs the circuit in three-valued logic from `registers`, a
 * word of lanes each, and makes unknown each register that changes, until no more do.
 */
export function widen(circuit: Circuit, stuck: Stuck, inputs: Int32Array, registers: Int32Array): Certainties {
  const { op, a, b, c } = circuit;
  const certain = new Int32Array(op.length * 2);
  const changed = new Uint8Array(op.length).fill(1);
  certain[1] = certain[3] = -1;
  const set = (node: number, high: number, low: number): void => {
    if (certain[node * 2] !== high || certain[node * 2 + 1] !== low) changed[node] = 1;
    certain[node * 2] = high;
    certain[node * 2 + 1] = low;
  };
  const mux = (select: Literal, high: Literal, low: Literal): number =>
    (certain[select] & certain[high]) | (certain[not(select)] & certain[low]) | (certain[high] & certain[low]);
  circuit.inputs.flatMap(({ bits }) => bits).forEach((input, bit) => set(nodeOf(input), inputs[bit], ~inputs[bit]));
  circuit.registers.forEach(({ state }, index) => set(nodeOf(state), registers[index], ~registers[index]));

  while (changed.includes(1)) {
    for (let node = 2; node < op.length; node++) {
      const kind = op[node];
      const [x, y] = [a[node], b[node]];
      if (kind <= Op.State || !(changed[x >> 1] || changed[y >> 1] || (kind === Op.Mux && changed[c[node] >> 1])))
        continue;
      if (kind === Op.And) set(node, certain[x] & certain[y], certain[not(x)] | certain[not(y)]);
      else if (kind === Op.Xor) set(node, mux(x, not(y), y), mux(x, y, not(y)));
      else if (kind === Op.Mux) set(node, mux(c[node], x, y), mux(c[node], not(x), not(y)));
      else {
        const [low, high] = stuck.get(c[node]) ?? SOUND;
        set(node, (certain[x] & ~low) | high, (certain[not(x)] & ~high) | low);
      }
    }
    changed.fill(0);
    for (const { state, next } of circuit.registers) {
      set(nodeOf(state), certain[state] & certain[next], certain[not(state)] & certain[not(next)]);
    }
  }
  return certain;
}

const SOUND = [0, 0] as const;
