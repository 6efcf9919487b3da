import fc from 'fast-check';
import { expect, test } from 'vitest';
import { Memory } from '../../src/processor/memory.js';
import { Recording } from '../../src/processor/recording.js';

test('a saved memory keeps its contents whatever is written later', () => {
  const address = fc.oneof(fc.nat(300), fc.integer({ min: 2 ** 32 - 200, max: 2 ** 32 + 100 }));
  const step = fc.record({ address, value: fc.nat(255), action: fc.constantFrom('write', 'write', 'save', 'restore') });
  const agrees = (steps) => {
    const memory = new Memory(2 ** 32);
    let model = new Map();
    const saved = [[memory.save(), new Map()]];
    for (const { address, value, action } of steps) {
      if (action === 'save') saved.push([memory.save(), new Map(model)]);
      else if (action === 'write') {
        memory.write(address, value);
        model.set(address % 2 ** 32, value);
      } else {
        const [state, contents] = saved[value % saved.length];
        memory.restore(state);
        model = new Map(contents);
      }
      expect(steps.map((other) => memory.peek(other.address))).toEqual(
        steps.map((other) => model.get(other.address % 2 ** 32) ?? 0),
      );
    }
  };
  fc.assert(fc.property(fc.array(step, { minLength: 20, maxLength: 40 }), agrees), { seed: 1, numRuns: 50 });
});

test('a recording gives back its vectors, unknown bits too, each time it is read', () => {
  const vectors = Array.from({ length: 700 }, (_, cycle) =>
    Array.from({ length: 7 }, (_, bit) => (cycle * bit + (cycle >> 3)) % 3),
  );
  const recording = new Recording(7);
  for (const vector of vectors) recording.push(Uint8Array.from(vector));
  const part = recording.slice(5, 690);
  for (let pass = 0; pass < 2; pass++) expect(Array.from(part, (vector) => [...vector])).toEqual(vectors.slice(5, 690));
});
