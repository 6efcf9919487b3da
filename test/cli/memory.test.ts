import { expect, test } from 'vitest';
import { smallProject } from '../processor/support.js';
import { scratch } from '../support/tools.js';
import { readCsv, refusal, resultOf, succeed } from './command.js';

const PROGRAM = `
  li x1, 0x11223344
  sw x1, 0x200(x0)
  sw x0, 0x200(x0)
  li x2, 0x5a
  sw x2, 0x204(x0)
  ebreak`;
const folder = scratch({ 'p.s': PROGRAM });
const project = smallProject({ halt: { signal: 'stopped' } });
const run = (command, ...more) => [command, project, '--program', 'p.s', '--init', '0', '--jobs', '1', ...more];
const inMemory = (command, ...more) => run(command, '--observe', 'memory', ...more);

test('the bus figure beside the memory figure is what bus observation gives, fault by fault', () => {
  const result = resultOf(folder, inMemory('grade', '--out', 'memory'));
  const bus = resultOf(folder, run('grade', '--out', 'bus'));
  expect(result).toMatchObject({ observe: 'memory', timeout: 2 * bus.cycles, bus: { coverage: bus.coverage } });
  const { wrong, hang, trap, masked } = result.outcomes;
  expect(Math.min(wrong, hang, masked, result.bus.aliased)).toBeGreaterThan(0);
  expect([wrong + hang + trap, masked]).toEqual([result.faults.detected, result.faults.total - result.faults.detected]);
  const outcomes = readCsv(folder, 'memory/outcomes.csv');
  const detected = (out) => readCsv(folder, out, 'faults.csv').map(({ status }) => status === 'detected');
  expect(outcomes.map((row) => row.bus === 'detected')).toEqual(detected('bus'));
  expect(outcomes.map((row) => row.outcome !== 'masked')).toEqual(detected('memory'));
  expect(succeed(folder, inMemory('grade')).stdout).toMatch(/memory observation[^]*On the bus: [\d.]+%/);
});

test('compare gives each model the figure that grade does', () => {
  const { rtl, gate } = resultOf(folder, inMemory('compare'));
  for (const [model, coverage] of Object.entries({ ...rtl, gate })) {
    expect([model, coverage]).toEqual([model, resultOf(folder, inMemory('grade', '--model', model)).coverage]);
  }
});

test('it needs a program, and --timeout needs it', () => {
  expect(refusal(folder, ['grade', project, '--random', '9', '--observe', 'memory'])).toContain('only with --program');
  expect(refusal(folder, run('grade', '--timeout', '99'))).toContain('only with --observe memory');
});
