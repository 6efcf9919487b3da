import { readFileSync, writeFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { expect, test } from 'vitest';
import { smallProject } from '../processor/support.js';
import { faultsmith, read, readCsv, refusal, resultOf, succeed } from './command.js';

const PROGRAM = `
  li x1, 0x123; sw x1, 0x100(x0)
  lui x2, 0x45678; addi x2, x2, 9; sw x2, 0x104(x0)
  lw x3, 0x104(x0); addi x3, x3, -1; sw x3, 0x108(x0)
  j .`;
const SOUND = '00000123\n45678009\n45678008\n';

const folder = dirname(smallProject({}, { files: { 'test.s': PROGRAM, 'other.s': `nop\n${PROGRAM}` } }));
const DIAGNOSE = 'diagnose project.yaml --program test.s --model variable --init 0 --timeout 200 --jobs 1';
const built = resultOf(folder, `${DIAGNOSE} --out kept`);
const classes = readCsv(folder, 'kept', 'classes.csv');

function responding(text) {
  writeFileSync(join(folder, 'chip.txt'), text);
  return `${DIAGNOSE} --dictionary kept --response chip.txt`;
}

test('the dictionary detects what grading under memory observation does', () => {
  const graded = resultOf(folder, `${DIAGNOSE.replace('diagnose', 'grade')} --observe memory --out graded`);
  expect(built).toMatchObject({ format: 1, coverage: graded.coverage, diagnosable: 100, suspects: [] });
  expect(read(folder, 'kept', 'faults.csv')).toBe(read(folder, 'graded', 'faults.csv'));
  const outcomes = (rows) => rows.map(({ id, outcome }) => [id, outcome]);
  expect(outcomes(classes)).toEqual(outcomes(readCsv(folder, 'graded', 'outcomes.csv')));
});

test.each(['wrong', 'hang'])(
  "the response that it writes for a %s run has that fault's class as suspects",
  (outcome) => {
    const fault = classes.find((row) => row.outcome === outcome);
    succeed(folder, `${DIAGNOSE} --inject ${fault.id} --write-response written.txt`);
    const { verdict, suspects } = resultOf(folder, `${DIAGNOSE} --dictionary kept --response written.txt`);
    expect(verdict).toBe('match');
    const members = classes.filter((row) => row.class === fault.class).map(({ id }) => Number(id));
    expect(suspects.map(({ id }) => id)).toEqual(members);
    const { instance, file, line } = readCsv(folder, 'kept', 'faults.csv').find(({ id }) => id === fault.id);
    expect(suspects[0]).toMatchObject({ instance, file, line: Number(line), exact: true });
  },
);

test('a sound response, and one that no fault gives, say so', () => {
  expect(succeed(folder, `${responding(SOUND)} --base 0x100`).stdout).toContain('that of the sound core');
  const odd = responding('0x100 0x123\n0x104 0xdeadbeef\n0x108 0x45678008\n');
  expect(succeed(folder, odd).stdout).toMatch(/Nearest faults[^]*matches no modelled fault/);
  const { verdict, response, suspects } = resultOf(folder, odd);
  expect([verdict, suspects[0].exact]).toEqual(['unmatched', false]);
  expect(response.wrong).toEqual([{ space: 'main', address: '0x104', expected: '0x45678009', observed: '0xdeadbeef' }]);
});

test('a dump that is read at the wrong address or the wrong way round is noticed', () => {
  expect(refusal(folder, responding(SOUND))).toMatch(/none of the words[^]*0x100 to 0x108.*--base/);
  expect(faultsmith(folder, responding('@40 23010000 09806745 08806745')).stderr).toContain('reversed');
});

test('a dictionary serves only the program and flags that it was built with', () => {
  const command = responding('hang');
  expect(refusal(folder, command.replace('test.s', 'other.s'))).toContain('built for another program');
  expect(refusal(folder, command.replace('200', '300'))).toContain('built with --timeout 200, not 300');
  writeFileSync(join(folder, 'cut'), readFileSync(join(folder, 'kept', 'faults.dictionary')).subarray(0, 300));
  expect(refusal(folder, command.replace('kept', 'cut'))).toContain('is damaged');
});
