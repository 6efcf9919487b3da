// Grades one design under every model, and turns each test into cases from short to long.
import { basename, extname, join } from 'node:path';
import type { RtlModel } from '../src/analysis/compare.js';
import { type Estimate, estimateCoverage } from '../src/analysis/estimate.js';
import { weightsOfFaults } from '../src/analysis/weights.js';
import { NOT_DETECTED } from '../src/engine/types.js';
import type { FaultedDesign } from '../src/faults/fault.js';
import { synthesise } from '../src/netlist/synthesise.js';
import { Campaign } from '../src/project/campaign.js';
import { Project } from '../src/project/project.js';
import { resolveSettings } from '../src/project/settings.js';
import { loadTest, type TestRequest } from '../src/project/test.js';
import type { VerilogSources } from '../src/project/verilog-sources.js';
import { faultsmith, scratch } from './measure.js';

export const MODELS: readonly RtlModel[] = ['structural', 'variable', 'statement'];
const CYCLES = 5000;
/** The start of a test is a shorter test, and first detections grade all of them in one run. */
const SHARES = [1 / 256, 1 / 64, 1 / 16, 1 / 4, 1];
/** ABC's full optimisation, where the standard synthesis runs its quick one. */
const OTHER_RECIPE = ['synth -flatten -noabc', 'abc', 'opt_clean'];

export interface Case {
  readonly design: string;
  readonly gateFaults: number;
  readonly gate: number;
  readonly otherGate: number;
  readonly estimates: Record<RtlModel, Estimate>;
}

const warn = (): void => {};
export const open = async (path: string): Promise<Project> =>
  Project.open(await resolveSettings([path], {}, warn), { warn });

export function generated(path: string, strategy: string, cycles: number): string {
  const out = join(scratch, `${basename(path)}-${strategy}-${cycles}`);
  const budget = strategy === 'random' ? [] : ['--evaluations', 1500];
  faultsmith(['generate', path, '--strategy', strategy, '--max-cycles', cycles, ...budget, '--out', out]);
  return join(out, 'program.s');
}

/** An evolved program is aimed at the very faults that the estimate counts, which is the estimate's hardest case. */
function testsOf({ settings }: Project, path: string, vectors?: string): TestRequest[] {
  if (vectors) return [{ kind: 'vectors', path: vectors }];
  if (!settings.processor) return [{ kind: 'random', cycles: CYCLES }];
  return ['random', 'evolve'].map((strategy) => ({ kind: 'program', path: generated(path, strategy, CYCLES) }));
}

export async function graded(project: Project, design: FaultedDesign, request: TestRequest): Promise<Campaign> {
  const { stimulus } = await loadTest(request, { seed: 1 }, project, design.circuit);
  const campaign = new Campaign(design, stimulus, { init: project.init, jobs: 1 });
  campaign.run();
  return campaign;
}

export async function casesOf(path: string, vectors?: string): Promise<Case[]> {
  const project = await open(path);
  const { defines, parameters, clocks } = project.settings;
  const elaborated = (project.sources as VerilogSources).elaborated();
  const designs = [
    await project.load('gate'),
    await synthesise(elaborated, { defines, parameters, clocks, recipe: OTHER_RECIPE }),
  ];
  for (const model of MODELS) designs.push(await project.load(model));
  const weights = weightsOfFaults(await project.load('structural'));

  const cases: Case[] = [];
  for (const request of testsOf(project, path, vectors)) {
    const campaigns: Campaign[] = [];
    for (const design of designs) campaigns.push(await graded(project, design, request));
    for (const cycles of SHARES.map((share) => Math.ceil(share * campaigns[0].cycles))) {
      const [gate, otherGate, ...rtl] = campaigns.map(({ design, detectedAt }) => {
        const simulate = (faults: Int32Array) => ({
          cycles,
          detectedAt: faults.map((fault) => (detectedAt[fault] < cycles ? detectedAt[fault] : NOT_DETECTED)),
        });
        return estimateCoverage(design, design.model === 'gate' ? weightsOfFaults(design) : weights, simulate);
      });
      cases.push({
        design: basename(path, extname(path)),
        gateFaults: designs[0].faults.length,
        gate: gate.estimate,
        otherGate: otherGate.estimate,
        estimates: Object.fromEntries(rtl.map((estimate) => [estimate.model, estimate])) as Case['estimates'],
      });
    }
  }
  return cases;
}
