import { expect, test } from 'vitest';
import { describeUnknownOutput, findUnknownOutput } from '../../src/analysis/power-up.js';
import { TRUE, UNKNOWN, X } from '../../src/circuit/circuit.js';
import { Network } from '../../src/circuit/network.js';
import { toCircuit } from '../../src/circuit/to-circuit.js';

/** Two words that are written by `write` and read by `read` through a register; `idle` is shown when not reading. */
function memory(idle = 0) {
  const network = new Network();
  const [write, read, address, data] = ['write', 'read', 'address', 'data'].map((name) => network.input(name, 1)[0]);
  const register = (name, initial, next) => {
    const element = network.store(name, initial);
    element.triggers = [{ edge: TRUE, data: next(element.state), asynchronous: false }];
    return element.state;
  };
  const words = [0, 1].map((word) =>
    register(`top.mem[${word}][0]`, undefined, (old) => network.mux(network.and(write, address ^ word ^ 1), data, old)),
  );
  network.output('q', [
    register('top.out', 0, () => network.mux(read, network.mux(address, words[1], words[0]), idle)),
  ]);
  return toCircuit(network);
}

const vectors = (...rows) => rows.map((row) => Uint8Array.from(row));
const WAIT = [0, 0, 0, 0];

test.each([0, 200])('blames the word that was never written, after %i idle cycles', (wait) => {
  const stimulus = vectors([1, 0, 0, 1], [0, 1, 0, 0], ...Array(wait).fill(WAIT), [0, 1, 1, 0], WAIT);
  const found = findUnknownOutput(memory(), stimulus, '0');
  expect(found).toEqual({
    cycle: 3 + wait,
    output: 'q',
    registers: [{ name: 'top.mem', bits: 1 }],
    inputs: [],
    literal: false,
  });
  expect(describeUnknownOutput(found, '0').message).toBe(
    `output 'q' in cycle ${3 + wait} may depend on the power-up value of top.mem`,
  );
});

test('finds nothing where every word is written before it is read', () => {
  expect(findUnknownOutput(memory(), vectors([1, 0, 1, 1], [0, 1, 1, 0], ...Array(9).fill(WAIT)), '0')).toBeUndefined();
});

test('skips the cycles of a reset', () => {
  const stimulus = vectors([0, 1, 1, 0], WAIT, WAIT, WAIT, [0, 1, 0, 0], WAIT);
  expect([0, 2].map((from) => findUnknownOutput(memory(), stimulus, '1', from).cycle)).toEqual([1, 5]);
});

test('an x in the source or the stimulus counts only in a three-valued run', () => {
  expect(findUnknownOutput(memory(UNKNOWN), vectors(WAIT, WAIT), '0')).toBeUndefined();
  expect(findUnknownOutput(memory(UNKNOWN), vectors(WAIT, WAIT), 'x')).toMatchObject({
    cycle: 1,
    registers: [],
    literal: true,
  });
  const stimulus = vectors([1, 0, 0, X], [0, 1, 0, 0], WAIT);
  expect(findUnknownOutput(memory(), stimulus, '0')).toBeUndefined();
  expect(findUnknownOutput(memory(), stimulus, 'x')).toMatchObject({ cycle: 2, registers: [], inputs: ['data'] });
});
