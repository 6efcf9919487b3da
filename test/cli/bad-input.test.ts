import { readdirSync, symlinkSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, it } from 'vitest';
import { scratch } from '../support/tools.js';
import { read, refusal, succeed } from './command.js';
import { GATES, MUX, TINY_PROCESSOR } from './designs.js';

const files = {
  ...TINY_PROCESSOR,
  'mux.v': MUX,
  'g.bench': GATES,
  'syntax.v': 'module m(input a, output y);\n  assign y = a +;\nendmodule\n',
  'unknown.v': 'module m(input a, output y);\n  assign y = ~a;\n  absent u(a);\nendmodule\n',
  'unsupported.v': 'module m(input a, output reg y);\n  always begin wait (a) y = 1; end\nendmodule\n',
  'loop.v': 'module m(input a, output y);\n  assign y = a ^ ~y;\nendmodule\n',
  'key.yaml': 'format: 1\nsorces: mux.v\n',
  'top.yaml': 'format: 1\nsources: mux.v\ntop: max\n',
  'glob.yaml': 'format: 1\nsources:\n  - mux.v\n  - rtl/*.v\n',
  'operand.s': 'nop\naddiu $2, $40, 1\n',
  'endless.s': 'loop: mov a,#1\nmov P1,a\nsjmp loop\n',
  'halt.s': 'b .\n',
  'wide.txt': '101\n1010\n',
  'good.txt': '101\n',
  'out/faults.csv': 'a,b,c\n1,0,1\n',
  'taken.yaml': '# mine\n',
};
const folder = scratch(files);

describe('bad input', () => {
  it.each([
    ['a syntax error', 'grade syntax.v --random 1', /^syntax\.v:2:17: error: .*\n {4}assign y = a \+;\n/],
    ['an unknown module', 'grade unknown.v --random 1', /^unknown\.v:3:3: error: .*absent/],
    ['an unsupported construct', 'faults unsupported.v', /^unsupported\.v:2:\d+: error: /],
    ['a combinational loop', 'estimate loop.v --random 1', /^loop\.v:\d:\d+: error: .*loop/],
    ['a bad YAML key', 'generate key.yaml', /^key\.yaml:2:1: error: unknown key 'sorces'[^]*Did you mean 'sources'/],
    ['a glob that matches nothing', 'faults glob.yaml', /^glob\.yaml:4:5: error: no file matches 'rtl\/\*\.v'/],
    ['a wrong top in a project file', 'faults top.yaml', /^top\.yaml: error: there is no module 'max'/],
    ['a bad operand', 'assemble mips --program operand.s --out x.hex', /^operand\.s:2:11: error: .*\$40/],
    ['a program that never ends', 'simulate tiny.yaml --program endless.s', /^endless\.s:\d:\d+: error: .*never ends/],
    ['a vector of the wrong width', 'grade g.bench --vectors wide.txt --json', /^wide\.txt:2:1: error: [^]*a, b, c/],
  ])('locates %s', (_, args, message) => expect(refusal(folder, args)).toMatch(message));
});

describe('bad usage', () => {
  it.each([
    ['grad g.bench', "unknown command 'grad'"],
    ['estimate g.bench --random 1 --shard 1/2', "unknown option '--shard'"],
    ['grade g.bench --random 1 --shard 3/2', 'Give I/N with I from 1 to N'],
    ['grade g.bench --random 1 --tasks 2', '--tasks goes only with --executor slurm'],
    ['grade g.bench', 'no stimulus is given'],
    ['grade --random 1', 'no source file is named'],
    ['grade absent.v --random 1', "cannot read 'absent.v'"],
    ['grade mux.v halt.s --random 1', 'Name a program with --program'],
    ['grade mip --random 1', "Did you mean 'mips'?"],
    ['grade key.yaml mux.v --random 1', 'as well as the project file'],
    ['grade g.bench --random 1 --vectors good.txt', 'not both --vectors and --random'],
    ['grade g.bench --random 1 --scope tb', '--scope goes only with'],
    ['grade g.bench --random 1e3', 'Give a whole number'],
    ['grade g.bench --random 1 --jobs 0', 'Give a whole number from 1'],
    ['grade g.bench --random 1 --min-coverage 101', 'Give a percentage'],
    ['grade g.bench --random 1 --reset a=2', 'NAME[=LEVEL]'],
    ['grade g.bench --vectors good.txt --reset d', "the reset 'd' is not an input"],
    ['grade g.bench --random 1 --exclude g', 'is left to count'],
    ['grade g.bench --random 1 --model variable', 'needs RTL'],
    ['grade g.bench --program halt.s', 'no processor is described'],
    ['estimate mux.v --random 1 --model gate', 'Allowed choices'],
    ['generate mips --time 0', 'Give a number above 0'],
  ])('refuses %s', (args, message) => expect(refusal(folder, args)).toContain(message));

  it('warns of flags that mean nothing for a .bench netlist', () => {
    const { stderr } = succeed(folder, 'faults g.bench --top g -D FAST --clock a');
    expect(stderr.match(/(?<=^g\.bench: warning: )\S+(?= is not used)/gm)).toEqual(['--top', '--clock', '-D']);
  });

  it('prints the help on request, and with no command', () => {
    expect(succeed(folder, 'compare --help').stdout).toMatch(/--netlist <file>[^]*Examples:\n {2}faultsmith compare/);
    expect(refusal(folder, [])).toMatch(/generate[^]*grade[^]*init/);
  });
});

describe('outputs', () => {
  it('finds an unwritable folder before the search', () => {
    expect(refusal(folder, 'generate tiny.yaml --time 3600 --out mux.v/out')).toContain("cannot write 'mux.v/out'");
  });

  it('never replace an input or a source, under any name', () => {
    symlinkSync('good.txt', join(folder, 'link.txt'));
    const attempts = [
      'simulate g.bench --vectors good.txt --trace link.txt',
      'simulate g.bench --vectors good.txt --vcd-out mux.v',
      'grade g.bench --vectors out/faults.csv --out out',
    ];
    for (const args of attempts) expect(refusal(folder, args)).toContain('would overwrite');
    expect(refusal(folder, 'init g.bench --out taken.yaml')).toContain('exists already');
    for (const [name, text] of Object.entries(files)) expect(read(folder, name)).toBe(text);
    expect(readdirSync(join(folder, 'out'))).toEqual(['faults.csv']);
  });
});
