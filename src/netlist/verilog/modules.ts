import { resolve } from 'node:path';
import { InputError } from '../../source/diagnostic.js';
import type { SourceFile } from '../../source/source-file.js';
import { didYouMean } from '../../source/suggest.js';
import type { CompilationUnit, Expression, Instantiation, Item, Module, Primitive } from '../../verilog/syntax.js';
import { hasSpecify } from './specify.js';

/** An unmarked module with more ports than this is taken for part of the design. */
const MAX_CELL_PORTS = 16;

function remembered<K, V>(compute: (key: K) => V): (key: K) => V {
  const known = new Map<K, V>();
  return (key) => {
    if (!known.has(key)) known.set(key, compute(key));
    return known.get(key)!;
  };
}

/** Tells the modules that model cells from those that are the design's hierarchy. */
export class Modules {
  readonly byName: ReadonlyMap<string, Module>;
  readonly primitives: ReadonlyMap<string, Primitive>;
  private readonly modelFiles: ReadonlySet<string>;

  constructor(
    readonly unit: CompilationUnit,
    cellModels: readonly string[] = [],
  ) {
    this.byName = new Map(unit.modules.map((module) => [module.name.text, module]));
    this.primitives = new Map(unit.primitives.map((primitive) => [primitive.name.text, primitive]));
    this.modelFiles = new Set(cellModels.map((path) => resolve(path)));
  }

  /** The names of what a module instantiates. */
  readonly children = remembered((module: Module) => new Set(instantiations(module).map((item) => item.module.text)));

  /** Known to be a cell: by a mark of its own, or by the company that it keeps. */
  readonly isLibraryCell = remembered(
    (module: Module): boolean =>
      this.isMarked(module) || (this.isSmallLeaf(module) && this.isLibrary(module.span.file)),
  );

  readonly isCell = remembered(
    (module: Module): boolean =>
      this.isLibraryCell(module) ||
      (this.isSmallLeaf(module) && !module.items.every(isStructural) && !writtenByYosys(module)),
  );

  /** An instance of the module, and the gates and cells in it that are no modules themselves. */
  leastCells(module: Module): number {
    if (this.isCell(module)) return 1;
    const isLeaf = (item: Item): item is Item & { instances: readonly unknown[] } =>
      item.kind === 'gate' || (item.kind === 'instantiation' && !this.byName.has(item.module.text));
    return module.items.reduce((count, item) => count + (isLeaf(item) ? item.instances.length : 0), 1);
  }

  /** The modules that could be the top. */
  tops(name?: string): Module[] {
    if (name !== undefined) return this.unit.modules.filter((module) => module.name.text === name);
    const used = new Set(this.unit.modules.flatMap((module) => [...this.children(module)]));
    const roots = this.unit.modules.filter((module) => !used.has(module.name.text));
    const designs = roots.filter((module) => !this.isLibraryCell(module) && module.items.some(isLogic));
    const likely = designs.filter((module) => !this.isCell(module));
    return [likely, designs].find((some) => some.length > 0) ?? roots;
  }

  top(name?: string): Module {
    const tops = this.tops(name);
    if (tops.length === 1) return tops[0];
    if (name !== undefined) {
      throw new InputError(`the netlist has no module '${name}'`, undefined, didYouMean(name, this.byName.keys()));
    }
    const names = tops.slice(0, 8).map((module) => module.name.text);
    const found = tops.length > 0 ? `several top modules: ${names.join(', ')}` : 'no top module';
    const at = tops.at(1)?.name.span ?? this.unit.files.at(0)?.span(0);
    throw new InputError(`the netlist has ${found}`, at, 'Name the top with --top.');
  }

  private readonly isMarked = remembered(
    (module: Module) =>
      module.cell || this.modelFiles.has(resolve(module.span.file.path)) || hasSpecify(module, this.unit.tokens),
  );

  private isSmallLeaf(module: Module): boolean {
    const isVector = (item: Item): boolean =>
      item.kind === 'port' && 'packed' in item.type && item.type.packed.length > 0;
    return (
      module.ports.length <= MAX_CELL_PORTS &&
      !module.items.some(isVector) &&
      [...this.children(module)].every((name) => this.primitives.has(name))
    );
  }

  private readonly isLibrary = remembered((file: SourceFile): boolean => {
    const modules = this.unit.modules.filter(({ span }) => span.file === file);
    if (this.unit.primitives.some(({ span }) => span.file === file) || modules.some(this.isMarked)) return true;
    return modules.length > 1 && modules.every((module) => this.isSmallLeaf(module));
  });
}

export const instantiations = ({ items }: Module): Instantiation[] =>
  items.filter((item) => item.kind === 'instantiation');

/** Anything but a declaration. */
export function isLogic(item: Item): boolean {
  if (item.kind === 'net') return item.netType.startsWith('supply') || item.declarators.some(({ value }) => value);
  return item.kind !== 'port' && item.kind !== 'variable' && item.kind !== 'parameter';
}

/** It only declares, instantiates or connects. */
export function isStructural(item: Item): boolean {
  switch (item.kind) {
    case 'port':
    case 'net':
    case 'variable':
      return item.declarators.every(({ value, unpacked }) => unpacked.length === 0 && (!value || isWiring(value)));
    case 'continuousAssign':
      return item.assignments.every(({ value }) => isWiring(value));
    case 'parameter':
    case 'gate':
    case 'instantiation':
      return true;
    default:
      return false;
  }
}

export function isWiring(expression: Expression): boolean {
  switch (expression.kind) {
    case 'index':
      return expression.base.kind === 'name' && expression.index.kind === 'number';
    case 'slice':
      return expression.base.kind === 'name' && expression.left.kind === 'number' && expression.right.kind === 'number';
    case 'concatenation':
    case 'replication':
      return expression.parts.every(isWiring);
    default:
      return expression.kind === 'name' || expression.kind === 'number';
  }
}

/** Yosys signs its files, and names its own nets `_1_`, `_2_` and so on. */
export function writtenByYosys({ span, items }: Module): boolean {
  if (span.file.text.slice(0, 200).includes('Generated by Yosys')) return true;
  return items.some((item) => item.kind === 'net' && /^_\d+_$/.test(item.declarators[0].name.text));
}
