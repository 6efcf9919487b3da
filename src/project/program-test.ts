import type { Circuit } from '../circuit/circuit.js';
import { loadProgram } from '../isa/program.js';
import type { Watching } from '../processor/closed-loop/observe.js';
import { loadPlatform, type Platform } from '../processor/platform.js';
import { attachProcessor, type Processor } from '../processor/processor.js';
import { type Program, runProgram } from '../processor/run.js';
import { InputError, type Warn } from '../source/diagnostic.js';
import { memoryTest } from './memory-test.js';
import type { Project } from './project.js';
import { resolveReset } from './reset.js';
import type { Settings } from './settings.js';
import type { Observe, Test } from './test.js';

export function platformOf({ processor, projectFile }: Settings): Platform {
  if (processor) return loadPlatform(processor);
  const hint = "Programs need a project file with a 'processor' section; docs/processors.md shows how to write one.";
  throw new InputError('no processor is described', projectFile ? { path: projectFile } : undefined, hint);
}

export function processorOf({ settings, warn }: Project, core: Circuit): Promise<Processor> {
  return attachProcessor(platformOf(settings), core, settings.reset && resolveReset(settings.reset, core), warn);
}

export function readProgram(path: string, { isa, layout }: Platform, warn: Warn): Program {
  return { path, image: loadProgram(path, isa, { ...layout, warn }) };
}

export type Observing = Watching & { readonly observe?: Observe };

export function programTest(program: Program, processor: Processor, project: Project, observing: Observing = {}): Test {
  const run = runProgram(processor, program, project.init, project.warn);
  const memory = observing.observe === 'memory' ? memoryTest(processor, run, observing) : undefined;
  const { stimulus, cycles } = run;
  return { name: program.path, stimulus, cycles, resetCycles: processor.board.reset?.cycles ?? 0, memory };
}

export async function loadProgramTest(
  path: string,
  project: Project,
  core: Circuit,
  observing?: Observing,
): Promise<Test> {
  const processor = await processorOf(project, core);
  return programTest(readProgram(path, processor, project.warn), processor, project, observing);
}
