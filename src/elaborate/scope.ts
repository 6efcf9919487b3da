import { InputError } from '../source/diagnostic.js';
import { claimMemory } from '../source/exhaustion.js';
import type { Span } from '../source/source-file.js';
import { didYouMean } from '../source/suggest.js';
import type * as Syntax from '../verilog/syntax.js';
import type { Constant, Exit, Region, Signal, Subroutine } from './design.js';
import type { Elaboration } from './elaboration.js';
import type { Real } from './real.js';
import type { Type } from './types.js';

/** What a name stands for. */
export type Meaning =
  | { readonly kind: 'signal'; readonly signal: Signal }
  | { readonly kind: 'value'; readonly value: Constant | Real }
  | { readonly kind: 'type'; readonly type: Type }
  | { readonly kind: 'subroutine'; readonly subroutine: Subroutine }
  | { readonly kind: 'block'; readonly scope: Scope; readonly exit?: Exit }
  | { readonly kind: 'blocks'; readonly scopes: ReadonlyMap<number, Scope> }
  | { readonly kind: 'genvar' }
  | { readonly kind: 'instance' };

interface Entry {
  readonly at: Span;
  readonly resolve: () => Meaning;
  meaning?: Meaning;
  resolving?: boolean;
}

const BYTES_A_NAME = 512;

/** Names are resolved on first use, so that the order of declarations does not matter. */
export class Scope {
  private readonly entries = new Map<string, Entry>();
  private readonly imported: Syntax.Identifier[] = [];

  constructor(
    readonly elaboration: Elaboration,
    readonly region: Region,
    /** What the names of its signals start with. */
    readonly prefix: string,
    readonly parent?: Scope,
    /** The subroutine that this is, or lies in. */
    readonly subroutine: Subroutine | undefined = parent?.subroutine,
  ) {}

  /** A scope within this one. */
  block(name?: string, region = this.region): Scope {
    return new Scope(this.elaboration, region, name ? `${this.prefix}${name}.` : this.prefix, this);
  }

  declare({ text, span }: Syntax.Identifier, resolve: () => Meaning): void {
    const earlier = this.entries.get(text)?.at;
    if (earlier) {
      const hint = `It is also declared on line ${earlier.file.position(earlier.start).line} of ${earlier.file.path}.`;
      throw new InputError(`'${text}' is declared twice`, span, hint);
    }
    claimMemory(BYTES_A_NAME, span);
    this.entries.set(text, { at: span, resolve });
  }

  importAll(name: Syntax.Identifier): void {
    this.package(name.text, name.span);
    this.imported.push(name);
  }

  package(name: string, at: Span): Scope {
    return this.elaboration.package(name, this.region.instance, at);
  }

  declares(name: string): boolean {
    return this.entries.has(name);
  }

  /** The nearest scope that declares or imports a name. */
  holder(name: string): Scope | undefined {
    if (this.declares(name)) return this;
    const packages = this.imported.map(({ text, span }) => this.package(text, span));
    return packages.find((each) => each.declares(name)) ?? this.parent?.holder(name);
  }

  lookup(name: string, at: Span, packageName?: string): Meaning {
    if (packageName !== undefined) return this.package(packageName, at).member(name, at);
    return (this.holder(name) ?? this).member(name, at);
  }

  /** A name that this very scope declares. */
  member(name: string, at: Span): Meaning {
    const entry = this.entries.get(name);
    if (!entry) throw new InputError(`'${name}' is not declared`, at, didYouMean(name, this.visibleNames()));
    if (entry.meaning) return entry.meaning;
    if (entry.resolving) throw new InputError(`'${name}' is defined in terms of itself`, at);
    entry.resolving = true;
    return (entry.meaning = entry.resolve());
  }

  private visibleNames(): string[] {
    return [...this.entries.keys(), ...(this.parent?.visibleNames() ?? [])];
  }
}
