import { join } from 'node:path';
import { estimateCoverage } from '../../analysis/estimate.js';
import type { Weights } from '../../analysis/weights.js';
import type { Generated } from '../../generate/generate.js';
import { assemble } from '../../isa/assemble.js';
import type { Campaign } from '../../project/campaign.js';
import { programTest } from '../../project/program-test.js';
import type { Test } from '../../project/test.js';
import type { Generation } from '../../report/generate-report.js';
import { SourceFile } from '../../source/source-file.js';
import { warn } from '../shared/console.js';
import type { Job } from './search.js';
import { imageOutput } from '../shared/image.js';
import type { OutputFile } from '../shared/output.js';
import { gradeFaults } from '../shared/steps.js';

export const PROGRAM_FILES = ['program.s', 'program.hex', 'program.bin'];

export interface Products extends Pick<Generation, 'program' | 'test'> {
  readonly files: readonly OutputFile[];
  /** Call it once `files` are written. */
  removeStale(): void;
}

/** The program's text and images, to be written with the report, and the test that its text is. */
export function productsOf(job: Job, { text }: Generated): Products {
  const { project, processor, flags, inputs } = job;
  const { isa, layout } = processor;
  const [file, ...paths] = PROGRAM_FILES.map((name) => join(flags.out, name));
  const image = assemble(isa, new SourceFile(file, text), { ...layout, warn });
  const images = paths.map((path) => imageOutput(image, path, layout, inputs));
  return {
    program: { file, instructions: image.instructions, bytes: image.bytes },
    test: programTest({ path: file, image }, processor, project, flags),
    files: [{ path: file, content: text }, ...images.flatMap(({ files }) => files)],
    removeStale: () => images.forEach((output) => output.removeStale()),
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
