import { type Fn, ONE, ZERO } from '../bdd.js';
import { CellFunction } from '../cell-function.js';
import { type Library, type LibraryCell, libraryCell } from '../library-cell.js';

type Gate = (cell: CellFunction, ...pins: Fn[]) => Fn;

/** The data pins, then the selects from the least significant. */
function multiplexer(cell: CellFunction, ...pins: Fn[]): Fn {
  const width = 2 ** Math.floor(Math.log2(pins.length));
  const halve = (data: Fn[], select: Fn): Fn[] =>
    Array.from({ length: data.length / 2 }, (_, pair) => cell.mux(select, data[pair * 2 + 1], data[pair * 2]));
  return pins.slice(width).reduce(halve, pins.slice(0, width))[0];
}

/** Each with its input pins, a letter a pin. */
const GATES: Record<string, [string, Gate]> = {
  BUF: ['A', (_, a) => a],
  NOT: ['A', (cell, a) => cell.not(a)],
  AND: ['AB', (cell, a, b) => cell.and(a, b)],
  NAND: ['AB', (cell, a, b) => cell.not(cell.and(a, b))],
  ANDNOT: ['AB', (cell, a, b) => cell.and(a, cell.not(b))],
  OR: ['AB', (cell, a, b) => cell.or(a, b)],
  NOR: ['AB', (cell, a, b) => cell.not(cell.or(a, b))],
  ORNOT: ['AB', (cell, a, b) => cell.or(a, cell.not(b))],
  XOR: ['AB', (cell, a, b) => cell.xor(a, b)],
  XNOR: ['AB', (cell, a, b) => cell.not(cell.xor(a, b))],
  AOI3: ['ABC', (cell, a, b, c) => cell.not(cell.or(cell.and(a, b), c))],
  OAI3: ['ABC', (cell, a, b, c) => cell.not(cell.and(cell.or(a, b), c))],
  AOI4: ['ABCD', (cell, a, b, c, d) => cell.not(cell.or(cell.and(a, b), cell.and(c, d)))],
  OAI4: ['ABCD', (cell, a, b, c, d) => cell.not(cell.and(cell.or(a, b), cell.or(c, d)))],
  MUX: ['ABS', multiplexer],
  NMUX: ['ABS', (cell, a, b, s) => cell.not(cell.mux(s, b, a))],
  MUX4: ['ABCDST', multiplexer],
  MUX8: ['ABCDEFGHSTU', multiplexer],
  MUX16: ['ABCDEFGHIJKLMNOPSTUV', multiplexer],
};

/** By family: what each letter after it gives, which is the polarity of a pin or (`=`) the value that `R` loads. */
const STORAGE: Record<string, string[]> = {
  FF: [''],
  DFF: ['C', 'CR='],
  DFFE: ['CE', 'CR=E'],
  SDFF: ['CR='],
  SDFFE: ['CR=E'],
  SDFFCE: ['CR=E'],
  DFFSR: ['CSR'],
  DFFSRE: ['CSRE'],
  ALDFF: ['CL'],
  ALDFFE: ['CLE'],
  DLATCH: ['E', 'ER='],
  DLATCHSR: ['ESR'],
  SR: ['SR'],
};

const cells = new Map<string, LibraryCell>();

/** The single-bit cells that Yosys maps to when it has no library, such as `$_AND_` and `$_DFFE_PN0P_`. */
export const yosysCells: Library = (name) => {
  const [, family, letters = ''] = /^\$_([A-Z0-9]+)_(?:([NP01]+)_)?$/.exec(name) ?? [];
  if (family && !cells.has(name)) {
    const cell = family in STORAGE ? storage(name, family, letters) : letters ? undefined : gate(name, family);
    if (cell) cells.set(name, libraryCell(cell));
  }
  return cells.get(name);
};

function gate(name: string, family: string): CellFunction | undefined {
  if (family === 'TBUF') {
    const cell = new CellFunction(name, ['A', 'E']);
    return cell.addOutput('Y', cell.pin('A'), cell.pin('E'));
  }
  if (!(family in GATES)) return undefined;
  const [pins, compute] = GATES[family];
  // With its selects last, the diagram of a multiplexer would double with each data pin.
  const cell = new CellFunction(name, family.startsWith('MUX') ? [...pins].reverse() : [...pins]);
  return cell.addOutput('Y', compute(cell, ...[...pins].map((pin) => cell.pin(pin))));
}

function storage(name: string, family: string, letters: string): CellFunction | undefined {
  const roles = STORAGE[family].find((each) =>
    new RegExp(`^${each.replace(/\w/g, '[NP]').replace('=', '[01]')}$`).test(letters),
  );
  if (roles === undefined) return undefined;
  const pins = [...roles.replace('=', ''), ...(family === 'SR' ? [] : ['D']), ...(roles.includes('L') ? ['AD'] : [])];
  const cell = new CellFunction(name, pins.sort());
  const state = cell.addState();
  const active = (pin: string, absent = ZERO): Fn => {
    if (!roles.includes(pin)) return absent;
    return letters[roles.indexOf(pin)] === 'P' ? cell.pin(pin) : cell.not(cell.pin(pin));
  };
  const resetValue = letters.includes('1') ? ONE : ZERO;
  const synchronous = family.startsWith('SDFF');
  const enabled = (data: Fn): Fn => cell.mux(active('E', ONE), data, state.value);
  const reset = (data: Fn): Fn => (synchronous ? cell.mux(active('R'), resetValue, data) : data);

  if (family.startsWith('DLATCH')) cell.force(state, active('E'), cell.pin('D'));
  else if (family !== 'SR') {
    const data = family === 'SDFFCE' ? enabled(reset(cell.pin('D'))) : reset(enabled(cell.pin('D')));
    state.triggers.push({ edge: active('C', ONE), data });
  }
  if (roles.includes('L')) cell.force(state, active('L'), cell.pin('AD'));
  cell.force(state, active('S'), ONE);
  if (!synchronous) cell.force(state, active('R'), resetValue);
  return cell.addOutput('Q', state.value);
}
