import { resolve } from 'node:path';
import type { Circuit } from '../circuit/circuit.js';
import { hex } from '../isa/image.js';
import { InputError, type Warn } from '../source/diagnostic.js';
import { readSource } from '../source/read.js';
import { type Board, type Reset, wireBoard } from './board.js';
import type { Platform } from './platform.js';
import { allows } from './system.js';

/** A core on its memory, ready to run programs. */
export interface Processor extends Platform {
  readonly board: Board;
}

/** `core` may be RTL or gates: only its ports matter. */
export async function attachProcessor(
  platform: Platform,
  core: Circuit,
  reset: Reset | undefined,
  warn: Warn,
): Promise<Processor> {
  const { settings, locate, resetVector, layout } = platform;
  const adapter = settings.adapter === undefined ? undefined : await loadAdapter(platform, warn);
  const board = wireBoard(settings, locate, {
    core,
    adapter,
    reset,
    resetVector,
    bigEndian: layout.byteOrder === 'big',
  });
  for (const key of ['resetVector', 'trapVector'] as const) {
    const address = settings[key] ?? resetVector;
    if (allows(board.spaces[board.codeSpace], address, 'x')) continue;
    const message = `the ${key} ${hex(address)} lies in no memory that holds code`;
    throw new InputError(message, locate(['memory']), "Add a region with 'x' in its access.");
  }
  return { ...platform, board };
}

async function loadAdapter({ settings, folder, locate }: Platform, warn: Warn): Promise<Circuit> {
  const paths = [settings.adapter!].flat().map((path) => resolve(folder, path));
  // A missing file is reported where the project names it.
  paths.forEach((path, index) => readSource(path, locate(['adapter', index])));
  const [{ parseSources }, { elaborate }, { lowerDesign }] = await Promise.all([
    import('../verilog/parse.js'),
    import('../elaborate/elaborate.js'),
    import('../lower/lower.js'),
  ]);
  return lowerDesign(elaborate(parseSources(paths, { warn }), { warn }), { model: 'none', warn }).circuit;
}
