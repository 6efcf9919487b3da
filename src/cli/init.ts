import { statSync } from 'node:fs';
import { dirname, join } from 'node:path';
import type { Command } from 'commander';
import type { Project } from '../project/project.js';
import { findReset, resolveReset } from '../project/reset.js';
import { type DesignFlags, isProjectFile, resolveSettings } from '../project/settings.js';
import { projectText } from '../project/template.js';
import { FORMAT } from '../report/conditions.js';
import { InputError } from '../source/diagnostic.js';
import { jsonText, print, tell, warn } from './shared/console.js';
import { examples, gateOptions, jsonOption, type OutputFlags, someText, sourceOptions } from './shared/options.js';
import { claimPath, writeAtomically } from './shared/output.js';
import { openProject } from './shared/steps.js';

const DEFAULT_NAME = 'faultsmith.yaml';

export function define(command: Command): void {
  command.description('Write a commented project file, finding the top module, clock and reset.').action(init);
  gateOptions(sourceOptions(command.argument('[file...]', 'source files')));
  jsonOption(command).option('--out <path>', `the file to write, or its folder (default: ${DEFAULT_NAME})`, someText);
  examples(command, 'rtl/*.v', '-f design.f -D FPGA --top core --out core.yaml');
}

async function init(operands: string[], flags: DesignFlags & OutputFlags): Promise<void> {
  const { out = '.' } = flags;
  const file = isProjectFile(out) ? out : join(out, DEFAULT_NAME);
  const project = await openWithLikeliestTop(operands, flags);
  const { settings } = project;
  if (settings.projectFile)
    throw new InputError(`'${operands[0]}' is a project already`, undefined, 'Give source files.');
  claimPath(file, project.inputs);
  if (statSync(file, { throwIfNoEntry: false })?.size) {
    throw new InputError(`'${file}' exists already`, undefined, 'Remove it, or name another file with --out.');
  }

  const { circuit, instances } = await project.whole('none');
  const reset = settings.reset ? resolveReset(settings.reset, circuit) : findReset(circuit);
  const found = { top: instances[0].module, clocks: circuit.clocks, reset };
  // What the lists say stays in them, so the file holds only what the command line adds.
  const own = await resolveSettings(operands, { ...flags, f: undefined }, warn);
  const text = projectText({ ...own, lists: [...(flags.f ?? [])] }, found, dirname(file));

  writeAtomically(file, text);
  print(flags.json ? jsonText({ format: FORMAT, file, ...found, reset: reset ?? null }) : text);
  if (!flags.json) tell(`\nWrote this to ${file}. Try: faultsmith grade ${file} --random 1000`);
}

/** Other commands refuse to choose among several tops. Here the choice is written down, where it can be changed. */
async function openWithLikeliestTop(operands: string[], flags: DesignFlags): Promise<Project> {
  const project = await openProject(operands, flags);
  const [top, ...others] = project.sources.tops();
  if (project.settings.top !== undefined || others.length === 0) return project;
  const hint = `For another, change 'top' in the file or give --top: ${others.join(', ')}.`;
  warn({ message: `several modules could be the top; taking '${top}', which holds the most`, hint });
  return openProject(operands, { ...flags, top });
}
