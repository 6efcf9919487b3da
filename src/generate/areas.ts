import type { Region } from '../processor/board.js';
import { NEAR } from '../processor/platform.js';
import type { Processor } from '../processor/processor.js';
import { dataSpaceOf } from '../processor/self-check.js';
import type { Target } from './macros/domain.js';
import { type Area, type Ground, GUARD } from './rig.js';

/** Room for the program where no budget of bytes asks for more. */
const MAIN_BYTES = 0x40000;

/** The bytes from `start` on in which the program grows. A region that must also hold data or far code is shared. */
export function mainArea({ board }: Processor, start: number, limit: number, maxBytes: number): Area {
  const region = regionAt(board.spaces[board.codeSpace].regions, start);
  const room = Math.min(region?.to ?? Infinity, limit) + 1 - start;
  const shared = region?.access.includes('w') || room > NEAR / 2;
  const wanted = Number.isFinite(maxBytes) ? 1.5 * maxBytes + 2 * GUARD : 0;
  const share = Math.min(shared ? room / 2 : room, MAIN_BYTES);
  const length = Math.max(share, Math.min(wanted, shared ? (room * 15) / 16 : room));
  return { from: start, to: start + Math.floor(length) - 1 };
}

export const regionAt = (regions: readonly Region[], address: number): Region | undefined =>
  regions.find(({ from, to, access }) => address >= from && address <= to && access.includes('x'));

/** Where macros may put data, code that they write at run time, and far parts of the image. */
export function freeAreas(
  { board, resetVector, settings }: Processor,
  { main, fixed, verdict, kept = [] }: Pick<Ground, 'main' | 'fixed' | 'verdict' | 'kept'>,
): Target['areas'] {
  const dataSpace = dataSpaceOf(board);
  const free = (space: number | undefined, letters: string, guard: number): Area[] => {
    const regions = space === undefined ? [] : board.spaces[space].regions;
    const areas = regions.filter(({ access }) => [...letters].every((letter) => access.includes(letter)));
    const halt = board.haltWrite && board.haltWrite.space === space ? board.haltWrite.address : undefined;
    const holes = [
      ...(space === board.codeSpace ? [main, ...fixed] : []),
      ...(space === dataSpace ? [...kept, ...(verdict ? [verdict] : [])] : []),
      ...(halt === undefined ? [] : [{ from: halt, to: halt + GUARD - 1 }]),
    ];
    return holes.reduce(without, areas).map(({ from, to }) => ({ from, to: to - guard }));
  };
  // Far parts follow the program in its text, and stay near so that a raw image is small.

  const image = free(board.codeSpace, 'x', GUARD).map(({ from, to }) => ({
    from: Math.max(from, main.to + 1),
    to: Math.min(to, resetVector + NEAR - 1),
  }));
  const trap = settings.trapVector === undefined ? [] : [{ from: settings.trapVector, to: settings.trapVector }];
  return { data: free(dataSpace, 'rw', 0), code: free(board.codeSpace, 'wx', GUARD), image, trap };
}

const without = (areas: readonly Area[], hole: Area): Area[] =>
  areas
    .flatMap(({ from, to }) => [
      { from, to: Math.min(to, hole.from - 1) },
      { from: Math.max(from, hole.to + 1), to },
    ])
    .filter(({ from, to }) => from <= to);
