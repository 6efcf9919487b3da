import { InputError } from '../../source/diagnostic.js';
import { didYouMean } from '../../source/suggest.js';
import type { Identifier, Module } from '../../verilog/syntax.js';
import { type Library, type LibraryCell, libraryCell } from '../library-cell.js';
import type { OpenNetlist } from '../netlist.js';
import { yosysCells } from '../yosys/cells.js';
import { type Definition, flatten } from './flatten.js';
import { fuse } from './fuse.js';
import { isLogic, type Modules } from './modules.js';
import { userPrimitive } from './user-primitive.js';

/** Flattens `top` down to its cells. A Liberty entry wins over a Verilog model, unless only the model can be read. */
export function flattenDesign(top: Module, modules: Modules, liberty: Library): OpenNetlist {
  const { tokens } = modules.unit;
  const inDesign = definer(define, true);
  const inCell = definer(define, false);

  function define(name: Identifier, fusesModels: boolean): Definition {
    const module = modules.byName.get(name.text);
    const order = module?.ports.map((port) => port.name?.text ?? '');
    const known = yosysCells(name.text) ?? fromLiberty(name.text, module);
    if (known) return { cell: known, order };
    const primitive = modules.primitives.get(name.text);
    if (primitive) {
      const terminals = [primitive.output, ...primitive.inputs];
      return { cell: libraryCell(userPrimitive(primitive)), order: terminals.map(({ text }) => text) };
    }
    if (!module) {
      const hint = 'Give its library with --liberty, or add the file of its Verilog model to the sources.';
      throw new InputError(
        `unknown module or cell '${name.text}'`,
        name.span,
        didYouMean(name.text, modules.byName.keys()) ?? hint,
      );
    }
    if (!fusesModels || !modules.isCell(module)) return { module };
    return { cell: fuse(name.text, flatten(module, inCell, tokens), module.name.span), order };
  }

  function fromLiberty(name: string, model: Module | undefined): LibraryCell | undefined {
    try {
      return liberty(name);
    } catch (error) {
      if (error instanceof InputError && model?.items.some(isLogic)) return undefined;
      throw error;
    }
  }

  return flatten(top, inDesign, tokens);
}

function definer(
  define: (name: Identifier, fusesModels: boolean) => Definition,
  fusesModels: boolean,
): (name: Identifier) => Definition {
  const known = new Map<string, Definition>();
  return (name) => {
    if (!known.has(name.text)) known.set(name.text, define(name, fusesModels));
    return known.get(name.text)!;
  };
}
