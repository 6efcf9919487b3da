import { describe, expect, it } from 'vitest';
import { scratch } from '../support/tools.js';
import { read, readCsv, refusal, resultOf, succeed } from './command.js';
import { ACCUMULATOR, GATES } from './designs.js';

const folder = scratch({
  'acc.v': ACCUMULATOR,
  'gates.bench': GATES,
  'first.txt': '110\n010\n',
  'second.txt': '001\n100\n',
});
const ACC = 'acc.v --random 300 --init 0';

describe('--fault', () => {
  it.each(['transition', 'seu --sample 400 --seed 3'])(
    '%s gives the same files whole and from merged shards',
    (type) => {
      const out = type.split(' ')[0];
      const whole = resultOf(folder, `grade ${ACC} --fault ${type} --out ${out}`);
      for (const index of [1, 2])
        succeed(folder, `grade ${ACC} --fault ${type} --shard ${index}/2 --out ${out}${index}`);
      expect(resultOf(folder, `merge ${out}1 ${out}2 --out ${out}-merged`)).toEqual(whole);
      expect(whole.fault).toBe(out);
      expect(read(folder, `${out}-merged/faults.csv`)).toBe(read(folder, `${out}/faults.csv`));
    },
  );

  it('seu gives a table of registers that adds up to faults.csv, whose upsets `faults` lists too', () => {
    const { seu } = JSON.parse(read(folder, 'seu/result.json'));
    const rows = readCsv(folder, 'seu/faults.csv');
    const count = (name) => rows.filter(({ status }) => status === name).length;
    expect(seu).toMatchObject({
      upsets: 400,
      failing: count('failing'),
      latent: count('latent'),
      masked: count('masked'),
    });
    expect(seu.low < seu.vulnerability && seu.vulnerability < seu.high).toBe(true);
    expect(readCsv(folder, 'seu/registers.csv').map(({ register, failing }) => [register, Number(failing)])).toEqual(
      seu.registers.map(({ register, failing }) => [register, failing]),
    );
    const { list } = resultOf(
      folder,
      `faults acc.v --fault seu --cycles ${seu.population / seu.bits} --sample 400 --seed 3`,
    );
    expect(list.map(({ id, upset }) => `${id} ${upset}`)).toEqual(rows.map(({ id, upset }) => `${id} ${upset}`));
  });

  it.each([
    ['grade gates.bench --random 9 --fault seu', 'has no flip-flop'],
    [`grade ${ACC} --fault seu --min-coverage 9`, 'does not go with --fault seu'],
    [`grade ${ACC} --fault seu --undetected left.flt`, 'cannot name an upset'],
    ['faults acc.v --fault seu', 'needs --cycles'],
    ['merge seu transition', 'differ in their fault type'],
  ])('refuses %s', (args, message) => expect(refusal(folder, args)).toContain(message));
});

describe('--undetected and --fault-list', () => {
  it.each(['flt', 'sff', 'csv'])('hand what one test misses on to the next, as .%s', (ending) => {
    const first = resultOf(folder, `grade gates.bench --vectors first.txt --undetected left.${ending} --out first`);
    const second = resultOf(folder, `grade gates.bench --vectors second.txt --fault-list left.${ending} --out second`);
    expect(second.listed).toEqual({ file: `left.${ending}`, faults: first.faults.detected });
    const missed = readCsv(folder, 'first/faults.csv').filter(({ status }) => status !== 'detected');
    expect(readCsv(folder, 'second/faults.csv').map(({ id }) => id)).toEqual(missed.map(({ id }) => id));
  });

  it('says that a list narrowed the total, and merges with the test that made the list', () => {
    const { stdout } = succeed(folder, 'grade gates.bench --vectors second.txt --fault-list left.flt');
    expect(stdout).toContain('Only the faults listed in left.flt count. That leaves out 4 faults.');
    expect(resultOf(folder, 'merge first second').faults.total).toBe(6);
  });

  it('never writes over the list that it reads, or over a report', () => {
    const grade = 'grade gates.bench --vectors first.txt';
    expect(refusal(folder, `${grade} --fault-list left.csv --undetected left.csv`)).toContain('overwrite an input');
    expect(refusal(folder, `${grade} --out first --undetected first/faults.csv`)).toContain('--out writes');
  });
});
