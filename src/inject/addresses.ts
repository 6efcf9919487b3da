// How the injected text tells one site from all others. An instance has a path, which its parent passes to it as a
// parameter. Within the instance a site has a key: the number of its place in the text, plus that of its generate pass.
import type { Design, ModuleInstance, Region } from '../elaborate/design.js';
import type { Site } from '../faults/sites.js';
import { InputError } from '../source/diagnostic.js';
import type * as Syntax from '../verilog/syntax.js';
import type { Census } from './census.js';
import { groupBy } from './collections.js';
import { contains } from './edits.js';
import { type Leaf, literally, type Loop, Outline } from './outline.js';

/** The key of no site. */
export const NOWHERE = '-1';
/** The path of the top. Any other module that a testbench instantiates has 0, and so no faults. */
export const TOP_PATH = 1;
const FIRST_NUMBER = TOP_PATH + 1;
const MAX_KEY = 2 ** 31 - 1;
/** A loop whose values are spread wider than this many times their count has its passes listed one by one. */
const SPARSE = 8;

/** One copy of a place in the text. */
export interface Spot {
  readonly region: Region;
  readonly token: number;
}

export interface Placement {
  readonly leaf: Leaf;
  readonly syntax: Syntax.Instance;
  readonly pattern: string;
}

/** A gate may have several outputs, so an assignment goes by its target. */
export const spotOf = (site: Site): Spot => ({
  region: site.region,
  token: (site.kind === 'assignment' ? site.assignment.target[0].syntax : site).span.firstToken,
});

/** All the reads of a `.*` have one token. */
function placeOf(site: Site): string {
  const name = site.kind === 'read' ? site.references[0].signal.declared.text : '';
  return `${spotOf(site).token} ${site.kind} ${name}`;
}

export class Addresses {
  readonly outlines = new Map<Syntax.Module, Outline>();
  readonly placements = new Map<Syntax.Module, Placement[]>();
  private readonly numbers = new Map<string, number>();
  private readonly counts = new Map<Syntax.Module | undefined, number>();
  private readonly children = new Map<ModuleInstance, { placement: Placement; values: number[] }>();
  private readonly ranks = new Map<Loop, { sorted: number[]; sparse: boolean; size: number }>();

  constructor(
    design: Design,
    sites: readonly Site[],
    census: Census,
    private readonly prefix: string,
  ) {
    for (const { module } of design.instances)
      if (!this.outlines.has(module)) this.outlines.set(module, new Outline(module));
    this.numberSites(sites);
    for (const outline of this.outlines.values()) this.numberInstances(outline, design.unit);
    for (const [parent, children] of groupBy(design.instances, ({ parent }) => parent)) {
      if (parent) this.locate(parent.module, children);
    }
    for (const { region, syntax } of [...census.reads, ...census.assignments, ...census.processes]) {
      this.notePass({ region, token: syntax.span.firstToken });
    }
    for (const site of sites) this.notePass(spotOf(site));
    this.checkDistinct(sites);
  }

  leafAt({ region, token }: Spot): Leaf | undefined {
    return this.outlines.get(region.instance.module)!.leafAt(token);
  }

  key(site: Site): number {
    return this.pass(spotOf(site)) + this.numbers.get(placeOf(site))!;
  }

  /** The key of a site, as the text at `from` writes it. */
  keyText(site: Site | undefined, from?: Spot): string {
    if (!site) return NOWHERE;
    const loops = this.loopsAt(spotOf(site));
    const around = from ? this.loopsAt(from) : loops;
    const { genvars } = site.region;
    const visible = loops.every(
      (loop, depth) => loop === around[depth] && (!from || genvars[depth].value === from.region.genvars[depth].value),
    );
    return visible ? this.withPass(loops, this.numbers.get(placeOf(site))!) : String(this.key(site));
  }

  path(instance: ModuleInstance): string {
    const keys = [];
    for (let at = instance; at.parent; at = at.parent) {
      const { placement, values } = this.children.get(at)!;
      keys.unshift(
        this.passOf(placement.leaf.loops, values, at.parent.module) + this.numberOf(at.parent.module, placement),
      );
    }
    return `{${[TOP_PATH, ...keys].map((key) => `32'd${key}`).join(', ')}}`;
  }

  /** What the parent passes to the instances of one piece of its text. */
  pathText(parent: Syntax.Module, placement: Placement): string {
    return `{${this.prefix}path, ${this.withPass(placement.leaf.loops, `32'd${this.numberOf(parent, placement)}`)}}`;
  }

  /** The elements of an array of instances share a path. */
  isElement(instance: ModuleInstance): boolean {
    return (this.children.get(instance)?.placement.syntax.dimensions.length ?? 0) > 0;
  }

  /** The declaration that numbers the passes of a loop, given its variable. */
  passDeclaration(module: Syntax.Module, loop: Loop, variable: string): string {
    const { sorted, sparse } = this.rankOf(loop);
    const [first] = sorted;
    const listed = sorted.map((value, rank) => `${variable} == ${value} ? ${rank} : `).join('');
    const rank = sparse
      ? `(${listed}0)`
      : first
        ? `(${variable} ${first < 0 ? '+' : '-'} ${Math.abs(first)})`
        : variable;
    const outer = loop.outer ? `${this.passName(loop.outer)} + ` : '';
    return `localparam [31:0] ${this.passName(loop)} = ${outer}${this.strideOf(loop, module)} * ${rank};`;
  }

  /** True in the generate pass of `spot` alone. Undefined outside loops. */
  passCondition(spot: Spot): string | undefined {
    const loop = this.loopsAt(spot).at(-1);
    return loop && `${this.passName(loop)} == ${this.pass(spot)}`;
  }

  pathCondition({ region }: Spot): string {
    return `${this.prefix}path == ${this.path(region.instance)}`;
  }

  /** One constant expression that is, in each copy of a place, what that copy needs. */
  varying(copies: readonly (Spot & { text: string })[], at: Syntax.TokenSpan): string {
    const groups = [...groupBy(copies, ({ text }) => text)].sort((a, b) => a[1].length - b[1].length);
    if (groups.length === 1) return groups[0][0];
    const byPass = (spot: Spot): string => this.passCondition(spot) ?? '';
    const byPath = (spot: Spot): string => this.pathCondition(spot);
    const byBoth = (spot: Spot): string => `${byPath(spot)} && ${byPass(spot) || 1}`;
    const tells = (condition: (spot: Spot) => string): boolean =>
      [...groupBy(copies, condition).values()].every((same) => same.every(({ text }) => text === same[0].text));
    const condition = this.leafAt(copies[0]) && [byPass, byPath, byBoth].find(tells);
    if (!condition) throw inexpressible('this has other faults in each of its uses', at, 'Write it out for each use.');
    const arms = groups
      .slice(0, -1)
      .map(([text, spots]) => `${[...new Set(spots.map(condition))].join(' || ')} ? ${text} : `);
    return `(${arms.join('')}${groups.at(-1)![0]})`;
  }

  /** A package's text serves every module, so its numbers come before those of any. */
  private numberSites(sites: readonly Site[]): void {
    const ownerOf = (site: Site): Syntax.Module | undefined =>
      contains(site.region.instance.module.span, spotOf(site).token) ? site.region.instance.module : undefined;
    const byOwner = groupBy(sites, ownerOf);
    for (const owner of [undefined, ...this.outlines.keys()]) {
      this.counts.set(owner, this.counts.get(undefined) ?? FIRST_NUMBER);
      const own = byOwner.get(owner) ?? [];
      for (const site of own.sort((a, b) => spotOf(a).token - spotOf(b).token)) this.number(owner, placeOf(site));
    }
  }

  private number(owner: Syntax.Module | undefined, place: string): void {
    if (this.numbers.has(place)) return;
    this.numbers.set(place, this.counts.get(owner)!);
    this.counts.set(owner, this.counts.get(owner)! + 1);
  }

  private numberOf(parent: Syntax.Module, { pattern }: Placement): number {
    return this.numbers.get(`${parent.name.text} ${pattern}`)!;
  }

  private numberInstances({ module, leaves }: Outline, { modules }: Syntax.CompilationUnit): void {
    const placements = leaves.flatMap((leaf) => {
      const { item } = leaf;
      const child = item.kind === 'instantiation' && modules.find(({ name }) => name.text === item.module.text);
      if (!child || !this.outlines.has(child)) return [];
      return item.instances.map((syntax) => ({
        leaf,
        syntax,
        pattern: leaf.pattern + literally(syntax.name?.text ?? ''),
      }));
    });
    for (const { pattern } of placements) this.number(module, `${module.name.text} ${pattern}`);
    this.placements.set(module, placements);
  }

  /** Finds the text of each instance by its name, which also holds the values of the loops around it. */
  private locate(parent: Syntax.Module, children: readonly ModuleInstance[]): void {
    const stem = (name: string): string => name.replace(/(\[-?\d+\])+$/, '').replace(/^.*\./, '');
    const byStem = groupBy(this.placements.get(parent)!, ({ syntax }) => stem(syntax.name?.text ?? ''));
    for (const child of children) {
      for (const placement of byStem.get(stem(child.name))!) {
        const match = new RegExp(`^${placement.pattern}(?:\\[-?\\d+\\]){${placement.syntax.dimensions.length}}$`).exec(
          child.name,
        );
        if (!match) continue;
        const values = match.slice(1).map(Number);
        placement.leaf.loops.forEach((loop, depth) => loop.values.add(values[depth]));
        this.children.set(child, { placement, values });
      }
    }
  }

  private notePass(spot: Spot): void {
    this.loopsAt(spot).forEach((loop, depth) => loop.values.add(spot.region.genvars[depth].value));
  }

  private checkDistinct(sites: readonly Site[]): void {
    for (const [site, twin] of groupBy(sites, (each) => `${each.region.instance.index} ${this.key(each)}`).values()) {
      if (twin)
        throw inexpressible('this one piece of text stands for several', site.span, 'Write it out for each use.');
      if (this.key(site) > MAX_KEY) throw inexpressible('the loops around this have too many passes', site.span);
    }
  }

  private loopsAt(spot: Spot): readonly Loop[] {
    return this.leafAt(spot)?.loops ?? [];
  }

  private passName({ depth }: Loop): string {
    return `${this.prefix}pass${depth}`;
  }

  private withPass(loops: readonly Loop[], number: number | string): string {
    return loops.length > 0 ? `${this.passName(loops.at(-1)!)} + ${number}` : String(number);
  }

  private pass(spot: Spot): number {
    const { genvars, instance } = spot.region;
    return this.passOf(
      this.loopsAt(spot),
      genvars.map(({ value }) => value),
      instance.module,
    );
  }

  private passOf(loops: readonly Loop[], values: readonly number[], module: Syntax.Module): number {
    return loops.reduce((sum, loop, depth) => {
      const { sorted, sparse } = this.rankOf(loop);
      return sum + this.strideOf(loop, module) * (sparse ? sorted.indexOf(values[depth]) : values[depth] - sorted[0]);
    }, 0);
  }

  /** The outermost is a power of ten, so that a reader can see the place in a key. */
  private strideOf({ outer }: Loop, module: Syntax.Module): number {
    return outer
      ? this.strideOf(outer, module) * this.rankOf(outer).size
      : 10 ** String(this.counts.get(module)).length;
  }

  private rankOf(loop: Loop): { sorted: number[]; sparse: boolean; size: number } {
    if (!this.ranks.has(loop)) {
      const sorted = [...loop.values].sort((a, b) => a - b);
      const range = sorted.length > 0 ? sorted.at(-1)! - sorted[0] + 1 : 0;
      const sparse = range > SPARSE * sorted.length;
      this.ranks.set(loop, { sorted, sparse, size: sparse ? sorted.length : range });
    }
    return this.ranks.get(loop)!;
  }
}

export const inexpressible = (reason: string, at: Syntax.TokenSpan, hint?: string): InputError =>
  new InputError(`a fault cannot be written into the text here: ${reason}`, at, hint);
