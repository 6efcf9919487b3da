import { mkdtempSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join, resolve } from 'node:path';
import { fileError } from '../../source/read.js';
import type { Pins } from '../stimulus.js';
import { TextStream } from '../text-stream.js';
import { Dump } from '../vcd/dump.js';
import { type Replay, replay, type ReplayOptions } from '../vcd/replay.js';
import { compile, type Limits, simulate } from './icarus.js';
import { findInstance, RECORDER, recorderText } from './recorder.js';
import { type Design, Sources } from './sources.js';

const DEFAULT_SECONDS = 120;

export interface TestbenchOptions extends ReplayOptions {
  readonly design: Design;
  /** How long Icarus may run. */
  readonly seconds?: number;
}

/** Runs a testbench once in Icarus Verilog, and replays what it gave the design. No file of the user's is changed. */
export async function runTestbench(path: string, pins: Pins, options: TestbenchOptions): Promise<Replay> {
  const { design, scope, reset, seconds = DEFAULT_SECONDS, warn = () => {} } = options;
  const sources = new Sources(path, design);
  const limits = { path, seconds };
  const folder = temporaryFolder();
  const removeFolder = (): void => rmSync(folder, { recursive: true, force: true });
  process.once('exit', removeFolder);
  try {
    const [program, recorder, dump] = ['program.vvp', 'recorder.v', 'ports.vcd'].map((name) => join(folder, name));
    const args = await compileAlone(sources, design, folder, program, limits);
    const compiled = readFileSync(program, 'utf8');
    writeFileSync(recorder, recorderText(findInstance(compiled, design.top, scope, path), pins, compiled, dump));
    const error = await compile(['-s', RECORDER, ...args, recorder], limits);
    if (error) throw error;
    writeFileSync(dump, '');
    await simulate(program, sources.folder, limits, warn);
    return replay(new Dump(new TextStream(dump, path), pins, { reset, temporary: true }), pins, options);
  } finally {
    process.off('exit', removeFolder);
    removeFolder();
  }
}

function temporaryFolder(): string {
  try {
    return resolve(mkdtempSync(join(tmpdir(), 'faultsmith-')));
  } catch (error) {
    throw fileError('write', tmpdir(), error);
  }
}

/** Compiles without the recorder, which shows where the design's instance is. Returns the arguments that worked. */
async function compileAlone(
  sources: Sources,
  design: Design,
  folder: string,
  program: string,
  limits: Limits,
): Promise<string[]> {
  const text = join(folder, 'sources.v');
  const common = [...sources.roots.flatMap((root) => ['-s', root]), ...libraryArguments(design), '-o', program, text];
  const attempt = async (lenient: boolean): Promise<string[] | Error> => {
    writeFileSync(text, sources.text(lenient));
    const args = [lenient || sources.hasSystemVerilog ? '-g2012' : '-g2005', ...common];
    return (await compile(args, limits)) ?? args;
  };
  const strict = await attempt(false);
  if (Array.isArray(strict)) return strict;
  // Many a testbench is named `.v` and compiled as SystemVerilog.
  const lenient = await attempt(true);
  if (Array.isArray(lenient)) return lenient;
  throw strict;
}

/** Icarus preprocesses the files that it finds in library folders itself. */
function libraryArguments({
  libraryDirs = [],
  libraryExtensions = [],
  includeDirs = [],
  defines = {},
}: Design): string[] {
  if (libraryDirs.length === 0) return [];
  return [
    ...libraryDirs.flatMap((folder) => ['-y', folder]),
    ...(libraryExtensions.length > 0 ? libraryExtensions : ['.v', '.sv']).flatMap((ending) => ['-Y', ending]),
    ...includeDirs.flatMap((folder) => ['-I', folder]),
    ...Object.entries(defines).map(([name, value]) => `-D${name}=${value}`),
  ];
}
