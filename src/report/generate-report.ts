import type { Estimate } from '../analysis/estimate.js';
import type { Generated } from '../generate/generate.js';
import { hex } from '../isa/image.js';
import { type Grading, percent } from '../project/grading.js';
import type { Settings } from '../project/settings.js';
import type { Test } from '../project/test.js';
import { compactionFacts } from './compact-report.js';
import { designFact, notesOf } from './conditions.js';
import { estimatedTest, estimateFigure } from './estimate-report.js';
import { coverageFigure, gradingCurve, moduleTable } from './grade-report.js';
import { type GradeResult, gradeResult } from './grade-result.js';
import type { Report } from './html.js';
import { busFigures } from './memory-report.js';
import { columns, plural, type Table } from './summary.js';

/** A search, and what grading its written program afresh gave. */
export interface Generation {
  readonly generated: Generated;
  readonly strategy: string;
  readonly seed: number;
  /** The programs that were combined, where there were several seeds. */
  readonly seeds?: readonly (Generated & { readonly seed: number })[];
  /** How many faults guided the search. */
  readonly searchedFaults: number;
  readonly program: { readonly file: string; readonly instructions: number; readonly bytes: number };
  readonly test: Test;
  readonly grading: Grading;
  /** There is none where the gate faults themselves were graded. */
  readonly estimated?: { readonly estimate: Estimate; readonly grading: Grading };
}

/** The JSON of `generate`. */
export interface GenerateResult
  extends
    GradeResult,
    Partial<Pick<Estimate, 'estimate' | 'low' | 'high' | 'confidence'>>,
    Pick<Generation, 'strategy' | 'seed'>,
    Pick<Generated, 'seconds' | 'evaluations' | 'stopped' | 'verdict' | 'compaction'> {
  readonly program: Generation['program'] & { readonly cycles: number };
  /** Each coverage is of the faults that guided that seed's search. */
  readonly seeds?: readonly { seed: number; coverage: number; cycles: number; seconds: number; evaluations: number }[];
}

const STOP_REASONS: Record<Generated['stopped'], string> = {
  time: 'until its time was up',
  evaluations: 'until its evaluations were spent',
  target: 'until it reached its target',
  interrupted: 'until it was interrupted',
  complete: 'until it had nothing left to try',
};

export function generateResult(generation: Generation): GenerateResult {
  const { generated, strategy, seed, program, test, grading, estimated } = generation;
  const { seconds, evaluations, stopped, verdict, compaction } = generated;
  const seeds = generation.seeds?.map(({ seed, detected, cycles, seconds, evaluations }) => {
    return { seed, coverage: percent(detected, generation.searchedFaults), cycles, seconds, evaluations };
  });
  const { estimate, low, high, confidence } = estimated?.estimate ?? {};
  const { modules, ...graded } = gradeResult(grading, test);
  return {
    ...graded,
    ...{ estimate, low, high, confidence },
    program: { ...program, cycles: test.cycles },
    ...{ strategy, seed, seconds, evaluations, stopped, seeds, verdict, compaction },
    modules,
  };
}

function verdictFacts({ verdict }: GenerateResult): [string, string][] {
  if (!verdict) return [];
  const { address, bytes, status, signature, checks } = verdict;
  const word = signature === undefined ? '' : `, then the signature ${hex(signature)}`;
  return [
    ['Verdict', `${8 * bytes}-bit words at ${hex(address)}: ${hex(status)} after ${plural(checks, 'check')}${word}`],
  ];
}

function seedTables({ seeds }: GenerateResult): Table[] {
  if (!seeds) return [];
  const rows = seeds.map(({ seed, evaluations, cycles, coverage }) => [`${seed}`, evaluations, cycles, coverage]);
  const heads = columns({ Seed: 'text', Evaluations: 'count', Cycles: 'count', Coverage: 'percent' });
  return [{ title: 'The programs that were combined', columns: heads, rows }];
}

export function generateReport(result: GenerateResult, generation: Generation, settings: Settings): Report {
  const { generated, grading, estimated, searchedFaults } = generation;
  const { program, strategy, seed, seconds, evaluations, stopped } = result;
  const size = [
    plural(program.instructions, 'instruction'),
    plural(program.bytes, 'byte'),
    plural(program.cycles, 'cycle'),
  ];
  const origin = result.seeds ? `${plural(result.seeds.length, 'seed')} from ${seed} on` : `seed ${seed}`;
  const effort = `${seconds.toFixed(1)} s, ${plural(evaluations, 'evaluation')}`;
  return {
    summary: {
      title: `Self-test program for ${result.top}`,
      facts: [
        designFact(settings),
        ['Program', `${program.file}: ${size.join(', ')}`],
        ['Search', `${strategy}, ${origin}, ${effort}, ${STOP_REASONS[stopped]}`],
        ...compactionFacts(result),
        ...verdictFacts(result),
      ],
      figures: [
        coverageFigure(result),
        ...busFigures(result),
        ...(estimated ? [estimateFigure(estimated.estimate, estimated.grading, result)] : []),
      ],
      tables: [moduleTable(result), ...seedTables(result)],
      notes: notesOf(result),
    },
    tests: [
      estimated
        ? estimatedTest(program.file, estimated.estimate, grading)
        : { name: program.file, gradings: [grading], curves: [gradingCurve(grading)] },
    ],
    search: generated.history.map(({ seconds, cycles, detected }) => ({
      seconds,
      cycles,
      coverage: percent(detected, searchedFaults),
    })),
    listing: generated.text,
  };
}
