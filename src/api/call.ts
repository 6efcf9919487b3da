import { execaNode } from 'execa';
import { packagePath } from '../source/package-path.js';
import { CALLER, type Event } from './events.js';
import type { CallOptions, Design, Message } from './options.js';

/** Why a function rejects. `message` is the cause alone. */
export class FaultsmithError extends Error implements Message {
  override readonly name = 'FaultsmithError';
  readonly file?: string;
  readonly line?: number;
  readonly column?: number;
  readonly hint?: string;

  constructor(
    /** `input`: bad input or usage. `failed`: the input is sound, but the work could not be finished. */
    readonly kind: 'input' | 'failed',
    { message, ...rest }: Message,
  ) {
    super(message);
    Object.assign(this, rest);
  }
}

const FLAGS: Readonly<Record<string, string>> = {
  includeDirs: '-I',
  defines: '-D',
  fileLists: '-f',
  parameters: '--param',
};
const ON_BY_DEFAULT = ['compact', 'jumps'];

function wordsOf(name: string, value: unknown): string[] {
  const flag = FLAGS[name] ?? `--${name.replace(/[A-Z]/g, (letter) => `-${letter.toLowerCase()}`)}`;
  if (value === undefined || value === null) return [];
  if (ON_BY_DEFAULT.includes(name)) return value ? [] : [`--no-${name}`];
  if (name === 'library' && value === false) return ['--no-library'];
  if (typeof value === 'boolean') return value ? [flag] : [];
  if (Array.isArray(value)) return value.flatMap((item) => wordsOf(name, item));
  if (typeof value !== 'object') return [flag, String(value)];
  return Object.entries(value).flatMap(([key, given]) => [flag, given === true ? key : `${key}=${given}`]);
}

/**
 * Runs a command in a process of its own. The engine blocks its thread for seconds and reserves gigabytes of address
 * space, neither of which a caller's process should have to bear.
 */
export async function call<Result>(command: string, operands: Design, options: CallOptions): Promise<Result> {
  const { cwd, signal, onWarning, onProgress, ...flags } = options;
  signal?.throwIfAborted();
  const words = Object.entries(flags).flatMap(([name, value]) => wordsOf(name, value));
  const child = execaNode(
    packagePath('dist', 'faultsmith.js'),
    [command, '--json', ...words, '--', ...[operands].flat()],
    {
      ...{ cwd, env: { [CALLER]: '1' }, nodeOptions: [], stdin: 'ignore' },
      ipc: true,
      reject: false,
      buffer: { ipc: false },
      maxBuffer: Number.MAX_SAFE_INTEGER,
    },
  );
  const interrupt = (): boolean => child.kill('SIGINT');
  signal?.addEventListener('abort', interrupt);
  let cause: Message | undefined;
  try {
    for await (const event of child.getEachMessage() as AsyncIterable<Event>) {
      if ('warning' in event) onWarning?.(event.warning);
      else if ('progress' in event) onProgress?.(event.progress);
      else cause = event.error;
    }
    const { exitCode, stdout, stderr, shortMessage } = await child;
    if (exitCode === 0) return JSON.parse(stdout) as Result;
    signal?.throwIfAborted();
    const message = stderr.trim() || shortMessage || `the command ended with status ${exitCode}`;
    throw new FaultsmithError(exitCode === 2 ? 'input' : 'failed', cause ?? { message });
  } finally {
    signal?.removeEventListener('abort', interrupt);
    child.kill('SIGKILL');
  }
}
