import type { FaultedDesign } from '../faults/fault.js';
import { InputError } from '../source/diagnostic.js';
import { LIMITS } from '../source/limits.js';
import { checkHierarchy } from '../verilog/hierarchy.js';
import type { CompilationUnit } from '../verilog/syntax.js';
import { gateDesign, type GateOptions } from './gate-design.js';
import { readLiberty } from './liberty/library.js';
import { flattenDesign } from './verilog/definitions.js';
import { Modules } from './verilog/modules.js';

export interface NetlistOptions extends GateOptions {
  readonly top?: string;
  readonly liberty?: readonly string[];
  /** Those files of the unit in which every module is a cell. */
  readonly cellModels?: readonly string[];
}

/** Reads structural Verilog. The unit holds the netlist and any Verilog models of its cells. */
export function readNetlist(unit: CompilationUnit, options: NetlistOptions = {}): FaultedDesign {
  const modules = new Modules(unit, options.cellModels);
  const rtlTop = options.rtl?.instances[0].module;
  // Synthesis may have added the parameters to the top's name.
  const top = modules.top(rtlTop === undefined ? options.top : modules.byName.has(rtlTop) ? rtlTop : undefined);
  checkHierarchy(top, modules.byName, {
    depth: LIMITS.netlistDepth,
    size: LIMITS.cells,
    weight: (module) => modules.leastCells(module),
  });
  const open = flattenDesign(top, modules, readLiberty(options.liberty ?? []));
  if (open.ports.every(({ direction }) => direction === 'input')) {
    throw new InputError(`'${top.name.text}' has no outputs`, top.name.span, 'Name the top of the design with --top.');
  }
  return gateDesign(open, options);
}
