import type { Assignment, Design, Reference, Signal } from '../elaborate/design.js';
import type { AssignmentSite, InputSite, OutputSite, ReadSite, SiteTable } from '../faults/sites.js';
import type * as Syntax from '../verilog/syntax.js';
import { Addresses, type Spot } from './addresses.js';
import { type Census, designCensus } from './census.js';
import { contains, Edits } from './edits.js';
import { Macros } from './macros.js';
import { Names } from './names.js';
import type { Leaf } from './outline.js';
import { triStateNets } from './tri-state.js';

/** What the steps of one injection share. */
export class Injector {
  readonly edits: Edits;
  readonly names: Names;
  readonly macros: Macros;
  readonly census: Census;
  readonly addresses: Addresses;
  readonly triStateNets: ReadonlySet<Signal>;
  readonly readSites = new Map<Reference, ReadSite>();
  readonly assignmentSites = new Map<Assignment, AssignmentSite>();
  readonly portSites = new Map<Signal, InputSite | OutputSite>();
  /** By the token of a `.name` or `.*`, and then by port: the text of the connections that have to be written out. */
  readonly implied = new Map<number, Map<string, string>>();
  /** For each whole array that is read, its buffered words by their offset. */
  readonly wordReads = new Map<Syntax.Expression, Map<number, string>>();
  /** New items, which go before and after an item of the user's. */
  readonly neighbours = new Map<Leaf, { before: Set<string>; after: Set<string> }>();
  /** New declarations at the start of a module or subroutine, and new items at the end of a module. */
  readonly additions = new Map<Syntax.Module | Syntax.Subroutine, { start: Set<string>; end: Set<string> }>();

  constructor(
    readonly design: Design,
    readonly table: SiteTable,
  ) {
    this.edits = new Edits(design.unit.tokens);
    this.names = new Names(design.unit.files);
    this.macros = new Macros(this.names.prefix, this.edits);
    this.triStateNets = triStateNets(design);
    this.census = designCensus(design);
    this.addresses = new Addresses(design, table.sites, this.census, this.names.prefix);
    for (const site of table.sites) {
      if (site.kind === 'read') for (const reference of site.references) this.readSites.set(reference, site);
      else if (site.kind === 'assignment') this.assignmentSites.set(site.assignment, site);
      else if (site.kind !== 'stem') this.portSites.set(site.signal, site);
    }
  }

  /** Gives our own text the prefix that is free in this design. */
  own(text: string): string {
    return text.replaceAll('fs_', this.names.prefix);
  }

  imply(token: number, port: string, change: (text?: string) => string): void {
    const ports = this.implied.get(token) ?? this.implied.set(token, new Map()).get(token)!;
    ports.set(port, change(ports.get(port)));
  }

  beside(leaf: Leaf): { before: Set<string>; after: Set<string> } {
    return this.neighbours.get(leaf) ?? this.neighbours.set(leaf, { before: new Set(), after: new Set() }).get(leaf)!;
  }

  within(scope: Syntax.Module | Syntax.Subroutine): { start: Set<string>; end: Set<string> } {
    return this.additions.get(scope) ?? this.additions.set(scope, { start: new Set(), end: new Set() }).get(scope)!;
  }

  /** The subroutine that a place lies in, which may be outside any module. */
  subroutineAt({ token }: Spot): Syntax.Subroutine | undefined {
    for (const { syntax } of this.census.subroutines) {
      if (contains(syntax.span, token)) return syntax;
    }
    return undefined;
  }

  /** A net is no longer declared by its first use, once that has a buffer round it. */
  declareIfImplicit({ declared, region, netType }: Signal): void {
    const token = declared.span.firstToken;
    const leaf = this.addresses.leafAt({ region, token });
    if (leaf?.item.kind !== 'gate' && leaf?.item.kind !== 'instantiation') return;
    this.beside(leaf).before.add(`${netType} ${this.edits.spelling(token)};`);
  }

  /** Declares the bit that the macro `ENUM` assigns to. */
  needSpare(spot: Spot): void {
    this.within(this.subroutineAt(spot) ?? spot.region.instance.module).start.add(this.own('reg fs_spare;'));
  }

  /** The name of a function that sticks one bit of a value unless it is `z`. */
  keeper(width: number, spot: Spot): string {
    const { module } = spot.region.instance;
    const shared = this.addresses.leafAt(spot) ? undefined : this.subroutineAt(spot);
    const name = this.own(`fs_keep${width}${shared ? `_${shared.span.firstToken}` : ''}`);
    const head = `function signed [${width - 1}:0] ${name}(input [${width - 1}:0] sound, input integer place, input level);`;
    const driven = `place >= 0 && place < ${width} && !${this.macros.use(['IS_Z', 'sound[place]'])}`;
    const body = `begin ${name} = sound; if (${driven}) ${name}[place] = level; end`;
    this.within(shared ?? module).end.add(`${head} ${body} endfunction`);
    return name;
  }
}
