import { deserialize, serialize } from 'node:v8';
import { gunzipSync, gzipSync } from 'node:zlib';
import { InputError } from '../source/diagnostic.js';
import { packagePath } from '../source/package-path.js';
import { readBytes, readSource } from '../source/read.js';
import { writeAtomically } from './atomic.js';

const FORMAT = 1;

/** What a run was started with. Each key is a word or flag that a message can name. */
export type Identity = Readonly<Record<string, string | number | boolean | undefined>>;

interface Envelope<T> {
  readonly format: number;
  readonly kind: string;
  /** Work in progress holds the engine's own numbering, which only the same version is sure to share. */
  readonly version: string;
  readonly data: T;
}

let ownVersion: string | undefined;
const version = (): string => (ownVersion ??= JSON.parse(readSource(packagePath('package.json')).text).version);

/** Stores work in progress: anything that `structuredClone` takes. The checksum of gzip shows any damage. */
export function store<T>(path: string, kind: string, data: T): void {
  const envelope: Envelope<T> = { format: FORMAT, kind, version: version(), data };
  writeAtomically(path, gzipSync(serialize(envelope), { level: 1 }));
}

export function retrieve<T>(path: string, kind: string, hint?: string): T {
  const bytes = readBytes(path);
  let envelope: Partial<Envelope<T>> | undefined;
  try {
    envelope = deserialize(gunzipSync(bytes));
  } catch {
    // The message below covers it.
  }
  if (envelope?.kind !== kind) throw new InputError(`this ${kind} is damaged`, { path }, hint);
  if (envelope.format === FORMAT && envelope.version === version()) return envelope.data as T;
  const writer = `faultsmith ${envelope.version} in format ${envelope.format}`;
  throw new InputError(`this ${kind} was written by ${writer}, and this is ${version()}`, { path }, hint);
}

export const START_AGAIN = 'Run the command as it was, or leave out --resume to start again.';

/** Refuses to go on with the work of another run. */
export function checkSameRun(path: string, earlier: Identity, present: Identity): void {
  const changed = Object.keys({ ...earlier, ...present }).filter((key) => earlier[key] !== present[key]);
  if (changed.length === 0) return;
  throw new InputError(`cannot resume: the earlier run differs in its ${changed.join(', ')}`, { path }, START_AGAIN);
}
