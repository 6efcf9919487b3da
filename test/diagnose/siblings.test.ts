import { expect, test } from 'vitest';
import { diagnosability } from '../../src/diagnose/classes.js';
import { buildDictionary } from '../../src/diagnose/dictionary.js';
import { addSiblings } from '../../src/diagnose/siblings.js';
import { chooseSplits } from '../../src/diagnose/splitting.js';
import { generate } from '../../src/generate/generate.js';
import { attach, run } from '../processor/support.js';

test('the cheapest slots that separate modules are chosen, and none that only separates faults', () => {
  const modules = [0, 0, 1, 1, 2, 2];
  const results = ['ababab', 'aabbbb', 'aabbbb', 'aaaabb'];
  const costs = new Map([1, 5, 2, 3].map((cost, slot) => [slot, cost]));
  const tangles = [{ faults: [0, 1, 2, 3, 4, 5], failing: [] }];
  const { splits, left } = chooseSplits(
    tangles,
    costs,
    (fault, slot) => results[slot][fault],
    (fault) => modules[fault],
  );
  expect([splits.map(({ slot }) => slot), left]).toEqual([[2, 3], []]);
});

test('siblings make more faults diagnosable within the budget, and lose no detection', async () => {
  const attached = await attach('mips', 'statement');
  const { processor, warn } = attached;
  const isInside = ({ instance }) => /muldiv|shifter|alu/.test(attached.design.instances[instance].path);
  const design = { ...attached.design, faults: attached.design.faults.filter(isInside) };
  const budget = { maxCycles: 600, evaluations: 200 };
  const options = { strategy: 'random', seed: 1, init: '0', jobs: 1, signature: 'record', share: 0.5, budget, warn };
  const measured = ({ text }) => {
    const dictionary = buildDictionary(processor, run(attached, text), design.faults, options);
    return { ...dictionary, ...diagnosability(design, dictionary.classOf) };
  };

  const plain = await generate(design, processor, options);
  const extended = await addSiblings(design, processor, plain, options);

  const [before, after] = [measured(plain), measured(extended)];
  expect(extended.siblings).toBeGreaterThan(0);
  expect(extended.text.match(/a sibling that tells/g)).toHaveLength(extended.siblings);
  expect(after.cycles).toBeLessThanOrEqual(budget.maxCycles);
  expect(design.faults.filter((_, fault) => before.classOf[fault] && !after.classOf[fault])).toEqual([]);
  const ofTheSameFaults = after.classOf.map((number, fault) => before.classOf[fault] && number);
  expect(diagnosability(design, ofTheSameFaults).diagnosable).toBeGreaterThan(1.05 * before.diagnosable);
});
