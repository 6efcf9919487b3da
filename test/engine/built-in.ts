import { FALSE, not, Op, TRUE } from '../../src/circuit/circuit.js';
import { GateBuilder } from '../../src/circuit/gate-builder.js';

const COUNTER_BITS = 20;

/** The circuit with one fault of any type built in as gates and registers, for a machine that knows no faults. */
export function withFault(circuit, { label, stuck, slow, upset }) {
  const { op, a, b, c } = circuit;
  const gates = new GateBuilder();
  const added = [];
  const store = (initial, nextOf) => {
    const state = gates.node(Op.State, circuit.registers.length + added.length);
    added.push({ name: '', state, initial, next: nextOf(state) });
    return state;
  };
  let [carry, isDue] = [TRUE, upset ? TRUE : FALSE];
  for (let place = 0; upset && place < COUNTER_BITS; place++) {
    const bit = store(0, (state) => gates.xor(state, carry));
    carry = gates.and(carry, bit);
    isDue = gates.and(isDue, (upset.cycle >> place) & 1 ? bit : not(bit));
  }

  const [leaves, copies] = [[], [0, 2]];
  const copy = (literal) => copies[literal >> 1] ^ (literal & 1);
  for (let node = 2; node < op.length; node++) {
    if (op[node] <= Op.State) {
      leaves[node] = gates.node(op[node], a[node]);
      copies[node] =
        op[node] === Op.State && a[node] === upset?.register ? gates.xor(leaves[node], isDue) : leaves[node];
    } else if (op[node] !== Op.Site) {
      copies[node] = gates.gate(op[node], copy(a[node]), copy(b[node]), copy(c[node]));
    } else if (c[node] !== label) copies[node] = copy(a[node]);
    else if (!slow) copies[node] = stuck;
    else copies[node] = gates.and(copy(a[node]) ^ stuck, store(1 - stuck, () => copy(a[node])) ^ stuck) ^ stuck;
  }
  const ports = (list) => list.map(({ name, bits }) => ({ name, bits: bits.map(copy) }));
  const own = circuit.registers.map((each) => ({ ...each, state: leaves[each.state >> 1], next: copy(each.next) }));
  const [inputs, outputs] = [ports(circuit.inputs), ports(circuit.outputs)];
  return { ...circuit, ...gates.nodes(), inputs, outputs, registers: [...own, ...added] };
}
