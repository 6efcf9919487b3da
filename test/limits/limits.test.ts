import { spawnSync } from 'node:child_process';
import { readFileSync, truncateSync } from 'node:fs';
import { join } from 'node:path';
import { Command } from 'commander';
import { afterEach, describe, expect, it, vi } from 'vitest';
import { formatDiagnostic, InputError } from '../../src/source/diagnostic.js';
import { LIMITS } from '../../src/source/limits.js';
import { packagePath } from '../../src/source/package-path.js';
import { readSource } from '../../src/source/read.js';
import { COMMAND } from '../cli/command.js';
import { scratch } from '../support/tools.js';
import { HOSTILE_FORMATS } from './hostile-formats.js';
import { HOSTILE_VERILOG } from './hostile-verilog.js';
import { COMPANIONS, flawIn, levels } from './hostile.js';

const ALL = [...HOSTILE_VERILOG, ...HOSTILE_FORMATS];

/** A process for each case would cost more than all the cases do. */
async function reportOf({ files, command }) {
  const [name, ...args] = command.split(' ');
  const program = new Command(name).exitOverride();
  (await import(`../../src/cli/${name}.ts`)).define(program);
  process.chdir(scratch({ ...COMPANIONS, ...files() }));
  vi.spyOn(process.stderr, 'write').mockReturnValue(true);
  const error = await program.parseAsync(args, { from: 'user' }).then(
    () => new Error('it was accepted'),
    (thrown) => thrown,
  );
  if (!(error instanceof InputError)) throw error;
  return formatDiagnostic(error, 'error');
}

afterEach(() => {
  vi.restoreAllMocks();
  process.chdir(packagePath());
});

describe('input that is refused', () => {
  it.each(ALL.filter(({ slow }) => !slow))('$name', async (hostile) => {
    const report = await reportOf(hostile);
    expect(flawIn(report, hostile), report).toBeUndefined();
    expect(report.length).toBeLessThan(3000);
  });

  it('a file that is too large, before reading it', () => {
    const path = join(scratch({ 'large.v': '' }), 'large.v');
    truncateSync(path, LIMITS.fileBytes.most + 1);
    expect(() => readSource(path)).toThrow(LIMITS.fileBytes.what);
  });
});

describe('the built command', () => {
  const run = (megabytes, files, command) =>
    spawnSync(process.execPath, [`--max-old-space-size=${megabytes}`, COMMAND, ...command.split(' ')], {
      cwd: scratch({ ...COMPANIONS, ...files }),
      encoding: 'utf8',
    });

  it.each([
    'bad.sv: a macro that names itself',
    'bad.sv: an include that names itself',
    'bad.sv: a module that instantiates itself',
    'bad.sv: an endless while',
    'bad.sv: an endless generate loop',
    'bad.sv: an endless constant function',
    'bad.sv: a wire of two billion bits',
    'bad.sv: parentheses',
    'bad.vcd: cut in a value',
    'bad.bench: an HTML page',
  ])('exits 2 under a 1 GB heap on %s', (name) => {
    const hostile = ALL.find((each) => each.name === name);
    const { status, stderr } = run(1024, hostile.files(), hostile.command);
    expect([status, flawIn(stderr, hostile)], stderr).toEqual([2, undefined]);
  });

  it.each([
    ['bad.v', `module top(input a, output y); assign y = {${'a,'.repeat(1_000_000)}a}; endmodule`],
    ['bad.v', 'module top(input [999999:0] a, output [999999:0] y); assign y = ~a; endmodule'],
    ['bad.v', 'module top(input clk, a, output reg [149999:0] q); always @(posedge clk) q <= {150000{a}}; endmodule'],
    ['bad.v', `module top(input a, output y); not (y, a); ${levels(9, (n) => `wire [499999:0] w${n};`)} endmodule`],
  ])('says when %s does not fit in the heap (%#)', (name, text) => {
    const { status, stderr } = run(96, { [name]: text }, `faults ${name}`);
    expect(stderr).toMatch(/^bad\.\w+:\d+:\d+: error: this needs more memory[^]*--max-old-space-size=\d+/);
    expect(status).toBe(2);
  });
});

it('docs/limits.md states every limit, and no other', () => {
  const rows = [...readFileSync(packagePath('docs', 'limits.md'), 'utf8').matchAll(/^\| +([\d,]+) \| (.*?) *\|$/gm)];
  expect(rows.map(([, most, what]) => [Number(most.replaceAll(',', '')), what])).toEqual(
    Object.values(LIMITS).map(({ most, what }) => [most, what]),
  );
});
