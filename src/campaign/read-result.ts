import { existsSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { z } from 'zod';
import { FORMAT } from '../report/conditions.js';
import { InputError } from '../source/diagnostic.js';
import { readBytes, readSource } from '../source/read.js';
import { statOf } from './atomic.js';
import { verdictsFromCsv } from './read-csv.js';
import { type StoredVerdicts, unpackVerdicts, VERDICTS_FILE } from './verdicts-file.js';

const count = z.int().nonnegative();
const counts = z.looseObject({ total: count, detected: count });

/** What `merge` reads of a result.json. The first release wrote no fingerprint. */
const headerSchema = z.looseObject({
  top: z.string(),
  stimulus: z.string(),
  model: z.enum(['variable', 'statement', 'structural', 'gate']),
  fault: z.string().default('stuck-at'),
  observe: z.string(),
  init: z.enum(['0', '1', 'x']),
  cycles: count,
  faults: counts,
  uncollapsed: counts.optional(),
  modules: z.array(z.looseObject({ instance: z.string(), module: z.string() })),
  fingerprint: z
    .object({ sources: z.string(), circuit: z.string(), faults: z.string(), stimulus: z.string() })
    .optional(),
  shard: z
    .object({ index: count.min(1), count })
    .refine(({ index, count }) => index <= count)
    .optional(),
  verdicts: z.string().optional(),
  sample: z.looseObject({ population: count }).optional(),
  exclusion: z.object({ include: z.array(z.string()), exclude: z.array(z.string()), faults: count }).optional(),
  difference: z.object({ cycle: count, port: z.string(), recorded: z.string(), simulated: z.string() }).optional(),
});

export type Header = z.infer<typeof headerSchema>;

/** A result to merge. */
export interface Part extends StoredVerdicts {
  /** As the user named it. */
  readonly name: string;
  readonly header: Header;
  /** The files that were read. */
  readonly paths: readonly string[];
}

const HOW = "Give a folder that 'faultsmith grade --out' wrote, or its result.json.";

function readHeader(path: string): { header: Header; json: object } {
  const { text } = readSource(path);
  let json: { format?: unknown } | null;
  try {
    json = JSON.parse(text);
  } catch {
    throw new InputError('this is not a whole JSON file', { path }, HOW);
  }
  if (typeof json?.format === 'number' && json.format > FORMAT) {
    throw new InputError(`this result has format ${json.format}`, { path }, 'Merge it with a newer faultsmith.');
  }
  const { data, error } = headerSchema.safeParse(json);
  if (data && json?.format === FORMAT) return { header: data, json };
  const field = error?.issues[0].path.join('.') || 'format';
  throw new InputError(`this is not the result of a grading: '${field}' is missing or wrong`, { path }, HOW);
}

function resultPath(name: string): string {
  if (!statOf(name)?.isDirectory()) return name;
  const path = join(name, 'result.json');
  if (existsSync(path)) return path;
  const hint = existsSync(join(name, 'grade.checkpoint')) ? 'Its run has not ended; --resume goes on with it.' : HOW;
  throw new InputError(`'${name}' holds no result.json`, undefined, hint);
}

/** Reads a folder of results, or the result.json in one. */
export function readPart(name: string): Part {
  const path = resultPath(name);
  const { header, json } = readHeader(path);
  const [packed, csv] = [VERDICTS_FILE, 'faults.csv'].map((file) => join(dirname(path), file));
  const stored =
    header.verdicts === undefined
      ? existsSync(packed) && unpackVerdicts(readBytes(packed), json, packed)
      : unpackVerdicts(Buffer.from(header.verdicts, 'base64'), json, path);
  if (stored) return { ...stored, name, header, paths: [path, packed, csv] };
  const isPlain = header.fault === 'stuck-at' && header.observe === 'bus';
  if (isPlain && existsSync(csv)) return { ...verdictsFromCsv(csv, header, name), name, header, paths: [path, csv] };
  const hint = 'Keep the files that --out wrote together. What --json prints is enough only for a shard.';
  throw new InputError(`the ${isPlain ? 'faults.csv' : VERDICTS_FILE} of this result is not beside it`, { path }, hint);
}
