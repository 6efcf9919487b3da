import type { Area } from '../generate/rig.js';
import type { Space } from '../processor/board.js';

export const areaAt = (from: number, bytes: number): Area => ({ from, to: from + bytes - 1 });

export const overlap = (one: Area, other: Area): boolean => one.from <= other.to && other.from <= one.to;

export const areasWith = ({ regions }: Space, letters: string): Area[] =>
  regions
    .filter(({ access }) => [...letters].every((letter) => access.includes(letter)))
    .map(({ from, to }) => ({ from, to }));

export const without = (areas: readonly Area[], holes: readonly Area[]): Area[] =>
  holes.reduce<Area[]>(
    (left, hole) =>
      left
        .flatMap(({ from, to }) => [
          { from, to: Math.min(to, hole.from - 1) },
          { from: Math.max(from, hole.to + 1), to },
        ])
        .filter(({ from, to }) => from <= to),
    [...areas],
  );

/** The first aligned room for `bytes`, in the order of the areas. */
export function firstRoom(areas: readonly Area[], bytes: number, align: number): number | undefined {
  const startOf = ({ from }: Area): number => Math.ceil(from / align) * align;
  const area = areas.find((one) => startOf(one) + bytes - 1 <= one.to);
  return area && startOf(area);
}

export function lastRoom(areas: readonly Area[], bytes: number, align: number): number | undefined {
  const startOf = ({ to }: Area): number => Math.floor((to + 1 - bytes) / align) * align;
  const area = areas.findLast((one) => startOf(one) >= one.from);
  return area && startOf(area);
}
