import type { Circuit } from '../circuit/circuit.js';
import { loadProgram } from '../isa/program.js';
import { loadPlatform, type Platform } from '../processor/platform.js';
import { attachProcessor, type Processor } from '../processor/processor.js';
import { type Program, runProgram } from '../processor/run.js';
import { InputError, type Warn } from '../source/diagnostic.js';
import type { Project } from './project.js';
import { resolveReset } from './reset.js';
import type { Settings } from './settings.js';
import type { Test } from './test.js';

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

export function programTest(program: Program, processor: Processor, { init, warn }: Project): Test {
  const { stimulus, cycles } = runProgram(processor, program, init, warn);
  return { name: program.path, stimulus, cycles, resetCycles: processor.board.reset?.cycles ?? 0 };
}

export async function loadProgramTest(path: string, project: Project, core: Circuit): Promise<Test> {
  const processor = await processorOf(project, core);
  return programTest(readProgram(path, processor, project.warn), processor, project);
}
