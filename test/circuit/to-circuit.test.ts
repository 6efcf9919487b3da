import { describe, expect, test } from 'vitest';
import { FALSE, not, Op, TRUE } from '../../src/circuit/circuit.js';
import { Network } from '../../src/circuit/network.js';
import { toCircuit } from '../../src/circuit/to-circuit.js';
import { SourceFile } from '../../src/source/source-file.js';
import { EventSimulator, runCircuit } from './event-simulator.js';

function flipFlop(network, name, edge, data) {
  const element = network.store(name);
  element.triggers = [{ edge, data: data(element.state), asynchronous: false }];
  return element.state;
}

const inputs = (network, ...names) => names.map((name) => network.input(name, 1)[0]);
const count = (circuit, op) => circuit.op.filter((each) => each === op).length;
const trace = (circuit, vectors, fault) => runCircuit(circuit, vectors, 0, fault).map((bits) => bits.join(''));

describe('structure', () => {
  test('resolves a chain of 200,000 wires given in the worst order', () => {
    const network = new Network();
    const [a, b] = inputs(network, 'a', 'b');
    const wires = Array.from({ length: 200_000 }, () => network.wire());
    wires.forEach((wire, index) => network.drive(wire, network.xor(wires[index + 1] ?? a, b)));
    network.output('y', [wires[0]]);
    expect(
      trace(toCircuit(network), [
        [1, 1],
        [0, 1],
      ]),
    ).toEqual(['1', '0']);
  });

  test('drops dead logic and state, but keeps what says that a site executes', () => {
    const network = new Network();
    const [clk, a, b] = inputs(network, 'clk', 'a', 'b');
    flipFlop(network, 'dead', clk, (q) => network.xor(q, a));
    network.from({ instance: 3 });
    const running = flipFlop(network, 'running', clk, () => b);
    network.output('y', [network.site(7, a, running)]);
    const circuit = toCircuit(network);
    expect(circuit.registers.map(({ name }) => name)).toEqual(['running']);
    expect(count(circuit, Op.Xor)).toBe(0);
    expect(network.originTable[circuit.origin[circuit.op.indexOf(Op.Site)]]).toEqual({ instance: 3 });
  });

  test('names the nets of a combinational loop, and its line', () => {
    const file = new SourceFile('loop.v', 'assign p = q & a;\nassign q = p ^ a;\n');
    const network = new Network();
    const [a] = inputs(network, 'a');
    const [p, q] = ['p', 'q'].map(
      (name, line) => (network.from({ instance: 0, name, span: file.span(18 * line) }), network.wire()),
    );
    network.drive(p, network.and(q, a));
    network.drive(q, network.xor(p, a));
    network.output('y', [p]);
    expect(() => toCircuit(network)).toThrow(
      expect.objectContaining({
        message: 'combinational loop: q -> p -> q',
        at: expect.objectContaining({ path: 'loop.v', line: 2 }),
      }),
    );
  });

  test('an asynchronous reset and a site on the clock copy no logic', () => {
    const network = new Network();
    const [clk, rst, a] = inputs(network, 'clk', 'rst', 'a');
    const element = network.store('q');
    const reset = network.site(0, rst);
    const data = network.mux(reset, network.site(1, FALSE), network.xor(element.state, a));
    element.triggers = [
      { edge: network.site(2, clk), data, asynchronous: false },
      { edge: reset, data, asynchronous: true },
    ];
    network.output('y', [element.state]);
    const circuit = toCircuit(network);
    expect([count(circuit, Op.Xor), circuit.registers.length]).toEqual([1, 1]);
    const vectors = [
      [0, 1],
      [0, 0],
      [1, 1],
      [0, 1],
      [0, 0],
    ];
    expect(trace(circuit, vectors).join('')).toBe('01001');
    for (const stuck of [0, 1]) expect(trace(circuit, vectors, { label: 2, stuck }).join('')).toBe('00000');
  });
});

describe('rounds', () => {
  test('an edge of TRUE means every cycle', () => {
    const network = new Network();
    network.output('y', [flipFlop(network, 'q', TRUE, not)]);
    expect(trace(toCircuit(network), [[], [], []])).toEqual(['0', '1', '0']);
  });

  test('a gated clock fires with its source, and a divided one a round later', () => {
    const network = new Network();
    const [clk, enable] = inputs(network, 'clk', 'enable');
    const half = flipFlop(network, 'half', clk, not);
    const gated = flipFlop(network, 'gated', network.and(clk, enable), () => half);
    const divided = flipFlop(network, 'divided', half, () => half);
    network.output('y', [half, gated, divided]);
    expect(trace(toCircuit(network), [[1], [1], [1]])).toEqual(['000', '101', '011']);
  });

  test('a ripple counter is followed to its end', () => {
    const network = new Network();
    const bits = [not(inputs(network, 'clk')[0])];
    for (let bit = 0; bit < 40; bit++) bits.push(flipFlop(network, `q${bit}`, not(bits.at(-1)), not));
    network.output('y', bits.slice(1).reverse());
    expect(runCircuit(toCircuit(network), [[], []], 1).map((row) => row.join(''))).toEqual([
      '1'.repeat(40),
      '0'.repeat(40),
    ]);
  });

  test('in a large design, follows feedback that cannot last only as far as trials go', () => {
    const network = new Network();
    const [phase, a] = inputs(network, 'phase', 'a');
    const ring = Array.from({ length: 30 }, (_, index) => network.store(`l${index}`));
    // Three latches in a row are open at once, and then three are shut.
    ring.forEach((latch, index) => {
      latch.level = { enable: phase ^ (Math.floor(index / 3) % 2), data: network.xor(a, ring.at(index - 1).state) };
    });
    const bulk = Array.from({ length: 2100 }).reduce((sum, _, index) => network.xor(sum, ring[index % 29].state), a);
    network.output('y', [bulk, ...ring.map(({ state }) => state)]);
    const warnings = [];
    const circuit = toCircuit(network, { warn: ({ message }) => warnings.push(message) });
    expect(warnings).toEqual([expect.stringContaining('only 4 rounds')]);
    const vectors = Array.from({ length: 40 }, (_, cycle) => [cycle % 2, Number(cycle % 7 < 3)]);
    const simulator = new EventSimulator(network, [], () => 0);
    // The ring is never open all the way round.
    simulator.onLatchLoop = () => false;
    expect(runCircuit(circuit, vectors, 0)).toEqual(vectors.map((vector) => simulator.cycle(vector)));
  });

  test('warns where it stops following feedback', () => {
    const network = new Network();
    const [open] = inputs(network, 'open');
    const ring = Array.from({ length: 30 }, (_, index) => network.store(`l${index}`));
    ring.forEach((latch, index) => (latch.level = { enable: open, data: not(ring.at(index - 1).state) }));
    network.output('y', [ring[0].state]);
    const warnings = [];
    toCircuit(network, { warn: ({ message }) => warnings.push(message) });
    expect(warnings).toEqual([expect.stringContaining('only 24 rounds')]);
  });
});

describe('clocks', () => {
  function clocked(edges) {
    const network = new Network();
    const signals = inputs(network, 'a', 'b', 'c');
    network.output(
      'y',
      edges(network, ...signals).map((edge, index) => flipFlop(network, `q${index}`, edge, not)),
    );
    return network;
  }

  test.each([
    ['through sites and inverters', (network, a, b) => [not(network.site(0, b))], ['b']],
    ['beside a gated copy', (network, a, b) => [network.and(a, b), b], ['b']],
    ['as the one input that all gates share', (network, a, b, c) => [network.and(a, c), network.and(b, c)], ['c']],
    ['several', (network, a, b, c) => [c, a], ['a', 'c']],
  ])('are inferred %s', (_, edges, clocks) => {
    const circuit = toCircuit(clocked(edges));
    expect(circuit.clocks).toEqual(clocks);
    expect(circuit.inputs.map(({ name }) => name)).toEqual(['a', 'b', 'c'].filter((name) => !clocks.includes(name)));
  });

  test('must be named where that is ambiguous', () => {
    const network = clocked((network, a, b) => [network.and(a, b)]);
    expect(() => toCircuit(network)).toThrow(
      expect.objectContaining({ message: expect.stringContaining('a or b'), hint: expect.stringContaining('--clock') }),
    );
    expect(toCircuit(network, { clocks: ['b'] }).clocks).toEqual(['b']);
    expect(() => toCircuit(network, { clocks: ['d'] })).toThrow("the clock 'd' is not an input");
  });

  test('an edge on an input that is not named fires when the inputs are applied', () => {
    const circuit = toCircuit(
      clocked((network, a, b) => [a, b]),
      { clocks: ['a'] },
    );
    expect(
      trace(circuit, [
        [1, 0],
        [0, 0],
        [1, 0],
        [1, 0],
      ]),
    ).toEqual(['00', '10', '01', '11']);
  });
});
