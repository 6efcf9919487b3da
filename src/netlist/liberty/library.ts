import { InputError } from '../../source/diagnostic.js';
import { withinStack } from '../../source/exhaustion.js';
import { LIMITS } from '../../source/limits.js';
import { readSource } from '../../source/read.js';
import { type Fn, ONE, ZERO } from '../bdd.js';
import { CellFunction, type CellState } from '../cell-function.js';
import { type Library, type LibraryCell, libraryCell, standardise } from '../library-cell.js';
import { evaluate } from './expression.js';
import { type Attribute, type Group, groupsOf, parseLiberty, valueOf } from './parse.js';
import { type CellPins, type Pin, pinsOf } from './pins.js';
import { readStatetable, wordsOf } from './statetable.js';

const UNSUPPORTED = ['clocked_on_also', 'enable_also', 'input_map'];

/** A cell is interpreted when it is first used, so a library may hold cells that we could not model. */
export function readLiberty(paths: readonly string[]): Library {
  const cells = new Map<string, () => LibraryCell>();
  for (const library of paths.flatMap((path) => parseLiberty(readSource(path)))) {
    for (const group of groupsOf(library, 'cell')) {
      let cell: LibraryCell | undefined;
      if (!cells.has(group.values[0]))
        cells.set(
          group.values[0],
          () => (cell ??= withinStack(group.span, () => new CellReader(group, library).read())),
        );
    }
  }
  return (name) => cells.get(name)?.();
}

const directionOf = ({ attributes }: Pin): string | undefined => attributes.get('direction')?.values[0];

class CellReader {
  private readonly cell: CellFunction;
  private readonly declared: CellPins;
  /** By the name of a storage variable: each of its bits. */
  private readonly variables = new Map<string, (() => Fn)[]>();
  private readonly open = new Set<Attribute>();
  /** A pin's function may name another output many times over. */
  private readonly functions = new Map<Pin, Fn>();

  constructor(
    private readonly group: Group,
    library: Group,
  ) {
    this.declared = pinsOf(group, library);
    const inputs = this.pins('input', 'inout').map(({ name }) => name);
    this.cell = new CellFunction(group.values[0], inputs.sort(), group.span);
  }

  read(): LibraryCell {
    const { cell, group } = this;
    for (const pin of this.declared.pins.values()) {
      if (!directionOf(pin)) throw new InputError(`pin '${pin.name}' has no direction`, pin.group.span);
      rejectUnsupported(pin.attributes);
    }
    // One element may read another, so all are declared before any is connected.
    const connections = [
      ...groupsOf(group, 'ff', 'ff_bank', 'latch', 'latch_bank').flatMap((storage) => this.declareBank(storage)),
      ...groupsOf(group, 'statetable').map((table) => this.declareTable(table)),
    ];
    for (const connect of connections) connect();
    for (const pin of this.pins('output', 'inout')) {
      if (directionOf(pin) === 'inout' && !functionOf(pin)) continue;
      const floats = this.evaluate(pin.attributes.get('three_state'), pin.member) ?? ZERO;
      cell.addOutput(pin.name, this.driven(pin), cell.not(floats));
    }
    return libraryCell(standardise(cell), this.declared.ports);
  }

  private pins(...directions: string[]): Pin[] {
    return [...this.declared.pins.values()].filter((pin) => directions.includes(directionOf(pin) ?? ''));
  }

  private driven(pin: Pin): Fn {
    const value = this.functions.get(pin) ?? this.evaluate(functionOf(pin), pin.member);
    if (value !== undefined) return this.functions.set(pin, value).get(pin)!;
    const hint = 'Give a Verilog model of the cell as well.';
    throw new InputError(`pin '${pin.name}' of cell '${this.cell.name}' has no function`, pin.group.span, hint);
  }

  private declareBank(storage: Group): (() => void)[] {
    const [name, invertedName, width = '1'] = storage.values;
    if (!/^\d+$/.test(width)) throw new InputError('cannot read the width of this bank', storage.span);
    LIMITS.bankBits.check(Number(width), storage.span);
    rejectUnsupported(storage.attributes);
    const states = Array.from({ length: Number(width) }, () => this.cell.addState());
    const plain = states.map((state) => () => state.value);
    const inverted = states.map((state, bit) => () => this.invertedValue(storage, state, bit));
    this.variables.set(name, plain).set(invertedName, inverted);
    return states.map((state, bit) => () => this.connect(storage, state, bit));
  }

  private connect(storage: Group, state: CellState, bit: number): void {
    const { cell } = this;
    const isLatch = storage.kind.startsWith('latch');
    const [control, data] = (isLatch ? ['enable', 'data_in'] : ['clocked_on', 'next_state']).map((name) =>
      this.evaluate(storage.attributes.get(name), bit),
    );
    if (control !== undefined && data !== undefined) {
      if (isLatch) cell.force(state, control, data);
      else state.triggers.push({ edge: control, data });
    } else if (control !== data) throw new InputError(`this ${storage.kind} lacks its clock or its data`, storage.span);
    const [clear, preset] = this.clearAndPreset(storage, bit);
    cell.force(state, clear, ZERO);
    cell.force(state, preset, ONE);
    cell.force(state, cell.and(clear, preset), this.whenBoth(storage, 'clear_preset_var1', state.value));
  }

  /** While clear and preset are both active, the two outputs need not be opposite. */
  private invertedValue(storage: Group, state: CellState, bit: number): Fn {
    const { cell } = this;
    const opposite = cell.not(state.value);
    const [first, second] = ['clear_preset_var1', 'clear_preset_var2'].map((name) => valueOf(storage, name));
    if (first === undefined || first !== second) return opposite;
    const both = cell.and(...this.clearAndPreset(storage, bit));
    return cell.mux(both, this.whenBoth(storage, 'clear_preset_var2', opposite), opposite);
  }

  private clearAndPreset(storage: Group, bit: number): Fn[] {
    return ['clear', 'preset'].map((name) => this.evaluate(storage.attributes.get(name), bit) ?? ZERO);
  }

  private whenBoth(storage: Group, attribute: string, unchanged: Fn): Fn {
    const value = valueOf(storage, attribute);
    return value === 'L' ? ZERO : value === 'H' ? ONE : value === 'N' ? unchanged : this.cell.unknown;
  }

  private declareTable(table: Group): () => void {
    const nodes = wordsOf(table.values[1]).map((name) => {
      const state = this.cell.addState();
      this.variables.set(name, [() => state.value]);
      return state;
    });
    const inputs = (): Fn[] => wordsOf(table.values[0]).map((name) => this.lookUp(name, 0, table));
    return () => readStatetable(this.cell, table, inputs(), nodes);
  }

  private evaluate(attribute: Attribute | undefined, member: number): Fn | undefined {
    if (!attribute) return undefined;
    if (this.open.has(attribute)) throw new InputError('this function depends on itself', attribute.span);
    this.open.add(attribute);
    const result = evaluate(this.cell, attribute, (name) => this.lookUp(name, member, attribute));
    this.open.delete(attribute);
    return result;
  }

  private lookUp(name: string, member: number, usedIn: Attribute): Fn {
    const [, base = name, index] = /^(.*)\[(\d+)\]$/.exec(name) ?? [];
    const bits = this.variables.get(base);
    const variable = bits?.[index ? Number(index) : bits.length === 1 ? 0 : member];
    if (variable) return variable();
    const pin = this.declared.pins.get(this.declared.members.get(name)?.[member] ?? name);
    if (!pin) throw new InputError(`cell '${this.cell.name}' has no pin '${name}'`, usedIn.span);
    return this.cell.inputs.includes(pin.name) ? this.cell.pin(pin.name) : this.driven(pin);
  }
}

function functionOf({ attributes }: Pin): Attribute | undefined {
  return attributes.get('function') ?? attributes.get('state_function') ?? attributes.get('internal_node');
}

function rejectUnsupported(attributes: Map<string, Attribute>): void {
  const name = UNSUPPORTED.find((each) => attributes.has(each));
  if (name) throw new InputError(`'${name}' is not supported`, attributes.get(name)!.span, 'Give a Verilog model.');
}
