import { describe, expect, test } from 'vitest';
import { missing, runTool } from '../support/tools.js';
import { coreFiles } from './icarus.js';

describe.each([
  ['mips', 'mips_core'],
  ['8051', 'mcs51_core'],
])('the %s core', (core, top) => {
  test.skipIf(missing('verilator'))('has no warning from Verilator', () => {
    const flags = ['--lint-only', '-Wall', '--default-language', '1364-2005', '--top-module', top];
    expect(runTool('verilator', [...flags, ...coreFiles(core)])).toBe('');
  });

  test.skipIf(missing('yosys'))('has no latch, loop, undriven wire or second driver in Yosys', () => {
    const script = `synth -flatten -top ${top} -run begin:fine; check -assert; stat`;
    const log = runTool('yosys', ['-p', script, ...coreFiles(core)]);
    const cells = log.slice(log.lastIndexOf('Number of cells'));
    expect(cells).toContain('$adff');
    expect(cells).not.toMatch(/latch/i);
    expect(log).not.toMatch(/^Warning/m);
  });
});
