import { describe, expect, it } from 'vitest';
import { sampleFaults } from '../../src/analysis/sample.js';
import { referenceVerdicts } from '../../src/engine/reference.js';
import { FaultSimulator } from '../../src/engine/simulator.js';
import { NOT_DETECTED } from '../../src/engine/types.js';
import { loadProgramTest } from '../../src/project/program-test.js';
import { Project } from '../../src/project/project.js';
import { resolveSettings } from '../../src/project/settings.js';
import { scratch } from '../support/tools.js';

const PROGRAM = `
        .set noreorder
        li    $1, 0x9e3779b9
        li    $2, 3
        li    $3, 0x4000
again:  multu $1, $1
        mflo  $4
        sw    $4, 0($3)
        divu  $0, $1, $2
        mfhi  $5
        srav  $6, $4, $2
        lb    $7, 1($3)
        xor   $1, $6, $7
        sw    $5, 4($3)
        addiu $2, $2, -1
        bnez  $2, again
        sh    $1, 10($3)
end:    b     end
        nop
`;

describe('the engines on the MIPS core', () => {
  it.each([
    ['variable', '0'],
    ['statement', 'x'],
  ])('agree on a sample of the %s faults from power-up %s', async (model, init) => {
    const warn = () => {};
    const project = await Project.open(await resolveSettings(['mips'], {}, warn), { warn });
    const design = await project.load(model);
    const { stimulus } = await loadProgramTest(`${scratch({ 'test.s': PROGRAM })}/test.s`, project, design.circuit);
    // All faults run, so that the sampled ones share their batches with others.
    const simulator = new FaultSimulator(design.circuit, design.faults, { init, jobs: 2 });
    simulator.run(stimulus);
    simulator.close();
    const { detectedAt } = simulator.verdicts();

    const sample = [...sampleFaults(design, 40, 1)];
    const faults = sample.map((index) => design.faults[index]);
    const expected = [...referenceVerdicts(design.circuit, faults, stimulus, init).detectedAt];
    expect(sample.map((index) => detectedAt[index])).toEqual(expected);
    expect(expected).toContain(NOT_DETECTED);
    expect(Math.max(...expected)).toBeGreaterThan(20);
  });
});
