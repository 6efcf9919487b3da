import { createHash, randomUUID } from 'node:crypto';
import { mkdirSync, readFileSync, renameSync, rmSync, writeFileSync } from 'node:fs';
import { homedir } from 'node:os';
import { dirname, join } from 'node:path';
import { gunzipSync, gzipSync } from 'node:zlib';
import type { Warn } from '../../source/diagnostic.js';
import { fileError } from '../../source/read.js';
import type { Job, Outcome, Yosys } from './run.js';

function cacheFolder(): string {
  const { FAULTSMITH_CACHE, XDG_CACHE_HOME, LOCALAPPDATA } = process.env;
  if (FAULTSMITH_CACHE) return FAULTSMITH_CACHE;
  const home = process.platform === 'darwin' ? join(homedir(), 'Library', 'Caches') : join(homedir(), '.cache');
  return join(XDG_CACHE_HOME || (process.platform === 'win32' && LOCALAPPDATA) || home, 'faultsmith');
}

/** Runs a job unless the same Yosys has run it before. `onStart` is called only if it has not. */
export async function runCached(yosys: Yosys, job: Job, warn?: Warn, onStart?: () => void): Promise<Outcome> {
  const key = createHash('sha256')
    .update(JSON.stringify([await yosys.version(), job]))
    .digest('hex');
  const path = join(cacheFolder(), `${key}.json.gz`);
  const known = read(path, key);
  if (known) return known;
  onStart?.();
  const outcome = await yosys.run(job);
  // An error in a source is there to stay. Any other, such as a lack of memory, may pass.
  if ('products' in outcome || /^\S+:\d+.*ERROR:/.test(outcome.error))
    write(path, JSON.stringify({ key, outcome }), warn);
  return outcome;
}

/** The checksum of gzip shows a damaged entry, which is then made again. */
function read(path: string, key: string): Outcome | undefined {
  try {
    const entry = JSON.parse(gunzipSync(readFileSync(path)).toString());
    return entry.key === key ? entry.outcome : undefined;
  } catch {
    return undefined;
  }
}

function write(path: string, text: string, warn?: Warn): void {
  const temporary = `${path}.${randomUUID()}`;
  try {
    mkdirSync(dirname(path), { recursive: true });
    try {
      writeFileSync(temporary, gzipSync(text, { level: 1 }));
      renameSync(temporary, path);
    } finally {
      rmSync(temporary, { force: true });
    }
  } catch (error) {
    const { message } = fileError('write', dirname(path), error);
    warn?.({ message: `the netlist is not cached: ${message}`, hint: 'FAULTSMITH_CACHE names another folder.' });
  }
}
