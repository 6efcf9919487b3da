import type { Estimate } from '../analysis/estimate.js';
import type { Generated } from '../generate/generate.js';
import { type Grading, percent } from '../project/grading.js';
import type { Settings } from '../project/settings.js';
import type { Test } from '../project/test.js';
import { designFact, notesOf } from './conditions.js';
import { estimatedTest, estimateFigure } from './estimate-report.js';
import { coverageFigure, gradingCurve, moduleTable } from './grade-report.js';
import { type GradeResult, gradeResult } from './grade-result.js';
import type { Report } from './html.js';
import { plural } from './summary.js';

/** A search, and what grading its written program afresh gave. */
export interface Generation {
  readonly generated: Generated;
  readonly strategy: string;
  readonly seed: number;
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
    Pick<Generated, 'seconds' | 'evaluations' | 'stopped'> {
  readonly program: Generation['program'] & { readonly cycles: number };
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
  const { seconds, evaluations, stopped } = generated;
  const { estimate, low, high, confidence } = estimated?.estimate ?? {};
  const { modules, ...graded } = gradeResult(grading, test);
  return {
    ...graded,
    ...{ estimate, low, high, confidence },
    program: { ...program, cycles: test.cycles },
    ...{ strategy, seed, seconds, evaluations, stopped },
    modules,
  };
}

export function generateReport(result: GenerateResult, generation: Generation, settings: Settings): Report {
  const { generated, grading, estimated, searchedFaults } = generation;
  const { program, strategy, seed, seconds, evaluations, stopped } = result;
  const size = [
    plural(program.instructions, 'instruction'),
    plural(program.bytes, 'byte'),
    plural(program.cycles, 'cycle'),
  ];
  const effort = `${seconds.toFixed(1)} s, ${plural(evaluations, 'evaluation')}`;
  return {
    summary: {
      title: `Self-test program for ${result.top}`,
      facts: [
        designFact(settings),
        ['Program', `${program.file}: ${size.join(', ')}`],
        ['Search', `${strategy}, seed ${seed}, ${effort}, ${STOP_REASONS[stopped]}`],
      ],
      figures: [
        coverageFigure(result),
        ...(estimated ? [estimateFigure(estimated.estimate, estimated.grading, result)] : []),
      ],
      tables: [moduleTable(result)],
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
