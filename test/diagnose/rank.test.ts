import fc from 'fast-check';
import { expect, test } from 'vitest';
import { diagnosability, SyndromeTable } from '../../src/diagnose/classes.js';
import { diagnose } from '../../src/diagnose/rank.js';
import { endingOf, ENDINGS, forEachWord, pack } from '../../src/diagnose/syndrome.js';

const ascending = (words) => [...words].sort(([a], [b]) => a - b);

test('a syndrome unpacks to what was packed', () => {
  const word = fc.tuple(fc.integer({ min: 0, max: 2 ** 50 }), fc.oneof(fc.constant(0), fc.nat(2 ** 32 - 1)));
  const words = fc.uniqueArray(word, { selector: ([key]) => key }).map(ascending);
  const property = fc.property(fc.constantFrom(...ENDINGS), words, (ending, given) => {
    const [syndrome, found] = [pack(ending, given), []];
    forEachWord(syndrome, (key, value) => found.push([key, value]));
    expect([endingOf(syndrome), found]).toEqual([ending, given]);
  });
  fc.assert(property, { seed: 1 });
});

/** The sound run finds 9 at address 0, and writes 1, 2 and 3 behind it. */
const loaded = new Map([[0, 9]]);
const changed = new Map([4, 8, 12].map((key) => [key, key / 4]));
const wordsOf = (words) => Object.entries(words).map(([key, value]) => [Number(key), value]);

function dictionaryOf(runs) {
  const table = new SyndromeTable();
  const classOf = Int32Array.from(runs, ([ending, words]) => table.classOf(pack(ending, wordsOf(words))));
  return { wordBytes: 4, loaded, changed, classOf, syndromes: table.syndromes };
}

const dictionary = dictionaryOf([
  ['end', {}],
  ['end', { 4: 7 }],
  ['end', { 4: 7 }],
  ['end', { 4: 7, 12: 0 }],
  ['end', { 4: 7, 100: 1 }],
  ['hang', { 8: 0, 12: 0 }],
  ['hang', {}],
  ['end', { 8: 0x102 }],
]);

function suspects(words, { ending = undefined, complete = false, mask = 0xffffffff, watched = undefined } = {}) {
  const values = new Map(wordsOf(words));
  const known = new Map([...values.keys()].map((key) => [key, mask]));
  const { verdict, fits, hidden } = diagnose({ ...dictionary, watched }, { ending, complete, values, known }, 3);
  return [verdict, ...(verdict === 'sound' ? [hidden] : fits.flatMap(({ faults }) => faults))];
}

test('the more of a response is seen, the fewer its suspects', () => {
  expect(suspects({ 4: 7 })).toEqual(['match', 1, 2, 3, 4]);
  expect(suspects({ 4: 7, 8: 2, 12: 3 })).toEqual(['match', 1, 2, 4]);
  expect(suspects({ 4: 7, 8: 2, 12: 3 }, { complete: true })).toEqual(['match', 1, 2]);
  expect(suspects({ 4: 7, 8: 2 }, { complete: true })).toEqual(['match', 3]);
  expect(suspects({}, { ending: 'hang' })).toEqual(['match', 5, 6]);
  expect(suspects({ 12: 0 })).toEqual(['match', 3, 5]);
  expect(suspects({ 12: 0 }, { ending: 'hang' })).toEqual(['match', 5]);
});

test('a sound response counts the faults that it cannot rule out', () => {
  expect(suspects({ 0: 9, 4: 1, 8: 2, 12: 3 }, { complete: true, ending: 'end' })).toEqual(['sound', 0]);
  expect(suspects({ 4: 1, 8: 2 }, { ending: 'end', mask: 0xff })).toEqual(['sound', 1]);
  expect(suspects({ 4: 1, 8: 2, 12: 3 })).toEqual(['sound', 1]);
  expect(suspects({ 4: 1, 8: 2, 200: 5 }, { ending: 'end', watched: [{ from: 4, to: 15 }] })).toEqual(['sound', 0]);
});

test('two faults at once match nothing, and each is among the nearest', () => {
  expect(suspects({ 4: 7, 8: 0x102, 12: 3 }, { complete: true, ending: 'end' })).toEqual(['unmatched', 1, 2, 7]);
});

test('a fault is diagnosable when it is detected and its whole class lies in one instance', () => {
  const faults = [0, 0, 1, 1, 1, 2, 2, 2].map((instance) => ({ instance }));
  expect(diagnosability({ faults, instances: [{}, {}, {}] }, Int32Array.of(0, 1, 1, 2, 2, 3, 1, 0))).toMatchObject({
    ...{ total: 8, detected: 6, diagnosable: 3, classes: 3, unique: 1 },
    instances: [
      { total: 2, detected: 1, diagnosable: 0 },
      { total: 3, detected: 3, diagnosable: 2 },
      { total: 3, detected: 2, diagnosable: 1 },
    ],
    confusions: [{ instances: [0, 1, 2], classes: 1, faults: 3 }],
  });
});
