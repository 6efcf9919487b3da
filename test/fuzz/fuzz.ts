// Feeds mutants of valid files to a reader. Anything but a result or a located `InputError` is a failure.
import { mkdirSync, writeFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { Worker } from 'node:worker_threads';
import { formatDiagnostic, InputError, type Warn } from '../../src/source/diagnostic.js';
import { seeded } from '../../src/source/seeded.js';
import { Mutator } from './mutate.js';

export interface Sample {
  /** The one of `files` that is mutated. */
  readonly name: string;
  readonly files: Readonly<Record<string, string | Uint8Array>>;
}

export interface Target {
  readonly name: string;
  /** How many of every 100,000 inputs it gets. */
  readonly share: number;
  /** `folder` is empty, for whatever has to be made first. */
  prepare(folder: string): Promise<Reader> | Reader;
}

export interface Reader {
  readonly samples: readonly Sample[];
  /** `path` is that of the mutant, and the sample's other files lie beside it. */
  read(path: string, warn: Warn, input: number): unknown;
}

export interface Findings {
  accepted: number;
  refused: number;
  /** In CPU-seconds. */
  slowest: number;
  readonly failures: { readonly input: number; readonly path: string; readonly text: string; readonly cause: string }[];
}

/** A sample for each of `names`, all of the same files. */
export const samplesOf = (files: Sample['files'], names = Object.keys(files)): Sample[] =>
  names.map((name) => ({ name, files }));

export function writeAll(folder: string, files: Sample['files']): void {
  for (const [name, content] of Object.entries(files)) {
    mkdirSync(dirname(join(folder, name)), { recursive: true });
    writeFileSync(join(folder, name), content);
  }
}

const HANG_SECONDS = 30;

/** Only another thread can notice an endless loop. It counts CPU time, since the machine may be busy. */
const WATCHDOG = `
  const { progress, label } = require('node:worker_threads').workerData;
  const seconds = () => process.cpuUsage().user / 1e6;
  for (let seen, since; ; Atomics.wait(progress, 1, 0, 500)) {
    if (Atomics.load(progress, 0) !== seen) [seen, since] = [Atomics.load(progress, 0), seconds()];
    if (seconds() - since < ${HANG_SECONDS}) continue;
    require('node:fs').writeSync(2, label + ' hangs on input ' + seen + '\\n');
    process.kill(process.pid, 'SIGKILL');
  }`;

function flawOf(error: unknown): string | undefined {
  if (!(error instanceof InputError)) return error instanceof Error ? error.stack : String(error);
  const report = formatDiagnostic(error, 'error');
  if (!error.at?.path) return `the error has no place: ${report}`;
  const { line = 1, column = 1 } = error.at;
  if (!(line >= 1 && column >= 1)) return `the error has a wrong place: ${report}`;
  // No sample is large enough for this, so it would hide a runaway recursion.
  return /call stack/.test(error.message) ? report : undefined;
}

/** Input number `n` depends only on the target and `n`. It is left in `folder` if it hangs. */
export async function fuzz(target: Target, folder: string, first: number, count: number): Promise<Findings> {
  const { samples, read } = await target.prepare(folder);
  const warn: Warn = (warning) => void formatDiagnostic(warning, 'warning');
  const paths = samples.map(({ name }, index) => join(folder, String(index), name));
  for (const [index, { files }] of samples.entries()) {
    writeAll(join(folder, String(index)), files);
    // Every sample must be valid.
    await read(paths[index], warn, 0);
  }
  const mutator = new Mutator(samples.map(({ name, files }) => Buffer.from(files[name]).toString('latin1')));
  const findings: Findings = { accepted: 0, refused: 0, slowest: 0, failures: [] };
  const progress = new Int32Array(new SharedArrayBuffer(8));
  const watchdog = new Worker(WATCHDOG, {
    eval: true,
    execArgv: [],
    workerData: { progress, label: `${folder}: ${target.name}` },
  });
  try {
    for (let input = first; input < first + count; input++) {
      const random = seeded(`${target.name} ${input}`);
      const sample = Math.floor(random() * samples.length);
      const [path, text] = [paths[sample], mutator.mutate(sample, random)];
      writeFileSync(path, text, 'latin1');
      Atomics.store(progress, 0, input);
      const start = process.cpuUsage();
      try {
        await read(path, warn, input);
        findings.accepted++;
      } catch (error) {
        const cause = flawOf(error);
        if (cause) findings.failures.push({ input, path, text, cause });
        else findings.refused++;
      }
      findings.slowest = Math.max(findings.slowest, process.cpuUsage(start).user / 1e6);
      // Streamed files are closed by finalisers, which need a turn of the event loop.
      if (input % 64 === 0) await new Promise(setImmediate);
    }
  } finally {
    await watchdog.terminate();
  }
  return findings;
}
