import { join, relative } from 'node:path';
import { describe, expect, it } from 'vitest';
import { Project } from '../../src/project/project.js';
import { findReset, resolveReset } from '../../src/project/reset.js';
import { resolveSettings } from '../../src/project/settings.js';
import { scratch } from '../support/tools.js';

const warn = () => {};
const open = async (operands, flags = {}) => Project.open(await resolveSettings(operands, flags, warn), { warn });

describe('settings', () => {
  const folder = scratch({
    'p.yaml': `format: 1
sources: ['rtl/**/*.v', 'a [1].v']
fileLists: lists/l.f
top: t
includeDirs: inc
defines: { BARE: , WIDTH: 8, REAL: 2.0, NAME: '"x"' }
parameters: { N: 0x10, M: "4'b1010" }
clock: clk
reset: { name: rst, level: 1, cycles: 9 }
exclude: [one, two]
init: 1
`,
    'big.yaml': 'format: 1\nparameters:\n  KEY: 0xffffffffffffffff\n',
    'lists/l.f': '+define+WIDTH=1+LISTED\nfirst.v\n',
    ...{ 'lists/first.v': '', 'rtl/b.v': '', 'rtl/a.v': '', 'rtl/sub/c.v': '', 'a [1].v': '' },
  });
  const path = (name) => join(folder, name);
  const local = (paths) => paths.map((each) => relative(folder, each));

  it('reads paths relative to the project file, lists first and globs in order', async () => {
    const settings = await resolveSettings([path('p.yaml')], {}, warn);
    expect(local(settings.sources)).toEqual(['lists/first.v', 'rtl/a.v', 'rtl/b.v', 'rtl/sub/c.v', 'a [1].v']);
    expect(settings.defines).toEqual({ LISTED: '1', BARE: '1', WIDTH: '8', REAL: '2.0', NAME: '"x"' });
    expect(settings).toMatchObject({ top: 't', clocks: ['clk'], init: '1', parameters: { N: '16', M: "4'b1010" } });
  });

  it('lets flags override the project file', async () => {
    const flags = {
      top: 'u',
      I: ['mine'],
      D: ['WIDTH=2'],
      param: ['N=3'],
      clock: ['c'],
      reset: 'r=0',
      exclude: ['x'],
      init: 'x',
    };
    const settings = await resolveSettings([path('p.yaml')], flags, warn);
    expect(settings).toMatchObject({
      ...{ top: 'u', clocks: ['c'], init: 'x', exclude: [{ text: 'x' }], includeDirs: ['mine', path('inc')] },
      ...{ defines: { WIDTH: '2', BARE: '1' }, parameters: { N: '3', M: "4'b1010" } },
      reset: { name: 'r', level: 0, cycles: 9 },
    });
  });

  it('expands a glob that the shell left alone', async () => {
    const { sources } = await resolveSettings([path('rtl/*.v')], { f: [path('lists/l.f')] }, warn);
    expect(local(sources)).toEqual(['lists/first.v', 'rtl/a.v', 'rtl/b.v']);
  });

  it('refuses a number that YAML would round', async () => {
    await expect(resolveSettings([path('big.yaml')], {}, warn)).rejects.toMatchObject({ at: { line: 3, column: 8 } });
  });
});

describe('--include and --exclude', () => {
  const folder = scratch({
    't.v': `module leaf(input a, output y); assign y = ~a; endmodule
module pair(input a, output y); wire n; leaf one(a, n), two(n, y); endmodule
module t(input [1:0] a, output [1:0] y, output z);
  for (genvar i = 0; i < 2; i = i + 1) begin : lane pair p(a[i], y[i]); end
  leaf none(a[0], z);
endmodule`,
  });
  const counted = async (flags) => {
    const { faults, instances } = await (await open([join(folder, 't.v')], flags)).load('variable');
    return [...new Set(faults.map(({ instance }) => instances[instance].path))].sort().join(' ');
  };

  it.each([
    [{ include: ['t.lane[1].p'] }, 't.lane[1].p t.lane[1].p.one t.lane[1].p.two'],
    [{ include: ['one'] }, 't.lane[0].p.one t.lane[1].p.one'],
    [{ include: ['*one'] }, 't.lane[0].p.one t.lane[1].p.one t.none'],
    [{ include: ['lane[0].*'], exclude: ['{one,two}'] }, 't.lane[0].p'],
    [{ exclude: ['lane[*].p'] }, 't t.none'],
  ])('%j', async (flags, expected) => expect(await counted(flags)).toBe(expected));
});

describe('the reset', () => {
  const circuitOf = async (ports, body) => {
    const folder = scratch({
      't.v': `module t(input clk, ${ports}, input [3:0] d, output reg [3:0] q); ${body} endmodule`,
    });
    return (await (await open([join(folder, 't.v')])).whole('none')).circuit;
  };

  it('has the level that the logic shows, whatever its name suggests', async () => {
    const circuit = await circuitOf('rst', 'reg s; always @(posedge clk) begin s <= rst; q <= s ? d : 0; end');
    expect(resolveReset({ name: 'rst' }, circuit).level).toBe(0);
    expect(resolveReset({ name: 'rst', level: 1 }, circuit).level).toBe(1);
  });

  it('is found under any name', async () => {
    const circuit = await circuitOf('burst, wipe', 'always @(posedge clk) if (wipe) q <= 5; else if (burst) q <= d;');
    expect(findReset(circuit)).toEqual({ name: 'wipe', level: 1 });
  });

  it('is not made up', async () => {
    expect(findReset(await circuitOf('first', 'always @(posedge clk) if (first) q <= d;'))).toBeUndefined();
  });
});
