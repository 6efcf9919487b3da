import seedrandom from 'seedrandom';
import { expect, test } from 'vitest';
import { FALSE, not, TRUE } from '../../src/circuit/circuit.js';
import { Network } from '../../src/circuit/network.js';
import { toCircuit } from '../../src/circuit/to-circuit.js';
import { EventSimulator, Oscillation, runCircuit } from './event-simulator.js';

const DESIGNS = Number(process.env.RANDOM_DESIGNS ?? 250);
const CLOCKS = ['clk', 'clk2'];

/** Flip-flops and latches on plain, inverted, gated and divided clocks, with resets from anywhere. */
function randomNetwork(random) {
  const pick = (list) => list[Math.floor(random() * list.length)];
  const network = new Network();
  let labels = 0;
  const site = (value) => (random() < 0.4 ? network.site(labels++, value) : value);
  const flip = (value) => (random() < 0.3 ? not(value) : value);
  const clocks = CLOCKS.map((name) => site(network.input(name, 1)[0]));
  const storage = Array.from({ length: 2 + random() * 6 }, (_, index) =>
    network.store(`q${index}`, pick([undefined, undefined, 0, 1])),
  );
  const signals = [...network.input('in', 3), ...storage.map(({ state }) => state)];
  const any = () => site(flip(pick(random() < 0.03 ? clocks : signals)));
  const gates = [
    () => network.and(any(), any()),
    () => network.xor(any(), any()),
    () => network.mux(any(), any(), any()),
  ];
  for (let count = 0; count < 6; count++) {
    const wire = network.wire();
    network.drive(wire, pick(gates)());
    signals.push(wire);
  }
  const clock = () => site(flip(pick(clocks)));
  const derived = [
    () => network.and(clock(), any()),
    () => network.mux(any(), clock(), clock()),
    () => pick(storage).state,
  ];
  for (let count = 0; count < 2; count++) clocks.push(site(pick(derived)()));

  for (const element of storage) {
    const kind = random();
    if (kind < 0.25) element.level = { enable: random() < 0.7 ? clock() : any(), data: any() };
    else {
      const resets = kind < 0.6 ? [] : kind < 0.85 ? [any()] : [any(), any()];
      const read = (reset) => (random() < 0.2 ? site(reset) : reset);
      const data = resets.reduce((rest, reset) => network.mux(read(reset), site(pick([FALSE, TRUE])), rest), any());
      element.triggers = [clock(), ...resets].map((edge, index) => ({ edge, data, asynchronous: index > 0 }));
      if (random() < 0.1) element.triggers.unshift({ edge: clock(), data: any(), asynchronous: false, enable: any() });
      if (kind < 0.3) element.level = { enable: any(), data: pick([FALSE, TRUE]) };
    }
  }
  network.output('out', [...storage.filter(() => random() < 0.7).map(({ state }) => state), any(), any()]);
  const faults = Array.from({ length: labels * 2 }, (_, index) => ({ label: index >> 1, stuck: index & 1 }));
  return { network, faults: [undefined, ...faults] };
}

function* cases(seed) {
  for (let design = 0; design < DESIGNS; design++) {
    const random = seedrandom(`${seed} ${design}`);
    const { network, faults } = randomNetwork(random);
    const circuit = toCircuit(network, { clocks: CLOCKS });
    const vectors = Array.from({ length: 10 }, () => [0, 0, 0].map(() => Number(random() < 0.5)));
    for (const fault of faults) yield { design, random, network, circuit, vectors, fault };
  }
}

/** The outputs up to the first oscillation. */
function expectedOutputs({ network, vectors, fault }, powerUp) {
  const simulator = new EventSimulator(network, CLOCKS, powerUp, fault);
  const outputs = [];
  try {
    for (const vector of vectors) outputs.push(simulator.cycle(vector));
  } catch (error) {
    if (!(error instanceof Oscillation)) throw error;
  }
  return outputs;
}

test('a circuit follows event semantics, fault-free and under each stuck site', () => {
  const wrong = [];
  let cycles = 0;
  let possible = 0;
  for (const run of cases('exact')) {
    const expected = expectedOutputs(run, () => 0);
    const actual = runCircuit(run.circuit, run.vectors, 0, run.fault).slice(0, expected.length);
    if (actual.join() !== expected.join()) wrong.push({ design: run.design, fault: run.fault });
    cycles += expected.length;
    possible += run.vectors.length;
  }
  expect(wrong).toEqual([]);
  expect(cycles / possible).toBeGreaterThan(0.8);
}, 600_000);

test('what a three-valued run knows holds for any power-up state', () => {
  const wrong = [];
  let known = 0;
  for (const run of cases('sound')) {
    if (run.fault && run.random() < 0.7) continue;
    const expected = expectedOutputs(run, () => Number(run.random() < 0.5)).flat();
    const actual = runCircuit(run.circuit, run.vectors, 2, run.fault).flat();
    if (expected.some((bit, at) => actual[at] === 1 - bit)) wrong.push({ design: run.design, fault: run.fault });
    known += actual.filter((bit) => bit !== 2).length;
  }
  expect(wrong).toEqual([]);
  expect(known).toBeGreaterThan(DESIGNS * 100);
}, 600_000);
