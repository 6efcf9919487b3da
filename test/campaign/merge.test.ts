import { cpSync, rmSync, writeFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { beforeAll, describe, expect, it } from 'vitest';
import { mergeParts } from '../../src/campaign/merge.js';
import { mergeResult } from '../../src/campaign/merge-result.js';
import { readPart } from '../../src/campaign/read-result.js';
import { faultsmith, read, readCsv, refusal, succeed } from '../cli/command.js';
import { ACCUMULATOR, ACCUMULATOR_VECTORS } from '../cli/designs.js';
import { refusalOf, smallProject } from '../processor/support.js';
import { scratch } from '../support/tools.js';
import { filesOf, STORES } from './support.js';

const folder = scratch({
  'acc.v': ACCUMULATOR,
  'a.vec': ACCUMULATOR_VECTORS,
  'b.vec': '000000\n101000\n110000\n100000\n',
  'c.vec': '110110\n111001\n000000\n',
  'changed.v': ACCUMULATOR.replace('a + b', 'a - b'),
  'windows/other name.v': `\ufeff${ACCUMULATOR.replaceAll('\n', '\r\n')}`,
  'windows/a.vec': `# the same test\r\n${ACCUMULATOR_VECTORS.replaceAll('\n', '\r\n')}`,
});
/** `faultsmith grade acc.v --vectors a.vec --out released`, from the release that wrote no fingerprints. */
cpSync(fileURLToPath(new URL('fixtures/released', import.meta.url)), join(folder, 'released'), { recursive: true });

const warnings = [];
const mergedIn = (where, ...names) => {
  const parts = names.map((name) => readPart(join(where, name)));
  return JSON.parse(JSON.stringify(mergeResult(mergeParts(parts, ({ message }) => warnings.push(message)))));
};
const merged = (...names) => mergedIn(folder, ...names);
const refused = async (...names) => (await refusalOf(() => merged(...names))).replaceAll(`${folder}/`, '');
const stored = (name) => JSON.parse(read(folder, name, 'result.json'));
const detectedBy = (name) =>
  readCsv(folder, name, 'faults.csv').flatMap(({ id, status }) => (status === 'detected' ? id : []));

function copy(from, to, change) {
  cpSync(join(folder, from), join(folder, to), { recursive: true });
  change((name) => join(folder, to, name));
}

beforeAll(() => {
  const runs = {
    a: 'acc.v --vectors a.vec',
    b: 'acc.v --vectors b.vec',
    c: 'acc.v --vectors c.vec',
    a1: 'acc.v --vectors a.vec --shard 1/2',
    b2: 'acc.v --vectors b.vec --shard 2/2',
    third: 'acc.v --vectors a.vec --shard 2/3',
    sampled: 'acc.v --vectors a.vec --shard 2/2 --sample 20',
    changed: 'changed.v --vectors b.vec',
    built: 'acc.v --random 4 --param W=5',
    statement: 'acc.v --vectors b.vec --model statement',
    adder: 'acc.v --vectors c.vec --include add',
  };
  for (const [out, args] of Object.entries(runs)) succeed(folder, `grade ${args} --json --out ${out}`);
  succeed(join(folder, 'windows'), ['grade', 'other name.v', ...'--vectors a.vec --shard 2/2 --out ../a2'.split(' ')]);
  for (const name of ['acc.v', 'windows']) rmSync(join(folder, name), { recursive: true });
});

describe('shards', () => {
  it('merge without the sources, whatever their paths and line ends were', () => {
    expect(merged('a2', 'a1')).toEqual(stored('a'));
  });

  it('merge from result.json and faults.csv alone', () => {
    for (const name of ['a1', 'a2']) copy(name, `bare-${name}`, (file) => rmSync(file('verdicts.json.gz')));
    expect(merged('bare-a1', 'bare-a2')).toEqual(stored('a'));
    expect(merged('a1', 'bare-a2')).toEqual(stored('a'));
  });

  it.each([
    [['third'], 'shards 1/3, 3/3 are missing'],
    [['a1', 'b'], 'shard 2/2 is missing'],
    [['a1', 'a2', 'a1'], "duplicate shard: 1/2 is given twice, as 'a1' and 'a1'"],
    [['a1', 'b2'], "'a1' and 'b2' were graded with different stimulus"],
    [['a1', 'third'], "'a1' is shard 1/2, but 'third' is shard 2/3"],
    [['a1', 'sampled'], 'are shards of different fault lists'],
    [['a', 'changed'], "'a' and 'changed' were graded on different sources"],
    [['a', 'built'], 'built into different circuits'],
    [['a', 'statement'], 'differ in their fault model: variable and statement'],
    [['b', 'adder'], "'b' and 'adder' cover different faults"],
    [['released', 'built'], 'were graded on different sources'],
    [['a', 'a/faults.csv'], 'a/faults.csv: error: this is not a whole JSON file'],
    [['a', 'nowhere'], "cannot read 'nowhere'"],
  ])('%j are refused', async (names, message) => {
    expect(await refused(...names)).toContain(message);
  });

  it('are refused where a file is damaged or of a later format', async () => {
    copy('a', 'cut', (file) => writeFileSync(file('verdicts.json.gz'), 'x'));
    expect(await refused('cut')).toContain('verdicts.json.gz: error: these verdicts are damaged');
    copy('released', 'short', (file) =>
      writeFileSync(file('faults.csv'), read(file('faults.csv')).replace(/.*\n$/, '')),
    );
    expect(await refused('short')).toContain('faults.csv: error: this does not go with its result.json');
    copy('a', 'later', (file) => writeFileSync(file('result.json'), JSON.stringify({ ...stored('a'), format: 2 })));
    expect(await refused('later')).toContain('this result has format 2');
  });
});

describe('different tests', () => {
  it('give their joint coverage, and the own and unique share of each', () => {
    succeed(folder, 'merge a1 b a2 c --out joint');
    const own = ['a', 'b', 'c'].map(detectedBy);
    const all = new Set(own.flat());
    const { faults, coverage, cycles, tests } = stored('joint');
    expect(all.size).toBeGreaterThan(Math.max(...own.map(({ length }) => length)));
    expect(new Set(detectedBy('joint'))).toEqual(all);
    expect([faults.detected, coverage, cycles]).toEqual([all.size, (100 * all.size) / stored('a').faults.total, 13]);
    const alone = own.map((ids) => ids.filter((id) => own.every((other) => other === ids || !other.includes(id))));
    expect(tests.map(({ stimulus, coverage, unique }) => [stimulus, coverage, unique])).toEqual(
      ['a', 'b', 'c'].map((name, index) => [`${name}.vec`, stored(name).coverage, alone[index].length]),
    );
    // A fault that only the last test detects is found after the 6 and 4 cycles of the others.
    const cycleIn = (name) => Number(readCsv(folder, name, 'faults.csv').find(({ id }) => id === alone[2][0]).cycle);
    expect(cycleIn('joint')).toBe(10 + cycleIn('c'));
  });

  it('merge again, and count a repeated test once', () => {
    expect(faultsmith(folder, 'merge a b --out ab --min-coverage 100').status).toBe(1);
    succeed(folder, 'merge ab b c --out again');
    expect(filesOf(folder, 'again')).toEqual(filesOf(folder, 'joint'));
    expect(refusal(folder, 'merge ab c --out ab')).toContain('would overwrite an input');
  });

  it('may be graded on only what the others left', () => {
    succeed(folder, 'merge a1 a2 --undetected left.csv');
    const left = readCsv(folder, 'a', 'faults.csv').filter(({ status }) => status !== 'detected');
    expect(readCsv(folder, 'left.csv')).toEqual(left);
    writeFileSync(join(folder, 'acc.v'), ACCUMULATOR);
    succeed(folder, 'grade acc.v --vectors c.vec --fault-list left.csv --out rest');
    const [short, full] = [merged('rest', 'a'), merged('c', 'a')];
    expect([short.faults, short.modules, short.tests[0].unique]).toEqual([
      full.faults,
      full.modules,
      full.tests[0].unique,
    ]);
  });

  it('join what memory and the bus show, wherever the project lies', () => {
    const programs = { 'one.s': STORES, 'two.s': STORES.replace('0x133', '-0x700').replace('sw x3', 'sb x3') };
    const places = Object.keys(programs).map((name) => {
      const place = dirname(smallProject({}, { files: programs }));
      succeed(place, `grade project.yaml --program ${name} --observe memory --sample 60 --jobs 1 --out out`);
      return join(place, 'out');
    });
    const count = (isSeen) =>
      new Set(
        places.flatMap((place) =>
          readCsv(place, 'outcomes.csv')
            .filter(isSeen)
            .map(({ id }) => id),
        ),
      ).size;
    const { faults, bus, sample } = mergedIn('/', ...places);
    expect(faults.detected).toBe(count(({ outcome }) => outcome && outcome !== 'masked'));
    expect(bus.detected).toBe(count((row) => row.bus === 'detected'));
    expect(sample.population).toBeGreaterThan(faults.total);
  });
});

describe('a result of the first release', () => {
  it('opens, and is written again as it was', () => {
    succeed(folder, 'merge released --out reopened');
    expect(stored('reopened')).toMatchObject(stored('released'));
    expect(read(folder, 'reopened', 'faults.csv')).toBe(read(folder, 'released', 'faults.csv'));
  });

  it('is refused where its report shows other sources', async () => {
    const page = JSON.stringify({ files: [{ path: 'acc.v', text: ACCUMULATOR }] }).replaceAll('<', '\\u003c');
    copy('released', 'paged', (file) => writeFileSync(file('report.html'), `<script id="data">${page}</script>`));
    expect(merged('paged', 'b').faults).toEqual(merged('a', 'b').faults);
    expect(await refused('paged', 'changed')).toContain('The text of acc.v is not the same');
  });

  it('merges with a new one, with a warning', () => {
    const [old, fresh] = [merged('released', 'b'), merged('a', 'b')];
    expect({ ...old, fingerprint: undefined }).toEqual({ ...fresh, fingerprint: undefined });
    expect(warnings).toContainEqual(expect.stringContaining("released' has no fingerprint"));
    expect(merged('released', 'a').tests).toBeUndefined();
  });
});
