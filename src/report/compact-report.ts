import type { Compacted } from '../compact/compact.js';
import { type Grading, percent } from '../project/grading.js';
import type { Settings } from '../project/settings.js';
import { Status } from '../project/status.js';
import type { Test } from '../project/test.js';
import { conditionsText, designFact } from './conditions.js';
import { gradeReport } from './grade-report.js';
import { type GradeResult, gradeResult } from './grade-result.js';
import type { Report } from './html.js';
import { formatCount, formatPercent, plural, type Summary } from './summary.js';

/** A program, and what grading it gave. */
export interface GradedProgram {
  readonly file: string;
  readonly instructions: number;
  readonly bytes: number;
  readonly test: Test;
  readonly grading: Grading;
}

interface ProgramSize extends Pick<GradedProgram, 'file' | 'instructions' | 'bytes'> {
  readonly cycles: number;
}

/** The JSON of `compact`: that of `grade` for the shortened program, and these. */
export interface CompactResult extends GradeResult, Omit<Compacted, 'text' | 'cycles'> {
  readonly program: ProgramSize;
  readonly original: ProgramSize & { readonly detected: number; readonly coverage: number };
  /** The share of the original's cycles that is gone. */
  readonly reduction: number;
  /** Faults that only the original detects, and that only the shortened program does. */
  readonly lost: number;
  readonly gained: number;
}

const STOP_REASONS: Record<Compacted['stopped'], string> = {
  time: 'until its time was up',
  evaluations: 'until its evaluations were spent',
  interrupted: 'until it was interrupted',
  complete: 'until it had little left to gain',
};

const sizeOf = ({ file, instructions, bytes, test }: GradedProgram): ProgramSize => ({
  file,
  instructions,
  bytes,
  cycles: test.cycles,
});

/** How many faults the one detects and the other does not. */
export const detectedOnlyBy = (one: Grading, other: Grading): number =>
  one.status.filter((status, fault) => status === Status.Detected && other.status[fault] !== Status.Detected).length;

export function compactResult(before: GradedProgram, after: GradedProgram, compacted: Compacted): CompactResult {
  const { deletedLines, addedJumps, seconds, evaluations, stopped } = compacted;
  const { modules, ...graded } = gradeResult(after.grading, after.test);
  const { faults, coverage } = gradeResult(before.grading, before.test);
  return {
    ...graded,
    program: sizeOf(after),
    original: { ...sizeOf(before), detected: faults.detected, coverage },
    reduction: percent(before.test.cycles - after.test.cycles, before.test.cycles),
    lost: detectedOnlyBy(before.grading, after.grading),
    gained: detectedOnlyBy(after.grading, before.grading),
    ...{ deletedLines, addedJumps, seconds, evaluations, stopped },
    modules,
  };
}

const sizeText = ({ file, instructions, bytes, cycles }: ProgramSize): string =>
  `${file}: ${plural(instructions, 'instruction')}, ${plural(bytes, 'byte')}, ${plural(cycles, 'cycle')}`;

function guaranteeNotes(result: CompactResult): string[] {
  const { model, original, addedJumps } = result;
  const others =
    model === 'gate' ? 'another model or netlist' : 'another model, gates included: --model gate keeps those';
  const jumps = `${plural(addedJumps, 'jump')} added, over gaps that keep later code at its address. --no-jumps adds none.`;
  return [
    `All ${plural(original.detected, 'fault')} that the original detects are still detected (${conditionsText(result)}).`,
    `Nothing is promised for the faults of ${others}.`,
    ...(addedJumps > 0 ? [jumps] : []),
  ];
}

/** For the summary of `generate`. */
export function compactionFacts(
  result: GradeResult & { compaction?: { cyclesBefore: number; seconds: number } },
): Summary['facts'] {
  if (!result.compaction) return [];
  const { cyclesBefore, seconds } = result.compaction;
  const saved = plural(cyclesBefore - result.cycles, 'cycle');
  return [['Compaction', `${saved} removed in ${seconds.toFixed(1)} s, no ${result.model} fault lost`]];
}

export function compactReport(result: CompactResult, grading: Grading, text: string, settings: Settings): Report {
  const { summary, tests } = gradeReport(result, grading, settings);
  const { original, program, reduction, deletedLines, seconds, evaluations, stopped, gained } = result;
  const effort = `${seconds.toFixed(1)} s, ${plural(evaluations, 'evaluation')}, ${STOP_REASONS[stopped]}`;
  const saved = `${formatPercent(reduction)} of the cycles, ${plural(deletedLines, 'line')}`;
  return {
    summary: {
      ...summary,
      title: `Compacted program for ${result.top}`,
      facts: [
        designFact(settings),
        ['Original', `${sizeText(original)}, ${formatPercent(original.coverage)}`],
        ['Program', sizeText(program)],
        ['Removed', `${saved}; no fault lost, ${formatCount(gained)} gained`],
        ['Search', effort],
      ],
      notes: [...guaranteeNotes(result), ...summary.notes],
    },
    tests,
    listing: text,
  };
}
