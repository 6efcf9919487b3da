import type { ModuleInstance, Reference, Signal, Statement, Expression, Subroutine } from '../../elaborate/design.js';
import { type ArrayType, isUnpacked, type Range, type Type, wordOf } from '../../elaborate/types.js';
import { deepUsesOf } from '../../elaborate/walk.js';

export const escaped = (name: string): string => `\\${name} `;

const unpackedRanges = (type: Type): ArrayType[] => (isUnpacked(type) ? [type, ...unpackedRanges(type.element)] : []);

/** What one instance uses, and how each thing is called and shaped in print. */
export class Names {
  readonly subroutines = new Set<Subroutine>();
  /** Signals that a process or a subroutine writes. */
  readonly procedural = new Set<Signal>();
  /** Arrays that are used whole somewhere, and so become one long vector. */
  private readonly flattened = new Set<Signal>();
  private readonly given = new Map<object, string>();
  private readonly taken = new Set<string>();

  constructor(instance: ModuleInstance, childNames: readonly string[]) {
    for (const { name, signal } of instance.ports) {
      this.of(signal, name);
      this.flattened.add(signal);
    }
    for (const name of childNames) this.taken.add(name);
    for (const item of instance.items) {
      if (item.kind === 'process')
        [item.body, ...item.edges.map(({ signal }) => signal)].forEach((node) => this.scan(node));
      else if ('value' in item) this.scan(item.value);
      if ('target' in item) item.target.forEach((part) => this.note(part));
    }
    for (const subroutine of this.subroutines) {
      const { result, formals, locals, name } = subroutine;
      for (const signal of result ? [result, ...formals] : formals) this.flattened.add(signal);
      // Within a subroutine, Yosys takes a dot for hierarchy even in an escaped name.
      this.of(result ?? subroutine, name.replaceAll('.', '$'));
      for (const local of locals) this.of(local, local.name.replaceAll('.', '$'));
    }
  }

  /** The same name each time for one thing, and never the same for two. */
  of(thing: object, wanted: string): string {
    if (!this.given.has(thing)) {
      let name = wanted;
      for (let copy = 2; this.taken.has(name); copy++) name = `${wanted}$${copy}`;
      this.taken.add(name);
      this.given.set(thing, escaped(name));
    }
    return this.given.get(thing)!;
  }

  /** The unpacked dimensions that a signal keeps. */
  dimensionsOf(signal: Signal): ArrayType[] {
    return this.flattened.has(signal) ? [] : unpackedRanges(signal.type);
  }

  /** A plain vector keeps its numbering. Anything else counts from 0. */
  rangeOf(signal: Signal): Range {
    const word = this.flattened.has(signal) ? signal.type : wordOf(signal.type);
    return word.kind === 'array' && word.packed && word.element.kind === 'bit'
      ? word
      : { left: word.width - 1, right: 0 };
  }

  private scan(node: Statement | Expression): void {
    const { reads, writes, calls } = deepUsesOf(node);
    for (const reference of [...reads, ...writes]) this.note(reference);
    for (const { signal } of writes) this.procedural.add(signal);
    for (const subroutine of calls) this.subroutines.add(subroutine);
  }

  private note({ signal, steps }: Reference): void {
    const byWord = unpackedRanges(signal.type).every((_, depth) => steps[depth]?.syntax.kind === 'index');
    if (!byWord) this.flattened.add(signal);
  }
}
