import { Op } from '../../src/circuit/circuit.js';
import { GateBuilder } from '../../src/circuit/gate-builder.js';
import { seeded } from '../../src/source/seeded.js';

/**
 * A sequential circuit with every kind of site: on constants, in chains, and sharing labels. Its outputs are gated
 * and many registers hold their values, so that faults survive for several windows.
 */
export function randomCircuit(seed, gateCount) {
  const random = seeded(seed);
  const below = (limit) => Math.floor(random() * limit);
  const builder = new GateBuilder();
  const inputs = Array.from({ length: 1 + below(8) }, (_, index) => builder.node(Op.Input, index));
  const states = Array.from({ length: below(2 + gateCount / 5) }, (_, index) => builder.node(Op.State, index));
  const signals = [...inputs, ...states];
  const reach = [6, 30, Infinity][below(3)];
  let labels = 0;

  const any = () => signals[below(signals.length)] ^ below(2);
  const near = () => signals[signals.length - 1 - below(Math.min(signals.length, reach))] ^ below(2);
  const site = (value) => builder.site(below(12) ? labels++ : below(++labels), value, below(3) ? 1 : any());
  const read = () => {
    let value = below(30) ? (below(3) ? near() : any()) : below(4);
    while (below(5) < 2) value = site(value) ^ below(2);
    return value;
  };
  const rarely = (terms) => (terms ? builder.and(site(inputs[below(inputs.length)]), rarely(terms - 1)) : read());

  while (signals.length < gateCount) {
    const kind = below(6);
    const gate =
      kind === 0
        ? builder.xor(read(), read())
        : kind === 1
          ? builder.mux(read(), read(), read())
          : builder.and(read(), read());
    signals.push(below(3) ? gate : site(gate));
  }
  const registers = states.map((state, index) => ({
    name: `r${index}`,
    state,
    next: [
      () => site(any()),
      () => builder.mux(rarely(below(4)), any(), site(state)),
      () => builder.xor(state, rarely(2)),
    ][below(3)](),
    initial: [0, 1, undefined][below(3)],
  }));
  const outputs = Array.from({ length: 1 + below(4) }, () => site(builder.and(any(), rarely(below(6)))) ^ below(2));
  const circuit = {
    ...builder.nodes(),
    inputs: [{ name: 'i', bits: inputs }],
    outputs: [{ name: 'o', bits: outputs }],
    registers,
    clocks: [],
  };
  const faults = Array.from({ length: labels * 2 }, (_, index) => ({ label: index >> 1, stuck: index & 1 }));
  const ones = [0.15, 0.5][below(2)];
  const vectors = (count) =>
    Array.from({ length: count }, () => Uint8Array.from(inputs, () => (below(60) ? Number(random() < ones) : 2)));
  return { circuit, faults, vectors };
}

/** The same case with faults of another type. Upsets fall in the first `cycles` cycles, or just after them. */
export function withFaultType({ circuit, faults, vectors }, type, cycles, seed) {
  if (type === 'stuck-at') return { circuit, faults, vectors };
  if (type === 'transition') return { circuit, vectors, faults: faults.map((fault) => ({ ...fault, slow: true })) };
  const random = seeded(seed);
  const upsets = circuit.registers.flatMap((_, register) =>
    Array.from({ length: 8 }, () => ({ register, cycle: Math.floor(random() * (cycles + 2)) })),
  );
  return { circuit, vectors, faults: upsets.map((upset) => ({ label: -1, stuck: 0, upset })) };
}
