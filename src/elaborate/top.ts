import { InputError } from '../source/diagnostic.js';
import { didYouMean } from '../source/suggest.js';
import type * as Syntax from '../verilog/syntax.js';

function instantiatedBy(items: readonly Syntax.Item[]): string[] {
  const within = (blocks: readonly (Syntax.GenerateBlock | undefined)[]): string[] =>
    blocks.flatMap((block) => (block ? instantiatedBy(block.items) : []));
  return items.flatMap((item) => {
    if (item.kind === 'instantiation') return item.module.text;
    if (item.kind === 'generateBlock') return within([item]);
    if (item.kind === 'generateFor') return within([item.body]);
    if (item.kind === 'generateIf') return within([...item.branches.map(({ body }) => body), item.otherwise]);
    return item.kind === 'generateCase' ? within([...item.items.map(({ body }) => body), item.otherwise]) : [];
  });
}

/**
 * The modules that could be the top, the one with the most modules below it first. A module without ports is a
 * testbench: it is no candidate, and what it instantiates still is.
 */
export function topCandidates({ modules }: Syntax.CompilationUnit): Syntax.Module[] {
  const designs = modules.some(({ ports }) => ports.length > 0)
    ? modules.filter(({ ports }) => ports.length > 0)
    : modules;
  const children = new Map(
    designs.map(({ name, items }) => [name.text, instantiatedBy(items).filter((child) => child !== name.text)]),
  );
  const used = new Set([...children.values()].flat());
  const reach = ({ name }: Syntax.Module): number => {
    const below = new Set([name.text]);
    for (const each of below) for (const child of children.get(each) ?? []) below.add(child);
    return below.size;
  };
  const roots = designs.filter(({ name }) => !used.has(name.text));
  const candidates = roots.some(({ cell }) => !cell) ? roots.filter(({ cell }) => !cell) : roots;
  const sizes = new Map(candidates.map((module) => [module, reach(module)]));
  return candidates.sort((a, b) => sizes.get(b)! - sizes.get(a)!);
}

export function findTop(unit: Syntax.CompilationUnit, name?: string): Syntax.Module {
  const { modules, files } = unit;
  if (modules.length === 0) throw new InputError('the sources hold no module', files[0] && { path: files[0].path });
  const named = modules.find((module) => module.name.text === name);
  if (named) return named;
  const candidates = topCandidates(unit);
  const names = candidates.map((module) => module.name.text);
  const choices = `Choose one with --top: ${names.slice(0, 12).join(', ')}${names.length > 12 ? ', ...' : '.'}`;
  if (name !== undefined) {
    const all = modules.map((module) => module.name.text);
    throw new InputError(`there is no module '${name}'`, undefined, didYouMean(name, all) ?? choices);
  }
  if (candidates.length === 1) return candidates[0];
  if (candidates.length > 1) throw new InputError('several modules could be the top', candidates[0].name.span, choices);
  throw new InputError(
    'every module is instantiated by another, so none is the top',
    modules[0].name.span,
    'Name it with --top.',
  );
}
