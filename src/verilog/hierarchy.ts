import { InputError } from '../source/diagnostic.js';
import type { Limit } from '../source/limits.js';
import type { Dimension, Instance, Module } from './syntax.js';

export interface HierarchyLimits {
  readonly depth: Limit;
  /** On instances, and on whatever else `weight` counts. */
  readonly size: Limit;
  readonly weight: (module: Module) => number;
}

/** One, where the bounds are not plain numbers. */
function leastSize(dimension: Dimension): number {
  if (dimension.kind !== 'range' || dimension.left.kind !== 'number' || dimension.right.kind !== 'number') return 1;
  const { left, right } = dimension;
  return left.width > 32 || right.width > 32 || left.value >> 31n || right.value >> 31n
    ? 1
    : Math.abs(Number(left.value - right.value)) + 1;
}

const leastCopies = ({ dimensions }: Instance): number =>
  dimensions.reduce((count, each) => count * leastSize(each), 1);

/**
 * Counts what no parameter can change, each module once. A hierarchy that holds itself, or that doubles at each level,
 * is so refused before any of it is built.
 */
export function checkHierarchy(top: Module, modules: ReadonlyMap<string, Module>, limits: HierarchyLimits): void {
  const sizes = new Map<Module, number>();
  const open = new Set<Module>();

  function sizeOf(module: Module): number {
    open.add(module);
    let size = limits.weight(module);
    for (const item of module.items) {
      const child = item.kind === 'instantiation' && modules.get(item.module.text);
      if (!child) continue;
      const { text, span } = item.module;
      if (open.has(child)) {
        const through = child === module ? '' : `, through '${module.name.text}'`;
        const hint = 'Such a recursion needs a generate condition that ends it.';
        throw new InputError(`module '${text}' instantiates itself${through}`, span, hint);
      }
      limits.depth.check(open.size, span, `this instance of '${text}'`);
      const each = sizes.get(child) ?? sizeOf(child);
      for (const instance of item.instances) size += each * leastCopies(instance);
      limits.size.check(size, span, `module '${module.name.text}'`);
    }
    open.delete(module);
    sizes.set(module, size);
    return size;
  }

  sizeOf(top);
}
