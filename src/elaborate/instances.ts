import { InputError } from '../source/diagnostic.js';
import { withinStack } from '../source/exhaustion.js';
import { LIMITS } from '../source/limits.js';
import type { Span } from '../source/source-file.js';
import { didYouMean } from '../source/suggest.js';
import type * as Syntax from '../verilog/syntax.js';
import { bindConnections, bindPorts, declareImplicitNets } from './connections.js';
import { bindRange } from './data-types.js';
import { declareAll, type Override, signalsOf } from './declarations.js';
import type { ModuleInstance } from './design.js';
import type { Elaboration } from './elaboration.js';
import { bindAssigned, bindInteger } from './expressions.js';
import { bindGate, bindPrimitive } from './gates.js';
import { expand, isConstruct } from './generate.js';
import { bindProcess, warnOfRaces } from './processes.js';
import { bindTarget, targetType } from './references.js';
import { Scope } from './scope.js';
import { byName } from './subroutines.js';
import { indexAt, sizeOf } from './types.js';
import { unsupported } from './unsupported.js';

/** A `defparam` on its way down. `path` is what is left of its name. */
interface Defparam extends Override {
  readonly path: string;
  readonly at: Span;
}

interface Request {
  readonly module: Syntax.Module;
  readonly name: string;
  readonly parent?: ModuleInstance;
  readonly overrides: ReadonlyMap<string, Override>;
  readonly defparams: readonly Defparam[];
  readonly at: Span;
}

/** The parameters that an instance may set, in order. */
export function parameterNames({ parameters, items }: Syntax.Module): string[] {
  return (parameters ?? items).flatMap((item) =>
    (item.kind === 'parameter' || item.kind === 'typeParameter') && !item.local
      ? item.declarators.map(({ name }) => name.text)
      : [],
  );
}

export function instantiate(elaboration: Elaboration, request: Request): ModuleInstance {
  const { module, name, parent, at } = request;
  checkDepth(request);
  elaboration.countScope(at);
  const [index, path] = [elaboration.instances.length, parent ? `${parent.path}.${name}` : name];
  const instance: ModuleInstance = { index, name, path, module, parent, ports: [], signals: [], items: [] };
  elaboration.instances.push(instance);
  const scope = new Scope(elaboration, { instance, genvars: [] }, '', elaboration.package('$unit', instance, at));
  const overrides = new Map(request.overrides);
  const body = new ModuleBody();
  for (const defparam of request.defparams) {
    if (defparam.path.includes('.')) body.defparams.add(defparam);
    else overrides.set(settable(defparam, module), defparam);
  }
  body.declare([...module.imports, ...(module.parameters ?? []), ...module.items], scope, overrides);
  for (const port of bindPorts(module, scope)) instance.ports.push(port);
  const steered = request.defparams.some(({ path }) => path.includes('.'));
  elaboration.bindInstance(scope, steered ? undefined : [...overrides.keys()], () => body.bind());
  warnOfRaces(instance, elaboration);
  return instance;
}

function checkDepth({ parent, module, at }: Request): void {
  let depth = 0;
  for (let above = parent; above; above = above.parent) depth++;
  LIMITS.hierarchyDepth.check(depth, at, `this instance of '${module.name.text}'`);
}

function settable({ path, at }: Defparam, module: Syntax.Module): string {
  const names = parameterNames(module);
  if (names.includes(path)) return path;
  throw new InputError(`module '${module.name.text}' has no parameter '${path}'`, at, didYouMean(path, names));
}

/** First every name is declared and every generate construct expanded; only then is anything bound. */
class ModuleBody {
  readonly defparams = new Set<Defparam>();
  private readonly pending: { item: Syntax.Item; scope: Scope }[] = [];

  declare(items: readonly Syntax.Item[], scope: Scope, overrides?: ReadonlyMap<string, Override>): void {
    declareAll(items, scope, { overrides });
    for (const item of items) this.declareUses(item, scope);
    let constructs = 0;
    for (const item of items) {
      if (!isConstruct(item)) this.pending.push({ item, scope });
      else
        withinStack(item.span, () => expand(item, ++constructs, scope, (inner, block) => this.declare(inner, block)));
    }
  }

  bind(): void {
    for (const { item, scope } of this.pending) withinStack(item.span, () => this.bindItem(item, scope));
    for (const { at } of this.defparams) {
      throw new InputError('this defparam names no instance below this module', at, 'Set the parameter with #(...).');
    }
  }

  private declareUses(item: Syntax.Item, scope: Scope): void {
    if (item.kind === 'continuousAssign') for (const { target } of item.assignments) declareImplicitNets(target, scope);
    if (item.kind === 'instantiation' || item.kind === 'gate') {
      for (const { name, connections } of item.instances) {
        for (const { value, implicit } of connections) if (!implicit) declareImplicitNets(value, scope);
        // Simulators let an instance share its name with a net.
        if (name && !scope.declares(name.text)) scope.declare(name, () => ({ kind: 'instance' }));
      }
    }
    if (item.kind === 'defparam') {
      for (const { target, value } of item.assignments) {
        this.defparams.add({ path: defparamPath(target, scope), value, scope, at: target.span });
      }
    }
  }

  private bindItem(item: Syntax.Item, scope: Scope): void {
    const { elaboration, region } = scope;
    switch (item.kind) {
      case 'port':
      case 'net':
      case 'variable':
        for (const { signal, assignment } of signalsOf(item, scope)) {
          if (signal.netType === 'trireg') throw unsupported("a 'trireg' net", item.span, 'Use a latch.');
          if (assignment && signal.kind === 'net') region.instance.items.push(assignment);
          else if (assignment) elaboration.addInitialiser(assignment);
        }
        break;
      case 'continuousAssign':
        for (const syntax of item.assignments) {
          const target = bindTarget(syntax.target, scope, 'continuous');
          const value = bindAssigned(syntax.value, scope, targetType(target));
          region.instance.items.push({ kind: 'assignment', target, value, blocking: true, region, syntax });
        }
        break;
      case 'process':
        return bindProcess(item, scope);
      case 'gate':
        return item.instances.forEach((instance) => bindGate(item.gate, instance, scope));
      case 'instantiation':
        return item.instances.forEach((instance) => this.bindInstance(item, instance, scope));
      case 'elaborationTask':
        return report(item, scope);
    }
  }

  private bindInstance(item: Syntax.Instantiation, syntax: Syntax.Instance, scope: Scope): void {
    const { elaboration } = scope;
    const { text, span } = item.module;
    const primitive = elaboration.primitives.get(text);
    if (primitive) return bindPrimitive(primitive, syntax, scope);
    const module = elaboration.modules.get(text);
    if (!module) {
      const hint = didYouMean(text, elaboration.modules.keys()) ?? 'Add the file that defines it to the sources.';
      throw new InputError(`unknown module '${text}'`, span, hint);
    }
    if (!syntax.name) throw new InputError(`this instance of '${text}' needs a name`, syntax.span);
    const overrides = new Map<string, Override>();
    for (const [name, { value }] of byName(item.parameters, parameterNames(module), `module '${text}'`, 'parameter')) {
      if (value) overrides.set(name, { value, scope });
    }
    const parent = scope.region.instance;
    const children = elementNames(scope.prefix + syntax.name.text, syntax, scope).map((name) =>
      instantiate(elaboration, { module, name, parent, overrides, defparams: this.takeDefparams(name), at: span }),
    );
    bindConnections(syntax, children, scope);
  }

  private takeDefparams(child: string): Defparam[] {
    const taken = [...this.defparams].filter(({ path }) => path.startsWith(`${child}.`));
    for (const defparam of taken) this.defparams.delete(defparam);
    // One from higher up comes first in the set, and has the last word.
    const depth = ({ scope }: Defparam): number => scope.region.instance.index;
    return taken
      .sort((a, b) => depth(b) - depth(a))
      .map((each) => ({ ...each, path: each.path.slice(child.length + 1) }));
  }
}

function elementNames(name: string, { dimensions, span }: Syntax.Instance, scope: Scope): string[] {
  let names = [name];
  for (const range of dimensions.map((dimension) => bindRange(dimension, scope))) {
    const size = sizeOf(range);
    LIMITS.scopes.check(names.length * size, span, 'this array');
    names = names.flatMap((outer) =>
      Array.from({ length: size }, (_, place) => `${outer}[${indexAt(range, size - 1 - place)}]`),
    );
  }
  return names;
}

/** From the module that holds the `defparam`. */
function defparamPath(node: Syntax.Expression, scope: Scope): string {
  if (node.kind === 'index') return `${defparamPath(node.base, scope)}[${bindInteger(node.index, scope)}]`;
  if (node.kind === 'name') return (scope.holder(node.name)?.prefix ?? '') + node.name;
  if (node.kind !== 'member') throw new InputError('a defparam needs the name of a parameter', node.span);
  const { base, member } = node;
  const ownName =
    base.kind === 'name' && base.name === scope.region.instance.module.name.text && !scope.holder(base.name);
  return ownName ? member.text : `${defparamPath(base, scope)}.${member.text}`;
}

function report({ name, args, span }: Syntax.ElaborationTask, scope: Scope): void {
  const text = args.find((arg) => arg.kind === 'string')?.value;
  const message = `the design calls ${name} with these parameters${text ? `: ${text}` : ''}`;
  if (name === '$error' || name === '$fatal') throw new InputError(message, span);
  if (name === '$warning') scope.elaboration.warn('calls of $warning', { message, at: span });
}
