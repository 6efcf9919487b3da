// Runs programs on a shipped core in Verilator, sound or with an injected fault. Tests and benchmarks both use it.
import { spawnSync } from 'node:child_process';
import { createHash } from 'node:crypto';
import { existsSync, mkdirSync, mkdtempSync, readdirSync, readFileSync, renameSync } from 'node:fs';
import { rmSync, writeFileSync } from 'node:fs';
import { tmpdir, userInfo } from 'node:os';
import { join } from 'node:path';
import type { Segment } from '../../../src/isa/image.js';
import { packagePath } from '../../../src/source/package-path.js';

export type Core = 'mips' | '8051';

export interface BoardRun {
  /** Against no sound run, a run ends at any jump to itself and no trap is unexpected. */
  readonly ending: 'end' | 'hang' | 'trap';
  readonly cycles: number;
  /** The address of the jump to itself. */
  readonly halt: number;
  /** Entries to the trap vector. */
  readonly traps: number;
  /** Every byte of data memory that was written, by address. */
  readonly written: ReadonlyMap<number, number>;
  /** A byte of data memory, written or not. */
  byteAt(address: number): number;
}

export interface RunOptions {
  /** An id of `faultsmith faults`. */
  readonly fault?: number;
  readonly timeout?: number;
  readonly init?: '0' | '1';
  /** The run that says where the program ends, and how often it may trap. */
  readonly sound?: BoardRun;
}

export type Board = (image: readonly Segment[], options?: RunOptions) => BoardRun;

const TESTBENCH = join(import.meta.dirname, 'board.sv');
const DEFINES = { mips: '-DMIPS', '8051': '-DMCS51' };
const BUILDS = join(tmpdir(), `faultsmith-boards-${userInfo().uid}`);
const FLAGS = [
  ...['--binary', '--top-module', 'board', '-o', 'board', '+1364-2005ext+v', '-Wno-fatal', '-Wno-lint', '-Wno-style'],
  ...['--x-assign', '0', '--x-initial', 'unique', '--output-split', '0'],
  ...['-MAKEFLAGS', 'OPT_FAST=-O0 OPT_SLOW=-O0 OPT_GLOBAL=-O0'],
];

function tool(name: string, args: readonly string[]): string {
  const options = { encoding: 'utf8', maxBuffer: 1 << 28, timeout: 900_000, killSignal: 'SIGKILL' } as const;
  const { status, stdout, stderr, error } = spawnSync(name, args, options);
  if (error || status !== 0) throw new Error(`${name} ${args.join(' ')} failed: ${error ?? ''}\n${stderr}${stdout}`);
  return stdout;
}

function inTemporaryFolder<T>(parent: string, work: (folder: string) => T): T {
  const folder = mkdtempSync(join(parent, 'faultsmith-board-'));
  try {
    return work(folder);
  } finally {
    rmSync(folder, { recursive: true, force: true });
  }
}

/** Compiling takes far longer than a run, so an executable is kept under the hash of all that went into it. */
function compile(core: Core, model: string): string {
  mkdirSync(BUILDS, { recursive: true, mode: 0o700 });
  return inTemporaryFolder(BUILDS, (folder) => {
    tool(process.execPath, [packagePath('dist', 'faultsmith.js'), 'inject', core, '--model', model, '--out', folder]);
    const injected = readdirSync(folder).filter((name) => name.endsWith('.v'));
    const sources = [...injected.map((name) => join(folder, name)), TESTBENCH];
    const hash = createHash('sha256').update(tool('verilator', ['--version']) + FLAGS.join(' '));
    for (const path of sources) hash.update(readFileSync(path));
    const executable = join(BUILDS, `${core}-${model}-${hash.digest('hex').slice(0, 16)}`);
    if (!existsSync(executable)) {
      tool('verilator', [...FLAGS, DEFINES[core], '--Mdir', folder, ...sources]);
      renameSync(join(folder, 'board'), executable);
    }
    return executable;
  });
}

/** The core as `faultsmith inject` writes it. The image goes into the code space, and execution starts at 0. */
export function buildBoard(core: Core, model: 'variable' | 'statement' = 'variable'): Board {
  const executable = compile(core, model);
  return (image, { fault = -1, timeout = 1_000_000, init = '0', sound } = {}) => {
    const loaded = new Map(
      image.flatMap(({ address, bytes }) => Array.from(bytes, (byte, index) => [address + index, byte] as const)),
    );
    const printed = inTemporaryFolder(tmpdir(), (folder) => {
      const path = join(folder, 'image.txt');
      writeFileSync(path, Array.from(loaded, ([at, byte]) => `${at.toString(16)} ${byte.toString(16)}\n`).join(''));
      const expected = sound ? [`+halt=${sound.halt.toString(16)}`, `+traps=${sound.traps}`] : [];
      const powerUp = `+verilator+rand+reset+${init}`;
      return tool(executable, [`+image=${path}`, `+fault=${fault}`, `+timeout=${timeout}`, powerUp, ...expected]);
    });
    const [, ending, cycles, halt, traps] = /^@ (\w+) (\d+) (\d+) (\d+)$/m.exec(printed) ?? [];
    if (!ending) throw new Error(`the board gave no verdict:\n${printed}`);
    const lines = printed.matchAll(/^= (\w+) (\w+)$/gm);
    const written = new Map(Array.from(lines, ([, at, byte]) => [parseInt(at, 16), parseInt(byte, 16)]));
    return {
      ending: ending as BoardRun['ending'],
      cycles: Number(cycles),
      halt: Number(halt),
      traps: Number(traps),
      written,
      // The 8051's data memory is a space of its own.
      byteAt: (address) => written.get(address) ?? (core === 'mips' ? loaded.get(address) : 0) ?? 0,
    };
  };
}

/** The bytes that a faulty run leaves other than the sound run does, in the order of their addresses. */
export function bytesLeftWrong(faulty: BoardRun, sound: BoardRun): [address: number, byte: number][] {
  return [...new Set([...faulty.written.keys(), ...sound.written.keys()])]
    .filter((address) => faulty.byteAt(address) !== sound.byteAt(address))
    .sort((a, b) => a - b)
    .map((address) => [address, faulty.byteAt(address)]);
}

export function outcomeOf(faulty: BoardRun, sound: BoardRun): 'masked' | 'wrong' | 'hang' | 'trap' {
  if (faulty.ending !== 'end') return faulty.ending;
  return bytesLeftWrong(faulty, sound).length > 0 ? 'wrong' : 'masked';
}
