import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, it } from 'vitest';
import { scratch } from '../support/tools.js';
import { faultsmith, readCsv, resultOf, succeed } from './command.js';
import { ACCUMULATOR, ACCUMULATOR_VECTORS, MUX } from './designs.js';

const muxGates = (whenSet, otherwise) => `module mux(input a, b, s, output c);
  wire ns, x, y;
  not g1(ns, s);
  and g2(x, ${whenSet}, s);
  and g3(y, ${otherwise}, ns);
  or g4(c, x, y);
endmodule
`;

const folder = scratch({
  'acc.v': ACCUMULATOR,
  'acc.txt': ACCUMULATOR_VECTORS,
  'mux.v': MUX,
  'gates.v': muxGates('a', 'b'),
  'swapped.v': muxGates('b', 'a'),
  'mux.txt': '101\n001\n',
  'areas.yaml': 'format: 1\nsources: acc.v\nyosys: ./no-such-yosys\nareas: { acc: 1, acc.add: 3, acc.hold: 4 }\n',
});
const TEST = '--vectors acc.txt --init 0';

describe('estimate', () => {
  it("weights each module's coverage by its area, and runs no Yosys", () => {
    const { modules } = resultOf(folder, `grade acc.v ${TEST}`);
    const areas = { acc: 1 / 8, 'acc.add': 3 / 8, 'acc.hold': 4 / 8 };
    const result = resultOf(folder, `estimate areas.yaml ${TEST} --model variable`);
    expect(result).toMatchObject({ format: 1, model: 'variable', weights: 'areas', confidence: 95 });
    expect(result.estimate).toBeCloseTo(modules.reduce((sum, row) => sum + areas[row.instance] * row.coverage, 0));
    expect(result.low).toBeLessThan(result.estimate);
    expect(result.high).toBeGreaterThan(result.estimate);
  });

  it('simulates only a sample, or as many faults as a margin needs', () => {
    const { strata, samplingError } = resultOf(folder, `estimate acc.v ${TEST} --sample 25 --out sample`);
    expect(strata.reduce((sum, { sampled }) => sum + sampled, 0)).toBe(25);
    expect(samplingError).toBeGreaterThan(0);
    expect(readCsv(folder, 'sample/faults.csv').filter(({ status }) => status !== 'not-simulated')).toHaveLength(25);

    const wide = resultOf(folder, 'estimate acc.v --param W=64 --reset rst_n --random 6 --margin 5');
    expect(wide.samplingError).toBeLessThanOrEqual(5);
    expect(wide.strata.some(({ sampled, faults }) => sampled < faults)).toBe(true);
  });
});

describe('compare', () => {
  it('gives the figures that grade and estimate give one at a time', () => {
    const result = resultOf(folder, `compare acc.v ${TEST}`);
    const [variable, statement, structural, gate] = ['variable', 'statement', 'structural', 'gate'].map(
      (model) => resultOf(folder, `grade acc.v ${TEST} --model ${model}`).coverage,
    );
    const { estimate, low, high } = resultOf(folder, `estimate acc.v ${TEST}`);
    const rtl = { variable, statement, structural };
    expect(result).toMatchObject({ format: 1, rtl, estimate, low, high, gate, error: estimate - gate });
    expect(result.modules.map(({ instance }) => instance)).toEqual(['acc', 'acc.add', 'acc.hold']);
  });

  it("takes several tests and the user's own gates, and checks the weakest test", () => {
    const run = faultsmith(
      folder,
      'compare mux.v --netlist gates.v --vectors mux.txt --random 99 --json --min-coverage 99',
    );
    const { tests, agreement } = JSON.parse(run.stdout);
    const alone = resultOf(folder, 'grade gates.v --vectors mux.txt');
    expect(alone.model).toBe('gate');
    expect(tests.map(({ gate }) => gate)).toEqual([alone.coverage, 100]);
    expect([agreement.tests, run.status]).toEqual([2, 1]);
    expect(run.stderr).not.toContain('warning');
  });

  it('warns of gates that do not do what the RTL does', () => {
    const { stdout, stderr } = succeed(folder, 'compare mux.v --netlist swapped.v --vectors mux.txt');
    expect(stderr).toContain("the gates and the RTL differ without any fault, first at 'c' in cycle 0");
    expect(stdout).toContain('RTL coverage: 62.50% (variable model, bus observation, power-up 0)');
  });
});

describe('a netlist of cells', () => {
  it('grades alike from a Liberty file and from Verilog models', () => {
    const files = {
      'cells.lib': `library(l) { cell(NAND2) { pin(A) { direction: input; } pin(B) { direction: input; }
        pin(Y) { direction: output; function: "!(A B)"; } } }`,
      'cells.v': 'module NAND2(input A, B, output Y); nand (Y, A, B); endmodule',
      'mapped.v':
        'module t(input a, b, s, output c); wire n; NAND2 u(.A(a), .B(b), .Y(n)); NAND2 v(.A(n), .B(s), .Y(c)); endmodule',
    };
    for (const [name, text] of Object.entries(files)) writeFileSync(join(folder, name), text);
    const fromLiberty = resultOf(folder, 'grade mapped.v --liberty cells.lib --vectors mux.txt');
    expect(fromLiberty).toMatchObject({ model: 'gate', faults: { total: 6, detected: 2 } });
    const fromModels = resultOf(folder, 'grade --netlist mapped.v --cell-models cells.v --vectors mux.txt');
    // The fingerprint tells the two sets of sources apart.
    expect(fromModels).toEqual({ ...fromLiberty, fingerprint: expect.anything() });
  });
});
