import { Op } from '../../src/circuit/circuit.js';

/** Thrown where a run meets what the documented cycle leaves out: an edge that rises twice, or a loop of latches going round. */
export class Oscillation extends Error {}

/** Two-valued Verilog event semantics on a network, written plainly: settle, update all storage at once, repeat. */
export class EventSimulator {
  constructor(network, clocks, powerUp, fault) {
    Object.assign(this, { network, fault, nodes: network.nodes() });
    this.dataBits = network.inputs.filter(({ name }) => !clocks.includes(name)).flatMap(({ bits }) => bits);
    this.state = network.storage.map(({ initial }, index) => initial ?? powerUp(index));
    this.clock = 0;
  }

  cycle(vector) {
    this.vector = vector;
    this.settle();
    const outputs = this.network.outputs.flatMap(({ bits }) => bits.map((bit) => this.value(bit)));
    for (this.clock of [1, 0]) this.settle();
    return outputs;
  }

  settle() {
    const { storage } = this.network;
    const risen = new Set();
    const changes = storage.map(() => 0);
    for (let changed = true; changed;) {
      this.memo = new Map();
      const levels = storage.map(({ triggers }) => triggers.map(({ edge }) => this.value(edge)));
      this.levels ??= storage.map(({ triggers }) => triggers.map(({ asynchronous }) => (asynchronous ? 0 : 1)));
      const next = storage.map(({ triggers, level }, index) => {
        const fired = triggers.filter((_, at) => levels[index][at] > this.levels[index][at]);
        for (const trigger of fired) {
          if (risen.has(trigger)) throw new Oscillation();
          risen.add(trigger);
        }
        if (level && this.value(level.enable)) return this.value(level.data);
        const winner = fired.find(({ enable = 1 }) => this.value(enable));
        return winner ? this.value(winner.data) : this.state[index];
      });
      changed = false;
      next.forEach((value, index) => {
        if (value === this.state[index]) return;
        changed = true;
        if (++changes[index] > 1 && this.onLatchLoop(index)) throw new Oscillation();
      });
      [this.state, this.levels] = [next, levels];
    }
  }

  onLatchLoop(index) {
    const { op, a, b, c } = this.nodes;
    const { storage } = this.network;
    const operands = (node) => {
      if (op[node] === Op.State) return Object.values(storage[a[node]].level ?? {});
      return op[node] < Op.State ? [] : [a[node], b[node], op[node] === Op.Mux ? c[node] : 0];
    };
    const start = storage[index].state >> 1;
    const reached = new Set(operands(start).map((literal) => literal >> 1));
    for (const node of reached) for (const literal of operands(node)) reached.add(literal >> 1);
    return reached.has(start);
  }

  value(literal) {
    const node = literal >> 1;
    if (!this.memo.has(node)) this.memo.set(node, this.evaluate(node));
    return this.memo.get(node) ^ (literal & 1);
  }

  evaluate(node) {
    const [op, a, b, c] = ['op', 'a', 'b', 'c'].map((field) => this.nodes[field][node]);
    if (op === Op.Constant) return 0;
    if (op === Op.Input)
      return this.dataBits.includes(node * 2) ? this.vector[this.dataBits.indexOf(node * 2)] : this.clock;
    if (op === Op.State) return this.state[a];
    if (op === Op.And) return this.value(a) & this.value(b);
    if (op === Op.Xor) return this.value(a) ^ this.value(b);
    if (op === Op.Mux) return this.value(this.value(c) ? a : b);
    return op === Op.Site && c === this.fault?.label ? this.fault.stuck : this.value(a);
  }
}

/** The outputs of a circuit in each cycle, three-valued where `powerUp` is 2. */
export function runCircuit(circuit, vectors, powerUp, fault) {
  const { op, a, b, c, registers, outputs } = circuit;
  const values = new Uint8Array(op.length);
  const value = (literal) => (values[literal >> 1] === 2 ? 2 : values[literal >> 1] ^ (literal & 1));
  let state = registers.map(({ initial }) => initial ?? powerUp);
  return vectors.map((vector) => {
    for (let node = 2; node < op.length; node++) {
      const [x, y] = [value(a[node]), value(b[node])];
      if (op[node] === Op.Input) values[node] = vector[a[node]];
      else if (op[node] === Op.State) values[node] = state[a[node]];
      else if (op[node] === Op.And) values[node] = x === 0 || y === 0 ? 0 : Math.max(x, y);
      else if (op[node] === Op.Xor) values[node] = x === 2 || y === 2 ? 2 : x ^ y;
      else if (op[node] === Op.Mux) values[node] = x === y ? x : [y, x, 2][value(c[node])];
      else values[node] = c[node] === fault?.label ? fault.stuck : x;
    }
    state = registers.map(({ next }) => value(next));
    return outputs.flatMap(({ bits }) => bits.map(value));
  });
}
