// Checks injected Verilog against the engine in an outside simulator, fault by fault. It takes a design and a stimulus
// as `faultsmith grade` does: npx tsx bench/inject.ts mips --program test.s --cycles 400
import { mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { dirname, join, resolve } from 'node:path';
import { Command, Option } from 'commander';
import { sampleFaults } from '../src/analysis/sample.js';
import { designOptions, seedOption, stimulusOptions, wholeNumber } from '../src/cli/shared/options.js';
import { FaultSimulator } from '../src/engine/simulator.js';
import { NOT_DETECTED } from '../src/engine/types.js';
import type { RtlModel } from '../src/faults/sites.js';
import { inject } from '../src/inject/inject.js';
import { siteTable } from '../src/lower/lower.js';
import { Project } from '../src/project/project.js';
import { type DesignFlags, resolveSettings } from '../src/project/settings.js';
import { loadTest, oneTestRequest, type StimulusFlags } from '../src/project/test.js';
import {
  type Bench,
  compareVerdicts,
  compile,
  firstDifference,
  type Simulator,
  traceOf,
  writeFiles,
} from './outside.js';

interface Flags extends DesignFlags, StimulusFlags {
  readonly model: RtlModel[];
  readonly simulator: Simulator;
  readonly sample: number;
  readonly cycles: number;
  readonly keep?: string;
}

const MODELS = ['variable', 'statement'];
const command = stimulusOptions(designOptions(new Command('npx tsx bench/inject.ts')))
  .optionsGroup('Check:')
  .addOption(new Option('--model <models...>').choices(MODELS).default(MODELS))
  .addOption(new Option('--simulator <name>', 'runs the faults').choices(['icarus', 'verilator']).default('verilator'))
  .option('--sample <faults>', 'of each model', wholeNumber(1), 300)
  .option('--cycles <count>', 'use only the start of the stimulus', wholeNumber(1), 1000)
  .option('--keep <dir>', 'work here, and leave the files')
  .addOption(seedOption())
  .parse();
const flags = command.opts<Flags>();
const warn = (): void => {};
const project = await Project.open(await resolveSettings(command.args, flags, warn), { warn });
const { settings } = project;
const design = project.sources.elaborated();

function simulatorArguments(pathOf: (source: string) => string): string[] {
  const folders = new Set(design.unit.files.map(({ path }) => dirname(pathOf(path))));
  const defines = Object.entries(settings.defines).map(([name, value]) => `-D${name}=${value}`);
  return [...defines, ...[...folders].map((folder) => `-I${folder}`), ...settings.sources.map(pathOf)];
}

async function check(model: RtlModel, folder: string): Promise<boolean> {
  const faulted = await project.load(model);
  const { circuit } = faulted;
  const vectors: Uint8Array[] = [];
  for (const vector of (await loadTest(oneTestRequest(flags), flags, project, circuit)).stimulus) {
    if (vectors.push(vector.slice()) === flags.cycles) break;
  }
  const faults = Array.from(sampleFaults(faulted, flags.sample, flags.seed), (index) => faulted.faults[index]);
  const engine = new FaultSimulator(circuit, faults, { init: '0', jobs: 1 });
  engine.run(vectors);

  const { parameters } = settings;
  const files = inject(design, siteTable(design, model), parameters);
  writeFiles(folder, files);
  const injected = simulatorArguments((path) =>
    join(folder, files.find(({ source }) => resolve(source) === resolve(path))!.name),
  );
  const bench: Bench = { top: design.top.path, circuit, vectors, reset: settings.reset?.name, parameters };
  const inIcarus = compile('icarus', bench, injected, join(folder, 'icarus'));
  const original = compile(
    'icarus',
    bench,
    simulatorArguments((path) => path),
    join(folder, 'original'),
  );
  const asOriginal = traceOf(inIcarus).join() === traceOf(original).join();
  const run =
    flags.simulator === 'icarus' ? inIcarus : compile('verilator', bench, injected, join(folder, 'verilator'));

  console.log(`${bench.top}, ${model}: ${faults.length} of ${faulted.faults.length} faults, ${vectors.length} cycles`);
  console.log(
    `  With no fault, Icarus gives ${asOriginal ? 'the' : 'NOT the'} outputs of the original, x and z included`,
  );
  const { cycle } = firstDifference(run);
  if (cycle !== NOT_DETECTED) {
    console.log(`  With no fault, ${flags.simulator} differs from the engine in cycle ${cycle}`);
    return false;
  }
  const { agreed, detected, unknown, disagreements } = compareVerdicts(run, faults, engine.verdicts().detectedAt);
  console.log(
    `  ${flags.simulator} agrees on ${agreed} (${detected} detected); ${unknown} differ after an unknown output`,
  );
  for (const disagreement of disagreements) console.log(`  ${disagreement}`);
  return asOriginal && agreed === faults.length;
}

const work = flags.keep ? resolve(flags.keep) : mkdtempSync(join(tmpdir(), 'faultsmith-inject-'));
try {
  for (const model of flags.model) if (!(await check(model, join(work, model)))) process.exitCode = 1;
} finally {
  if (!flags.keep) rmSync(work, { recursive: true });
}
