import { type Diagnostic, InputError, type Warn } from '../source/diagnostic.js';
import { LIMITS } from '../source/limits.js';
import type { Span } from '../source/source-file.js';
import { didYouMean } from '../source/suggest.js';
import type * as Syntax from '../verilog/syntax.js';
import { declareAll } from './declarations.js';
import type { Assignment, ModuleInstance, Signal, Statement } from './design.js';
import { countNodes } from './effort.js';
import { Scope } from './scope.js';
import { deepUsesOf } from './walk.js';
import { sparingly } from './warnings.js';

/** What all the scopes of one design share while it is being elaborated. */
export class Elaboration {
  readonly instances: ModuleInstance[] = [];
  readonly modules: ReadonlyMap<string, Syntax.Module>;
  readonly primitives: ReadonlyMap<string, Syntax.Primitive>;
  /** They run first, and then the `initial` blocks. */
  readonly initialisers: Statement[] = [];
  readonly initialBlocks: Statement[] = [];
  readonly warn: (topic: string, warning: Diagnostic & { at: Span }) => void;
  bitCount = 0;
  private scopeCount = 0;
  private boundCount = 0;
  /** Each instance has its own copy of a package, so that the functions in it have fault sites per instance. */
  private readonly packages = new Map<string, Scope>();

  constructor(
    readonly unit: Syntax.CompilationUnit,
    warn: Warn,
    private readonly onInstance?: (count: number) => void,
  ) {
    this.modules = new Map(unit.modules.map((module) => [module.name.text, module]));
    this.primitives = new Map(unit.primitives.map((primitive) => [primitive.name.text, primitive]));
    this.warn = sparingly(warn);
  }

  package(name: string, instance: ModuleInstance, at: Span): Scope {
    const key = `${instance.index} ${name}`;
    let scope = this.packages.get(key);
    if (scope) return scope;
    const isUnit = name === '$unit';
    const items = isUnit ? this.unit.declarations : this.unit.packages.find((each) => each.name.text === name)?.items;
    if (!items) {
      const known = this.unit.packages.map((each) => each.name.text);
      throw new InputError(`unknown package '${name}'`, at, didYouMean(name, known) ?? 'Add its file to the sources.');
    }
    scope = new Scope(this, { instance, genvars: [] }, isUnit ? '' : `${name}::`);
    this.packages.set(key, scope);
    declareAll(items, scope, { shared: true });
    return scope;
  }

  addSignal(signal: Omit<Signal, 'firstBit' | 'assigned' | 'steersLoop'>): Signal {
    // Keys that are added after a spread give each object a shape of its own, which is several times slower.
    const added = { firstBit: this.bitCount, assigned: false, steersLoop: false, ...signal };
    this.bitCount += signal.type.width;
    LIMITS.designBits.check(this.bitCount, signal.declared.span, 'the design');
    countNodes(1, signal.declared.span);
    signal.region.instance.signals.push(added);
    return added;
  }

  addInitialiser(assignment: Assignment): void {
    const net = deepUsesOf(assignment).reads.find(({ signal }) => signal.kind === 'net');
    if (!net) return void this.initialisers.push(assignment);
    this.warn('initialisers that read nets', {
      message: `an initialiser runs once, before '${net.signal.name}' has a value, so this one is ignored`,
      at: net.syntax.span,
      hint: "To follow the net, use 'assign'.",
    });
  }

  /** `parameters` names those that were set from outside. It is undefined where a `defparam` reaches further down. */
  bindInstance(_scope: Scope, _parameters: readonly string[] | undefined, bind: () => void): void {
    this.onInstance?.(++this.boundCount);
    bind();
  }

  countScope(at: Span): void {
    LIMITS.scopes.check(++this.scopeCount, at, 'the design');
  }
}
