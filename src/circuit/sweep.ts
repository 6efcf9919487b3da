import { type Circuit, FALSE, type Literal, nodeOf, type Nodes, Op, type Port, UNKNOWN } from './circuit.js';
import { LoopFound, OPEN, UNSEEN } from './loop.js';

/**
 * Keeps the inputs and what the outputs depend on. `circuit` may still have wires and be in any order. Nothing is
 * folded or shared, which makes this several times quicker than a `Copier`.
 */
export function sweep(circuit: Circuit): Circuit {
  const sweeper = new Sweeper(circuit);
  const keepPort = ({ name, bits }: Port): Port => ({ name, bits: bits.map((bit) => sweeper.keep(bit)) });
  const [inputs, outputs] = [circuit.inputs.map(keepPort), circuit.outputs.map(keepPort)];
  for (const index of sweeper.registers) sweeper.keep(circuit.registers[index].next);
  const nodes = sweeper.nodes();
  const registers = Array.from(Int32Array.from(sweeper.registers).sort(), (before, index) => {
    const { name, state, next, initial } = circuit.registers[before];
    nodes.a[nodeOf(sweeper.keep(state))] = index;
    return { name, state: sweeper.keep(state), next: sweeper.keep(next), initial };
  });
  return { ...nodes, inputs, outputs, registers, clocks: circuit.clocks };
}

class Sweeper {
  /** Those reached so far. */
  readonly registers: number[] = [];
  private readonly kept: Nodes;
  private size = 2;
  /** By node: its new literal. */
  private readonly moved: Int32Array;
  private readonly path: Int32Array;

  constructor(private readonly source: Nodes) {
    const { length } = source.op;
    const [a, b, c, origin] = [0, 1, 2, 3].map(() => new Int32Array(length));
    this.kept = { op: new Uint8Array(length), a, b, c, origin: origin.fill(-1, 0, 2) };
    this.path = new Int32Array(length);
    this.moved = new Int32Array(length).fill(UNSEEN);
    this.moved.set([FALSE, UNKNOWN]);
  }

  /** Depth first, with a stack of its own. */
  keep(literal: Literal): Literal {
    const { moved, path, kept } = this;
    const { op, a, b, c, origin } = this.source;
    path[0] = literal >> 1;
    for (let depth = moved[path[0]] < 0 ? 0 : -1; depth >= 0;) {
      const node = path[depth];
      const kind = op[node];
      const first = kind > Op.State ? a[node] : FALSE;
      const second = b[node];
      const third = kind === Op.Mux ? c[node] : FALSE;
      const missing = (moved[first >> 1] < 0 ? first : moved[second >> 1] < 0 ? second : third) >> 1;
      if (moved[missing] < 0) {
        moved[node] = OPEN;
        if (moved[missing] === OPEN) throw new LoopFound([...path.subarray(path.indexOf(missing), depth + 1)]);
        path[++depth] = missing;
        continue;
      }
      depth--;
      moved[node] = moved[first >> 1] ^ (first & 1);
      if (kind === Op.Wire) continue;
      if (kind === Op.State) this.registers.push(a[node]);
      const copy = this.size++;
      kept.op[copy] = kind;
      kept.a[copy] = kind > Op.State ? moved[node] : a[node];
      kept.b[copy] = moved[second >> 1] ^ (second & 1);
      kept.c[copy] = kind === Op.Mux ? moved[third >> 1] ^ (third & 1) : c[node];
      kept.origin[copy] = origin[node];
      moved[node] = copy * 2;
    }
    return moved[literal >> 1] ^ (literal & 1);
  }

  nodes(): Nodes {
    const { op, a, b, c, origin } = this.kept;
    const cut = (array: Int32Array): Int32Array => array.slice(0, this.size);
    return { op: op.slice(0, this.size), a: cut(a), b: cut(b), c: cut(c), origin: cut(origin) };
  }
}
