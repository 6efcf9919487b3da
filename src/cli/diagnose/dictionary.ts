import { existsSync, statSync } from 'node:fs';
import { join } from 'node:path';
import {
  designFingerprint,
  faultsFingerprint,
  imageFingerprint,
  processorFingerprint,
} from '../../campaign/fingerprint.js';
import { type Identity, retrieve, store } from '../../campaign/stored.js';
import { UNDETECTED } from '../../diagnose/classes.js';
import { buildDictionary, type Dictionary } from '../../diagnose/dictionary.js';
import { NOT_DETECTED } from '../../engine/types.js';
import type { Fault } from '../../faults/fault.js';
import { findUntestable } from '../../faults/untestable.js';
import { rulesOf } from '../../processor/closed-loop/observe.js';
import type { Processor } from '../../processor/processor.js';
import type { Program, ProgramRun } from '../../processor/run.js';
import { statusOf } from '../../project/campaign.js';
import type { Grading } from '../../project/grading.js';
import type { CountedDesign, Project } from '../../project/project.js';
import { Status } from '../../project/status.js';
import { formatCount, plural } from '../../report/summary.js';
import { InputError } from '../../source/diagnostic.js';
import { tell } from '../shared/console.js';
import { withProgress } from '../shared/progress.js';

export const DICTIONARY_FILE = 'faults.dictionary';

/** A program on a core, and the conditions under which its faulty runs are stopped. */
export interface Subject {
  readonly project: Project;
  readonly design: CountedDesign;
  readonly processor: Processor;
  readonly program: Program;
  readonly run: ProgramRun;
  readonly flags: { readonly jobs: number; readonly timeout?: number; readonly traps?: 'stop' | 'continue' };
}

interface Stored {
  readonly identity: Identity;
  readonly dictionary: Dictionary;
}

const KIND = 'fault dictionary';
const BUILD_AGAIN = 'Build it again with --out.';

function identityOf({ project, design, processor, program, run, flags }: Subject): Identity {
  return {
    '--model': design.model,
    '--fault': design.type ?? 'stuck-at',
    '--init': project.init,
    '--traps': flags.traps ?? 'stop',
    program: imageFingerprint(program.image),
    '--timeout': rulesOf(processor, run, flags).timeout,
    processor: processorFingerprint(processor),
    // A comment that is added to a source moves the suspects' lines, which are not stored, and nothing else.
    design: designFingerprint(project, design).circuit,
    'choice of faults': faultsFingerprint(design),
  };
}

/** The first difference only, since it often causes the others. */
function difference(stored: Identity, present: Identity): string | undefined {
  const key = Object.keys(present).find((name) => stored[name] !== present[name]);
  return key && (key.startsWith('--') ? `with ${key} ${stored[key]}, not ${present[key]}` : `for another ${key}`);
}

export function simulateFaults(subject: Subject, faults: readonly Fault[]): Promise<Dictionary> {
  const { project, processor, run, flags } = subject;
  const { jobs, timeout, traps } = flags;
  return withProgress('Building the dictionary', (show) => {
    const onProgress = (done: number): void =>
      show(done / faults.length, `${formatCount(done)} of ${plural(faults.length, 'fault')}`);
    return buildDictionary(processor, run, faults, { init: project.init, jobs, timeout, traps, onProgress });
  });
}

/** A dictionary is named by its file or its folder. */
export const dictionaryPath = (path: string): string =>
  statSync(path, { throwIfNoEntry: false })?.isDirectory() ? join(path, DICTIONARY_FILE) : path;

export function readDictionary(subject: Subject, path: string): Dictionary {
  const { identity, dictionary } = retrieve<Stored>(path, KIND, BUILD_AGAIN);
  const differs = difference(identity, identityOf(subject));
  if (!differs) return dictionary;
  const hint = 'Give the program and the flags that it was built with, or build it again with --out.';
  throw new InputError(`this dictionary was built ${differs}`, { path }, hint);
}

export function keepDictionary(subject: Subject, dictionary: Dictionary, out: string): void {
  store<Stored>(join(out, DICTIONARY_FILE), KIND, { identity: identityOf(subject), dictionary });
}

/** The one that an earlier run left in `out`, if it is of this subject. */
export function keptDictionary(subject: Subject, out: string): Dictionary | undefined {
  const path = join(out, DICTIONARY_FILE);
  try {
    return existsSync(path) ? readDictionary(subject, path) : undefined;
  } catch (error) {
    if (!(error instanceof InputError)) throw error;
    tell(`${path} will be replaced: ${error.message}.`);
    return undefined;
  }
}

/** What `grade --observe memory` finds, without simulating again. */
export function gradingOf({ design, project: { init } }: Subject, dictionary: Dictionary): Grading {
  const { classOf, divergedAt, flags, cycles } = dictionary;
  const proofs = findUntestable(design.circuit, design.faults, init);
  const detectedAt = divergedAt.map((cycle, fault) =>
    classOf[fault] === UNDETECTED ? NOT_DETECTED : Math.min(cycle, cycles - 1),
  );
  const status = flags.map((own, fault) =>
    proofs[fault] ? Status.Untestable : statusOf(detectedAt[fault], own, false),
  );
  return { design, init, cycles, status, detectedAt };
}
