import { execa, type Result } from 'execa';
import { InputError, type Place, type Warn } from '../../source/diagnostic.js';
import { readSource } from '../../source/read.js';
import { plural } from '../bits.js';

const KEPT_OUTPUT = 1 << 14;
const SHOWN_LINES = 6;
const LOCATED = /^(?:ERROR: |WARNING: |FATAL: )?(.+?):(\d+): *(?:error: |sorry: )?(.*)$/;

export interface Limits {
  /** The testbench, which messages name. */
  readonly path: string;
  readonly seconds: number;
}

interface Outcome {
  readonly failed: boolean;
  /** The first and last of what it printed. */
  readonly lines: readonly string[];
}

async function run(tool: string, args: readonly string[], cwd: string, { path, seconds }: Limits): Promise<Outcome> {
  const child = execa(tool, args, {
    cwd,
    stdin: 'ignore',
    all: true,
    buffer: false,
    reject: false,
    timeout: seconds * 1000,
    killSignal: 'SIGKILL',
  });
  let [head, tail] = ['', ''];
  child.all.on('data', (chunk: Buffer) => {
    if (head.length < KEPT_OUTPUT) head += chunk.toString();
    else tail = (tail + chunk.toString()).slice(-KEPT_OUTPUT);
  });
  const { code, timedOut, failed }: Pick<Result, 'code' | 'timedOut' | 'failed'> = await child;
  if (code === 'ENOENT') {
    const hint = 'Install it (the package is called iverilog), or dump the run in your own simulator and give --vcd.';
    throw new InputError(`--testbench needs Icarus Verilog, but '${tool}' is not on the PATH`, { path }, hint);
  }
  if (timedOut) {
    const hint = 'End it with $finish, or allow more time with --testbench-timeout.';
    throw new InputError(`the testbench did not end within ${plural(seconds, 'second')}`, { path }, hint);
  }
  return { failed, lines: `${head}${tail}`.split(/\r?\n/).filter((line) => line.trim() !== '') };
}

function locate(line: string): { message: string; at: Place } | undefined {
  const [, path, number, message] = LOCATED.exec(line) ?? [];
  try {
    return path
      ? { message, at: { path, line: Number(number), lineText: readSource(path).lineText(Number(number)) } }
      : undefined;
  } catch {
    // It only looked like a location, or names one of our temporary files.
    return undefined;
  }
}

/** Returns the error rather than throwing it, since the caller may have another way to try. */
export async function compile(args: readonly string[], limits: Limits): Promise<InputError | undefined> {
  const { failed, lines } = await run('iverilog', args, '.', limits);
  if (!failed) return undefined;
  const errors = lines.filter((line) => !/: warning: |: {2,}: /.test(line));
  const { message = errors[0] ?? 'it failed', at = { path: limits.path } } = locate(errors[0] ?? '') ?? {};
  const advice = 'List every source that it needs, or dump the run in your own simulator and give --vcd.';
  return new InputError(
    `Icarus Verilog cannot compile the testbench: ${message}`,
    at,
    [...errors.slice(1, SHOWN_LINES), advice].join('\n  '),
  );
}

/** Runs with the testbench's own dumps switched off, and with `$stop` ending the run. */
export async function simulate(program: string, folder: string, limits: Limits, warn: Warn): Promise<void> {
  const { failed, lines } = await run('vvp', ['-n', program, '-none'], folder, limits);
  for (const line of lines.filter((one) => /^ERROR: .*\$readmem/.test(one)).slice(0, SHOWN_LINES)) {
    warn({ message: line, at: { path: limits.path }, ...locate(line), hint: `The testbench ran in ${folder}.` });
  }
  if (failed) {
    const message = 'the testbench ended in failure, and is replayed up to there';
    warn({ message, at: { path: limits.path }, hint: lines.slice(-SHOWN_LINES).join('\n  ') });
  }
}
