// Times each fault type on the MIPS core: `npx tsx bench/fault-types.ts [CYCLES]`, on an otherwise idle machine.
import { join } from 'node:path';
import { referenceVerdicts } from '../src/engine/reference.js';
import { FaultSimulator } from '../src/engine/simulator.js';
import { NOT_DETECTED, type Verdicts } from '../src/engine/types.js';
import { FAULT_TYPES, type FaultType } from '../src/faults/fault.js';
import { sampleUpsets } from '../src/faults/upsets.js';
import { loadProgramTest } from '../src/project/program-test.js';
import { Project } from '../src/project/project.js';
import { resolveSettings } from '../src/project/settings.js';
import { count, faultsmith, printTable, scratch, seconds } from './measure.js';

const CYCLES = Number(process.argv[2] ?? 10_000);
const REFERENCE_CYCLES = Math.min(CYCLES, 400);
const REFERENCE_SAMPLE = 20;

faultsmith(['generate', 'mips', '--strategy', 'random', '--seed', 1, '--max-cycles', CYCLES, '--out', scratch]);
const program = join(scratch, 'program.s');
const warn = (): void => {};
const project = await Project.open(await resolveSettings(['mips'], {}, warn), { warn });

const outcomes = ({ detectedAt, flags }: Verdicts): string =>
  Array.from(detectedAt, (cycle, fault) => (cycle === NOT_DETECTED ? `flags ${flags[fault]}` : cycle)).join();

async function checkAgainstReference(model: 'variable' | 'gate', type: FaultType): Promise<void> {
  const { circuit, faults: all } = await project.load(model, type);
  const stimulus: Uint8Array[] = [];
  for (const vector of (await loadProgramTest(program, project, circuit)).stimulus) {
    if (stimulus.push(vector.slice()) === REFERENCE_CYCLES) break;
  }
  const faults =
    type === 'seu'
      ? sampleUpsets(all, all.length, stimulus.length, { size: REFERENCE_SAMPLE, seed: 1 })
      : all.filter((_, index) => index % Math.ceil(all.length / REFERENCE_SAMPLE) === 0);
  const simulator = new FaultSimulator(circuit, faults, { init: '0', jobs: 1 });
  simulator.run(stimulus);
  if (outcomes(simulator.verdicts()) === outcomes(referenceVerdicts(circuit, faults, stimulus, '0'))) return;
  throw new Error(`the engines disagree on ${model} ${type} faults`);
}

const rows: string[][] = [];
for (const model of ['variable', 'gate'] as const) {
  for (const type of FAULT_TYPES) {
    // It also fills the cache, so that synthesis is not timed.
    if (type === 'stuck-at') await project.load(model);
    else await checkAgainstReference(model, type);
    const run = faultsmith(['grade', 'mips', '--program', program, '--model', model, '--fault', type, '--jobs', 2]);
    const { cycles, faults } = run.result;
    rows.push([`\`${model}\``, type, ...[cycles, faults.total, faults.detected].map(count), seconds(run.seconds)]);
  }
}
printTable('The MIPS core', ['Model', 'Type', 'Cycles', 'Faults', 'Detected', 'Time'], rows);
