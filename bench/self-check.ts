// The figures of docs/self-checking.md. It runs the built command, so build first, on an otherwise idle machine.
import { join } from 'node:path';
import { Command } from 'commander';
import { count, faultsmith, printTable, scratch, seconds, times } from './measure.js';

/** The least gate coverage under memory observation, and how far it may lie below that on the bus. */
const TARGETS: Record<string, { coverage: number; gap?: number }> = {
  mips: { coverage: 92, gap: 2 },
  8051: { coverage: 90 },
};
const MAX_SLOWDOWN = 5;

const command = new Command('tsx bench/self-check.ts')
  .description('Searches on RTL for a self-checking program, and grades it on gates under both observations.')
  .argument('<core>', Object.keys(TARGETS).join(' or '))
  .argument('[budgets...]', 'flags for generate, such as --time 120')
  .option('--runs <count>', 'take the median of this many gradings', Number, 3)
  .passThroughOptions()
  .parse();
const [core, ...budgets] = command.args;
const target = TARGETS[core] ?? command.error(`error: there is no target for '${core}'`);

const out = join(scratch, 'program');
const generated = faultsmith(['generate', core, '--observe', 'memory', ...budgets, '--out', out]);
const grade = ['grade', core, '--program', join(out, 'program.s'), '--model', 'gate'];
// The first run fills the cache of netlists, which would count against the bus.
faultsmith([...grade, '--sample', 100]);
const [bus, memory] = ['bus', 'memory'].map((observe) =>
  faultsmith([...grade, '--observe', observe], command.opts().runs),
);

const { program, seconds: searched } = generated.result;
const { coverage, outcomes, faults } = memory.result;
const [gap, slowdown] = [bus.result.coverage - coverage, memory.seconds / bus.seconds];
printTable(
  `${command.args.join(' ')}: ${count(faults.total)} gate faults`,
  ['Search', 'Cycles', 'Bytes', 'Memory', 'Bus', 'Hangs', 'Grading, memory', 'Grading, bus', 'Ratio'],
  [
    [
      ...[seconds(searched), count(program.cycles), count(program.bytes)],
      ...[coverage, bus.result.coverage].map((value) => `${value.toFixed(2)}%`),
      ...[count(outcomes.hang), seconds(memory.seconds), seconds(bus.seconds), times(slowdown)],
    ],
  ],
);

const missed = [
  coverage < target.coverage && `less than ${target.coverage}% under memory observation`,
  gap > (target.gap ?? Infinity) && `more than ${target.gap} points below the bus`,
  slowdown > MAX_SLOWDOWN && `more than ${MAX_SLOWDOWN} times as long to grade`,
].filter(Boolean);
if (missed.length > 0) command.error(`missed: ${missed.join('; ')}`);
