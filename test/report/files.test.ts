import { existsSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, it } from 'vitest';
import { formatPercent } from '../../src/report/summary.js';
import { read, readCsv, succeed } from '../cli/command.js';
import { MUX } from '../cli/designs.js';
import { missing, runTool, scratch } from '../support/tools.js';

const folder = scratch({
  'mux.v': MUX,
  'a-only.txt': '101\n001\n',
  'names.v': 'module m(input \\=1+2 , \\a,"b" , output y);\n  assign y = \\=1+2  & \\a,"b" ;\nendmodule\n',
});
succeed(folder, 'grade mux.v --vectors a-only.txt --out out');

describe('lcov.info', () => {
  it("gives each line's detected faults as hits, and each fault as a branch", () => {
    const lines = read(folder, 'out/lcov.info').split('\n');
    expect(lines.filter((line) => /^(DA|BR[FH]|L[FH]):/.test(line))).toEqual([
      'BRF:8',
      'BRH:5',
      'DA:1,2',
      'DA:3,3',
      'DA:4,0',
      'LF:3',
      'LH:2',
    ]);
  });

  it.skipIf(missing('genhtml'))('is read by genhtml, whose branch coverage is the fault coverage', () => {
    const printed = runTool('genhtml', ['--branch-coverage', '-o', 'html', 'out/lcov.info'], { cwd: folder });
    expect(printed).toContain('62.5% (5 of 8 branches)');
    expect(existsSync(join(folder, 'html', 'index.html'))).toBe(true);
  });
});

describe('faults.csv', () => {
  it('keeps names whole, and away from a spreadsheet formula', () => {
    succeed(folder, 'faults names.v --out names');
    const sites = new Set(readCsv(folder, 'names/faults.csv').map(({ site }) => site));
    expect(sites).toEqual(new Set(["'=1+2", 'a,"b"', 'y']));
  });
});

it('never rounds a coverage up to 100%', () => {
  expect([99.996, 100, 12.345678].map(formatPercent)).toEqual(['99.99%', '100.00%', '12.35%']);
});
