import type { CellFunction } from './cell-function.js';
import { type CellType, cellType } from './cell-type.js';

/** A cell as an instance names it and connects to it. */
export interface LibraryCell {
  readonly type: CellType;
  /** By port, in declaration order: for each bit, most significant first, its pins. A supply has none. */
  readonly ports: ReadonlyMap<string, readonly (readonly number[])[]>;
}

/** Finds a cell by its name. */
export type Library = (name: string) => LibraryCell | undefined;

/** `ports` gives the names of each port's bits. Without it every pin is a port. */
export function libraryCell(cell: CellFunction, ports?: ReadonlyMap<string, readonly string[]>): LibraryCell {
  const type = cellType(cell);
  const pinsNamed = (bit: string): number[] => type.pins.flatMap((name, pin) => (name === bit ? [pin] : []));
  const declared = [...(ports ?? type.pins.map((name) => [name, [name]] as const))];
  return { type, ports: new Map(declared.map(([port, bits]) => [port, bits.map(pinsNamed)])) };
}

/** The level of a pin or port that is named as a supply. */
export function supplyLevel(name: string): 0 | 1 | undefined {
  if (/^(vdd\w*|vcc\w*|vpwr|vpb|vnw)$/i.test(name)) return 1;
  return /^(vss\w*|gnd\w*|vgnd|vnb|vpw)$/i.test(name) ? 0 : undefined;
}

const INVERTED_NAME = /^n|(n|b|bar)\d*(\[\d+\])?$/i;

/**
 * Two descriptions of a cell may list its pins in different orders, or store opposite bits. This gives both the
 * same outputs, and makes a power-up value the value of `Q`. The inputs must be sorted already.
 */
export function standardise(cell: CellFunction): CellFunction {
  cell.outputs.sort((a, b) => (a.name < b.name ? -1 : 1));
  for (const state of cell.states) {
    const shown = cell.outputs.flatMap(({ name, value }) => {
      const plain = cell.simplify(value, cell.not(state.enable));
      const inverted = plain === cell.not(state.value);
      return plain === state.value || inverted ? [{ inverted, namedInverted: INVERTED_NAME.test(name) }] : [];
    });
    const output = shown.find(({ namedInverted }) => !namedInverted) ?? shown.at(0);
    if (output && output.inverted !== output.namedInverted) cell.invertState(state);
  }
  return cell;
}
