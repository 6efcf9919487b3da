// Grades the shipped MIPS core against long programs, and sets the SIMD engine beside the reference engine.
import { join } from 'node:path';
import { sampleFaults } from '../src/analysis/sample.js';
import { referenceVerdicts } from '../src/engine/reference.js';
import { FaultSimulator } from '../src/engine/simulator.js';
import { loadProgramTest } from '../src/project/program-test.js';
import { Project } from '../src/project/project.js';
import { resolveSettings } from '../src/project/settings.js';
import { count, faultsmith, printTable, scratch, seconds } from './measure.js';

const REFERENCE_SAMPLE = 60;

/** Random programs leave more faults alive for longer than evolved ones, so they are the harder case. */
function randomProgram(cycles: number): string {
  const out = join(scratch, `random-${cycles}`);
  faultsmith(['generate', 'mips', '--strategy', 'random', '--seed', 1, '--max-cycles', cycles, '--out', out]);
  return join(out, 'program.s');
}

/** The reference engine's time for all faults, from its time for a sample, on which the engines must agree. */
async function referenceSeconds(program: string): Promise<number> {
  const warn = (): void => {};
  const project = await Project.open(await resolveSettings(['mips'], {}, warn), { warn });
  const design = await project.load('variable');
  const { stimulus } = await loadProgramTest(program, project, design.circuit);
  const sample = Array.from(sampleFaults(design, REFERENCE_SAMPLE, 1), (index) => design.faults[index]);
  const [faultFree, sampled] = [[], sample].map((faults) => {
    const start = performance.now();
    const { detectedAt } = referenceVerdicts(design.circuit, faults, stimulus, '0');
    return { detectedAt, seconds: (performance.now() - start) / 1000 };
  });
  const simulator = new FaultSimulator(design.circuit, sample, { init: '0', jobs: 1 });
  simulator.run(stimulus);
  if (simulator.verdicts().detectedAt.join() !== sampled.detectedAt.join()) throw new Error('the engines disagree');
  return ((sampled.seconds - faultFree.seconds) / sample.length) * design.faults.length;
}

export async function core(): Promise<void> {
  const cases = [
    { model: 'variable', program: randomProgram(10_000) },
    { model: 'gate', program: randomProgram(17_000) },
  ];
  // Fills the cache, so that synthesis is not timed.
  faultsmith(['simulate', 'mips', '--program', cases[1].program, '--model', 'gate']);
  const runs = cases.map(({ model, program }) =>
    faultsmith(['grade', 'mips', '--program', program, '--model', model, '--jobs', 2], 3),
  );
  printTable(
    'The MIPS core',
    ['Model', 'Cycles', 'Faults', 'Detected', 'Time', 'Peak memory'],
    runs.map(({ result, seconds: time, megabytes }) => [
      `\`${result.model}\``,
      ...[result.cycles, result.faults.total, result.faults.detected].map(count),
      seconds(time),
      `${count(megabytes)} MB`,
    ]),
  );
  const reference = await referenceSeconds(cases[0].program);
  console.log(
    `\nThe reference engine would take ${count(reference)} s for each variable fault in turn ` +
      `(from a sample of ${REFERENCE_SAMPLE}): ${count(reference / runs[0].seconds)} times as long.`,
  );
}
