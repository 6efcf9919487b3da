import { expect } from 'vitest';
import { compact } from '../../src/compact/compact.js';
import { observeMemory, Outcome } from '../../src/processor/closed-loop/observe.js';
import { gradeAfresh } from '../generate/support.js';
import { attach, programOf, run, smallProject } from '../processor/support.js';

/** A core with only some of its faults, which keeps a test quick. */
export async function coreWith(project, keep) {
  const core = await attach(project, 'variable');
  return { ...core, design: { ...core.design, faults: core.design.faults.filter(keep) } };
}

/** Its cycle counter is an output, whose faults only a long run detects. */
export const smallCore = (...settings) =>
  coreWith(smallProject(...settings), ({ site }, index) => site !== 'ticks' && index % 7 === 0);

function detectedBy(core, text, { observe = 'bus', init = '0' }) {
  const { processor, design } = core;
  const seen =
    observe === 'bus'
      ? Array.from(gradeAfresh(core, text, init).detectedAt, (cycle) => cycle >= 0)
      : Array.from(
          observeMemory(processor, programOf(processor, text), design.faults, { init, jobs: 1 }).outcomes,
          (outcome) => outcome !== Outcome.Masked,
        );
  return design.faults.filter((_, index) => seen[index]).map(({ id }) => id);
}

/** Compacts a text, and checks the guarantee by grading both from power-up. */
export async function shortened(core, text, options = {}) {
  const { processor, design } = core;
  const result = await compact(processor, design.faults, { path: 'test.s', text }, { init: '0', jobs: 1, ...options });
  const [before, after] = [text, result.text].map((each) => detectedBy(core, each, options));
  expect(before.length).toBeGreaterThan(0);
  const kept = new Set(after);
  expect(before.filter((id) => !kept.has(id))).toEqual([]);
  expect(result.cycles).toBe(run(core, result.text, options.init).cycles);
  return { ...result, saved: 1 - result.cycles / run(core, text, options.init).cycles };
}

/** The lines of `text` that `given` does not have in that order. */
export function addedLines(given, text) {
  const lines = given.split('\n');
  let next = 0;
  return text.split('\n').filter((line) => {
    const found = lines.findIndex((other, index) => index >= next && other.startsWith(line));
    if (found >= 0) next = found + 1;
    return found < 0;
  });
}
