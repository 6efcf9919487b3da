import type { CompilationUnit, Expression, Instantiation, Item, Module, Statement } from '../verilog/syntax.js';
import { instantiations, isLogic, isStructural, isWiring, Modules, writtenByYosys } from './verilog/modules.js';

/** RTL may wire up a few one-bit modules of its own. This many in one module make them a netlist's cells. */
const MANY_INSTANCES = 16;
const MAX_GATE_DEPTH = 8;

export interface NetlistTest {
  readonly top?: string;
  readonly cellModels?: readonly string[];
}

/** Whether the sources are gates and not RTL: from the top down, they do nothing but connect gates and cells. */
export function isNetlist(unit: CompilationUnit, { top, cellModels }: NetlistTest = {}): boolean {
  const modules = new Modules(unit, cellModels);
  const hierarchy = new Set(modules.tops(top));
  let hasGates = false;
  for (const module of hierarchy) {
    const fromYosys = writtenByYosys(module);
    if (!module.items.every((item) => isStructural(item) || (fromYosys && isYosysGate(item)))) return false;
    hasGates ||= fromYosys || module.items.some(({ kind }) => kind === 'gate');
    let unmarked = 0;
    for (const item of instantiations(module)) {
      const child = modules.byName.get(item.module.text);
      if (setsParameters(item, child)) return false;
      if (!child || modules.isLibraryCell(child) || !child.items.some(isLogic)) hasGates = true;
      else if (modules.isCell(child)) unmarked += item.instances.length;
      else hierarchy.add(child);
    }
    hasGates ||= unmarked >= MANY_INSTANCES;
  }
  return hasGates;
}

function setsParameters({ parameters }: Instantiation, child: Module | undefined): boolean {
  return parameters.some(({ name }) => name || child);
}

/** As `write_verilog` writes a gate, a flip-flop or a latch. Anything at word level is RTL. */
function isYosysGate(item: Item): boolean {
  if (item.kind === 'continuousAssign') return item.assignments.every(({ value }) => isGate(value, 0));
  return item.kind === 'process' && isStorage(item.body);
}

function isGate(expression: Expression, depth: number): boolean {
  const all = (...operands: Expression[]): boolean =>
    depth < MAX_GATE_DEPTH && operands.every((each) => isGate(each, depth + 1));
  switch (expression.kind) {
    case 'unary':
      return ['~', '!'].includes(expression.operator) && all(expression.operand);
    case 'binary':
      return ['&', '|', '^', '~^'].includes(expression.operator) && all(expression.left, expression.right);
    case 'conditional':
      return all(expression.condition, expression.then, expression.otherwise);
    default:
      return isWiring(expression);
  }
}

function isStorage(statement: Statement): boolean {
  switch (statement.kind) {
    case 'eventControl':
      return isStorage(statement.body);
    case 'block':
      return statement.statements.every(isStorage);
    case 'if':
      return (
        statement.branches.every(({ condition, body }) => isGate(condition, 0) && isStorage(body)) &&
        (!statement.otherwise || isStorage(statement.otherwise))
      );
    default:
      return statement.kind === 'assignment' && isWiring(statement.target) && isWiring(statement.value);
  }
}
