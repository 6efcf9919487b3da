import { describe, expect, test } from 'vitest';
import { compileInVerilator } from '../support/icarus.js';
import { missing } from '../support/tools.js';
import { designsOf, SIMULATION_ONLY, SYSTEM_VERILOG, VERILOG } from './constructs.js';
import { judged } from './support.js';

function agree(designs, options) {
  let results;
  test.each(designs.map(({ title }, index) => [title, index]))('%s', (_, index) => {
    results ??= judged(designs, { cycles: 60, ...options });
    expect(results[index].difference).toBeUndefined();
    expect(results[index].known).toBeGreaterThan(0.7);
  });
}

describe.skipIf(missing('iverilog'))('Verilog-2005 behaves as in Icarus', () => {
  agree(designsOf({ ...VERILOG, ...SIMULATION_ONLY }, 'v'));
});

describe.skipIf(missing('verilator'))('SystemVerilog behaves as in Verilator', () => {
  agree(designsOf(SYSTEM_VERILOG, 's'), { name: 'designs.sv', compile: compileInVerilator });
});
