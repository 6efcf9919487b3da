import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { readdirSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, it } from 'vitest';
import { missing, scratch } from '../support/tools.js';
import { COMMAND, faultsmith, read, readCsv, resultOf, succeed } from './command.js';
import { ACCUMULATOR, ACCUMULATOR_BENCH, ACCUMULATOR_VECTORS, GATES, MUX } from './designs.js';

const folder = scratch({
  'mux.v': MUX,
  'acc.v': ACCUMULATOR,
  'acc.txt': ACCUMULATOR_VECTORS,
  'tb.v': ACCUMULATOR_BENCH,
  'gates.bench': GATES,
  'a-only.txt': '101\n001\n',
  'gates.txt': '1: 110\n2: 010\n',
});
const ACC = 'grade acc.v --vectors acc.txt';
const whole = resultOf(folder, `${ACC} --out whole`);

describe('grade', () => {
  it('says what became of each fault', () => {
    const result = resultOf(folder, 'grade mux.v --vectors a-only.txt --out mux --observe bus');
    expect(result).toMatchObject({
      format: 1,
      model: 'variable',
      observe: 'bus',
      init: '0',
      cycles: 2,
      coverage: 62.5,
    });
    expect(result.faults).toEqual({ total: 8, detected: 5, potential: 0, untestable: 0 });
    expect(result.modules).toEqual([{ instance: 'mux', module: 'mux', total: 8, detected: 5, coverage: 62.5 }]);
    expect(JSON.parse(read(folder, 'mux/result.json'))).toEqual(result);
    expect(readdirSync(join(folder, 'mux')).sort()).toEqual([
      'faults.csv',
      'lcov.info',
      'report.html',
      'result.json',
      'verdicts.json.gz',
    ]);
    expect(read(folder, 'mux/faults.csv')).toMatch(/^id,instance,site,bit,stuck,file,line,column,status,cycle\n/);
    const rows = readCsv(folder, 'mux/faults.csv').map((row) => `${row.site}/${row.stuck} ${row.status} ${row.cycle}`);
    expect(rows.sort()).toEqual([
      ...['a/0 detected 0', 'a/1 detected 1', 'b/0 not-executed ', 'b/1 not-executed '],
      ...['c/0 detected 0', 'c/1 detected 1', 's/0 detected 0', 's/1 not-excited '],
    ]);
  });

  it('prints collapsed and uncollapsed gate figures with their conditions, and no colour into a pipe', () => {
    const { stdout, stderr } = succeed(folder, 'grade gates.bench --vectors gates.txt');
    expect(stdout).toContain('Gate coverage: 66.67% (gate model, bus observation, power-up 0)');
    expect(stdout).toContain('4 of 6 collapsed faults detected');
    expect(stdout).toContain('Uncollapsed: 80.00%, 8 of 10');
    expect(stdout + stderr).not.toContain('\x1b');
  });

  it('counts untestable faults in the total, and leaves them out of the test coverage', () => {
    writeFileSync(join(folder, 'dead.bench'), `${GATES}unused = NOT(y)\n`);
    const { faults, coverage, testCoverage } = resultOf(folder, 'grade dead.bench --random 200');
    expect(faults.untestable).toBeGreaterThan(0);
    expect(coverage).toBe((100 * faults.detected) / faults.total);
    expect([faults.detected + faults.untestable, testCoverage]).toEqual([faults.total, 100]);
  });

  it('exits 1 only below --min-coverage', () => {
    const run = (limit) => faultsmith(folder, `grade gates.bench --vectors gates.txt --json --min-coverage ${limit}`);
    expect(run('66.66').status).toBe(0);
    const { status, stdout, stderr } = run('66.7');
    expect([status, JSON.parse(stdout).coverage]).toEqual([1, 400 / 6]);
    expect(stderr).toContain('66.67%, is below --min-coverage 66.7');
  });

  it('names the registers behind power-up dependence, unless the value was chosen', () => {
    expect(succeed(folder, ACC).stderr).toMatch(/warning: .*power-up value of acc\.hold\.q/);
    expect(succeed(folder, `${ACC} --init 1`).stderr).toBe('');
    const { stdout, stderr } = succeed(folder, `${ACC} --init x --json`);
    expect(stderr).toMatch(/'kept' is unknown in cycle 0.*acc\.hold\.q/);
    expect(JSON.parse(stdout).faults.potential).toBeGreaterThan(0);
  });

  it('states an exclusion, and keeps the ids and verdicts of the rest', () => {
    const { stdout } = succeed(folder, `${ACC} --exclude hold --out part`);
    const all = readCsv(folder, 'whole/faults.csv');
    const kept = all.filter(({ instance }) => instance !== 'acc.hold');
    expect(readCsv(folder, 'part/faults.csv')).toEqual(kept);
    expect(stdout).toContain(`Excluded: ${all.length - kept.length} variable faults inside hold.`);
  });

  it('samples by the seed alone', () => {
    const sample = (flags) => {
      const result = resultOf(folder, `${ACC} --sample 30 --out sample ${flags}`);
      expect([result.faults.total, result.sample.population]).toEqual([30, whole.faults.total]);
      return readCsv(folder, 'sample/faults.csv').filter(({ status }) => status !== 'not-simulated');
    };
    const rows = sample('--seed 5 --jobs 1');
    expect(rows).toHaveLength(30);
    expect(readCsv(folder, 'whole/faults.csv')).toEqual(expect.arrayContaining(rows));
    expect(sample('--seed 5 --jobs 2')).toEqual(rows);
    expect(sample('--seed 6')).not.toEqual(rows);
  });

  it('gives the same result from a dump as from its vectors, and reports where a dump differs', () => {
    succeed(folder, 'simulate acc.v --vectors acc.txt --vcd-out run.vcd');
    expect(resultOf(folder, 'grade acc.v --vcd run.vcd --scope acc').faults).toEqual(whole.faults);
    writeFileSync(join(folder, 'other.v'), ACCUMULATOR.replace('a + b', 'a - b'));
    const { stdout, stderr } = succeed(folder, 'grade other.v --vcd run.vcd --json');
    expect(JSON.parse(stdout).difference).toEqual({ cycle: 2, port: 'total', recorded: '0011', simulated: '1101' });
    expect(stderr).toMatch(/warning: .*total/);
  });

  it.skipIf(missing('iverilog'))('gives the same result from a testbench as from its vectors', () => {
    const { faults, cycles } = resultOf(folder, 'grade acc.v --testbench tb.v --testbench-timeout 100');
    expect([faults, cycles]).toEqual([whole.faults, 6]);
  });

  it('reads files as Windows saves them, from paths with spaces', () => {
    const windows = (text) => Buffer.from(`\ufeff${text.replaceAll('\n', '\r\n')}`, 'utf16le');
    const odd = scratch({
      'my design (v2)/the project.yaml': windows('format: 1\nfileLists: lists\\all files.f\n'),
      'my design (v2)/lists/all files.f': '\ufeff"../r t l/acc.v"\r\n',
      'my design (v2)/r t l/acc.v': Buffer.from(`// caf\xe9\r\n${ACCUMULATOR.replaceAll('\n', '\r\n')}`, 'latin1'),
      'my vectors.txt': windows(ACCUMULATOR_VECTORS),
    });
    const args = ['grade', 'my design (v2)/the project.yaml', '--vectors', 'my vectors.txt', '--out', 'new/out put'];
    expect(resultOf(odd, args).modules).toEqual(whole.modules);
  });
});

describe('faults', () => {
  it('lists the rows that grade gives, with no verdicts', () => {
    const { stdout } = succeed(folder, 'faults acc.v');
    const { faults, list } = resultOf(folder, 'faults acc.v --out list');
    expect(read(folder, 'list/faults.csv')).toBe(stdout);
    const graded = readCsv(folder, 'whole/faults.csv');
    expect(readCsv(folder, 'list/faults.csv')).toEqual(graded.map((row) => ({ ...row, status: '', cycle: '' })));
    expect([faults.total, list.length]).toEqual([graded.length, graded.length]);
  });

  it('takes a model, a parameter and a sample', () => {
    const result = resultOf(folder, 'faults acc.v --model statement --param W=8 --include add --sample 10');
    // The adder's two inputs and its one assignment, 8 bits each.
    expect(result).toMatchObject({ model: 'statement', faults: { total: 10 }, sample: { population: 48 } });
  });
});

describe('simulate', () => {
  it('writes one line a cycle', () => {
    const lines = ['0000xxxx', '0000xxxx', '0011xxxx', '10000011', '01110011', '10000111'];
    const result = resultOf(folder, 'simulate acc.v --vectors acc.txt --init x --trace deep/trace.txt');
    expect(read(folder, 'deep/trace.txt')).toBe(`${lines.join('\n')}\n`);
    expect(result).toMatchObject({
      cycles: 6,
      outputs: [
        { name: 'total', width: 4 },
        { name: 'kept', width: 4 },
      ],
    });
  });

  it('stops quietly when its reader goes away', async () => {
    const child = spawn(process.execPath, [COMMAND, 'simulate', 'gates.bench', '--random', '2000000000'], {
      cwd: folder,
    });
    let stderr = '';
    child.stderr.on('data', (text) => (stderr += text));
    child.stdout.once('data', () => child.stdout.destroy());
    expect([...(await once(child, 'close')), stderr]).toEqual([0, null, '']);
  });
});

describe('init', () => {
  it('finds the top, clock and reset, and writes a project that grades like the sources', () => {
    const found = resultOf(folder, 'init mux.v acc.v -D UNUSED --out projects/acc.yaml');
    expect(found).toMatchObject({ top: 'acc', clocks: ['clk'], reset: { name: 'rst_n', level: 0 } });
    const flags = '--random 20 --seed 3';
    const fromProject = resultOf(folder, `grade projects/acc.yaml ${flags}`);
    expect(fromProject).toEqual(resultOf(folder, `grade mux.v acc.v --top acc --clock clk --reset rst_n ${flags}`));
    expect(fromProject.stimulus).toContain('reset rst_n=0');
  });
});
