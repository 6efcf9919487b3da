// The gate coverage of generated programs, as docs/generate.md has it. It runs the built command, so build first.
import { existsSync, readFileSync } from 'node:fs';
import { join, resolve } from 'node:path';
import { Command } from 'commander';
import Papa from 'papaparse';
import { count, faultsmith, printTable, scratch } from './measure.js';

interface Module {
  readonly instance: string;
  readonly total: number;
  readonly detected: number;
}

const list = (text: string): string[] => text.split(',');
const command = new Command('tsx bench/generate.ts')
  .description('Searches on RTL with each strategy and seed, and grades every program on all gate faults.')
  .argument('<project>', 'a project file, or the name of a shipped core')
  .argument('[budgets...]', 'flags for generate, such as --time 20 --max-cycles 17000')
  .option('--two-phase', 'run that strategy too')
  .option('--no-random', 'leave out the baseline')
  .option('--seeds <list>', 'with commas between them', list, ['1', '2', '3'])
  .option('--exclude <globs>', 'also give the coverage without these instances; commas between them', list)
  .option('--keep <dir>', 'keep each program and its gate report here')
  .passThroughOptions()
  .parse();
const options = command.opts<{
  twoPhase?: true;
  random: boolean;
  seeds: string[];
  exclude?: string[];
  keep?: string;
}>();
const [name, ...budgets] = command.args;
const project = existsSync(name) ? resolve(name) : name;

const DESIGN_FLAGS = ['--top', '--param', '-D', '-I', '--fault'];
/** The flags among the budgets that also say how a program is graded. */
const conditions = flagsAmong(['--init', '--observe', '--timeout', ...DESIGN_FLAGS]);

function flagsAmong(names: readonly string[]): string[] {
  return budgets.filter((word, index) => names.includes(word.split('=')[0]) || names.includes(budgets[index - 1]));
}

function run(strategy: string, seed: string, flags: (string | number)[]) {
  const out = join(options.keep ? resolve(options.keep) : scratch, `${strategy}-${seed}`);
  const search = faultsmith([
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
  const grade = ['grade', project, '--program', search.program.file, '--model', 'gate', ...conditions];
  const gates = faultsmith([...grade, ...(options.keep ? ['--out', join(out, 'gates')] : [])]).result;
  console.error(`${strategy}, seed ${seed}: ${gates.coverage.toFixed(2)}% in ${count(search.program.cycles)} cycles`);
  return { search, gates, modules: gates.modules as Module[] };
}

type Run = ReturnType<typeof run>;

/** No other budget may cut it short of the evolved program's length. It takes no guidance, so a sample will do. */
const baseline = (seed: string, { search }: Run): Run =>
  run('random', seed, [
    ...conditions,
    ...flagsAmong(['--jobs']),
    '--sample',
    100,
    '--max-cycles',
    search.program.cycles,
  ]);

/** A grading of all faults also gives the figure without some instances, so this only asks which are left. */
function remainingInstances(exclude: readonly string[]): Set<string> {
  const out = join(scratch, 'faults');
  const design = flagsAmong(DESIGN_FLAGS);
  faultsmith([
    'faults',
    project,
    '--model',
    'gate',
    ...design,
    ...exclude.map((glob) => `--exclude=${glob}`),
    '--out',
    out,
  ]);
  const text = readFileSync(join(out, 'faults.csv'), 'utf8');
  const { data } = Papa.parse<{ instance: string }>(text, { header: true, skipEmptyLines: true });
  return new Set(data.map(({ instance }) => instance));
}

const remaining = options.exclude && remainingInstances(options.exclude);
const evolved = options.seeds.map((seed) => run('evolve', seed, budgets));
const strategies: Record<string, Run[]> = {
  evolve: evolved,
  ...(options.twoPhase && { 'two-phase': options.seeds.map((seed) => run('two-phase', seed, budgets)) }),
  ...(options.random && { random: options.seeds.map((seed, index) => baseline(seed, evolved[index])) }),
};

const sum = (modules: Module[], key: 'total' | 'detected'): number => modules.reduce((all, one) => all + one[key], 0);
const kept = ({ modules }: Run): Module[] => modules.filter(({ instance }) => remaining!.has(instance));
const whole = ({ gates }: Run): number => gates.coverage;
const partial = (one: Run): number => (100 * sum(kept(one), 'detected')) / sum(kept(one), 'total');
const median = (runs: Run[], figure = whole): Run =>
  runs.toSorted((a, b) => figure(a) - figure(b))[(runs.length - 1) >> 1];

function row([strategy, runs]: [string, Run[]]): string[] {
  const { program, seconds, evaluations } = median(runs).search;
  return [
    `\`${strategy}\``,
    `${whole(median(runs)).toFixed(2)}%`,
    runs.map((one) => whole(one).toFixed(2)).join(', '),
    ...(remaining ? [`${partial(median(runs, partial)).toFixed(2)}%`] : []),
    ...[program.cycles, program.instructions, program.bytes, evaluations].map(count),
    `${count(seconds)} s`,
  ];
}

const { gates, modules } = median(evolved);
const { total, detected, untestable } = gates.faults;
printTable(
  `${command.args.join(' ')}: ${count(total)} gate faults` +
    (remaining ? `, ${count(sum(kept(evolved[0]), 'total'))} without ${options.exclude!.join(', ')}` : ''),
  [
    ...['Strategy', 'Median', 'Seeds', ...(remaining ? ['With the exclusion'] : [])],
    ...['Cycles', 'Instructions', 'Bytes', 'Evaluations', 'Search'],
  ],
  Object.entries(strategies).map(row),
);
printTable(
  `The median evolved program leaves ${count(total - detected)}, of which ${count(untestable)} are proven untestable`,
  ['Instance', 'Faults', 'Undetected'],
  modules
    .toSorted((a, b) => b.total - b.detected - (a.total - a.detected))
    .slice(0, 12)
    .map((one) => [one.instance, count(one.total), count(one.total - one.detected)]),
);
