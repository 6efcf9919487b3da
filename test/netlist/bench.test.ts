import { existsSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { referenceVerdicts } from '../../src/engine/reference.js';
import { FaultSimulator } from '../../src/engine/simulator.js';
import { readBench } from '../../src/netlist/bench.js';
import { packagePath } from '../../src/source/package-path.js';
import { scratch } from '../support/tools.js';
import { errorOf, randomVectors, results, traceOf } from './support.js';

const BENCHMARKS = packagePath('..', 'shared', 'benchmarks');
const EXPECTED = join(BENCHMARKS, 'expected.json');
const benchOf = (text) => readBench(join(scratch({ 'c.bench': text }), 'c.bench'));

describe.skipIf(!existsSync(EXPECTED))('against HOPE', () => {
  const rows = existsSync(EXPECTED) ? JSON.parse(readFileSync(EXPECTED, 'utf8')) : [{}];
  test.each(rows)('$circuit from $init', ({ circuit, vectors, seed, init, total, detected }) => {
    const design = readBench(join(BENCHMARKS, `${circuit}.bench`));
    expect(design.faults.length).toBe(total);
    // The long rows are the speed benchmark, which checks their detections.
    if (vectors > 1000) return;
    const simulator = new FaultSimulator(design.circuit, design.faults, { init, jobs: 1 });
    simulator.run(randomVectors(design, vectors, seed));
    expect(simulator.verdicts().detectedAt.filter((cycle) => cycle >= 0).length).toBe(detected);
    simulator.close();
  });
});

const invert = (value) => (value === 2 ? 2 : 1 - value);
const and = (values) => (values.includes(0) ? 0 : Math.max(...values));
const xor = (values) => (values.includes(2) ? 2 : values.reduce((a, b) => a ^ b));
const GATES = {
  AND: and,
  NAND: (values) => invert(and(values)),
  OR: (values) => invert(and(values.map(invert))),
  NOR: (values) => and(values.map(invert)),
  XOR: xor,
  XNOR: (values) => invert(xor(values)),
  NOT: ([value]) => invert(value),
  BUFF: ([value]) => value,
};
const INPUTS = 3;

/** Nets are numbered: the inputs, then one a gate. Only a flip-flop reads a later net. */
const circuits = fc
  .array(
    fc.tuple(
      fc.constantFrom(...Object.keys(GATES), 'DFF', 'DFF'),
      fc.array(fc.nat(99), { minLength: 1, maxLength: 3 }),
    ),
    {
      minLength: 3,
      maxLength: 14,
    },
  )
  .map((drawn) => [
    ...drawn.map(([kind, reads], index) => ({
      kind,
      reads: reads
        .slice(0, /NOT|BUFF|DFF/.test(kind) ? 1 : 3)
        .map((net) => net % (INPUTS + (kind === 'DFF' ? drawn.length : index))),
    })),
    ...[1, 2].map((back) => ({ kind: 'OUTPUT', reads: [INPUTS + drawn.length - back] })),
  ]);

/** Gate by gate, with one line held: the stem of `net`, or `pin` of `gate`. */
function simulate(gates, vectors, powerUp, { net, gate, pin, stuck }) {
  const state = gates.map(() => powerUp);
  return vectors.map((vector) => {
    const values = [];
    const set = (value) => values.push(values.length === net ? stuck : value);
    const read = (index) => gates[index].reads.map((from, at) => (index === gate && at === pin ? stuck : values[from]));
    vector.forEach(set);
    gates.forEach(({ kind }, index) => set(kind in GATES ? GATES[kind](read(index)) : state[index]));
    gates.forEach((_, index) => (state[index] = read(index)[0]));
    return state.slice(-2);
  });
}

test('each class has the first detection that all its faults have when gates are evaluated one by one', () => {
  fc.assert(
    fc.property(circuits, fc.constantFrom('0', 'x'), (gates, init) => {
      const design = benchOf(
        [0, 1, 2].map((net) => `INPUT(n${net})\n`).join('') +
          gates
            .map(
              ({ kind, reads }, index) =>
                `${kind === 'OUTPUT' ? '' : `n${INPUTS + index} = `}${kind}(n${reads.join(', n')})\n`,
            )
            .join(''),
      );
      const vectors = randomVectors(design, 10, 12345);
      const run = (fault) => simulate(gates, vectors, init === 'x' ? 2 : 0, fault);
      const good = run({});
      expect(traceOf(design, vectors, init)).toEqual(good.map((row) => row.map((value) => '01x'[value]).join('')));

      const fanOut = (net) => gates.flatMap(({ reads }) => reads).filter((read) => read === net).length;
      const stems = Array.from({ length: INPUTS + gates.length - 2 }, (_, net) => ({ net }));
      const branches = gates.flatMap(({ reads }, gate) =>
        reads.flatMap((net, pin) => (fanOut(net) > 1 ? { gate, pin } : [])),
      );
      const expected = [...stems, ...branches].flatMap((line) =>
        [0, 1].map((stuck) =>
          run({ ...line, stuck }).findIndex((row, cycle) => row.some((value, bit) => value + good[cycle][bit] === 1)),
        ),
      );
      const { detectedAt } = referenceVerdicts(design.circuit, design.faults, vectors, init);
      const expanded = design.faults.flatMap(({ classSize }, id) => Array(classSize).fill(detectedAt[id]));
      expect(expanded.sort()).toEqual(expected.sort());
    }),
    { seed: 1, numRuns: 150 },
  );
});

const SMALL = 'INPUT(a)\nINPUT(b)\nOUTPUT(y)\nOUTPUT(n)\nn = NAND(a, b)\ny = DFF(n)\n';

test('faults are named as HOPE names them, and point at their gates', () => {
  const { faults } = benchOf(SMALL);
  const described = faults.map(
    ({ site, stuck, classSize, span }) => `${site}/${stuck} x${classSize} @${span.file.position(span.start).line}`,
  );
  expect(described.join(', ')).toBe(
    'a/1 x1 @1, b/1 x1 @2, n->n_PO/0 x1 @4, n->n_PO/1 x1 @4, n/0 x1 @5, n/1 x3 @5, n->y/0 x1 @6, n->y/1 x1 @6, y/0 x1 @6, y/1 x1 @6',
  );
});

test.each([
  ['CRLF and a byte-order mark', '\ufeff' + SMALL.replaceAll('\n', '\r\n')],
  ['UTF-16', Buffer.from('\ufeff' + SMALL, 'utf16le')],
  ['lower case, tabs and no last line end', SMALL.toLowerCase().replaceAll(' ', '\t').trim()],
  ['comments, in Latin-1 too', Buffer.from(`# caf\xe9\n${SMALL.replace(', ', ', # first\n')}#`, 'latin1')],
])('%s change nothing', (_, text) => {
  const clean = benchOf(SMALL);
  const vectors = randomVectors(clean, 20);
  expect(results(benchOf(text), vectors, '0')).toEqual(results(clean, vectors, '0'));
});

test('a chain of 50,000 inverters is two classes', () => {
  const chain = Array.from({ length: 50_000 }, (_, index) => `n${index} = NOT(n${index + 1})\n`);
  const { faults } = benchOf(`INPUT(n50000)\nOUTPUT(n0)\n${chain.join('')}`);
  expect(faults.map(({ classSize }) => classSize)).toEqual([50_001, 50_001]);
});

test.each([
  ['<!DOCTYPE html>\n<html lang="en">', 'c.bench:1:1: error: this file is an HTML page'],
  ['', 'c.bench:1:1: error: the netlist has no OUTPUT'],
  ['INPUT(a)\nOUTPUT(y)\ny = AND(a,', 'c.bench:3:10: error: expected a name, but the file ends'],
  ['INPUT(a)\nOUTPUT(y)\ny = AND(a a)', "c.bench:3:11: error: expected ',' or ')'"],
  ['INPUT(a)\nOUTPUT(y)\ny = MAJ(a, a, a)', "c.bench:3:1: error: unknown gate 'MAJ'"],
  ['INPUT(a)\nOUTPUT(y)\ny = DFF(a, a)', 'c.bench:3:1: error: DFF takes 1 input, not 2'],
  ['INPUT(a)\nOUTPUT(y)\ny = AND(a, b)', "c.bench:3:1: error: net 'b' is never defined"],
  ['INPUT(a)\nOUTPUT(y)\ny = NOT(a)\ny = BUFF(a)', "c.bench:4:1: error: net 'y' is"],
  ['INPUT(a)\nOUTPUT(a)\nINPUT(b)\na = NOT(b)', "c.bench:4:1: error: net 'a' is defined twice"],
  ['INPUT(a)\nOUTPUT(y)\ny = AND(a, z)\nz = NOT(y)', "c.bench:4:1: error: combinational loop through 'z'"],
])('%j is a located error', (text, message) => {
  expect(errorOf(() => benchOf(text))).toContain(message);
});
