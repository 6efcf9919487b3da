// How much `compact` takes out of random programs, as docs/compact.md has it. It runs the built command, so build first.
import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { Command } from 'commander';
import Papa from 'papaparse';
import { count, faultsmith, printTable, scratch, seconds } from './measure.js';
import { mcs51Stream, mipsStream } from './random-streams.js';

const CYCLES = 4000;
const TARGET = { reduction: 40, seconds: 180 };
/** The 8051 takes about this many cycles for one step of its stream. */
const STEP_CYCLES = 3.6;

const command = new Command('tsx bench/compact.ts')
  .description(
    `Compacts ${CYCLES}-cycle random programs, and compares the faults that \`grade\` finds before and after.`,
  )
  .option('--cores <names...>', 'shipped cores', ['mips'])
  .option('--models <names...>', 'fault models', ['variable', 'gate'])
  .option('--seeds <numbers...>', 'seeds of the programs', ['1'])
  .parse();
const { cores, models, seeds } = command.opts<Record<'cores' | 'models' | 'seeds', string[]>>();

const PROGRAMS: Record<string, (core: string, seed: number) => string> = {
  generated(core, seed) {
    const flags = ['--strategy', 'random', '--max-cycles', CYCLES, '--seed', seed, '--out', 'generated'];
    return faultsmith(['generate', core, ...flags]).result.program.file;
  },
  stream(core, seed) {
    const text = core === 'mips' ? mipsStream(seed, CYCLES) : mcs51Stream(seed, CYCLES / STEP_CYCLES);
    writeFileSync(join(scratch, 'stream.s'), text);
    return 'stream.s';
  },
};

function detectedBy(core: string, program: string, model: string): Set<string> {
  faultsmith(['grade', core, '--program', program, '--model', model, '--out', 'graded']);
  const csv = readFileSync(join(scratch, 'graded', 'faults.csv'), 'utf8');
  const { data } = Papa.parse<{ id: string; status: string }>(csv, { header: true });
  return new Set(data.filter(({ status }) => status === 'detected').map(({ id }) => id));
}

function measure(core: string, program: string, model: string): string[] {
  const before = detectedBy(core, program, model);
  const run = faultsmith(['compact', core, '--program', program, '--model', model, '--out', 'short']);
  const { original, cycles, reduction, addedJumps, stopped } = run.result;
  const after = detectedBy(core, join('short', 'program.s'), model);
  const lost = [...before].filter((id) => !after.has(id)).length;
  if (lost > 0 || reduction < TARGET.reduction || run.seconds > TARGET.seconds) process.exitCode = 1;
  const figures = [`${count(original.cycles)} to ${count(cycles)}`, `${reduction.toFixed(1)}%`, count(addedJumps)];
  const row = [model, ...figures, count(lost), seconds(run.seconds), stopped];
  console.error(core, program, row.join(', '));
  return row;
}

printTable(
  `At least ${TARGET.reduction}% of the cycles within ${TARGET.seconds} s, and no fault lost`,
  ['Core', 'Program', 'Model', 'Cycles', 'Removed', 'Jumps', 'Lost', 'Time', 'Stopped'],
  cores.flatMap((core) =>
    Object.entries(PROGRAMS).flatMap(([name, write]) =>
      seeds.flatMap((seed) => {
        const program = write(core, Number(seed));
        return models.map((model) => [core, `${name} ${seed}`, ...measure(core, program, model)]);
      }),
    ),
  ),
);
