// The stack and the heap: the two limits that Node sets, and that input within all of ours can still reach.
import { InputError, type Place } from './diagnostic.js';
import type { Span } from './source-file.js';

/** Each kind of nesting has a limit of its own, but a mix of kinds is bounded only by the call stack. */
export function withinStack<T>(at: Span | Place, work: () => T): T {
  try {
    return work();
  } catch (error) {
    throw isStackOverflow(error) ? stackError(at) : error;
  }
}

export const isStackOverflow = (error: unknown): boolean =>
  error instanceof RangeError && error.message.includes('call stack');

export const stackError = (at: Span | Place): InputError =>
  new InputError("this is too long or nested too deeply for Node's call stack", at, 'Split it into smaller parts.');

/** The heap is looked at once for so many claimed bytes. */
const STRIDE = 1 << 23;
/** Shares of the heap. Above the first, garbage is collected; what is left must be below the second. V8 may give up at 0.8. */
const CROWDED = 0.78;
const FULL = 0.73;

let claimed = 0;

// It is loaded late, since a short run never needs it.
const v8 = (): typeof import('node:v8') => process.getBuiltinModule('node:v8');

/** Node ends a process whose heap is full without a word about the input. `bytes` is a rough guess of what comes next. */
export function lacksMemory(bytes: number): boolean {
  if ((claimed += bytes) < STRIDE) return false;
  claimed = 0;
  if (shareWith(bytes) < CROWDED) return false;
  v8().setFlagsFromString('--expose-gc');
  process.getBuiltinModule('node:vm').runInNewContext('gc()');
  return shareWith(bytes) > FULL;
}

/** The heap's limit includes this much for new objects, where nothing can stay. */
const NURSERY = 48 * 2 ** 20;

function heapSize(): number {
  const { heap_size_limit: size } = v8().getHeapStatistics();
  return Math.max(size - NURSERY, size / 2);
}

const shareWith = (bytes: number): number => (v8().getHeapStatistics().used_heap_size + bytes) / heapSize();

export function memoryError(at: Span | Place | undefined): InputError {
  const megabytes = Math.round(heapSize() / 2 ** 20);
  const hint = `If it is meant to be so large, set NODE_OPTIONS=--max-old-space-size=${4 * megabytes}.`;
  return new InputError(`this needs more memory than the limit of Node's heap, ${megabytes} MB`, at, hint);
}

export function claimMemory(bytes: number, at: Span | Place | undefined): void {
  if (lacksMemory(bytes)) throw memoryError(at);
}
