import { deserialize, serialize } from 'node:v8';
import { gunzipSync, gzipSync } from 'node:zlib';
import { InputError } from '../source/diagnostic.js';
import { readBytes } from '../source/read.js';
import { writeAtomically } from './atomic.js';

/** Work in progress holds the engine's numbering of registers and sites. The circuit's fingerprint guards that. */
const FORMAT = 1;

/** What a run was started with. Each key is a word or flag that a message can name. */
export type Identity = Readonly<Record<string, string | number | boolean | undefined>>;

interface Envelope<T> {
  readonly format: number;
  readonly kind: string;
  readonly data: T;
}

/** Stores work in progress: anything that `structuredClone` takes. The checksum of gzip shows any damage. */
export function store<T>(path: string, kind: string, data: T): void {
  const envelope: Envelope<T> = { format: FORMAT, kind, data };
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
  if (envelope.format === FORMAT) return envelope.data as T;
  const message = `this ${kind} has format ${envelope.format}, but this version of faultsmith reads only format ${FORMAT}`;
  throw new InputError(message, { path }, hint);
}

export const START_AGAIN = 'Run the command as it was, or leave out --resume to start again.';

/** Refuses to go on with the work of another run. */
export function checkSameRun(path: string, earlier: Identity, present: Identity): void {
  const changed = Object.keys({ ...earlier, ...present }).filter((key) => earlier[key] !== present[key]);
  if (changed.length === 0) return;
  throw new InputError(`cannot resume: the earlier run differs in its ${changed.join(', ')}`, { path }, START_AGAIN);
}
