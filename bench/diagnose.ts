// The figures of docs/diagnose.md: how diagnosable a program makes a core, and whether injected faults are found.
import { join, resolve } from 'node:path';
import { Command } from 'commander';
import { retrieve } from '../src/campaign/stored.js';
import type { Dictionary } from '../src/diagnose/dictionary.js';
import { loadSubject } from '../test/support/board/agreement.js';
import type { Core } from '../test/support/board/board.js';
import { diagnoseInjected } from '../test/support/board/suspects.js';
import { count, faultsmith, printTable, scratch, seconds } from './measure.js';

const command = new Command('npx tsx bench/diagnose.ts')
  .argument('[core]', 'mips or 8051', 'mips')
  .option('--program <file>', 'by default one from generate --diagnostic')
  .option('--evaluations <count>', 'for generating it', '3000')
  .option('--max-cycles <count>', 'for generating it', '5000')
  .option('--models <list>', 'the dictionaries to build', 'structural,gate,variable')
  .option('--injected <count>', 'detected variable faults to take responses of in Verilator', Number, 200)
  .option('--seed <number>', 'of the program and the injected faults', Number, 1)
  .option('--jobs <threads>')
  .option('--keep <folder>', 'keep the program and the dictionaries here, and use them again', scratch)
  .parse();
const core = command.processedArgs[0] as Core;
const flags = command.opts();
const folder = resolve(flags.keep);
const jobs = flags.jobs ? ['--jobs', flags.jobs] : [];
const share = (percent: number): string => `${percent.toFixed(2)}%`;

function generated(): string {
  const budget = ['--evaluations', flags.evaluations, '--max-cycles', flags.maxCycles, '--seed', flags.seed];
  const run = faultsmith(['generate', core, '--diagnostic', ...budget, ...jobs, '--out', join(folder, 'structural')]);
  const { program, siblings } = run.result;
  console.log(`Generated ${count(program.cycles)} cycles with ${siblings} siblings in ${seconds(run.seconds)}`);
  return program.file;
}

const program = flags.program ? resolve(flags.program) : generated();
const models: string[] = flags.models.split(',');
const rows = models.map((model) => {
  const run = faultsmith([
    'diagnose',
    core,
    '--program',
    program,
    '--model',
    model,
    ...jobs,
    '--out',
    join(folder, model),
  ]);
  const { faults, coverage, diagnosable, classes } = run.result;
  const figures = [count(faults.total), share(coverage), share(diagnosable), count(classes.medianSuspects)];
  return [model, ...figures, seconds(run.seconds), `${count(run.megabytes)} MB`];
});
printTable('Dictionaries', ['Model', 'Faults', 'Detected', 'Diagnosable', 'Median suspects', 'Time', 'Memory'], rows);

if (models.includes('variable') && flags.injected > 0) {
  const { dictionary } = retrieve<{ dictionary: Dictionary }>(
    join(folder, 'variable', 'faults.dictionary'),
    'fault dictionary',
  );
  const options = { count: flags.injected, seed: flags.seed, folder: scratch };
  const tallies = diagnoseInjected(await loadSubject(core, program), dictionary, options);
  printTable(
    'Responses of injected faults in Verilator',
    ['Response', 'Fault among the suspects', 'Looks sound', 'Median suspects', 'In one module'],
    tallies.map(({ form, suspects, missed, sound, oneModule }) => [
      form,
      `${suspects.length - missed.length} of ${suspects.length}`,
      ...[sound, suspects.toSorted((a, b) => a - b)[suspects.length >> 1], oneModule].map(count),
    ]),
  );
  for (const { form, missed } of tallies.filter(({ missed }) => missed.length > 0)) {
    console.log(`Missed, from ${form}: ${missed.join(', ')}`);
    process.exitCode = 1;
  }
}
