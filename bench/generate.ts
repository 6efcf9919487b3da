// The gate coverage of generated programs, as docs/generate.md has it. It runs the built command, so build first.
import { existsSync } from 'node:fs';
import { join, resolve } from 'node:path';
import { Command } from 'commander';
import { count, faultsmith, printTable, scratch } from './measure.js';

const SEEDS = [1, 2, 3];

const command = new Command('tsx bench/generate.ts')
  .description('Searches on RTL with each strategy and three seeds, and grades every program on gates.')
  .argument('<project>', 'a project file, or the name of a shipped core')
  .argument('[budgets...]', 'flags for generate, such as --time 20 --max-cycles 17000')
  .option('--two-phase', 'run that strategy too')
  .passThroughOptions()
  .parse();
const [name, ...budgets] = command.args;
const project = existsSync(name) ? resolve(name) : name;

function run(strategy: string, seed: number, flags: (string | number)[]) {
  const out = join(scratch, 'program');
  const { program } = faultsmith([
    'generate',
    project,
    '--strategy',
    strategy,
    '--seed',
    seed,
    ...flags,
    '--out',
    out,
  ]).result;
  const gates = faultsmith(['grade', project, '--program', join(out, 'program.s'), '--model', 'gate']).result;
  console.error(`${strategy}, seed ${seed}: ${gates.coverage.toFixed(2)}%`);
  return { program, gates };
}

const evolved = SEEDS.map((seed) => run('evolve', seed, budgets));
const strategies = {
  evolve: evolved,
  ...(command.opts().twoPhase && { 'two-phase': SEEDS.map((seed) => run('two-phase', seed, budgets)) }),
  // As long as the evolved program of the same seed.
  random: SEEDS.map((seed, index) => run('random', seed, [...budgets, '--max-cycles', evolved[index].program.cycles])),
};

const median = (runs: typeof evolved) => runs.toSorted((a, b) => a.gates.coverage - b.gates.coverage)[1];
printTable(
  `${command.args.join(' ')}: ${count(evolved[0].gates.faults.total)} gate faults`,
  ['Strategy', 'Median', 'Seeds', 'Cycles', 'Instructions', 'Bytes'],
  Object.entries<typeof evolved>(strategies).map(([strategy, runs]) => {
    const { program, gates } = median(runs);
    const each = runs.map((one) => one.gates.coverage.toFixed(2)).join(', ');
    return [
      strategy,
      `${gates.coverage.toFixed(2)}%`,
      each,
      ...[program.cycles, program.instructions, program.bytes].map(count),
    ];
  }),
);

const { faults, modules } = median(evolved).gates;
const left = (modules as { instance: string; total: number; detected: number }[])
  .map(({ instance, total, detected }) => ({ instance, missed: total - detected }))
  .sort((a, b) => b.missed - a.missed);
printTable(
  `The median evolved program leaves ${count(faults.total - faults.detected)}, of which ${count(faults.untestable)} are proven untestable`,
  ['Instance', 'Undetected'],
  left.slice(0, 8).map(({ instance, missed }) => [instance, count(missed)]),
);
