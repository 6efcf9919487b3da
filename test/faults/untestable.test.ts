import fc from 'fast-check';
import { expect, test } from 'vitest';
import { FALSE, not, Op, TRUE, UNKNOWN } from '../../src/circuit/circuit.js';
import { GateBuilder } from '../../src/circuit/gate-builder.js';
import { referenceVerdicts } from '../../src/engine/reference.js';
import { Flag, NOT_DETECTED } from '../../src/engine/types.js';
import { findUntestable, Untestable } from '../../src/faults/untestable.js';

const faultsOn = (labels) =>
  Array.from({ length: labels * 2 }, (_, index) => ({ label: index >> 1, stuck: index & 1 }));

/** `build` gets two inputs and three registers, and returns the outputs and each register's next value. */
function circuitOf(build, initials = []) {
  const gates = new GateBuilder();
  const inputs = [0, 1].map((bit) => gates.node(Op.Input, bit));
  const states = [0, 1, 2].map((register) => gates.node(Op.State, register));
  const { outputs, nexts = [] } = build(gates, inputs, states);
  return {
    ...gates.nodes(),
    inputs: [{ name: 'in', bits: inputs }],
    outputs: [{ name: 'out', bits: outputs }],
    registers: states.map((state, at) => ({ name: `r${at}`, state, next: nexts[at] ?? state, initial: initials[at] })),
    clocks: [],
  };
}

const reasons = (build, labels, init = '0') =>
  [...findUntestable(circuitOf(build), faultsOn(labels), init)].map((reason) => Untestable[reason]).join(' ');

test('a site that feeds only a register which nothing reads is unused, as is one that is not there', () => {
  expect(reasons((g, [a, b]) => ({ outputs: [b], nexts: [g.site(0, a)] }), 2)).toBe('Unused Unused Unused Unused');
});

test('a constant is tied at its own value, and blocks what it controls', () => {
  const build = (g, [a]) => ({ outputs: [g.and(g.site(0, FALSE), g.site(1, a))] });
  expect(reasons(build, 2)).toBe('Tied No Blocked Blocked');
});

test('a register that cannot leave its power-up value is a constant', () => {
  const build = (g, [a], [q]) => ({ outputs: [g.site(0, q)], nexts: [g.and(q, a)] });
  expect(['0', '1', 'x'].map((init) => reasons(build, 1, init))).toEqual(['Tied No', 'No No', 'No No']);
});

test('a constant does not block the fault that changes it', () => {
  const build = (g) => {
    const stem = g.site(0, FALSE);
    return { outputs: [g.and(g.site(1, stem), g.site(2, stem))] };
  };
  expect(reasons(build, 3)).toBe('Tied No Tied Blocked Tied Blocked');
});

test('a constant select blocks the other side', () => {
  const build = (g, [a, b]) => ({ outputs: [g.mux(g.site(0, TRUE), g.site(1, a), g.site(2, b))] });
  expect(reasons(build, 3)).toBe('No Tied No No Blocked Blocked');
});

test('no stimulus detects, even potentially, a fault that is proven untestable', () => {
  const LABELS = 8;
  const picks = (length) => fc.array(fc.nat(999), { minLength: length, maxLength: length });
  const proven = [0, 0, 0, 0];
  const property = fc.property(
    fc.array(picks(4), { minLength: 8, maxLength: 40, size: 'max' }),
    picks(5),
    fc.array(fc.constantFrom(0, 1, undefined), { minLength: 3, maxLength: 3 }),
    fc.constantFrom('0', '1', 'x'),
    picks(24),
    fc.constantFrom(undefined, true),
    (steps, ends, initials, init, stimulus, slow) => {
      const circuit = circuitOf((g, inputs, states) => {
        const pool = [UNKNOWN, ...inputs, ...states, g.site(0, FALSE), g.site(1, TRUE)];
        const pick = (number) => (number & 1 ? not : Number)(pool.at(-1 - ((number >> 1) % Math.min(pool.length, 12))));
        for (const [kind, ...operands] of steps) {
          const [a, b, c] = operands.map(pick);
          const gate = [() => g.and(a, b), () => g.mux(a, b, c), () => g.xor(a, b)][kind % 7] ?? (() => g.and(a, c));
          pool.push(kind % 3 ? gate() : g.site(operands[2] % LABELS, gate()));
        }
        return { outputs: ends.slice(0, 2).map(pick), nexts: ends.slice(2).map(pick) };
      }, initials);
      const faults = faultsOn(LABELS).map((fault) => ({ ...fault, slow }));
      const vectors = stimulus.map((number) => Uint8Array.of(number & 1, (number >> 1) % 3));
      const { detectedAt, flags } = referenceVerdicts(circuit, faults, vectors, init);
      return findUntestable(circuit, faults, init).every((reason, fault) => {
        proven[reason]++;
        return reason === Untestable.No || (detectedAt[fault] === NOT_DETECTED && !(flags[fault] & Flag.Potential));
      });
    },
  );
  fc.assert(property, { seed: 1, numRuns: 2400 });
  expect(Math.min(...proven)).toBeGreaterThan(300);
});

test('a slow constant is tied at either value, and upsets no constant that rests on it', () => {
  const circuit = circuitOf((g, [a]) => ({ outputs: [g.and(g.site(0, FALSE), g.site(1, a)), g.site(2, a)] }));
  const slow = faultsOn(3).map((fault) => ({ ...fault, slow: true }));
  const found = [...findUntestable(circuit, slow, '0')].map((reason) => Untestable[reason]);
  expect(found.join(' ')).toBe('Tied Tied Blocked Blocked No No');
});
