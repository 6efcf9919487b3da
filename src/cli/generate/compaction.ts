import { join } from 'node:path';
import { compact, type Compacted } from '../../compact/compact.js';
import { withDefaults } from '../../generate/budget.js';
import type { Generated } from '../../generate/generate.js';
import { assemble } from '../../isa/assemble.js';
import { selfCheckOf } from '../../processor/self-check.js';
import { plural } from '../../report/summary.js';
import { PROGRAM_FILES } from './products.js';
import type { Job } from './search.js';
import { type ShowProgress, withProgress } from '../shared/progress.js';

/** Compaction's share of the search's time, and of its evaluations, each of which costs it far more. */
const TIME_SHARE = 0.1;
const EVALUATION_SHARE = 0.01;

/** The program without the fragments that others make redundant. The `random` baseline is defined by its length. */
export async function compactGenerated(job: Job, generated: Generated, signal: AbortSignal): Promise<Generated> {
  const { project, design, processor, flags } = job;
  if (!flags.compact || flags.strategy === 'random' || signal.aborted || generated.outline.length < 2) return generated;
  const { jobs, observe, timeout, time, evaluations, target } = flags;
  const limits = withDefaults({ seconds: time, evaluations, target }, 0);
  const shorten = (show: ShowProgress): Promise<Compacted> =>
    compact(
      processor,
      design.faults,
      { path: join(flags.out, PROGRAM_FILES[0]), text: generated.text },
      {
        ...{ init: project.init, jobs, observe, timeout, signal, fragmentsOnly: true },
        seconds: TIME_SHARE * limits.seconds,
        evaluations: Math.ceil(EVALUATION_SHARE * limits.evaluations),
        onProgress: ({ done, cycles }) => show(done, plural(cycles, 'cycle')),
      },
    );
  const { text, cycles, seconds, evaluations: tried, stopped } = await withProgress('Compacting', shorten);
  const compaction = { cyclesBefore: generated.cycles, seconds, evaluations: tried, stopped };
  return { ...generated, text, cycles, compaction, verdict: verdictOf(job, generated, text) };
}

/** Checks go with their fragments, and the signature changes with every deletion. */
function verdictOf({ processor }: Job, { verdict }: Generated, text: string): Generated['verdict'] {
  if (verdict?.signature === undefined) return verdict;
  const assembly = assemble(processor.isa, text, processor.layout);
  const { checks, verdicts } = selfCheckOf(processor, assembly)!;
  const own = checks.filter((check) => check.verdict === verdicts.at(-1) && check.to >= check.from);
  return { ...verdict, checks: own.length, signature: assembly.symbols.get(own.at(-1)!.symbol) };
}
