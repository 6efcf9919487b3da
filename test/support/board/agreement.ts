// Sets the engine's closed-loop outcomes beside those of the injected Verilog on the board.
import { sampleFaults } from '../../../src/analysis/sample.js';
import type { FaultedDesign } from '../../../src/faults/fault.js';
import { observeMemory } from '../../../src/processor/closed-loop/observe.js';
import { OUTCOME_NAMES } from '../../../src/processor/closed-loop/rules.js';
import type { Processor } from '../../../src/processor/processor.js';
import type { Program } from '../../../src/processor/run.js';
import { processorOf, readProgram } from '../../../src/project/program-test.js';
import { Project } from '../../../src/project/project.js';
import { resolveSettings } from '../../../src/project/settings.js';
import { type Board, type BoardRun, buildBoard, bytesLeftWrong, type Core, outcomeOf } from './board.js';

export interface Subject {
  readonly design: FaultedDesign;
  readonly processor: Processor;
  readonly program: Program;
  readonly board: Board;
}

export async function loadSubject(
  core: Core,
  path: string,
  model: 'variable' | 'statement' = 'variable',
): Promise<Subject> {
  const warn = (): void => {};
  const project = await Project.open(await resolveSettings([core], {}, warn), { warn });
  const design = await project.load(model);
  const processor = await processorOf(project, design.circuit);
  return { design, processor, program: readProgram(path, processor, warn), board: buildBoard(core, model) };
}

export interface Agreement {
  /** The faults whose outcome and memory both agree, by outcome. */
  readonly agreed: Record<(typeof OUTCOME_NAMES)[number], number>;
  readonly disagreements: string[];
}

function wrongBytes(syndrome: Float64Array | undefined, sound: BoardRun): [number, number][] {
  const bytes: [number, number][] = [];
  for (let at = 0; syndrome && at < syndrome.length; at += 3) {
    for (let lane = 0; lane < 4; lane++) bytes.push([syndrome[at + 1] + lane, (syndrome[at + 2] >>> (8 * lane)) & 255]);
  }
  return bytes.filter(([address, byte]) => byte !== sound.byteAt(address));
}

export function compareOutcomes(
  { design, processor, program, board }: Subject,
  { sample, seed, init }: { sample: number; seed: number; init: '0' | '1' },
): Agreement {
  const faults = Array.from(sampleFaults(design, sample, seed), (index) => design.faults[index]);
  const ours = observeMemory(processor, program, faults, { init, jobs: 1, syndromes: true });
  const sound = board(program.image.segments, { init });
  const result: Agreement = { agreed: { masked: 0, wrong: 0, hang: 0, trap: 0 }, disagreements: [] };
  faults.forEach(({ id, instance, site, bit, stuck }, index) => {
    const run = board(program.image.segments, { fault: id, sound, init, timeout: ours.timeout });
    const [outcome, judged] = [OUTCOME_NAMES[ours.outcomes[index]], outcomeOf(run, sound)];
    const [bytes, judgedBytes] = [wrongBytes(ours.syndromes[index], sound), bytesLeftWrong(run, sound)];
    if (outcome === judged && String(bytes) === String(judgedBytes)) return void result.agreed[outcome]++;
    const fault = `fault ${id}, ${design.instances[instance].path} ${site}[${bit}] stuck at ${stuck}`;
    const verdicts = `the engine gives ${outcome} with ${bytes.length} wrong bytes, Verilator ${judged} with ${judgedBytes.length}`;
    result.disagreements.push(`${fault}: ${verdicts} after ${run.cycles} cycles`);
  });
  return result;
}
