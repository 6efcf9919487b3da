// The speed and memory figures of docs/performance.md. Run it on an otherwise idle machine.
import { existsSync } from 'node:fs';
import { availableParallelism, cpus } from 'node:os';
import { join, resolve } from 'node:path';
import { Command } from 'commander';
import { packagePath } from '../src/source/package-path.js';
import { core } from './core.js';
import { besideHope, scaling } from './netlists.js';

const command = new Command('npm run bench --')
  .description('With no option, grades the MIPS core.')
  .option('--hope <path>', 'time the benchmark circuits beside this HOPE 2.0 executable')
  .option('--scaling', 'time the benchmark circuits with ten times the vectors')
  .option('--circuits <folder>', "where the ISCAS'89 and ITC'99 .bench files are", packagePath('../shared/benchmarks'))
  .parse();
const flags = command.opts<{ hope?: string; scaling?: boolean; circuits: string }>();
const circuits = resolve(flags.circuits);
if ((flags.hope || flags.scaling) && !existsSync(join(circuits, 'b14.bench'))) {
  command.error(`error: ${circuits} does not hold the benchmark circuits; name their folder with --circuits`);
}

console.log(`${cpus()[0].model}, ${availableParallelism()} cores, Node ${process.versions.node}`);
if (flags.hope) {
  besideHope(resolve(flags.hope), circuits, '0', 30_000);
  besideHope(resolve(flags.hope), circuits, 'x', 3_000);
}
if (flags.scaling) scaling(circuits);
if (!flags.hope && !flags.scaling) await core();
