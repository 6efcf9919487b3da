import { mkdtempSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join, resolve, sep } from 'node:path';
import { InputError } from '../../source/diagnostic.js';
import { packagePath } from '../../source/package-path.js';
import { fileError } from '../../source/read.js';

export interface Job {
  readonly files: Readonly<Record<string, string>>;
  readonly script: readonly string[];
  /** The files that the script writes. */
  readonly products: readonly string[];
}

/** The text of each product, or the last that Yosys printed before it gave up. */
export type Outcome = { readonly products: readonly string[] } | { readonly error: string };

export interface Yosys {
  version(): Promise<string>;
  run(job: Job): Promise<Outcome>;
}

const SCRIPT = 'faultsmith.ys';
const ARGUMENTS = ['-q', '-s', SCRIPT];

const filesOf = ({ files, script }: Job): Record<string, string> => ({ ...files, [SCRIPT]: script.join('\n') + '\n' });

function failure(log: string, otherwise: string): Outcome {
  const lines = log.trim().split('\n');
  return { error: lines.findLast((line) => line.includes('ERROR:')) ?? `${otherwise} ${lines.at(-1)}`.trim() };
}

export const embeddedYosys: Yosys = {
  // Loading it just to ask would cost more than a cached run. The dependency is pinned to one version.
  version: async () => JSON.parse(readFileSync(packagePath('package.json'), 'utf8')).dependencies['@yowasp/yosys'],

  async run(job) {
    const { runYosys } = await import('@yowasp/yosys');
    const log: Uint8Array[] = [];
    const collect = (bytes: Uint8Array | null): void => void (bytes && log.push(bytes.slice()));
    try {
      const tree = await runYosys(ARGUMENTS, filesOf(job), { stdout: collect, stderr: collect, decodeASCII: false });
      return { products: job.products.map((name) => Buffer.from(tree![name] as Uint8Array).toString()) };
    } catch (error) {
      return failure(Buffer.concat(log).toString(), `${(error as Error).message}.`);
    }
  },
};

/** `command` is a program's name or path, and never goes through a shell. */
export function systemYosys(command: string): Yosys {
  const program = command.includes(sep) || command.includes('/') ? resolve(command) : command;
  return {
    async version() {
      const { execa } = await import('execa');
      const { failed, stdout } = await execa(program, ['-V'], { reject: false, stdin: 'ignore' });
      if (!failed && stdout.includes('Yosys')) return stdout;
      throw new InputError(
        `cannot run '${command}' as Yosys`,
        undefined,
        "Without a 'yosys' setting, the embedded one is used.",
      );
    },

    async run(job) {
      const { execa } = await import('execa');
      const cwd = scratchFolder();
      try {
        for (const [name, text] of Object.entries(filesOf(job))) writeFileSync(join(cwd, name), text);
        const result = await execa(program, ARGUMENTS, { cwd, reject: false, all: true, stdin: 'ignore' });
        if (result.failed) return failure(result.all, `It ended with ${result.signal ?? `status ${result.exitCode}`}.`);
        return { products: job.products.map((name) => readFileSync(join(cwd, name), 'utf8')) };
      } catch (error) {
        throw fileError('write', cwd, error);
      } finally {
        rmSync(cwd, { recursive: true, force: true });
      }
    },
  };
}

function scratchFolder(): string {
  try {
    return mkdtempSync(join(tmpdir(), 'faultsmith-'));
  } catch (error) {
    throw fileError('write', tmpdir(), error);
  }
}
