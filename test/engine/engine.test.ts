import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import { Heap } from '../../src/engine/heap.js';
import { Machine } from '../../src/engine/machine.js';
import { ReferenceMachine, referenceVerdicts } from '../../src/engine/reference.js';
import { FaultSimulator } from '../../src/engine/simulator.js';
import { Flag, NOT_DETECTED } from '../../src/engine/types.js';
import { FAULT_TYPES } from '../../src/faults/fault.js';
import { InputError } from '../../src/source/diagnostic.js';
import { randomCircuit, withFaultType } from './random-circuit.js';

const runs = (numRuns) => ({ seed: Number(process.env.SEED ?? 1), numRuns: numRuns * Number(process.env.SCALE ?? 1) });
const seeds = fc.noShrink(fc.nat());
const powerUps = fc.constantFrom('0', '1', 'x');

/** A detected fault's potential flag depends on when an engine stops looking. */
const comparable = ({ cycles, detectedAt, flags }) => ({
  cycles,
  detectedAt: [...detectedAt],
  flags: [...flags].map((flag, index) => (detectedAt[index] === NOT_DETECTED ? flag : flag & ~Flag.Potential)),
});

function simulate(circuit, faults, parts, options) {
  const simulator = new FaultSimulator(circuit, faults, options);
  for (const part of parts) simulator.run(part);
  simulator.close();
  return simulator.verdicts();
}

describe.each(FAULT_TYPES)('the SIMD engine with %s faults', (type) => {
  const share = type === 'stuck-at' ? 1 : 0.5;
  const randomCase = (seed, size, cycles) => withFaultType(randomCircuit(seed, size), type, cycles, seed);

  it('agrees with the reference on every fault of random circuits, however the run is cut up', () => {
    const cuts = fc.array(fc.integer({ min: 0, max: 200 }), { minLength: 1, maxLength: 3 });
    fc.assert(
      fc.property(seeds, fc.integer({ min: 3, max: 70 }), powerUps, cuts, (seed, size, init, lengths) => {
        const { circuit, faults, vectors } = randomCase(
          seed,
          size,
          lengths.reduce((sum, length) => sum + length),
        );
        const parts = lengths.map(vectors);
        expect(comparable(simulate(circuit, faults, parts, { init, jobs: 1 }))).toEqual(
          comparable(referenceVerdicts(circuit, faults, parts.flat(), init)),
        );
      }),
      runs(30 * share),
    );
  });

  it.each(['0', 'x'])('agrees with the reference on large circuits on several threads, from power-up %s', (init) => {
    fc.assert(
      fc.property(seeds, (seed) => {
        const { circuit, faults, vectors } = randomCase(seed, 2500, 400);
        const stimulus = vectors(400);
        const threaded = comparable(simulate(circuit, faults, [stimulus], { init, jobs: 3 }));
        expect(threaded).toEqual(comparable(simulate(circuit, faults, [stimulus], { init, jobs: 1 })));
        const late = (_, index) => threaded.detectedAt[index] > 40;
        const sample = [...faults.filter(late).slice(0, 15), ...faults.filter((_, index) => index % 997 === 0)];
        const pick = (list) => sample.map((fault) => list[faults.indexOf(fault)]);
        expect(comparable(referenceVerdicts(circuit, sample, stimulus, init))).toEqual({
          cycles: 400,
          detectedAt: pick(threaded.detectedAt),
          flags: pick(threaded.flags),
        });
      }),
      runs(1),
    );
  });

  it('goes on from a snapshot, in another simulator and with some of the survivors', () => {
    fc.assert(
      fc.property(seeds, powerUps, (seed, init) => {
        const { circuit, faults, vectors } = randomCase(seed, 150, 170);
        const [prefix, detour, rest] = [vectors(20), vectors(140), vectors(150)];
        const whole = simulate(circuit, faults, [prefix, rest], { init, jobs: 1 }).detectedAt;
        const first = new FaultSimulator(circuit, faults, { init, jobs: 1 });
        first.run(prefix);
        const snapshot = structuredClone(first.snapshot());
        const only = snapshot.survivors.filter((fault) => fault % 3 > 0);

        const second = new FaultSimulator(circuit, faults, { init, jobs: 1 });
        second.run(detour);
        first.run(rest);
        second.restore(snapshot);
        second.run(rest);
        expect(second.snapshot()).toEqual(first.snapshot());
        second.restore(snapshot, only);
        second.run(rest);
        expect(second.verdicts().detectedAt).toEqual(
          whole.map((at, fault) => (only.includes(fault) ? at : NOT_DETECTED)),
        );
      }),
      runs(30),
    );
  });

  it('measures how far a fault spreads without moving on', () => {
    fc.assert(
      fc.property(seeds, (seed) => {
        const { circuit, faults, vectors } = randomCase(seed, 60, 150);
        const stimulus = vectors(150);
        const simulator = new FaultSimulator(circuit, faults, { init: '0', jobs: 1 });
        for (let fault = 0; fault < faults.length; fault += 7) {
          expect(simulator.peakDifference(fault, stimulus)).toEqual(referencePeak(circuit, faults[fault], stimulus));
        }
        simulator.run(stimulus);
        expect(comparable(simulator.verdicts())).toEqual(comparable(referenceVerdicts(circuit, faults, stimulus, '0')));
      }),
      runs(4 * share),
    );
  });
});

function referencePeak(circuit, fault, stimulus) {
  const [sound, faulty] = [new ReferenceMachine(circuit, '0'), new ReferenceMachine(circuit, '0', fault)];
  let peak = 0;
  for (const inputs of stimulus) {
    if (sound.cycle(inputs).join() !== faulty.cycle(inputs).join()) return { peak, detected: true };
    peak = Math.max(peak, circuit.registers.filter(({ next }) => sound.value(next) !== faulty.value(next)).length);
  }
  return { peak, detected: false };
}

describe('the fault-free machine', () => {
  it('agrees with the reference when inputs change within a cycle and states are restored', () => {
    fc.assert(
      fc.property(seeds, powerUps, (seed, init) => {
        const { circuit, vectors } = randomCircuit(seed, 80);
        const [machine, reference] = [new Machine(circuit, init), new ReferenceMachine(circuit, init)];
        for (const inputs of vectors(30)) {
          const state = machine.save();
          machine.inputs.set(vectors(1)[0]);
          machine.tick();
          machine.restore(state);
          machine.settle();
          machine.inputs.set(inputs);
          machine.settle();
          expect([...machine.outputs]).toEqual(reference.cycle(inputs));
          machine.tick();
          expect(circuit.registers.map((_, index) => machine.register(index))).toEqual(
            circuit.registers.map(({ next }) => reference.value(next)),
          );
        }
      }),
      runs(40),
    );
  });
});

describe("the kernel's memory", () => {
  it('is an input error to outgrow', () => {
    const heap = new Heap();
    heap.allocate(3 * 2 ** 30);
    expect(heap.fullness).toBeCloseTo(0.75, 2);
    expect(() => heap.allocate(2 ** 30)).toThrow(InputError);
  });
});
