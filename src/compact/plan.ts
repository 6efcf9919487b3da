import type { Build, Place } from './build.js';
import type { Edit } from './script.js';
import type { Terms } from './terms.js';

/** Lines that are deleted together. */
export interface Cut {
  readonly lines: readonly number[];
  /** The first fetch of the first of them, and of the last. */
  readonly from: number;
  readonly to: number;
  /** It leaves every value that later code uses as it was. */
  readonly quiet: boolean;
}

/** What is to be done to one stretch. */
export interface Plan {
  readonly cuts: readonly Cut[];
  /** Lines that must stay where they are. */
  readonly pins: readonly number[];
}

/** A bridge must skip this many instructions to be worth its place. */
export const LEAST_GAP = 4;

const addressOf = (line: number, base: Build): number => base.placesOf(line)[0].address;

/** The cuts that open the gap before a pin, and what they free. */
function gapOf(pin: number, { cuts, pins }: Plan, base: Build, terms: Terms): { cuts: Cut[]; freed: Place[] } {
  const end = addressOf(pin, base);
  const anchors = [...base.edit.pins.values()].map(({ address }) => address);
  const start = Math.max(-1, ...[...anchors, ...pins.map((line) => addressOf(line, base))].filter((at) => at < end));
  const isInside = ({ address }: Place): boolean => address >= start && address < end;
  const all = terms.complete(
    cuts.flatMap(({ lines }) => lines),
    base.edit.cut,
  );
  return {
    cuts: cuts.filter(({ lines }) => lines.some((line) => base.placesOf(line).some(isInside))),
    freed: all.flatMap((line) => base.placesOf(line)).filter(isInside),
  };
}

export function editOf(plan: Plan, base: Build, terms: Terms): Edit {
  const pins = new Map(base.edit.pins);
  for (const line of plan.pins) {
    const gap = gapOf(line, plan, base, terms).freed.reduce((sum, { size }) => sum + size, 0);
    pins.set(line, { address: addressOf(line, base), gap });
  }
  const lines = terms.complete(
    plan.cuts.flatMap(({ lines }) => lines),
    base.edit.cut,
  );
  return { cut: new Set([...base.edit.cut, ...lines]), pins };
}

/** The plan without a pin that saves next to nothing, and without the cuts before it, if it has such a pin. */
export function pruned(plan: Plan, base: Build, terms: Terms): Plan | undefined {
  for (const pin of plan.pins) {
    const { cuts, freed } = gapOf(pin, plan, base, terms);
    if (freed.length >= LEAST_GAP) continue;
    return { cuts: plan.cuts.filter((cut) => !cuts.includes(cut)), pins: plan.pins.filter((line) => line !== pin) };
  }
  return undefined;
}
