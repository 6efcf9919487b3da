import { designFingerprint, digest, faultsFingerprint, imageFingerprint } from '../../campaign/fingerprint.js';
import { processorFingerprint } from '../../campaign/fingerprint.js';
import type { Identity } from '../../campaign/stored.js';
import type { Generated } from '../../generate/generate.js';
import type { SavedSearch } from '../../generate/stepping.js';
import { libraryOf } from '../../generate/vocabulary.js';
import type { Processor } from '../../processor/processor.js';
import type { Job } from './search.js';

/** What `generate.checkpoint` holds. */
export interface GenerateState {
  /** The programs of the seeds that are done, in order. */
  readonly finished: readonly Generated[];
  readonly current?: SavedSearch;
}

/** Flags that do not change the search, or that a fingerprint stands for. Any other must be the same in a resumed run. */
const FREE_FLAGS = new Set([
  ...['jobs', 'out', 'json', 'minCoverage', 'timeout', 'resume', 'checkpointEvery', 'taskResult'],
  ...['executor', 'tasks', 'sbatch', 'retries', 'program', 'model', 'init', 'observe', 'fault', 'compact'],
  ...['top', 'I', 'D', 'f', 'param', 'clock', 'reset', 'include', 'exclude', 'netlist', 'liberty', 'cellModels'],
]);

const flagOf = (key: string): string => `--${key.replace(/[A-Z]/g, (letter) => `-${letter.toLowerCase()}`)}`;

function macroFingerprint(processor: Processor): string {
  const { macros, snippets, kinds, handlers, jump, prologue, end } = libraryOf(processor);
  const parts = [...macros, ...snippets.values(), ...kinds.values(), ...handlers, jump, prologue, end];
  return digest([...new Set(parts.map((part) => part?.at.file.text))]);
}

/** All that decides the program. */
export function identityOf({ project, design, processor, start, flags }: Job): Identity {
  const deciding = Object.entries(flags).filter(([key, value]) => !FREE_FLAGS.has(key) && value !== undefined);
  const encodings = processor.isa.instructions.map(({ mnemonic, mask, match }) => [mnemonic, mask, match]);
  return {
    ...designFingerprint(project, design),
    faults: faultsFingerprint(design),
    model: design.model,
    processor: digest(processorFingerprint(processor), encodings),
    macros: macroFingerprint(processor),
    '--program': start && imageFingerprint(start.image),
    '--init': project.init,
    '--observe': flags.observe ?? 'bus',
    ...Object.fromEntries(deciding.map(([key, value]) => [flagOf(key), JSON.stringify(value)])),
  };
}
