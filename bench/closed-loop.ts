// Checks closed-loop outcomes, and the memory left, against the injected Verilog running on a memory in Verilator.
import { join } from 'node:path';
import { Command, Option } from 'commander';
import { compareOutcomes, loadSubject } from '../test/support/board/agreement.js';
import type { Core } from '../test/support/board/board.js';
import { faultsmith, printTable, scratch } from './measure.js';

const CYCLES = { mips: 3000, '8051': 10_000 };

const command = new Command('npx tsx bench/closed-loop.ts')
  .argument('[cores...]', 'mips, 8051 or both', ['mips', '8051'])
  .option('--program <file>', 'by default a random one')
  .option('--sample <faults>', 'for each core', Number, 200)
  .option('--seed <number>', 'of the sample and the program', Number, 1)
  .addOption(new Option('--model <model>').choices(['variable', 'statement']).default('variable'))
  .addOption(new Option('--init <value>').choices(['0', '1']).default('0'))
  .parse();
const flags = command.opts<{
  program?: string;
  sample: number;
  seed: number;
  model: 'variable' | 'statement';
  init: '0' | '1';
}>();

function randomProgram(core: Core): string {
  const out = join(scratch, core);
  const budget = ['--strategy', 'random', '--max-cycles', CYCLES[core], '--seed', flags.seed];
  faultsmith(['generate', core, ...budget, '--out', out]);
  return join(out, 'program.s');
}

const rows: string[][] = [];
for (const core of command.processedArgs[0] as Core[]) {
  const subject = await loadSubject(core, flags.program ?? randomProgram(core), flags.model);
  const { agreed, disagreements } = compareOutcomes(subject, flags);
  const counts = [agreed.wrong, agreed.hang, agreed.trap, agreed.masked];
  const agree = counts.reduce((sum, count) => sum + count);
  rows.push([core, `${agree} of ${agree + disagreements.length}`, ...counts.map(String)]);
  for (const line of disagreements) console.log(`${core}: ${line}`);
  if (disagreements.length > 0) process.exitCode = 1;
}
printTable('Outcome and memory, beside Verilator', ['Core', 'Agree', 'Wrong', 'Hang', 'Trap', 'Masked'], rows);
