// The gate coverage of a self-test library, as docs/library.md has it. It runs the built command, so build first.
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { Argument, Command } from 'commander';
import Papa from 'papaparse';
import { buildBoard, type Core } from '../test/support/board/board.js';
import { buildFirmware, passes } from '../test/support/firmware.js';
import { count, faultsmith, printTable, scratch, seconds } from './measure.js';

const ADDRESSES = { mips: [0x10000, 0x3a5c4], '8051': [0x1000, 0x37fd] };

const command = new Command('tsx bench/library.ts')
  .description("Searches on RTL for a shipped core's library, grades it on gates, and calls it from C in Verilator.")
  .addArgument(new Argument('<core>').choices(Object.keys(ADDRESSES)))
  .argument('[budgets...]', 'flags for generate, such as --time 120')
  .option('--faults <count>', 'injected faults to run the firmware on', '100')
  .passThroughOptions()
  .parse();
const [core, ...budgets] = command.args as [Core, ...string[]];
const [project, out, sampled] = [`${core}-library`, join(scratch, 'library'), join(scratch, 'sampled')];

const generated = faultsmith(['generate', project, ...budgets, '--out', out]);
const gates = faultsmith(['grade', project, '--library', out, '--model', 'gate']);
const { library, faults, coverage, modules } = gates.result;
const longest = Math.max(...library.routines.map(({ cycles }: { cycles: number }) => cycles));
printTable(
  `generate ${project} ${budgets.join(' ')}: ${count(faults.total)} gate faults`,
  ['Gate coverage', 'Estimate', 'Routines', 'Longest', 'Cycles', 'Bytes', 'Search', 'generate', 'grade'],
  [
    [
      ...[coverage, generated.result.estimate].map((percent) => `${percent.toFixed(2)}%`),
      ...[library.routines.length, longest, library.cycles, library.bytes].map(count),
      ...[generated.result.seconds, generated.seconds, gates.seconds].map(seconds),
    ],
  ],
);
printTable(
  'What it leaves',
  ['Instance', 'Undetected'],
  (modules as { instance: string; total: number; detected: number }[])
    .sort((a, b) => b.total - b.detected - (a.total - a.detected))
    .slice(0, 8)
    .map(({ instance, total, detected }) => [instance, count(total - detected)]),
);

const sample = ['--model', 'variable', '--sample', command.opts().faults];
faultsmith(['grade', project, '--library', out, ...sample, '--out', sampled]);
const rows = Papa.parse<{ id: string; status: string }>(readFileSync(join(sampled, 'faults.csv'), 'utf8'), {
  header: true,
  skipEmptyLines: true,
}).data.filter(({ status }) => status !== 'not-simulated');
const board = buildBoard(core);
printTable(
  `C firmware in Verilator, on ${rows.length} injected variable faults`,
  ['Address', 'Sound core', 'Claimed', 'Of those, failed', 'Others that failed'],
  ADDRESSES[core].map((address) => {
    const image = buildFirmware(core, out, address);
    const sound = board(image);
    const failed = rows.filter(
      ({ id }) => !passes(board(image, { fault: Number(id), sound, timeout: 2 * sound.cycles })),
    );
    const claimed = (list: typeof rows): number => list.filter(({ status }) => status === 'detected').length;
    const counts = [claimed(rows), claimed(failed), failed.length - claimed(failed)];
    return [`0x${address.toString(16)}`, passes(sound) ? 'passes' : 'FAILS', ...counts.map(count)];
  }),
);
