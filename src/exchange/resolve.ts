import type { Fault } from '../faults/fault.js';
import { upsetIn } from '../faults/upsets.js';
import { InputError } from '../source/diagnostic.js';
import { didYouMean } from '../source/suggest.js';
import type { Catalogue, Member } from './catalogue.js';
import type { Entry } from './entry.js';
import type { FaultList, ListOptions } from './read.js';

/** This many entries decide where a list's design is. */
const SCOPE_SAMPLE = 200;
const DEEPEST_SCOPE = 32;

/** Each way to cut a path into a scope and a name within it, the shortest scope first. */
const cuts = (path: string): [scope: string, name: string][] =>
  path
    .split('.')
    .flatMap((_, depth, parts) =>
      depth > DEEPEST_SCOPE ? [] : [[parts.slice(0, depth).join('.'), parts.slice(depth).join('.')]],
    );

/** Finds the faults that a list's entries mean. */
export class Resolver {
  /** What a Z01X list calls the top module. */
  readonly scope: string | undefined;
  private renumbered: Entry | undefined;

  constructor(
    private readonly catalogue: Catalogue,
    private readonly list: FaultList,
    private readonly options: ListOptions,
  ) {
    this.scope = list.format === 'z01x' ? (options.scope ?? this.findScope()) : undefined;
  }

  all(): Fault[] {
    const { entries } = this.list;
    const found = entries.map((entry) => this.faultsOf(entry));
    // Other tools have faults on the ports of modules too, which are no lines of ours. One known member names a class.
    const unknown = entries.filter(({ follows }, index) => {
      if (follows && index > 0) return false;
      let member = index;
      while (found[member].length === 0 && entries[member + 1]?.follows) member++;
      return found[member].length === 0;
    });
    if (unknown.length > 0) throw this.unknownError(unknown[0], unknown.length - 1);
    if (this.renumbered) {
      const hint =
        'Faults were taken by name. Was the list made from other sources, or under another --model or --fault?';
      this.options.warn({ message: 'this id is not that of the fault that is named', at: this.renumbered.at, hint });
    }
    return found.flat();
  }

  /** One scope holds for the whole list, so that a wrong path cannot pass for a shorter one. */
  private findScope(): string | undefined {
    const votes = new Map<string, number>();
    for (const entry of this.list.entries.slice(0, SCOPE_SAMPLE)) {
      for (const [scope, name] of cuts(entry.name!)) {
        if (this.catalogue.named(name, 'z01x').length > 0) votes.set(scope, (votes.get(scope) ?? 0) + 1);
      }
    }
    return [...votes].sort((a, b) => b[1] - a[1] || a[0].length - b[0].length)[0]?.[0];
  }

  private inScope(name: string): string | undefined {
    const { scope } = this;
    if (!scope) return name;
    return name.startsWith(`${scope}.`) ? name.slice(scope.length + 1) : undefined;
  }

  /** An upset's id also holds its cycle. */
  private listedId(id: number): number {
    const { type, faults } = this.catalogue.design;
    return type === 'seu' ? id % faults.length : id;
  }

  /** At either value. */
  private membersAt({ name, id, place = {} }: Entry): readonly Member[] {
    const { catalogue } = this;
    const { instances } = catalogue.design;
    const members =
      name === undefined
        ? catalogue.classOf(this.listedId(id!)).slice(0, 1)
        : catalogue.named(this.inScope(name) ?? '', this.list.format, id === undefined ? id : this.listedId(id));
    return members.filter(
      ({ instance, bit }) =>
        (place.bit ?? bit) === bit &&
        (place.instance === undefined || this.isInstance(place.instance, instances[instance].path)),
    );
  }

  /** A `.bench` netlist is named after its file, which may have been renamed. */
  private isInstance(given: string, path: string): boolean {
    return given === path || (this.catalogue.design.instances.length === 1 && !given.includes('.'));
  }

  private faultsOf(entry: Entry): Fault[] {
    const members = this.membersAt(entry).filter(({ stuck }) => (entry.stuck ?? stuck) === stuck);
    const faults = this.narrowed(entry, [...new Set(members.map(({ fault }) => fault))]);
    return this.catalogue.design.type === 'seu' ? faults.map((first) => this.upset(entry, first)) : faults;
  }

  /** A name stands for all faults that have it, unless an id or a place in the source picks one. */
  private narrowed(entry: Entry, faults: Fault[]): Fault[] {
    const { id, place: { line, column } = {} } = entry;
    const numbered = faults.filter((fault) => id !== undefined && fault.id === this.listedId(id));
    if (numbered.length > 0 || faults.length === 0) return numbered;
    if (id !== undefined) this.renumbered ??= entry;
    if (faults.length === 1) return faults;
    const placed = faults.filter(({ span }) => {
      const position = span?.file.position(span.start);
      return line === undefined || (position?.line === line && (column ?? position.column) === position.column);
    });
    if (placed.length === 1 || (placed.length > 1 && id === undefined)) return placed;
    const hint = 'The list was made from other sources, or under another --model. Make it again.';
    throw new InputError(`${faults.length} faults have this name, but none has this id or line`, entry.at, hint);
  }

  private upset({ id, cycle: given, at }: Entry, first: Fault): Fault {
    const bits = this.catalogue.design.faults.length;
    const { cycles = Infinity } = this.options;
    const cycle = given ?? (id === undefined ? undefined : Math.floor(id / bits));
    if (cycle === undefined) throw new InputError('this upset has no cycle', at, "Give it in a column 'upset'.");
    if (cycle >= 0 && cycle < cycles) return upsetIn(first, cycle, bits);
    throw new InputError(`the test has no cycle ${cycle}`, at, `Its cycles are 0 to ${cycles - 1}.`);
  }

  private unknownError(entry: Entry, others: number): InputError {
    const { model, type, instances } = this.catalogue.design;
    const { name, id, stuck, at } = entry;
    const more = others > 0 ? `, nor ${others} more of this list` : '';
    const isPlaceKnown = this.membersAt(entry).length > 0;
    const what = name === undefined ? `${id}` : `'${name.slice(0, 200)}'`;
    const noun = type === 'seu' ? 'flip-flop' : 'fault';
    const message = `the ${model} model of '${instances[0].module}' has no ${noun} ${what}${isPlaceKnown ? ` /${stuck}` : ''}${more}`;
    const listing = "'faultsmith faults' lists them. Check --model and --fault.";
    return new InputError(
      message,
      at,
      (name !== undefined && !isPlaceKnown && this.suggestion(entry, name)) || listing,
    );
  }

  private suggestion({ place }: Entry, name: string): string | undefined {
    const { catalogue, scope } = this;
    const { format } = this.list;
    const elsewhere = place && catalogue.named(name, format);
    if (elsewhere?.length) {
      const paths = elsewhere.map(({ instance }) => catalogue.design.instances[instance].path);
      const bits = elsewhere
        .filter((_, index) => (place!.instance ?? paths[index]) === paths[index])
        .map(({ bit }) => bit);
      if (bits.length > 0)
        return `Its bits with faults are ${[...new Set(bits)]
          .sort((a, b) => a - b)
          .slice(0, 64)
          .join(', ')}.`;
      return didYouMean(place!.instance!, new Set(paths)) ?? `The instance '${paths[0]}' has one.`;
    }
    const inner = this.inScope(name);
    if (inner === undefined) return `The list's design is at '${scope}'; --list-scope names another place.`;
    const tails = format === 'z01x' && scope === undefined ? cuts(name).map(([, tail]) => tail) : [inner];
    return tails.map((tail) => didYouMean(tail, catalogue.usualNames(format))).find(Boolean);
  }
}
