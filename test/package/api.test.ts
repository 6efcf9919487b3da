import { existsSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import * as library from '../../src/index.js';
import { resultOf } from '../cli/command.js';
import { scratch } from '../support/tools.js';

const { estimate, faults, FaultsmithError, generate, grade, merge } = library;

const COUNTER = `\`include "step.vh"
module counter #(parameter WIDTH = 2) (input clk, rst, output reg [WIDTH-1:0] count, output reg loose);
  always @(posedge clk) count <= rst ? 0 : count + \`STEP;
  always @(posedge clk) loose <= ~loose;
endmodule`;
const folder = () =>
  scratch({
    '-odd name.v': COUNTER,
    'inc/step.vh': '`ifdef FAST\n`define STEP `SIZE\n`else\n`define STEP 1\n`endif\n',
  });
const OPTIONS = { includeDirs: 'inc', defines: { FAST: true, SIZE: 3 }, parameters: { WIDTH: 5 }, reset: 'rst' };

test('it exports only what the manual names', () => {
  const names = [
    'FaultsmithError',
    'compact',
    'compare',
    'diagnose',
    'estimate',
    'faults',
    'generate',
    'grade',
    'merge',
  ];
  expect(Object.keys(library).sort()).toEqual(names);
});

test('a function gives what its command prints, and passes warnings on', async () => {
  const cwd = folder();
  const warnings = [];
  const result = await grade('-odd name.v', {
    ...OPTIONS,
    cwd,
    random: 40,
    onWarning: (warning) => warnings.push(warning),
  });
  const flags = '-I inc -D FAST -D SIZE=3 --param WIDTH=5 --reset rst --random 40'.split(' ');
  const printed = resultOf(cwd, ['grade', './-odd name.v', ...flags]);
  expect(result).toEqual(printed);
  expect(warnings.map(({ message }) => message).join()).toContain('loose');
  expect((await faults(['-odd name.v'], { ...OPTIONS, cwd })).list).toHaveLength(result.faults.total);
  expect((await estimate('-odd name.v', { ...OPTIONS, cwd, random: 40 })).estimate).toBeGreaterThan(50);
});

test('shards run side by side, and merge', async () => {
  const options = { ...OPTIONS, cwd: folder(), random: 5 };
  const [whole] = await Promise.all([
    grade('-odd name.v', options),
    ...[1, 2].map((part) => grade('-odd name.v', { ...options, shard: `${part}/2`, out: `part${part}` })),
  ]);
  expect((await merge(['part1', 'part2'], { cwd: options.cwd })).faults).toEqual(whole.faults);
});

test('bad input and bad options reject with their place and cause', async () => {
  const cwd = scratch({ 'bad.v': 'module bad;\n  wire = 1;\nendmodule\n' });
  const error = await grade('bad.v', { cwd, random: 1 }).catch((caught) => caught);
  expect(error).toBeInstanceOf(FaultsmithError);
  expect(error).toMatchObject({ kind: 'input', file: 'bad.v', line: 2, column: 8 });
  await expect(grade('bad.v', { cwd, randon: 1 })).rejects.toThrow(/^unknown option '--randon'/);
});

test('an abort ends a search with its best program, and rejects a grading', async () => {
  const cwd = folder();
  const abortedAtFirstProgress = () => {
    const controller = new AbortController();
    return { cwd, jobs: 1, signal: controller.signal, onProgress: () => controller.abort() };
  };
  const options = { out: 'test', time: 600, model: 'statement', ...abortedAtFirstProgress() };
  expect((await generate('8051', options)).stopped).toBe('interrupted');
  expect(existsSync(join(cwd, 'test', 'program.s'))).toBe(true);
  const long = grade('-odd name.v', { ...OPTIONS, init: 0, random: 2_000_000_000, ...abortedAtFirstProgress() });
  await expect(long).rejects.toMatchObject({ name: 'AbortError' });
});
