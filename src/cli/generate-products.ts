import { join } from 'node:path';
import { estimateCoverage } from '../analysis/estimate.js';
import type { Weights } from '../analysis/weights.js';
import type { Generated } from '../generate/generate.js';
import { assemble } from '../isa/assemble.js';
import type { Campaign } from '../project/campaign.js';
import { programTest } from '../project/program-test.js';
import type { Test } from '../project/test.js';
import type { Generation } from '../report/generate-report.js';
import { readSource } from '../source/read.js';
import { warn } from './console.js';
import type { Job } from './generate-search.js';
import { writeImage } from './image.js';
import { writeAtomically } from './output.js';
import { gradeFaults } from './steps.js';

export const PROGRAM_FILES = ['program.s', 'program.hex', 'program.bin'];

/** Writes the program's text and images, and reads it back as a test. */
export function writeProgram(job: Job, { text }: Generated): Pick<Generation, 'program' | 'test'> {
  const { project, processor, flags, inputs } = job;
  const { isa, layout } = processor;
  const [file, ...images] = PROGRAM_FILES.map((name) => join(flags.out, name));
  writeAtomically(file, text);
  const image = assemble(isa, readSource(file), { ...layout, warn });
  for (const path of images) writeImage(image, path, layout, inputs);
  return {
    program: { file, instructions: image.instructions, bytes: image.bytes },
    test: programTest({ path: file, image }, processor, project),
  };
}

/** The estimate always comes from the structural faults, whichever guided the search. */
export async function estimateGates(
  { project, flags: { jobs } }: Job,
  graded: Campaign,
  weights: Weights,
  test: Test,
): Promise<Generation['estimated']> {
  const isStructural = graded.design.model === 'structural';
  const grading = isStructural ? graded : await gradeFaults(await project.load('structural'), test, project, jobs);
  return { grading, estimate: estimateCoverage(grading.design, weights, (faults) => grading.verdicts(faults)) };
}
